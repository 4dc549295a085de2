// The product of a sparse matrix with many vectors. Its cost is that of reading the matrix from memory. PETSc's own
// product reads the matrix once for every 4 vectors, and this one once for every 32.
#include <petscsf.h>

#include <cstring>

#include "linalg/petsc_dense.h"
#include "linalg/simd.h"
#include "linalg/sparse.h"

namespace whorl {
namespace {

constexpr Index lane = 8;  // a panel is one to four of these wide
constexpr Index widest_panel = 4 * lane;
using Panel = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

struct Rows {
  PetscInt count = 0;
  const PetscInt* starts = nullptr;
  const PetscInt* columns = nullptr;
  const double* values = nullptr;
  Index first_column = 0;  ///< the one that the first row of the panel belongs to
};

template <Index width>
[[gnu::always_inline]] inline void add_rows_of_width(const Rows& rows, const double* from, double* to) {
  for (PetscInt row = 0; row < rows.count; ++row) {
    Pack sum[width / pack_size];
#pragma GCC unroll 8
    for (Index j = 0; j < width / pack_size; ++j) std::memcpy(&sum[j], to + width * row + pack_size * j, sizeof(Pack));
    for (PetscInt k = rows.starts[row]; k < rows.starts[row + 1]; ++k) {
#pragma GCC unroll 8
      for (Index j = 0; j < width / pack_size; ++j) {
        Pack source;
        std::memcpy(&source, from + width * (rows.columns[k] - rows.first_column) + pack_size * j, sizeof(Pack));
        sum[j] += rows.values[k] * source;
      }
    }
#pragma GCC unroll 8
    for (Index j = 0; j < width / pack_size; ++j) std::memcpy(to + width * row + pack_size * j, &sum[j], sizeof(Pack));
  }
}

WHORL_WIDE_VECTORS void add_rows(const Rows& rows, Index width, const double* from, double* to) {
  if (width == lane) add_rows_of_width<lane>(rows, from, to);
  if (width == 2 * lane) add_rows_of_width<2 * lane>(rows, from, to);
  if (width == 3 * lane) add_rows_of_width<3 * lane>(rows, from, to);
  if (width == 4 * lane) add_rows_of_width<4 * lane>(rows, from, to);
}

/// Read access to the CSR arrays of a sequential matrix, for the lifetime of this object.
class BorrowedRows {
 public:
  explicit BorrowedRows(Mat block) : block_(block) {
    check(MatGetRowIJ(block, 0, PETSC_FALSE, PETSC_FALSE, &rows_.count, &rows_.starts, &rows_.columns, &done_));
    check(MatSeqAIJGetArrayRead(block, &rows_.values));
  }
  ~BorrowedRows() {
    static_cast<void>(MatSeqAIJRestoreArrayRead(block_, &rows_.values));
    static_cast<void>(
        MatRestoreRowIJ(block_, 0, PETSC_FALSE, PETSC_FALSE, &rows_.count, &rows_.starts, &rows_.columns, &done_));
  }
  BorrowedRows(const BorrowedRows&) = delete;
  BorrowedRows& operator=(const BorrowedRows&) = delete;

  /// Adds to `to` the product of the matrix, from `first_row` and `first_column` on, with the panel `from`.
  void add_product(Index first_row, Index first_column, const Panel& from, Panel& to) const {
    add_rows({static_cast<PetscInt>(to.rows()), rows_.starts + first_row, rows_.columns, rows_.values, first_column},
             from.cols(), from.data(), to.data());
  }

  [[nodiscard]] std::optional<Index> first_column_in(Index first_row, Index rows) const {
    if (rows_.starts[first_row] == rows_.starts[first_row + rows]) return std::nullopt;
    return rows_.columns[rows_.starts[first_row]];
  }

 private:
  Mat block_;
  Rows rows_;
  PetscBool done_ = PETSC_FALSE;
};

/// The ghost exchange: fetches the panel rows of other ranks that this rank's matrix rows refer to.
class Overlap {
 public:
  Overlap(Mat matrix, Mat remote, const PetscInt* global_columns) {
    PetscLayout layout = nullptr;
    check(MatGetSize(remote, nullptr, &count_));
    check(MatGetLayouts(matrix, nullptr, &layout));
    check(PetscSFCreate(mpi_comm_of(matrix), graph_.out()));
    check(PetscSFSetGraphLayout(graph_, layout, count_, nullptr, PETSC_COPY_VALUES, global_columns));
  }

