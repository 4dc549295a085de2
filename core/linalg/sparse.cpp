#include "linalg/sparse.h"

#include "linalg/petsc_dense.h"

namespace whorl {

namespace {

/// A PETSc matrix with the CSR arrays that it uses in place. Inserting the entries one by one would take longer than
/// computing them.
struct StoredMatrix {
  struct Block {
    std::vector<PetscInt> starts{0};
    std::vector<PetscInt> columns;
    std::vector<double> values;
  };
  Block own;  ///< the diagonal block: columns in this rank's own range
  Block others;
  SparseMatrix matrix;
};

template <class Integer>
std::vector<PetscInt> as_petsc_indices(std::vector<Integer> indices) {
  if constexpr (std::is_same_v<Integer, PetscInt>)
    return indices;
  else
    return {indices.begin(), indices.end()};
}

}  // namespace

SharedSparse make_sparse(const Communicator& comm, SparseRows rows) {
  const auto stored = std::make_shared<StoredMatrix>();
  auto& [own, others, matrix] = *stored;
  const PetscInt size = rows.rows();
  if (comm.size() == 1) {
    own = {{rows.starts.begin(), rows.starts.end()}, as_petsc_indices(std::move(rows.columns)), std::move(rows.values)};
    check(MatCreateSeqAIJWithArrays(mpi_comm(comm), size, size, own.starts.data(), own.columns.data(),
                                    own.values.data(), matrix.out()));
    return {stored, &matrix};
  }
  const long first = comm.exclusive_scan(size);
  own.columns.reserve(rows.columns.size());
  own.values.reserve(rows.values.size());
  for (int row = 0; row < size; ++row) {
    for (int k = rows.starts[row]; k < rows.starts[row + 1]; ++k) {
      const bool is_own = rows.columns[k] >= first && rows.columns[k] < first + size;
      (is_own ? own : others).columns.push_back(rows.columns[k] - (is_own ? first : 0));
      (is_own ? own : others).values.push_back(rows.values[k]);
    }
    for (StoredMatrix::Block* block : {&own, &others}) block->starts.push_back(std::ssize(block->columns));
  }
  check(MatCreateMPIAIJWithSplitArrays(mpi_comm(comm), size, size, PETSC_DETERMINE, PETSC_DETERMINE, own.starts.data(),
                                       own.columns.data(), own.values.data(), others.starts.data(),
                                       others.columns.data(), others.values.data(), matrix.out()));
  return {stored, &matrix};
}

SharedSparse add_scaled(const Communicator& comm, const SparseMatrix& a, double factor, const SparseMatrix& b) {
  MatInfo info{};
  check(MatGetInfo(a, MAT_LOCAL, &info));
  SparseRows sum;
  sum.columns.reserve(1.1 * info.nz_used);
  sum.values.reserve(1.1 * info.nz_used);
  const auto [first, end] = owned_rows(a);
  for (PetscInt index = first; index < end; ++index) {
    const MatrixRow left(a, index);
    const MatrixRow right(b, index);
    for (PetscInt i = 0, j = 0; i < left.count || j < right.count;) {
      const bool from_left = j == right.count || (i < left.count && left.columns[i] <= right.columns[j]);
      const bool from_right = i == left.count || (j < right.count && right.columns[j] <= left.columns[i]);
      sum.columns.push_back(from_left ? left.columns[i] : right.columns[j]);
      sum.values.push_back((from_left ? left.values[i++] : 0) + (from_right ? factor * right.values[j++] : 0));
    }
    sum.starts.push_back(static_cast<int>(sum.columns.size()));
  }
  return make_sparse(comm, std::move(sum));
}

Matrix inner_products(const Communicator& comm, const Matrix& a, const Matrix& b) {
  Matrix result = inner_products(a, b);
  comm.sum(std::span(result.data(), result.size()));
  return result;
}

Matrix measure(const Communicator& comm, const SparseRows& gauges, const Matrix& vectors) {
  Matrix result = Matrix::Zero(gauges.rows(), vectors.cols());
  for (Index j = 0; j < vectors.cols(); ++j) {
    for (int row = 0; row < gauges.rows(); ++row) {
      for (int k = gauges.starts[row]; k < gauges.starts[row + 1]; ++k)
        result(row, j) += gauges.values[k] * vectors(gauges.columns[k], j);
    }
  }
  comm.sum(std::span(result.data(), result.size()));
  return result;
}

}  // namespace whorl
