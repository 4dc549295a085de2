#pragma once

#include <algorithm>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "model/node.h"
#include "support/motions.h"
#include "support/warnings.h"

/// What the user described, in SI units, with speeds in rad/s.
namespace whorl {

struct Material {
  std::string name;
  double density = 0;
  double youngs_modulus = 0;
  double poisson_ratio = 0;
  double viscous_damping = 0;  ///< s; stress is E (strain + viscous_damping * strain rate) in the body's own frame
  std::optional<double> thermal_expansion;
  std::optional<double> conductivity;
  std::optional<double> specific_heat;
  std::optional<double> yield_strength;  ///< of a brittle material, its tensile strength

  [[nodiscard]] double shear_modulus() const { return youngs_modulus / (2 * (1 + poisson_ratio)); }
  [[nodiscard]] bool has_thermal_data() const { return conductivity && specific_heat && thermal_expansion; }
  bool operator==(const Material&) const = default;
};

/// A tube or cone of one material: a shaft section, or a layer on or in the sections.
struct Section {
  std::string name;
  Location where;
  double start = 0;
  double length = 0;
  std::array<double, 2> outer_diameter{};  ///< at the start and at the end
  std::array<double, 2> inner_diameter{};
  Material material;
  int elements = 0;  ///< 0 leaves the number to Whorl
  bool massless = false;
  bool euler_bernoulli = false;
  double stiffness_share = 1;
  std::optional<double> shear_coefficient;

  [[nodiscard]] double end() const { return start + length; }
  [[nodiscard]] double outer_radius(double z) const { return between(outer_diameter, z) / 2; }
  [[nodiscard]] double inner_radius(double z) const { return between(inner_diameter, z) / 2; }
  bool operator==(const Section&) const = default;

 private:
  [[nodiscard]] double between(const std::array<double, 2>& ends, double z) const {
    return ends[0] + (ends[1] - ends[0]) * (z - start) / length;
  }
};

/// Of a rigid body of revolution; the diametral inertia is about its centre of mass.
struct MassProperties {
  double mass = 0;
  double polar_inertia = 0;
  double diametral_inertia = 0;
  double centre = 0;
  bool operator==(const MassProperties&) const = default;
};

enum class BodyKind { beam, rigid, solid, axisymmetric };

/// Where the mesh of a solid or axisymmetric body comes from: its sections, unless there is a file.
struct SolidSource {
  Location where;
  std::filesystem::path file;
  std::optional<double> size;
  std::optional<double> corner_size;  ///< of the elements along inside corners
  std::optional<double> length_unit;  ///< m
  bool raise_order = false;
  std::optional<int> axis;           ///< 0, 1 or 2 if the user names the file's x, y or z
  std::optional<double> time_limit;  ///< s, for meshing
  std::string found_axis;            ///< where the axis lies in the file, once that is read
  std::string material;
  std::map<std::string, std::string> group_materials;
  bool operator==(const SolidSource&) const = default;
};

struct Body {
  std::string name;
  Location where;
  BodyKind kind = BodyKind::beam;
  bool spinning = true;
  bool stress_stiffening = true;  ///< steady axial force changes its bending stiffness
  double start = 0;
  std::vector<Section> sections;  ///< end to end; of a solid from a file, its silhouette once the file is read
  std::vector<Section> layers;
  std::optional<MassProperties> given_mass;  ///< of a rigid body; stands for its sections, layers and disks

  SolidSource solid;

  std::optional<int> harmonics;  ///< of an axisymmetric body: the most nodal diameters

  [[nodiscard]] bool is_meshed_inside() const { return kind == BodyKind::solid || kind == BodyKind::axisymmetric; }
  [[nodiscard]] bool is_from_file() const { return is_meshed_inside() && !solid.file.empty(); }
  /// Whether it has sections, or will have them from its file.
  [[nodiscard]] bool has_shape() const { return !sections.empty() || is_from_file(); }
  [[nodiscard]] double end() const { return sections.empty() ? start : sections.back().end(); }
  bool operator==(const Body&) const = default;
};

/// A point on a body's axis.
struct Place {
  int body = 0;
  double z = 0;

  bool operator==(const Place&) const = default;
};

struct Part {
  std::string name;
  Location where;
  Place place;  ///< z is NaN where the centre of `seat_group` is to give it, until the mesh is read
  /// On a solid, the surface that it attaches to, if the user chose one.
  std::string seat_group{};
  double seat_width = 0;
  double stand_off = 0;  ///< along z, from its place to the end of the rigid arm that carries it

