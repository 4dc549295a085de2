#pragma once

#include <cmath>
#include <limits>
#include <memory>
#include <vector>

#include "elements/section_loads.h"
#include "linalg/sparse_rows.h"
#include "mesh/beam_mesh.h"
#include "model/model.h"
#include "results/output_mesh.h"
#include "support/conversions.h"

namespace whorl {

struct SectionMesh;

/// A body's matrices, as rows for the degrees of freedom that this rank holds. Those that it lacks stay empty.
struct BodyMatrices {
  SparseRows stiffness{};
  SparseRows full_mass{};  ///< positive definite: massless parts count here
  SparseRows mass{};       ///< only where it differs from `full_mass`
  SparseRows gyroscopic{};
  SparseRows damping{};
  SparseRows circulatory{};
  /// For a group of mixed motion, these two classify a shape y. Over y' M y, the form y' N y of the first is the mean
  /// square of its number of nodal diameters. That of the second is its share of axial motion less its share of
  /// torsion.
  SparseRows nodal_diameter_matrix{};
  SparseRows axial_torsion_matrix{};
};

/// Where something attaches to a body. All but z matters only to bodies that are meshed inside.
struct Seat {
  double z = 0;
  const Part* part = nullptr;  ///< none for a sample of the axis
  double width = 0;            ///< 0 for half the diameter there
  double inner_diameter = 0;   ///< with `outer_diameter`, a thrust annulus
  double outer_diameter = 0;
  bool in_bore = false;
  bool is_other_end = false;       ///< of a bearing; the part's surface group is not on this body
  std::optional<double> radius{};  ///< of a circle that a probe reads in place of the seat

  bool operator==(const Seat&) const = default;
};

inline Seat seat_of(const Probe& probe) {
  return {.z = probe.place.z, .part = &probe, .width = probe.seat_width, .radius = probe.radius};
}

/// The motion of a group of degrees of freedom.
namespace family {
enum : int { x_plane, y_plane, axial, torsional, mixed };
/// Of the six motions x y z rx ry rz of a cross-section.
inline constexpr std::array<int, 6> of_motions{x_plane, y_plane, axial, y_plane, x_plane, torsional};
}  // namespace family

/// What finds a group's free modes. A `banded` group is small, and cheap to solve with. Block Lanczos suits a large
/// factor, which solves for several loads at little more than the cost of one. A group that is a small part of a large
/// body is best solved `apart`, with a factor of its own.
enum class Eigensolver { banded, block_lanczos, apart };

/// Degrees of freedom of one body that its stiffness and mass couple to no others.
struct DofGroup {
  int family = family::mixed;
  Eigensolver eigensolver = Eigensolver::banded;
  bool is_twin = false;  ///< its stiffness and mass are those of the group before it
  int body = 0;          ///< set by the structure
};

/// In rad/s: the lower of the first bending frequencies of a rod and of a plate, each of the body's volume.
inline double rough_first_frequency(double wave_speed, double length, double radius, double volume) {
  return wave_speed * std::min(std::pow(pi / length, 2) * std::sqrt(volume / (pi * length)) / 2,
                               volume / (pi * std::pow(radius, 4)));
}

/// Which stretch between `cuts` holds z.
inline size_t stretch_of(const std::vector<double>& cuts, double z) {
  return std::upper_bound(cuts.begin() + 1, cuts.end() - 1, z) - cuts.begin() - 1;
}

/// A body's steady state, from which its section loads follow.
struct SteadyDeflection {
  const double* dofs = nullptr;  ///< this rank's, of this body
  std::array<double, 3> gravity{};
  double spin = 0;
};

/// One body, divided into degrees of freedom. `dofs` points to the values of those that this rank holds. For a
/// distributed body every call is collective.
class DiscreteBody {
 public:
  virtual ~DiscreteBody() = default;