  [[nodiscard]] Panel fetch(const Panel& own) const {
    Panel fetched(count_, own.cols());
    MPI_Datatype row{};
    MPI_Type_contiguous(own.cols(), MPI_DOUBLE, &row);
    MPI_Type_commit(&row);
    check(PetscSFBcastBegin(graph_, row, own.data(), fetched.data(), MPI_REPLACE));
    check(PetscSFBcastEnd(graph_, row, own.data(), fetched.data(), MPI_REPLACE));
    MPI_Type_free(&row);
    return fetched;
  }

 private:
  PetscInt count_ = 0;
  Handle<PetscSF, PetscSFDestroy> graph_;
};

/// Multiplies panel by panel. `start` is told of each panel, and `add` then adds its product with a tile of rows.
template <class Start, class Add>
Matrix multiply_in_panels(Index rows, const Matrix& vectors, const Start& start, const Add& add) {
  constexpr Index tile_rows = 128;  // small enough that a tile is transposed within the cache
  Matrix result(rows, vectors.cols());
  Panel from;
  Panel tile;
  for (Index first = 0; first < vectors.cols(); first += widest_panel) {
    const Index width = std::min(widest_panel, vectors.cols() - first);
    from.resize(vectors.rows(), (width + lane - 1) / lane * lane);
    for (Index row = 0; row < from.rows(); row += tile_rows) {
      auto part = from.middleRows(row, std::min(tile_rows, from.rows() - row));
      for (Index j = 0; j < width; ++j) part.col(j) = vectors.col(first + j).segment(row, part.rows());
      part.rightCols(from.cols() - width).setZero();
    }
    start(from);
    for (Index row = 0; row < rows; row += tile_rows) {
      tile.setZero(std::min(tile_rows, rows - row), from.cols());
      add(row, from, tile);
      result.block(row, first, tile.rows(), width) = tile.leftCols(width);
    }
  }
  return result;
}

}  // namespace

Matrix multiply(const SparseMatrix& matrix, const Matrix& vectors) {
  MPI_Comm mpi = mpi_comm_of(matrix);
  if (vectors.cols() <= 1) {
    Matrix result(vectors.rows(), vectors.cols());
    if (vectors.cols() == 1) check(MatMult(matrix, view_column(mpi, vectors, 0), view_column(mpi, result, 0)));
    return result;
  }
  int ranks = 1;
  MPI_Comm_size(mpi, &ranks);
  if (ranks == 1) return multiply_block(matrix, 0, vectors.rows(), 0, vectors);

  Mat local = nullptr;
  Mat remote = nullptr;
  const PetscInt* global_columns = nullptr;
  check(MatMPIAIJGetSeqAIJ(matrix, &local, &remote, &global_columns));
  const Overlap overlap(matrix, remote, global_columns);
  const BorrowedRows local_rows(local);
  const BorrowedRows remote_rows(remote);
  Panel fetched;
  return multiply_in_panels(
      vectors.rows(), vectors, [&](const Panel& from) { fetched = overlap.fetch(from); },
      [&](Index row, const Panel& from, Panel& tile) {
        local_rows.add_product(row, 0, from, tile);
        remote_rows.add_product(row, 0, fetched, tile);
      });
}

Matrix multiply_block(const SparseMatrix& matrix, Index first_row, Index rows, Index first_column,
                      const Matrix& vectors) {
  const BorrowedRows all(matrix);
  return multiply_in_panels(
      rows, vectors, [](const Panel& /*from*/) {},
      [&](Index row, const Panel& from, Panel& tile) { all.add_product(first_row + row, first_column, from, tile); });
}

std::optional<Index> first_column_in_rows(const SparseMatrix& matrix, Index first_row, Index rows) {
  return BorrowedRows(matrix).first_column_in(first_row, rows);
}

}  // namespace whorl
