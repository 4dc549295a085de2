#include "support/sparse.h"

#include "support/petsc_dense.h"

namespace whorl {

SharedSparse make_sparse(const Team& team, const SparseRows& rows) {
  const std::vector<PetscInt> starts(rows.starts.begin(), rows.starts.end());
  const std::vector<PetscInt> columns(rows.columns.begin(), rows.columns.end());
  auto matrix = std::make_shared<SparseMatrix>();
  check(MatCreate(communicator(team), matrix->out()));
  check(MatSetSizes(*matrix, rows.rows(), rows.rows(), PETSC_DETERMINE, PETSC_DETERMINE));
  check(MatSetType(*matrix, MATAIJ));
  // Of these two, only the one that suits the number of ranks acts.
  check(MatSeqAIJSetPreallocationCSR(*matrix, starts.data(), columns.data(), rows.values.data()));
  check(MatMPIAIJSetPreallocationCSR(*matrix, starts.data(), columns.data(), rows.values.data()));
  return matrix;
}

Matrix inner_products(const Team& team, const Matrix& a, const Matrix& b) {
  Matrix result = inner_products(a, b);
  team.sum(std::span(result.data(), result.size()));
  return result;
}

Matrix measure(const Team& team, const SparseRows& gauges, const Matrix& vectors) {
  Matrix result = Matrix::Zero(gauges.rows(), vectors.cols());
  for (Index j = 0; j < vectors.cols(); ++j) {
    for (int row = 0; row < gauges.rows(); ++row) {
      for (int k = gauges.starts[row]; k < gauges.starts[row + 1]; ++k)
        result(row, j) += gauges.values[k] * vectors(gauges.columns[k], j);
    }
  }
  team.sum(std::span(result.data(), result.size()));
  return result;
}

}  // namespace whorl
