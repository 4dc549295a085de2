#include "fed_oil.h"

#include <algorithm>

namespace whorl::film {

void FedOil::declare(plugin::Schema& schema) {
  Oil::declare(schema, true);
  declare_pressures(schema);
  schema.choice("restrictor", "orifice capillary none",
                "Type of restrictor that feeds each recess; `none` makes the recesses grooves at ambient pressure. It "
                "is required if there are recesses.");
  schema.number("restrictor_diameter", "m", "Bore diameter of each orifice or capillary.").at_least(1e-6);
  schema.number("capillary_length", "m", "Length of each capillary.").above(0);
  schema.number("discharge_coefficient", "", "Discharge coefficient of each orifice.")
      .defaults_to("0.6")
      .above(0)
      .at_most(1);
  declare_cavitation(schema);
  schema
      .flag("inertia",
            "Whether the oil's inertia gives the film an added mass, and a drop in pressure at the rim of each recess.")
      .defaults_to("true");
  schema
      .number("entrance_loss", "",
              "Loss coefficient at the rim of a recess. The pressure drops by 1 plus this, times the dynamic pressure "
              "on the land.")
      .defaults_to("0")
      .at_least(0)
      .at_most(5);
}

FedOil::FedOil(const plugin::Parameters& parameters)
    : Oil(parameters),
      has_inertia(parameters.flag("inertia")),
      rim_loss(has_inertia ? (1 + parameters.number("entrance_loss")) * density / 2 : 0) {
  if (!has_inertia) refuse_keys(parameters, {"entrance_loss"}, "with inertia = false");
  const bool is_named = parameters.has("restrictor") || parameters.integer("recesses") > 0;
  const std::string kind = is_named ? parameters.choice("restrictor") : "none";
  if (kind == "none") {
    if (parameters.has("supply_pressure") || parameters.has("supply_gauge_pressure"))
      parameters.warn("without a restrictor the supply pressure has no effect: the oil arrives at ambient pressure");
    return;
  }
  potentials.supply = read_supply_pressure(parameters) - ambient_pressure;
  restrictor_diameter_ = parameters.number("restrictor_diameter");
  const double area = pi * restrictor_diameter_ * restrictor_diameter_ / 4;
  if (kind == "orifice") {
    restrictor_ = Restrictor::orifice;
    restrictor_gain_ = parameters.number("discharge_coefficient") * area * std::sqrt(2 / density);
    return;
  }
  const double length = parameters.number("capillary_length");
  restrictor_ = Restrictor::capillary;
  // The Hagen-Poiseuille law, Q = pi d^4 dp / (128 mu l). The oil in the capillary is at the supply temperature.
  restrictor_gain_ = area * area / (8 * pi * viscosity() * length);
  if (length < 20 * restrictor_diameter_)
    parameters.warn("a capillary shorter than 20 diameters loses pressure at its entry, which the model neglects");
}

/// A parabolic profile has 6/5 of the kinetic energy of its mean velocity, and a turbulent one is nearly flat.
double FedOil::inertia(double gap, double sliding) const {
  const double turbulent =
      may_be_turbulent ? std::clamp(reynolds_number(gap, sliding) / laminar_limit - 1, 0.0, 1.0) : 0;
  return has_inertia ? density * std::lerp(1.2, 1.0, turbulent) : 0;
}

/// The flow is proportional to the pressure drop in a capillary, and to its square root in an orifice.
Flow FedOil::flow_through(const Passage& /*passage*/, double from, double to, double /*gap*/) const {
  const Sloped drive =
      restrictor_ == Restrictor::orifice ? signed_root(from - to, 1e-5 * potentials.supply) : Sloped{from - to, 1};
  return {restrictor_gain_ * drive.value, restrictor_gain_ * drive.slope, -restrictor_gain_ * drive.slope};
}

double FedOil::capillary_reynolds_number(double recess_pressure) const {
  if (restrictor_ != Restrictor::capillary) return 0;
  const double flow = restrictor_gain_ * std::abs(potentials.supply - recess_pressure);
  return 4 * density * flow / (pi * restrictor_diameter_ * law.at(supply_temperature));
}

}  // namespace whorl::film
