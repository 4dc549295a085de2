#pragma once

#include <optional>

#include "linalg/mumps.h"

namespace whorl {

/// Solves with a large positive definite matrix, which must outlive it. Every call is collective, and throws SolveError
/// on failure.
class DirectSolver {
 public:
  /// A factor that would take more than `memory_share` of a machine's memory is kept in single precision, which halves
  /// it. Each solve is then repeated about five times, to restore its accuracy.
  explicit DirectSolver(const SparseMatrix& matrix, double memory_share = 1.0 / 3);

  [[nodiscard]] bool has_single_precision() const { return rough_.has_value(); }
  [[nodiscard]] Matrix solve(const Matrix& loads);

 private:
  /// Says whether it converged.
  bool iterate(Matrix residuals, Eigen::Ref<Matrix> responses);

  const SparseMatrix* matrix_;
  std::optional<MumpsFactor<double>> exact_;
  std::optional<MumpsFactor<float>> rough_;
};

}  // namespace whorl
