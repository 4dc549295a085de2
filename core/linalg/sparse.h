#pragma once

#include <memory>

#include "linalg/dense.h"
#include "linalg/sparse_matrix.h"

namespace whorl {

/// A `Matrix` of vectors that is used with it holds only this rank's rows.
using SharedSparse = std::shared_ptr<const SparseMatrix>;

/// Collective: builds a square matrix from each rank's rows, which have global column indices.
SharedSparse make_sparse(const Communicator& comm, SparseRows rows);
/// Collective: a + factor b.
SharedSparse add_scaled(const SparseMatrix& a, double factor, const SparseMatrix& b);
/// Collective: the product of the matrix with each of the vectors.
Matrix multiply(const SparseMatrix& matrix, const Matrix& vectors);
/// The product with one block of a matrix on one rank. Its rows must have no entries outside the block.
Matrix multiply_block(const SparseMatrix& matrix, Index first_row, Index rows, Index first_column,
                      const Matrix& vectors);
/// The column of the first entry in these rows of a matrix on one rank, if they have any.
std::optional<Index> first_column_in_rows(const SparseMatrix& matrix, Index first_row, Index rows);

/// Collective: a' b, for vectors whose rows are distributed over the communicator.
Matrix inner_products(const Communicator& comm, const Matrix& a, const Matrix& b);
/// Collective: only the diagonal of that.
Vector paired_products(const Communicator& comm, const Matrix& a, const Matrix& b);
/// Collective: applies the linear functionals in the rows of `gauges` to each vector, and sums over the ranks. The
/// column indices of `gauges` are local to this rank.
Matrix measure(const Communicator& comm, const SparseRows& gauges, const Matrix& vectors);

}  // namespace whorl
