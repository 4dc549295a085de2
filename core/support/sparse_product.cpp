// A sparse matrix times many vectors. The time goes into reading the matrix, which PETSc's own product does once for
// every four vectors; this reads it once for every sixteen.
#include <petscsf.h>

#include "support/petsc_dense.h"
#include "support/sparse.h"

namespace whorl {
namespace {

constexpr Index panel_width = 16;
using Panel = Eigen::Matrix<double, Eigen::Dynamic, panel_width, Eigen::RowMajor>;

#if defined(__x86_64__) && defined(__gnu_linux__)
__attribute__((target_clones("avx512f", "avx2", "default")))
#endif
void add_rows(PetscInt rows, const PetscInt* starts, const PetscInt* columns, const double* values, const double* from, double* to) {
  for (PetscInt row = 0; row < rows; ++row) {
    std::array<double, panel_width> sum{};
    for (PetscInt k = starts[row]; k < starts[row + 1]; ++k) {
      const double* source = from + panel_width * columns[k];
#pragma omp simd
      for (Index j = 0; j < panel_width; ++j) sum[j] += values[k] * source[j];
    }
    for (Index j = 0; j < panel_width; ++j) to[panel_width * row + j] += sum[j];
  }
}

/// to += block from, for a sequential matrix.
void add_product(Mat block, const Panel& from, Panel& to) {
  PetscInt rows = 0;
  const PetscInt* starts = nullptr;
  const PetscInt* columns = nullptr;
  const double* values = nullptr;
  PetscBool done = PETSC_FALSE;
  check(MatGetRowIJ(block, 0, PETSC_FALSE, PETSC_FALSE, &rows, &starts, &columns, &done));
  check(MatSeqAIJGetArrayRead(block, &values));
  add_rows(rows, starts, columns, values, from.data(), to.data());
  check(MatSeqAIJRestoreArrayRead(block, &values));
  check(MatRestoreRowIJ(block, 0, PETSC_FALSE, PETSC_FALSE, &rows, &starts, &columns, &done));
}

/// The rows of other ranks' panels that this rank's rows of a matrix reach.
class Overlap {
 public:
  Overlap(Mat matrix, Mat remote, const PetscInt* global_columns) {
    PetscLayout layout = nullptr;
    check(MatGetSize(remote, nullptr, &count_));
    check(MatGetLayouts(matrix, nullptr, &layout));
    check(PetscSFCreate(communicator_of(matrix), graph_.out()));
    check(PetscSFSetGraphLayout(graph_, layout, count_, nullptr, PETSC_COPY_VALUES, global_columns));
    MPI_Type_contiguous(panel_width, MPI_DOUBLE, &row_);
    MPI_Type_commit(&row_);
  }
  ~Overlap() { MPI_Type_free(&row_); }
  Overlap(const Overlap&) = delete;
  Overlap& operator=(const Overlap&) = delete;

  [[nodiscard]] Panel fetch(const Panel& own) const {
    Panel fetched(count_, panel_width);
    check(PetscSFBcastBegin(graph_, row_, own.data(), fetched.data(), MPI_REPLACE));
    check(PetscSFBcastEnd(graph_, row_, own.data(), fetched.data(), MPI_REPLACE));
    return fetched;
  }

 private:
  PetscInt count_ = 0;
  Handle<PetscSF, PetscSFDestroy> graph_;
  MPI_Datatype row_{};
};

}  // namespace

Matrix multiply(const SparseMatrix& matrix, const Matrix& vectors) {
  Matrix result(vectors.rows(), vectors.cols());
  MPI_Comm comm = communicator_of(matrix);
  if (vectors.cols() == 1) check(MatMult(matrix, view_column(comm, vectors, 0), view_column(comm, result, 0)));
  if (vectors.cols() <= 1) return result;

  Mat local = matrix;
  Mat remote = nullptr;
  std::optional<Overlap> overlap;
  int ranks = 1;
  MPI_Comm_size(comm, &ranks);
  if (ranks > 1) {
    const PetscInt* global_columns = nullptr;
    check(MatMPIAIJGetSeqAIJ(matrix, &local, &remote, &global_columns));
    overlap.emplace(matrix, remote, global_columns);
  }
  Panel from = Panel::Zero(vectors.rows(), panel_width);
  Panel to(vectors.rows(), panel_width);
  for (Index first = 0; first < vectors.cols(); first += panel_width) {
    const Index width = std::min(panel_width, vectors.cols() - first);
    from.leftCols(width) = vectors.middleCols(first, width);
    to.setZero();
    add_product(local, from, to);
    if (overlap) add_product(remote, overlap->fetch(from), to);
    for (Index row = 0; row < to.rows(); ++row) result.row(row).segment(first, width) = to.row(row).head(width);
  }
  return result;
}

}  // namespace whorl
