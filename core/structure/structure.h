#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "linalg/sparse.h"
#include "model/body_traits.h"
#include "structure/bodies/discrete_body.h"

namespace whorl {

/// A 6 x 6 matrix: the forces at `station` for the motions of `moved`.
struct StationBlock {
  int station = 0;
  int moved = 0;
  SixBySix matrix{};
};

/// One of the structure's matrices: a sparse part, which may be null, and blocks on stations.
struct Operator {
  SharedSparse sparse{};
  std::vector<StationBlock> blocks{};
  bool strains_only = false;  ///< a rigid motion gives exactly nothing
  bool skew = false;          ///< the sparse part's transpose is its negative; otherwise that is symmetric
};

/// The equation of motion is the sum of its terms: scale * spin^spin_power * matrix * (d/dt)^order q = loads.
struct Term {
  int matrix = 0;
  int order = 0;
  int spin_power = 0;
  double scale = 1;
  bool dissipative = false;  ///< dropped by `damped = false`
  int prestress = -1;        ///< a geometric stiffness: it is also multiplied by the amount of this pattern
};

/// What the terms' factors depend on.
struct TermConditions {
  double spin = 0;
  bool damped = true;
  Vector prestress{};  ///< N, of each of the structure's patterns; those beyond its end count as 0

  [[nodiscard]] double factor_of(const Term& term) const;
};

struct BearingEnds {
  int station = 0;
  std::optional<int> other_station{};
  double spin_share = 0;        ///< its relative speed over the spin
  bool turns_along = false;     ///< both ends spin, as in a tool joint
  std::array<Seat, 2> seats{};  ///< on its own body, and on that of its other end
  /// The same two stations at its sensor, if it has one. It reads the motion there, and pushes at its own.
  std::optional<int> sensor_station{};
  std::optional<int> other_sensor_station{};

  [[nodiscard]] BearingEnds at_sensor() const {
    return sensor_station ? BearingEnds{*sensor_station, other_sensor_station} : *this;
  }
};

/// A station among those that are spread along a body's axis, to judge and to draw its shapes.
struct AxisSample {
  Place place;
  int station = 0;
  double length = 0;  ///< of the axis that it stands for
};

/// Bodies, disks and steady loads as matrices and vectors, with the stations at which everything else attaches.
/// Bearings and supports are not in the matrices.
struct Structure {
  /// The first two of `matrices`. Their sum K + shift * full mass is positive definite, and is what gets factored.
  static constexpr int stiffness = 0;
  static constexpr int full_mass = 1;

  Communicator comm = Communicator::self();  ///< the ranks over which the degrees of freedom are spread
  BodyTraits traits;                         ///< of all its bodies together
  long dofs = 0;
  bool spins = false;  ///< in any analysis
  std::vector<std::unique_ptr<DiscreteBody>> bodies;
  std::vector<int> first_dofs;  ///< of each body on this rank, then their total

  std::vector<Operator> matrices;
  std::vector<Term> terms;
  int nodal_diameter_matrix = -1;  ///< with mixed groups, these two of the matrices are in no term; see `BodyMatrices`
  int axial_torsion_matrix = -1;
  double shift = 0;  ///< 1/s^2

  Matrix steady_loads;  ///< column p is multiplied by spin^p
  /// The axial part of the steady loads, and the sum of its forces' sizes in N.
  Vector axial_load;
  double axial_load_size = 0;
  /// Orthonormal patterns of axial force, each with a term of geometric stiffness; see `prestress.h`.
  Matrix prestress_patterns;
  double largest_prestress = 0;  ///< N; the largest norm of the axial forces that called for a pattern
  Matrix rigid_motions;
  std::vector<Index> rigid_motion_numbers;  ///< for each of them, six times its body plus its motion

  std::vector<DofGroup> groups;
  std::vector<int> group_of_dof;

  SparseRows stations;  ///< six rows each
  std::vector<BearingEnds> bearing_ends;
  std::vector<int> disk_stations;
  std::vector<int> force_stations;
  std::vector<int> support_stations;
  std::vector<int> unbalance_stations;
  std::vector<int> probe_stations;  ///< where loads at the probes act
  std::vector<int> probe_readings;  ///< what the probes report, which may be a difference between two bodies
  std::vector<AxisSample> axis;

  double mass = 0;           ///< kg, of all bodies and disks
  double spinning_mass = 0;  ///< of those that spin

  [[nodiscard]] Index local_dofs() const { return first_dofs.back(); }
  [[nodiscard]] bool has_mixed_groups() const {
    return std::ranges::count(groups, family::mixed, &DofGroup::family) > 0;
  }
  [[nodiscard]] double resolved_frequency() const;
  /// The loads on the degrees of freedom from a unit force or moment on each of these rows of `stations`.
  [[nodiscard]] Matrix unit_loads(const std::vector<int>& rows) const;
  [[nodiscard]] Vector load_at(int station, const Six& load) const;
};

/// Collective: distributed bodies are spread over `comm`; without any, each rank holds everything. The model must
/// outlive the structure, and gains what only a mesh file can tell. `footprints` are the bearings' own.
Structure build_structure(Model& model, const std::vector<Seat>& footprints, const Resolution& resolution,
                          const Communicator& comm);

}  // namespace whorl
