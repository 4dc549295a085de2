#pragma once

#include <memory>

#include "linalg/sparse.h"

namespace whorl {

/// The sparse Cholesky factor of a positive definite matrix, in single or double precision, through MUMPS's own
/// interface. PETSc's interface has one precision, and sorts an index for every entry of every block of right-hand
/// sides, which on two ranks costs half as much as the solve. Every call is collective, and throws SolveError on
/// failure.
template <class Real>
class MumpsFactor {
 public:
  /// Orders the matrix, which must outlive it.
  explicit MumpsFactor(const SparseMatrix& matrix);
  ~MumpsFactor();

  /// What `factor` will need on this rank.
  [[nodiscard]] double expected_bytes() const;
  void factor();
  [[nodiscard]] Matrix solve(const Matrix& loads);

 private:
  struct Instance;
  std::unique_ptr<Instance> instance_;
};

}  // namespace whorl
