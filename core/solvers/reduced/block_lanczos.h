#pragma once

#include <optional>
#include <vector>

#include "solvers/reduced/shifted_solver.h"

namespace whorl {

/// Frequencies in rad/s, rising, with their shapes.
struct LowestModes {
  std::vector<double> frequencies;
  Matrix shapes;
};

/// The lowest free modes of one group of degrees of freedom, by the Lanczos method on blocks of vectors. SLEPc's Krylov
/// methods go one vector at a time, for which MUMPS takes half as long as for eight; and a block cannot pass over a
/// mode's twin.
/// Every call is collective.
class BlockLanczos {
 public:
  /// `start` is the first block, and confines the search to its group. `rigid_motions` are left out.
  /// `tolerance` bounds each mode's residual, relative to its eigenvalue.
  BlockLanczos(const Structure& structure, const ShiftedSolver& solver, const Matrix& rigid_motions, Matrix start,
               double tolerance);

  /// Extends the space until it holds `count` modes, and returns all that have converged. Empty if they do not
  /// converge.
  std::optional<LowestModes> lowest(int count);

 private:
  void step();
  /// Appends what is new in `block`, and returns its components along all vectors, the new ones last.
  Matrix append(Matrix block);

  const Structure* structure_;
  const ShiftedSolver* solver_;
  double tolerance_;
  Matrix vectors_;  ///< orthonormal in mass: the rigid motions, the blocks that were solved for, and the next block
  Matrix momenta_;  ///< mass times the next block
  Index rigid_count_ = 0;
  Matrix recurrence_;  ///< the components of A^-1 M times each solved vector, but for those along rigid motions
};

}  // namespace whorl