  /// The z at which it acts.
  [[nodiscard]] double reach() const { return place.z + stand_off; }
  bool operator==(const Part&) const = default;
};

struct Disk : Part {
  double mass = 0;
  double polar_inertia = 0;
  double diametral_inertia = 0;
  bool operator==(const Disk&) const = default;
};

struct BearingPart : Part {
  std::string type;
  Location type_where;
  std::optional<Place> other_end;     ///< the ground when absent
  std::optional<double> sensor_z;     ///< where it reads the motion that it responds to, if not at its own place
  std::optional<int> thermal_body;    ///< whose temperature its other end has; the surroundings' when absent
  Six misalignment{};                 ///< of its other end
  Node parameters;                    ///< the plugin's keys, which only its schema can read
  std::string path;                   ///< of its table, for messages
  double share = 1;                   ///< of the plugin's force: a joint along a length is several such parts
  std::optional<double> conductance;  ///< W/K between the two bodies of a whole joint
  bool is_joint = false;
  double joint_length = 0;
  bool operator==(const BearingPart&) const = default;
};

/// Rows of one type of bearing that are stacked along z. Each is also one of the model's bearings.
struct BearingSet {
  std::string name;
  std::string marks;  ///< for each row: `<` if it pushes towards -z, and `>` if towards +z
  size_t first_row = 0;
  double middle = 0;  ///< z
};

struct Support : Part {
  std::array<bool, 6> fixed{};
  bool clamps = false;  ///< on a solid, it holds every node, not only their average
  bool operator==(const Support&) const = default;
};

struct Force : Part {
  Six load{};
  bool operator==(const Force&) const = default;
};

struct Probe : Part {
  std::optional<int> relative_to;  ///< the body whose motion at the same z is subtracted
  std::optional<double> angle;     ///< from x towards y, of the direction that it also reads along
  std::optional<double> radius;    ///< of the circle whose temperature and growth it reads, in place of its seat
  bool operator==(const Probe&) const = default;
};

struct Unbalance : Part {
  double amount = 0;                        ///< kg m
  std::optional<double> mass_eccentricity;  ///< m; from a balance grade, in place of `amount`
  double angle = 0;
  bool operator==(const Unbalance&) const = default;
};

/// A source or sink of heat, spread evenly along a length of a body.
struct HeatPart {
  std::string name;
  Place start;
  double length = 0;
  /// W into this body and into `other_body`, at each of `speeds`, or with none, at any speed.
  std::vector<double> speeds;
  std::array<std::vector<double>, 2> powers{{{0.0}, {0.0}}};
  std::optional<int> other_body;
  bool in_layers = false;  ///< this body's heat arises in its layers, where it has any
  double air_gap = 0;      ///< to `other_body`; 0 for none
  double coolant_conductance = 0;
  double coolant_temperature = 0;
  bool operator==(const HeatPart&) const = default;
};

/// Temperatures are in K.
struct Surroundings {
  double ambient_temperature = 0;
  double ambient_coefficient = 0;   ///< W/(m^2 K)
  double assembly_temperature = 0;  ///< at which bodies have their given sizes, and a warm-up starts
};

/// C = mass_factor M + stiffness_factor K, in the stationary frame.
struct RayleighDamping {
  double mass_factor = 0;       ///< 1/s
  double stiffness_factor = 0;  ///< s
  bool includes_bearings = true;
  bool includes_disks = true;

  [[nodiscard]] double bearing_factor() const { return includes_bearings ? stiffness_factor : 0; }
  bool operator==(const RayleighDamping&) const = default;
};

struct Model {
  std::string title;
  std::filesystem::path file;
  Warnings warnings;  ///< of values that are valid, but look mistaken
  std::array<double, 3> gravity{};
  std::optional<double> top_speed;  ///< the highest at which the spindle works
  bool in_inches = false;           ///< whether results are shown in inch-pound units
  RayleighDamping damping;
  std::map<std::string, Material> materials;
  std::vector<Body> bodies;  ///< the rotor first; empty in a case that has bearings alone
  std::vector<Disk> disks;
  std::vector<BearingPart> bearings;
  std::vector<BearingSet> bearing_sets;
  std::vector<Support> supports;
  std::vector<Force> forces;
  std::vector<Unbalance> unbalances;
  std::vector<Probe> probes;
  std::vector<HeatPart> heats;
  Surroundings surroundings;
};

/// `AnyModel` is `Model`, constant or not.
template <class AnyModel, class Visit>
void for_each_part(AnyModel& model, Visit visit) {
  std::ranges::for_each(model.bearings, visit);
  std::ranges::for_each(model.supports, visit);
  std::ranges::for_each(model.disks, visit);
  std::ranges::for_each(model.forces, visit);
  std::ranges::for_each(model.unbalances, visit);
  std::ranges::for_each(model.probes, visit);
}

/// Positions closer than this (m) are the same: it covers the round-off in a sum of lengths.
inline constexpr double position_tolerance = 1e-9;

}  // namespace whorl