  /// For each of this rank's degrees of freedom, its index in `groups`.
  [[nodiscard]] virtual std::vector<int> dof_groups() const = 0;
  /// `first` is the column of this rank's first unknown.
  [[nodiscard]] virtual BodyMatrices assemble(int first) const = 0;
  /// Six rows that give the motions of the cross-section at a seat.
  [[nodiscard]] virtual SparseRows station(const Seat& seat) const = 0;
  /// The degrees of freedom when the body moves rigidly, by this motion of the point z = `centre`.
  [[nodiscard]] virtual std::vector<double> rigid_motion(int motion, double centre) const = 0;

  /// This rank's part of a' K b, for the material between each two of the rising `cuts`.
  [[nodiscard]] virtual std::vector<double> strain_work(const double* /*a*/, const double* /*b*/,
                                                        const std::vector<double>& cuts) const {
    return std::vector<double>(cuts.size() - 1);
  }

  /// The geometric stiffness of the stress that goes with these displacements; empty for a body that does not deform.
  [[nodiscard]] virtual SparseRows geometric_stiffness(int /*first*/, const double* /*displacements*/) const {
    return {};
  }
  /// By rising z, with two entries where a load makes them jump. Empty for a body that has none.
  [[nodiscard]] virtual std::vector<SectionLoads> section_loads(const SteadyDeflection& /*state*/) const { return {}; }

  /// Per squared spin speed: the centrifugal load, and the stiffness that comes of the `growth` that it causes. Both
  /// are empty unless `has_spin_stress` is set.
  [[nodiscard]] virtual std::vector<double> centrifugal_load() const { return {}; }
  [[nodiscard]] virtual SparseRows spin_stiffness(int /*first*/, const double* /*growth*/) const { return {}; }
  /// The mean radial displacement of a seat's surface; empty for a body whose cross-sections keep their size.
  [[nodiscard]] virtual std::optional<double> radial_growth(const Seat& /*seat*/, const double* /*dofs*/) const {
    return std::nullopt;
  }
  /// Warnings about its mesh.
  [[nodiscard]] virtual Warnings check(const Body& /*body*/) const { return {}; }

  /// If `draws_itself` is set, this adds this rank's points and cells. The next two append values for those points:
  /// x y z of the displacement, and xx yy zz xy yz xz of the stress.
  virtual void draw(OutputMesh& /*output*/, int /*body*/) const {}
  virtual void append_displacements(const double* /*dofs*/, std::vector<float>& /*field*/) const {}
  virtual void append_stresses(const double* /*dofs*/, std::vector<float>& /*field*/) const {}

  /// The mesh of its half section, if it has one, and the largest von Mises stress on the circle of each of its nodes.
  std::shared_ptr<const SectionMesh> section;
  [[nodiscard]] virtual std::vector<double> section_stresses(const double* /*dofs*/) const { return {}; }

  /// By default there is one for each family of a cross-section's motions, at that family's index.
  std::vector<DofGroup> groups{{family::x_plane}, {family::y_plane}, {family::axial}, {family::torsional}};
  MassProperties mass;          ///< without its disks, unless the case gives its whole mass
  bool is_distributed = false;  ///< its calls are collective; set by the structure
  bool has_spin_stress = false;
  bool draws_itself = false;  ///< otherwise its outline is revolved, and moves with the stations along its axis
  int axis_samples = 60;      ///< how many such stations it needs
  bool has_massless_parts = false;
  int elements = 0;
  /// In rad/s: about that of its first free bending mode, and the highest that its mesh resolves.
  double first_frequency = std::numeric_limits<double>::infinity();
  double resolved_frequency = std::numeric_limits<double>::infinity();
  /// Above this it may lack modes with more nodal diameters than it holds. No load excites those.
  double complete_frequency = std::numeric_limits<double>::infinity();
};

/// The same body as a rank sees it that holds none of its degrees of freedom.
std::unique_ptr<DiscreteBody> make_remote_body(const DiscreteBody& body);

}  // namespace whorl
