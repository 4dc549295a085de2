// Block Lanczos on A^-1 M in the mass inner product, with full reorthogonalisation and without restarts. A Ritz value t
// gives the frequency sqrt(1 / t - shift), and the last block row of the recurrence gives its residual.
#include "solvers/reduced/block_lanczos.h"

#include <fmt/core.h>

#include "support/progress.h"

namespace whorl {

BlockLanczos::BlockLanczos(const Structure& structure, const ShiftedSolver& solver, const Matrix& rigid_motions,
                           Matrix start, double tolerance)
    : structure_(&structure), solver_(&solver), tolerance_(tolerance), vectors_(start.rows(), 0) {
  append(rigid_motions);
  rigid_count_ = vectors_.cols();
  append(std::move(start));
}

std::optional<LowestModes> BlockLanczos::lowest(int count) {
  for (;; step()) {
    const Index size = recurrence_.cols();
    if (size < count && momenta_.cols() > 0) continue;
    const auto [values, mixes] = symmetric_eigen(recurrence_.topRows(size));
    const Matrix leftovers = product(recurrence_.bottomRows(momenta_.cols()), mixes);
    LowestModes modes;
    for (Index i = size - 1; i >= 0 && leftovers.col(i).norm() < tolerance_ * values[i]; --i)
      modes.frequencies.push_back(std::sqrt(std::max(1 / values[i] - structure_->shift, 0.0)));
    if (std::ssize(modes.frequencies) >= count) {
      Matrix all = Matrix::Zero(vectors_.cols(), std::ssize(modes.frequencies));
      all.middleRows(rigid_count_, size) = mixes.rightCols(all.cols()).rowwise().reverse();
      modes.shapes = product(vectors_, all);
      return modes;
    }
    if (momenta_.cols() == 0 || size > 200 + 10 * count) return std::nullopt;
  }
}

void BlockLanczos::step() {
  show_progress(fmt::format("modes of the bare structure, {} vectors", vectors_.cols()));
  const Matrix components = append(solver_->solve(momenta_));
  const Index rows = components.rows() - rigid_count_;
  recurrence_.conservativeResizeLike(Matrix::Zero(rows, recurrence_.cols()));
  append_columns(recurrence_, components.bottomRows(rows));
}

Matrix BlockLanczos::append(Matrix block) {
  const Communicator& comm = structure_->comm;
  const SparseMatrix& mass = *structure_->matrices[Structure::full_mass].sparse;
  const Matrix momenta = multiply(mass, block);
  Matrix along = inner_products(comm, vectors_, momenta);
  subtract_product(block, vectors_, along);
  // A second pass removes what cancellation left along the earlier vectors.
  subtract_product(block, vectors_, inner_products(comm, vectors_, multiply(mass, block)));
  momenta_ = multiply(mass, block);
  const Matrix mixes = orthonormal_combinations(inner_products(comm, block, momenta_), 0);
  block = product(block, mixes);
  momenta_ = product(momenta_, mixes);
  append_columns(vectors_, block);
  along.conservativeResize(vectors_.cols(), Eigen::NoChange);
  along.bottomRows(block.cols()) = inner_products(comm, block, momenta);
  return along;
}

}  // namespace whorl
