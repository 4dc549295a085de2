#pragma once

#include <tuple>
#include <vector>

#include "solvers/system.h"
#include "structure/structure.h"

namespace whorl {

/// What a solution lacks, in terms that a basis can act on.
struct Shortfall {
  std::vector<ComplexVector> defects;  ///< see `Projection::defect`; each is scaled to its relative residual
  double cutoff = 0;                   ///< rad/s; the basis must hold the free modes up to here

  void merge(const Shortfall& other) {
    defects.insert(defects.end(), other.defects.begin(), other.defects.end());
    cutoff = std::max(cutoff, other.cutoff);
  }
  auto members() { return std::tie(defects, cutoff); }
};

/// A structure in the coordinates of a basis: small dense matrices, of which every rank has all. The coordinates
/// are orthonormal in energy, satisfy the supports, and each lie in one group; the free rigid motions come first.
struct Projection {
  const System* system = nullptr;
  double tolerance = 0;  ///< on relative residuals
  double cutoff = 0;     ///< rad/s; whatever the basis lacks has, at rest, a higher frequency than this

  bool warm = false;      ///< operating points are at their steady temperatures
  double spin_reach = 1;  ///< spin lowers that frequency by at most this many times the speed

  std::vector<int> groups;
  Index rigid_count = 0;
  std::vector<Matrix> matrices;  ///< the structure's, with their blocks on stations
  Matrix stations;
  Matrix loads;                         ///< the steady loads, then those of the analysis
  std::vector<Matrix> bearing_motions;  ///< for each bearing, the six motions of one end against the other

  /// Each sparse matrix times each coordinate is a load. These are the energy products of the parts of the static
  /// responses to those loads that lie outside the basis.
  Matrix outside_products;
  std::vector<int> outside_matrices;

  [[nodiscard]] Index size() const { return std::ssize(groups); }
  [[nodiscard]] const Structure& structure() const { return system->structure(); }

  /// The sum of the terms with this derivative.
  [[nodiscard]] Matrix sum_terms(int order, double spin, bool damped) const;
  [[nodiscard]] Vector steady_load(double spin) const;
  /// The forces that the motion y exp(s t) leaves unbalanced in the full structure and that the basis cannot see,
  /// as a combination of those loads. Bearings and applied loads add none, since their responses are in the basis.
  [[nodiscard]] ComplexVector defect(const ComplexVector& y, Complex s, double spin, bool damped) const;
  /// The square root of the energy of a defect's static response.
  [[nodiscard]] double norm_of(const ComplexVector& defect) const;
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
