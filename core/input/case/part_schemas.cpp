#include "input/case/table_schemas.h"
#include "support/conversions.h"
#include "support/motions.h"

namespace whorl {
namespace {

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
  add_length(s, "length", "Length along z.").required().at_least(plausible::shortest);
  s.number("outer_diameter", "m", "Outer diameter at the start (the end with the lower z).")
      .required()
      .at_least(plausible::shortest)
      .at_most(plausible::widest);
  s.number("inner_diameter", "m", "Inner diameter at the start (the end with the lower z).")
      .defaults_to("0")
      .at_least(0)
      .at_most(plausible::widest);
  s.number("outer_diameter_end", "m", "Outer diameter at the far end, for a cone. The default is `outer_diameter`.")
      .at_least(plausible::shortest)
      .at_most(plausible::widest);
  s.number("inner_diameter_end", "m",
           "Inner diameter at the far end, for a conical bore. The default is `inner_diameter`.")
      .at_least(0)
      .at_most(plausible::widest);
  s.add(Parameter::Kind::material, "material", "", "Name of a built-in material, or of one in `[materials]`.")
      .required();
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
      .at_most(plausible::heaviest);
  s.number("polar_inertia", "kg m^2", "Moment of inertia about the spin axis.")
      .defaults_to("0")
      .at_least(0)
      .at_most(plausible::heaviest);
  s.number("diametral_inertia", "kg m^2", "Moment of inertia about a diameter through the centre of the disk.")
      .defaults_to("0")
      .at_least(0)
      .at_most(plausible::heaviest);
  s.number("outer_diameter", "m", "Outer diameter of a disk that is given by its dimensions.")
      .at_least(plausible::shortest)
      .at_most(plausible::widest);
  s.number("inner_diameter", "m", "Its bore. The default is the diameter of the shaft at `at`, or 0 with `stand_off`.")
      .at_least(0)
      .at_most(plausible::widest);
  add_length(s, "width", "Its length along z. `at` is the middle of that length.").at_least(plausible::shortest);
  s.add(Parameter::Kind::material, "material", "", "Its material.");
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
  s.add(Parameter::Kind::choices, "fix", "", "Motions that the support holds at zero.").one_of(words).required();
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

}  // namespace

std::vector<Schema> part_schemas() {
  return {describe_shaft(), describe_layer(),   describe_disk(),  describe_bearing(),   describe_bearing_set(),
          describe_joint(), describe_support(), describe_force(), describe_unbalance(), describe_probe()};
}

}  // namespace whorl
