#pragma once

#include <tuple>
#include <vector>

#include "solvers/reduced/system.h"
#include "structure/structure.h"

namespace whorl {

/// What the basis must gain before a solution meets its tolerance.
struct EnrichmentRequest {
  std::vector<ComplexVector>
      residual_loads;  ///< see `ReducedModel::residual_load`; each is scaled to its relative residual
  double cutoff = 0;   ///< rad/s; the basis must hold the free modes up to here

  std::vector<std::vector<double>> axial_forces{};  ///< whose geometric stiffness the structure lacks

  [[nodiscard]] bool is_beyond(double reached_cutoff) const {
    return !residual_loads.empty() || !axial_forces.empty() || cutoff > reached_cutoff;
  }
  void merge(const EnrichmentRequest& other) {
    axial_forces.insert(axial_forces.end(), other.axial_forces.begin(), other.axial_forces.end());
    residual_loads.insert(residual_loads.end(), other.residual_loads.begin(), other.residual_loads.end());
    cutoff = std::max(cutoff, other.cutoff);
  }
  auto members() { return std::tie(residual_loads, cutoff, axial_forces); }
};

/// A motion of a bearing that is so stiff that it has a coordinate of its own. No later coordinate moves it, and no
/// rigid motion does, so its stiffness is added to nothing that its round-off could swamp.
struct StiffMotion {
  size_t bearing = 0;
  int motion = 0;
  Index coordinate = 0;
};

/// The Galerkin projection V' X V of each of the structure's matrices X on a basis V: small dense matrices, which every
/// rank holds whole. The coordinates are orthonormal in energy, satisfy the supports, and each lie in one group of
/// degrees of freedom. The free rigid motions come first.
struct ReducedModel {
  const System* system = nullptr;
  double tolerance = 0;  ///< on relative residuals
  double cutoff = 0;     ///< rad/s; whatever the basis lacks has, at rest, a higher frequency than this

  bool warm = false;      ///< operating points are at their steady temperatures
  double spin_reach = 1;  ///< spin lowers that frequency by at most this many times the speed

  std::vector<int> groups;
  Index rigid_count = 0;
  std::vector<StiffMotion> stiff_motions;  ///< the stiffest first
  /// Of each coordinate against its basis vector: 1, but for a stiff motion's, whose unit energy includes its
  /// bearing's.
  Vector scales;
  int revision = 0;              ///< counts the changes
  std::vector<Matrix> matrices;  ///< the structure's, with their blocks on stations
  Matrix stations;
  Matrix loads;                         ///< the steady loads, then those of the analysis
  std::vector<Matrix> bearing_motions;  ///< for each bearing, the six motions of one end against the other
  std::vector<Matrix> sensor_motions;   ///< the same at its sensor; empty for a bearing without one

  /// The forces of the supports, with a row for each motion that one holds, from each of the matrices, the steady loads
  /// and each bearing's six forces.
  struct SupportForces {
    std::vector<int> rows;  ///< of the stations
    std::vector<Matrix> of_matrices;
    Matrix of_loads;
    std::vector<Matrix> of_bearings;
  };
  SupportForces support_forces;
  /// Each sparse matrix times each coordinate is a load. These are the energy products of the parts of the static
  /// responses to those loads that lie outside the basis.
  Matrix outside_products;
  std::vector<int> outside_matrices;

  [[nodiscard]] Index size() const { return std::ssize(groups); }
  /// The motions that a bearing responds to. Its term in the equations is bearing_motions' Z sensed.
  [[nodiscard]] const Matrix& sensed(size_t bearing) const {
    return sensor_motions[bearing].size() > 0 ? sensor_motions[bearing] : bearing_motions[bearing];
  }
  /// What a bearing's local stiffness adds to the force that it gives, for each coordinate.
  [[nodiscard]] Matrix local_forces(size_t bearing) const;
  [[nodiscard]] const Structure& structure() const { return system->structure(); }

  /// The sum of the terms with this derivative.
  [[nodiscard]] Matrix sum_terms(int order, const TermConditions& conditions) const;
  [[nodiscard]] Vector steady_load(double spin) const;
  /// For each support, its forces on the structure at this position and under these forces of the bearings.
  [[nodiscard]] std::vector<Six> reactions(const Vector& position, const TermConditions& conditions,
                                           const std::vector<Six>& bearing_forces) const;
  /// The forces that the motion y exp(s t) leaves unbalanced in the full structure and that the basis cannot see,
  /// as a combination of those loads. Bearings and applied loads add none, since their responses are in the basis.
  [[nodiscard]] ComplexVector residual_load(const ComplexVector& y, Complex s, const TermConditions& conditions) const;
  /// The energy norm sqrt(r' A^-1 r) of each residual load r.
  [[nodiscard]] std::vector<double> norms_of(const std::vector<ComplexVector>& residual_loads) const;
};

/// Coordinates from when the basis was smaller, in the basis as it is now.
template <class Coordinates>
Coordinates padded(const Coordinates& y, Index size) {
  Coordinates longer = Coordinates::Zero(size);
  longer.head(y.size()) = y;
  return longer;
}

/// A 6 x 6 matrix that is stored row by row.
Matrix to_matrix(const SixBySix& rows);

}  // namespace whorl
