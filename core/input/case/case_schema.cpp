#include "input/case/case_schema.h"

#include <algorithm>

#include "model/body_traits.h"
#include "support/conversions.h"
#include "support/motions.h"

namespace whorl {
namespace {

using Kind = Parameter::Kind;

constexpr double longest = 100;       // m
constexpr double shortest = 1e-6;     // m
constexpr double widest = 20;         // m
constexpr double heaviest = 1e7;      // kg
constexpr double fastest_rate = 1e8;  // rad/s

Schema describe_case() {
  Schema s{"case", "The top level of a case file."};
  s.integer("format", "Version of the case format.").defaults_to("1").at_least(1);
  s.text("title", "Title of the report. The default is the name of the case file.");
  limit_rate(s.number("top_speed", "rad/s",
                      "Highest working speed. Critical speeds and the onset of instability get margins to it, and a "
                      "case without analyses gets the standard review."))
      .above(0);
  s.choice("units", {"metric", "inch-pound"},
           "Units of the report and the terminal. Result files are always in SI units.")
      .defaults_to("metric");
  s.numbers("gravity", "m/s^2", "Acceleration of gravity along x, y and z. By default there is no gravity.")
      .at_least(-1e6)
      .at_most(1e6);
  s.other(
      "variables",
      R"(The `[variables]` table of named quantities. Any number in the case may be an expression of them, such as `"= span + 2 * spacer"`.)");
  s.other("fitted",
          "The `[fitted]` table, which a `fit` writes: keys and their values. The report marks a key as fitted while "
          "it has that value.");
  s.other("rotor", "The `[rotor]` table, which sets how the rotor is modelled.");
  s.other("materials", "One table for each material that is not built in: `[materials.NAME]`.");
  s.other("damping", "The `[damping]` table, which sets Rayleigh damping.");
  s.other("thermal", "The `[thermal]` table, which describes the surroundings for temperature calculations.");
  for (const char* list : {"body", "shaft", "layer", "disk", "bearing", "bearing_set", "joint", "support", "force",
                           "unbalance", "probe", "heat", "analysis", "requirement"}) {
    s.other(list, "Any number of `[[" + std::string(list) +
                      "]]` tables. With `like = \"NAME\"`, one takes the keys that it lacks from another.");
  }
  return s;
}

void add_body_keys(Schema& s) {
  std::vector<std::string> kinds;
  std::ranges::transform(body_traits, std::back_inserter(kinds), &BodyTraits::name);
  s.choice(
      "model", kinds,
      "How the body is modelled: with beam elements, as one rigid body, with 3-D solid elements, or with elements on "
      "the half section of a body of revolution. The default is `solid` if `mesh` is given, and otherwise `beam`.");
  s.integer("harmonics",
            "The most nodal diameters that the modes of an axisymmetric body may have. By default Whorl takes as many "
            "as the "
            "listed modes need. With 0, the body cannot move sideways.")
      .at_least(0)
      .at_most(40);
  s.choice("theory", {"timoshenko", "euler_bernoulli"},
           "Beam theory. Euler-Bernoulli beams have no shear deformation, and their sections have no rotary inertia or "
           "gyroscopic moment.")
      .defaults_to("timoshenko");
  s.flag("stress_stiffening", true,
         "Whether a steady axial force changes the bending stiffness. Tension stiffens the body, and compression "
         "softens it.");
  s.number("mass", "kg",
           "Mass of a rigid body. It replaces the mass of the body's sections, layers and disks, and requires "
           "`polar_inertia`, `diametral_inertia` and `centre_of_mass`.")
      .above(0)
      .at_most(heaviest);
  s.number("polar_inertia", "kg m^2", "Moment of inertia of a rigid body about its axis.").at_least(0);
  s.number("diametral_inertia", "kg m^2",
           "Moment of inertia of a rigid body about a diameter through its centre of mass.")
      .at_least(0);
  add_length(s, "centre_of_mass", "Position of a rigid body's centre of mass along z.");
  s.number("mesh_size", "m",
           "Element size of a solid. The default gives 40,000 to 70,000 unknowns. On an axisymmetric body, it can only "
           "refine the default mesh.")
      .at_least(shortest)
      .at_most(widest);
  s.number("corner_size", "m",
           "Element size along the inside corners of a solid or axisymmetric body. For a solid, the default is "
           "`mesh_size` if that is given, and "
           "otherwise a fifth of the default element size.")
      .at_least(shortest)
      .at_most(widest);
  s.text("mesh",
         "Gmsh mesh file or STEP file that gives the shape of a solid or axisymmetric body, in place of sections.");
  s.choice("axis", {"x", "y", "z"},
           "Direction of the axis in `mesh`. By default Whorl finds the axis from the turned faces.");
  s.number("mesh_time_limit", "s",
           "Time after which meshing is given up. The default is 2 minutes, and 1 more for each 60,000 unknowns.")
      .above(0);
  s.choice("length_unit", {"m", "cm", "mm", "um", "in"},
           "Unit of the coordinates in `mesh`. For a STEP file, the default is the unit that the file declares.");
  s.add(Kind::material, "material", "", "Material of all volumes of `mesh` that `materials` does not list.");
  s.other(
      "materials",
      R"(Material of each physical volume of a mesh, or of each named solid of a STEP file, such as `{ wheel = "cbn" }`.)");
  s.flag("raise_order", false,
         "Whether to convert a first-order `mesh` to second-order elements. Their edges stay straight.");
}

Schema describe_rotor() {
  Schema s{"rotor", "The main body, named `rotor`. It spins, and starts at z = 0."};
  add_body_keys(s);
  return s;
}

Schema describe_body() {
  Schema s{"body",
           "An additional body, such as a housing or a tool. Sections and parts refer to it with `body = \"NAME\"`."};
  s.text("name", "Name by which other tables refer to the body.").required();
  s.flag("spinning", false, "Whether the body spins with the rotor.");
  add_length(s, "start", "Position along z at which the body's first section starts.").defaults_to("0");
  add_body_keys(s);
  return s;
}

Schema describe_material() {
  Schema s{"materials", "An isotropic, elastic material."};
  s.text("like", "Name of a built-in material, or of another in the case, that gives the keys which this one lacks.");
  s.number("density", "kg/m^3", "Density of the material. For a shaft without mass, see `massless`.")
      .required()
      .at_least(1e-6)
      .at_most(1e6);
  s.number("youngs_modulus", "Pa", "Young's modulus.").required().at_least(1e5).at_most(1e16);
  s.number("poisson_ratio", "", "Poisson's ratio. Give either this or `shear_modulus`.").above(-1).below(0.5);
  s.number("shear_modulus", "Pa", "Shear modulus. Give either this or `poisson_ratio`.").above(0);
  s.number("viscous_damping", "s",
           "Internal damping of the material, as the ratio of damping to stiffness. This damping rotates with the "
           "body, so it can destabilise a rotor.")
      .defaults_to("0")
      .at_least(0)
      .at_most(1);
  s.number("thermal_expansion", "1/K",
           "Coefficient of linear thermal expansion. It is used for temperature calculations, and by bearings that "
           "take a material.");
  s.number("conductivity", "W/(m K)",
           "Thermal conductivity. It is used for temperature calculations, and by bearings that take a material.")
      .above(0);
  s.number("specific_heat", "J/(kg K)",
           "Specific heat capacity. It is used for temperature calculations, and by bearings that take a material.")
      .above(0);
  s.number(
       "yield_strength", "Pa",
       "Yield strength, or the tensile strength of a brittle material. `static` compares the stress in beams with it.")
      .above(0);
  return s;
}

Schema describe_damping() {
  Schema s{"damping",
           "Rayleigh damping in the stationary frame. One part is proportional to all mass, and the other to the "
           "stiffness of the bodies and bearings."};
  s.numbers("ratios", "",
            "Damping ratios at the two `frequencies`, such as `[0.04, 0.02]`. Give either these or the two factors.")
      .at_least(0)
      .below(1);
  limit_rate(
      s.numbers("frequencies", "rad/s", "The two natural frequencies at which the damping has the given `ratios`."))
      .above(0);
  s.number("mass_factor", "1/s", "The factor a of the damping matrix a M + b K.").at_least(0).at_most(fastest_rate);
  s.number("stiffness_factor", "s", "The factor b of the damping matrix a M + b K.").at_least(0).at_most(1);
  s.flag("includes_bearings", true, "Whether K includes the stiffness of the bearings.");
  s.flag("includes_disks", true, "Whether M includes the disks.");
  return s;
}

Schema named(const std::string& name, const std::string& help) {
  Schema s{name, help};
  s.text("name",
         "Name used in the results and with `--set`. The defaults are `" + name + "1`, `" + name + "2` and so on.");
  s.text("body", "Name of the body that this part belongs to.").defaults_to("rotor");
  return s;
}

Schema placed(const std::string& name, const std::string& help) {
  Schema s = named(name, help);
  s.other("at",
          R"(Position along z, or an offset from the start of a section: `{ section = "NAME", offset = "60 mm" }`.)");
  if (name != "layer")
    s.other("seat",
            "Surface of a solid to which this part attaches: either an axial width, or the name of a physical surface "
            "of the mesh. With a name, `at` defaults to the centre of that surface.");
  return s;
}

/// A part that may stand off its seat.
Schema carried(const std::string& name, const std::string& help) {
  Schema s = placed(name, help);
  add_length(
      s, "stand_off",
      "Distance along z from `at` to the part, which a rigid arm bridges. It is negative for a part in front of z = 0.")
      .defaults_to("0");
  return s;
}

void add_ring_keys(Schema& s) {
  add_length(s, "length", "Length along z.").required().at_least(shortest);
  s.number("outer_diameter", "m", "Outer diameter at the start (the end with the lower z).")
      .required()
      .at_least(shortest)
      .at_most(widest);
  s.number("inner_diameter", "m", "Inner diameter at the start (the end with the lower z).")
      .defaults_to("0")
      .at_least(0)
      .at_most(widest);
  s.number("outer_diameter_end", "m", "Outer diameter at the far end, for a cone. The default is `outer_diameter`.")
      .at_least(shortest)
      .at_most(widest);
  s.number("inner_diameter_end", "m",
           "Inner diameter at the far end, for a conical bore. The default is `inner_diameter`.")
      .at_least(0)
      .at_most(widest);
  s.add(Kind::material, "material", "", "Name of a built-in material, or of one in `[materials]`.").required();
  s.flag("massless", false, "Whether to leave out the mass of this part, as in a lumped-mass model.");
  s.number("shear_coefficient", "",
           "Timoshenko shear coefficient. The default is Cowper's value for the whole cross-section.")
      .above(0)
      .at_most(10);
}

Schema describe_shaft() {
  Schema s = named("shaft",
                   "A shaft section, which is a tube or a cone. The sections of a body lie end to end, in the order in "
                   "which the file lists them.");
  add_ring_keys(s);
  s.other("file",
          "A CSV table with a row for each section, and keys of this table as headings. The keys beside `file` apply "
          "to every row that lacks them.");
  s.integer("elements",
            "Number of beam elements. By default, Whorl uses enough for the requested modes and frequencies.")
      .at_least(1)
      .at_most(2000);
  return s;
}

Schema describe_layer() {
  Schema s = placed(
      "layer",
      "A concentric sleeve or core that bends together with the shaft sections. It starts at the position `at`.");
  add_ring_keys(s);
  s.number("stiffness_share", "",
           "Fraction of the layer's stiffness that acts. Use 0 for a stack of laminations that adds only mass.")
      .defaults_to("1")
      .at_least(0)
      .at_most(1);
  s.flag("overlaps", false,
         "Whether the layer may occupy the same space as sections or other layers. Their masses and stiffnesses then "
         "add up. A solid does not allow this.");
  return s;
}

Schema describe_disk() {
  Schema s = carried("disk", "A rigid disk or a point mass. Give either its mass and inertias, or its dimensions.");
  s.number("mass", "kg", "Mass of the disk. With dimensions, give either this or `material`.")
      .at_least(0)
      .at_most(heaviest);
  s.number("polar_inertia", "kg m^2", "Moment of inertia about the spin axis.")
      .defaults_to("0")
      .at_least(0)
      .at_most(heaviest);
  s.number("diametral_inertia", "kg m^2", "Moment of inertia about a diameter through the centre of the disk.")
      .defaults_to("0")
      .at_least(0)
      .at_most(heaviest);
  s.number("outer_diameter", "m", "Outer diameter of a disk that is given by its dimensions.")
      .at_least(shortest)
      .at_most(widest);
  s.number("inner_diameter", "m", "Its bore. The default is the diameter of the shaft at `at`, or 0 with `stand_off`.")
      .at_least(0)
      .at_most(widest);
  add_length(s, "width", "Its length along z. `at` is the middle of that length.").at_least(shortest);
  s.add(Kind::material, "material", "", "Its material.");
  s.number(
       "fit_stiffness", "N/m",
       "Radial stiffness of the whole fit, which is spread over `width`. By default the disk is fixed rigidly at `at`.")
      .above(0);
  return s;
}

Schema describe_bearing() {
  Schema s = placed("bearing", "A bearing, spring or damper. Its `type` defines all keys that are not listed here.");
  s.text("type", "Bearing type, which is the name of a plugin. `whorl plugins` lists the types.").required();
  s.text("to", "Name of the body that holds the other side of the bearing, at the same z. The default is the ground.");
  s.other("sensor_at",
          "Position of the sensor whose reading the bearing responds to, written as `at` is. The force still acts at "
          "`at`, which is also the default.");
  s.other("misalignment",
          R"(Offset of the other side of the bearing, such as `{ y = "50 um" }`, with any of `x y z rx ry`.)");
  s.text("thermal",
         "Name of the body that sets the temperature of the other side of the bearing. The default is the body in "
         "`to`. With neither, that side is at the ambient temperature.");
  return s;
}

Schema describe_bearing_set() {
  Schema s =
      named("bearing_set",
            "A stack of equal angular-contact or tapered bearings. Its rows are bearings named NAME_1, NAME_2 and so "
            "on, by rising z. It also takes the keys of `[[bearing]]` and of its `type`, of which it needs `width` or "
            "`size`.");
  s.other("at", "Position of the middle of the whole stack, as for a bearing.");
  s.text("type", "Bearing type of the rows.").defaults_to("ball_bearing");
  s.text("arrangement",
         "A mark for each row: `<` pushes the rotor towards -z, and `>` towards +z. Or a name: `DB` is `<>`, `DF` is "
         "`><`, "
         "`DT` is `<<`, `TBT` is `<<>`, `TFT` is `><<`, `QBC` is `<<>>`, `QFC` is `>><<` and `QBT` is `<<<>`.")
      .required();
  s.numbers("spacers", "m", "Length of the spacer in each gap between two rows. The default is none.")
      .at_least(0)
      .at_most(100);
  s.number("preload", "N", "Axial force on each side of the set. The rows that face one way share it equally.")
      .required()
      .at_least(0);
  s.choice("preload_type", {"clamped", "spring"},
           "With `spring`, the rows that face the same way as the last one slide on one spring, and any others are "
           "clamped.")
      .defaults_to("clamped");
  s.number("spring_stiffness", "N/m", "Stiffness of the whole spring. The default keeps its force constant.")
      .at_least(0);
  return s;
}

Schema describe_joint() {
  Schema s = placed("joint",
                    "A joint that connects a spinning `body`, such as a tool, to another spinning body. Its `type` "
                    "defines all keys that are not listed here, and their values are totals for the whole joint.");
  s.text("type", "Name of the bearing plugin that computes the force in the joint.").defaults_to("linear");
  s.text("to", "Name of the body that holds `body`.").defaults_to("rotor");
  add_length(s, "length",
             "Length over which the joint is evenly distributed, as in a shrink fit. It is measured from `at` along z.")
      .defaults_to("0")
      .at_least(0);
  s.number("conductance", "W/K",
           "Thermal conductance of the whole joint. The default is 5000 W/(m^2 K) over its cylindrical surface.")
      .at_least(0);
  s.integer("segments", "Number of segments into which `length` is divided. Each segment has five connection points.")
      .defaults_to("2")
      .at_least(1)
      .at_most(20);
  return s;
}

Schema describe_support() {
  Schema s = placed("support", "A rigid support, which holds chosen motions of a cross-section at zero.");
  std::vector<std::string> words(motion_names.begin(), motion_names.end());
  words.emplace_back("all");
  s.add(Kind::choices, "fix", "", "Motions that the support holds at zero.").one_of(words).required();
  return s;
}

Schema describe_force() {
  Schema s = carried(
      "force",
      "A steady load. Together with gravity, these loads set the operating point of the bearings in every analysis.");
  for (int i = 0; i < 6; ++i) {
    s.number(load_names[i], i < 3 ? "N" : "N m",
             std::string(i < 3 ? "Force along " : "Moment about ") + motion_names[i % 3] + ".")
        .defaults_to("0");
  }
  s.number("belt_tension", "N", "Mean tension in each of the two strands of a belt. Its pull is added to the force.")
      .at_least(0);
  s.number("belt_angle", "rad", "Direction towards the belt's other pulley, measured from x towards y.");
  s.number("wrap_angle", "rad", "Angle over which the belt touches this pulley.")
      .defaults_to("180 deg")
      .above(0)
      .below(2 * pi);
  return s;
}

Schema describe_probe() {
  Schema s = carried("probe", "A point whose motion is reported.");
  s.number(
      "angle", "rad",
      "Direction of a sensor, measured from x towards y. The motion in this direction is also reported, as `radial`.");
  s.number("radius", "m",
           "Radius of the circle at which temperature and growth are read. By default they are means over the seat.")
      .at_least(0);
  s.text("relative_to",
         "Name of a body, such as a housing, whose motion at the same z is subtracted from that of the probe. A load "
         "at the probe still acts only on `body`.");
  return s;
}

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
  s.number("gap", "m", "Radial width of the air gap.").required().at_least(shortest).at_most(1);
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
  s.number("channel_diameter", "m", "Hydraulic diameter of the channel.").at_least(shortest);
  s.number("channel_length", "m", "Total length of the channel, measured along the flow.").at_least(shortest);
  s.number("density", "kg/m^3", "Density of the coolant.").defaults_to("998").above(0);
  s.number("specific_heat", "J/(kg K)", "Specific heat capacity of the coolant.").defaults_to("4180").above(0);
  s.number("conductivity", "W/(m K)", "Thermal conductivity of the coolant.").defaults_to("0.6").above(0);
  s.number("viscosity", "Pa s", "Dynamic viscosity of the coolant.").defaults_to("1e-3").above(0);
  return s;
}

Schema describe_unbalance() {
  Schema s = carried("unbalance", "An unbalance: an off-axis mass that rotates with the rotor.");
  s.number("amount", "kg m", "Unbalance, as mass times radius. Give either this or `grade`.").at_least(0);
  s.text("grade", "ISO 21940 balance grade, such as `\"G2.5\"`, applied to the whole spinning mass.");
  limit_rate(s.number("rated_speed", "rad/s", "Spin speed at which `grade` applies.")).above(0);
  s.number("share", "", "Fraction of the unbalance from `grade` that lies in this plane.")
      .defaults_to("1")
      .above(0)
      .at_most(1);
  s.number("angle", "rad", "Angular position of the unbalance at time 0, measured from x towards y.").defaults_to("0");
  return s;
}

Schema describe_requirement() {
  Schema s{"requirement", "A limit that a result must keep. The verdict says which are met."};
  s.text("name", "Name of the requirement in the verdict.");
  s.text("result",
         "Path of the result, starting with the name of its analysis, such as `\"sag.tip.stiffness_n_per_m\"`. Of a "
         "list of numbers, the worst counts.")
      .required();
  s.other("at_least", "Lowest value that is allowed, as a quantity.");
  s.other("at_most", "Highest value that is allowed, as a quantity.");
  return s;
}

}  // namespace

Parameter& add_length(Schema& schema, const std::string& key, const std::string& help) {
  return schema.number(key, "m", help).at_least(-longest).at_most(longest);
}

Parameter& limit_rate(Parameter& parameter) { return parameter.at_least(-fastest_rate).at_most(fastest_rate); }

const std::vector<Schema>& case_schemas() {
  static const std::vector<Schema> schemas{
      describe_case(),       describe_rotor(),      describe_material(),   describe_damping(),   describe_body(),
      describe_shaft(),      describe_layer(),      describe_disk(),       describe_bearing(),   describe_bearing_set(),
      describe_joint(),      describe_support(),    describe_force(),      describe_unbalance(), describe_probe(),
      describe_thermal(),    describe_given_heat(), describe_motor_heat(), describe_air_gap(),   describe_jacket(),
      describe_requirement()};
  return schemas;
}

const Schema& case_schema(std::string_view name) { return *std::ranges::find(case_schemas(), name, &Schema::name); }

}  // namespace whorl
