#pragma once

#include <memory>

#include "solvers/reduced/block_vectors.h"

namespace whorl {

/// A = K + shift * (full mass), factored once and used by every analysis. q' A q is the energy that all vectors of a
/// structure are measured by. Every call is collective.
class ShiftedSolver {
 public:
  explicit ShiftedSolver(const Structure& structure);
  ~ShiftedSolver();

  [[nodiscard]] const SparseMatrix& matrix() const;
  [[nodiscard]] Matrix solve(const Matrix& loads) const;
  /// See `DirectSolver`.
  [[nodiscard]] bool has_single_precision() const;
  [[nodiscard]] const std::shared_ptr<const DofBlocks>& blocks() const;
  /// For loads and responses on the rows of one block.
  [[nodiscard]] Matrix solve_block(size_t block, const Matrix& loads) const;

 private:
  struct Objects;
  std::unique_ptr<Objects> objects_;
};

}  // namespace whorl
