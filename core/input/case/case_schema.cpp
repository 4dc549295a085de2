#include "input/case/case_schema.h"

#include <algorithm>

#include "input/case/table_schemas.h"
#include "model/body_traits.h"
#include "support/conversions.h"
#include "support/motions.h"

namespace whorl {
namespace {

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
      .at_most(plausible::heaviest);
  s.number("polar_inertia", "kg m^2", "Moment of inertia of a rigid body about its axis.").at_least(0);
  s.number("diametral_inertia", "kg m^2",
           "Moment of inertia of a rigid body about a diameter through its centre of mass.")
      .at_least(0);
  add_length(s, "centre_of_mass", "Position of a rigid body's centre of mass along z.");
  s.number("mesh_size", "m",
           "Element size of a solid. The default gives 40,000 to 70,000 unknowns. On an axisymmetric body, it can only "
           "refine the default mesh.")
      .at_least(plausible::shortest)
      .at_most(plausible::widest);
  s.number("corner_size", "m",
           "Element size along the inside corners of a solid or axisymmetric body. For a solid, the default is "
           "`mesh_size` if that is given, and "
           "otherwise a fifth of the default element size.")
      .at_least(plausible::shortest)
      .at_most(plausible::widest);
  s.text("mesh",
         "Gmsh mesh file or STEP file that gives the shape of a solid or axisymmetric body, in place of sections.");
  s.choice("axis", {"x", "y", "z"},
           "Direction of the axis in `mesh`. By default Whorl finds the axis from the turned faces.");
  s.number("mesh_time_limit", "s",
           "Time after which meshing is given up. The default is 2 minutes, and 1 more for each 60,000 unknowns.")
      .above(0);
  s.choice("length_unit", {"m", "cm", "mm", "um", "in"},
           "Unit of the coordinates in `mesh`. For a STEP file, the default is the unit that the file declares.");
  s.add(Parameter::Kind::material, "material", "", "Material of all volumes of `mesh` that `materials` does not list.");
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
  s.number("mass_factor", "1/s", "The factor a of the damping matrix a M + b K.")
      .at_least(0)
      .at_most(plausible::fastest_rate);
  s.number("stiffness_factor", "s", "The factor b of the damping matrix a M + b K.").at_least(0).at_most(1);
  s.flag("includes_bearings", true, "Whether K includes the stiffness of the bearings.");
  s.flag("includes_disks", true, "Whether M includes the disks.");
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
  return schema.number(key, "m", help).at_least(-plausible::longest).at_most(plausible::longest);
}

Parameter& limit_rate(Parameter& parameter) {
  return parameter.at_least(-plausible::fastest_rate).at_most(plausible::fastest_rate);
}

const std::vector<Schema>& case_schemas() {
  static const std::vector<Schema> schemas = [] {
    std::vector<Schema> all{describe_case(), describe_rotor(), describe_material(), describe_damping(),
                            describe_body()};
    std::ranges::move(part_schemas(), std::back_inserter(all));
    std::ranges::move(heat_schemas(), std::back_inserter(all));
    all.push_back(describe_requirement());
    return all;
  }();
  return schemas;
}

const Schema& case_schema(std::string_view name) { return *std::ranges::find(case_schemas(), name, &Schema::name); }

}  // namespace whorl
