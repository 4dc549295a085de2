#include "input/case/table_schemas.h"
#include "support/conversions.h"

namespace whorl {
namespace {

Schema describe_thermal() {
  Schema s{"thermal", "The surroundings of the spindle, for `thermal` analyses and for analyses with `warm = true`."};
  s.number("ambient_temperature", "K", "Temperature of the air around the spindle.")
      .defaults_to("20 degC")
      .at_least(200)
      .at_most(500);
  s.number("ambient_coefficient", "W/(m^2 K)",
           "Heat transfer coefficient of the exposed surfaces, including radiation.")
      .defaults_to("10")
      .at_least(0)
      .at_most(1e6);
  s.number("assembly_temperature", "K",
           "Temperature at which the bodies have their given dimensions. A warm-up starts from this temperature.")
      .defaults_to("20 degC")
      .at_least(200)
      .at_most(500);
  return s;
}

Schema heat_schema(const std::string& type, const std::string& help) {
  Schema s{type + " heat", help};
  s.text("name", "Name for use with `--set`. The defaults are `heat1`, `heat2` and so on.");
  s.text("type", "`\"" + type + "\"`").required();
  s.text("body", "Name of the body that this part belongs to.").defaults_to("rotor");
  s.other("at", "Position along z at which this part starts.").required();
  add_length(s, "length", "Length along z.").defaults_to("0").at_least(0);
  return s;
}

void add_power_keys(Schema& s, const std::string& help) {
  s.numbers("power", "W", help).required().at_least(0).at_most(1e8);
  limit_rate(s.numbers(
      "speeds", "rad/s",
      "Spin speeds, in increasing order. With them, each power may be a list with one value for each speed."));
}

Schema describe_given_heat() {
  Schema s = heat_schema("given", "A `[[heat]]` source of known power, such as the cutting process.");
  add_power_keys(s, "Heat input to the body.");
  return s;
}

Schema describe_motor_heat() {
  Schema s = heat_schema("motor",
                         "A `[[heat]]` source for the losses of a motor. They heat the motor's rotor, which is on "
                         "`body`, and its stator.");
  add_power_keys(s, "Output power of the motor.");
  s.number("efficiency", "", "Ratio of output power to input power, without `no_load_loss`.")
      .required()
      .above(0)
      .at_most(1);
  s.numbers("no_load_loss", "W", "Loss that is added to the loss from `efficiency`, whatever the load.")
      .defaults_to("0")
      .at_least(0)
      .at_most(1e8);
  s.number("rotor_share", "", "Fraction of the total loss that arises in the motor's rotor.")
      .required()
      .at_least(0)
      .at_most(1);
  s.text("stator", "Name of the body that receives the rest of the loss. By default, that heat leaves the model.");
  return s;
}

Schema describe_air_gap() {
  Schema s = heat_schema("air_gap",
                         "A `[[heat]]` link for the air between a spinning body and a body around it. The air "
                         "generates heat by friction (windage), and transfers heat between the two bodies.");
  s.number("gap", "m", "Radial width of the air gap.").required().at_least(plausible::shortest).at_most(1);
  s.text("to", "Name of the body that surrounds the gap.").required();
  return s;
}

Schema describe_jacket() {
  Schema s = heat_schema("jacket",
                         "A `[[heat]]` sink for a coolant jacket. Give either `conductance`, or the flow and the "
                         "channel's dimensions. The default coolant is water.");
  s.number("temperature", "K", "Temperature of the coolant at the inlet.").required().at_least(200).at_most(500);
  s.number("conductance", "W/K", "Heat removed per kelvin of difference between the body and the coolant at the inlet.")
      .above(0);
  s.number("flow", "m^3/s", "Volume flow rate of the coolant.").above(0);
  s.number("channel_diameter", "m", "Hydraulic diameter of the channel.").at_least(plausible::shortest);
  s.number("channel_length", "m", "Total length of the channel, measured along the flow.")
      .at_least(plausible::shortest);
  s.number("density", "kg/m^3", "Density of the coolant.").defaults_to("998").above(0);
  s.number("specific_heat", "J/(kg K)", "Specific heat capacity of the coolant.").defaults_to("4180").above(0);
  s.number("conductivity", "W/(m K)", "Thermal conductivity of the coolant.").defaults_to("0.6").above(0);
  s.number("viscosity", "Pa s", "Dynamic viscosity of the coolant.").defaults_to("1e-3").above(0);
  return s;
}

}  // namespace

std::vector<Schema> heat_schemas() {
  return {describe_thermal(), describe_given_heat(), describe_motor_heat(), describe_air_gap(), describe_jacket()};
}

}  // namespace whorl
