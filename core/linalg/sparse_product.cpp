// The product of a sparse matrix with many vectors. Its cost is that of reading the matrix from memory. PETSc's own
// product reads the matrix once for every 4 vectors, and this one once for every 32.
#include <cstring>

#include "linalg/simd.h"
#include "linalg/sparse.h"

namespace whorl {
namespace {

constexpr Index lane = 8;  // a panel is one to four of these wide, or has a single column
constexpr Index widest_panel = 4 * lane;

/// A run of a matrix's rows, and the panels that it takes from and adds to.
struct PanelProduct {
  const SparseRows& matrix;
  const char* triples;  ///< null for none
  Index first_row;
  Index first_column;  ///< the one that the first row of `from` belongs to
  const Panel& from;
  Panel& to;
};

/// Adds `height` rows with the same columns, times `width` columns of the panel, with the sums in SIMD registers.
template <Index height, Index width>
[[gnu::always_inline]] inline void add_row_products(const PanelProduct& p, Index row, Index column) {
  constexpr Index packs = width / pack_size;
  const Index stride = p.from.cols();
  const int start = p.matrix.starts[p.first_row + row];
  const Index length = p.matrix.starts[p.first_row + row + 1] - start;
  const int* columns = p.matrix.columns.data() + start;
  const double* values = p.matrix.values.data() + start;
  const double* from = p.from.data() + column;
  Pack sums[height * packs] = {};
  for (Index k = 0; k < length; ++k) {
    const double* source = from + stride * (columns[k] - p.first_column);
#pragma GCC unroll 8
    for (Index j = 0; j < packs; ++j) {
      Pack entries;
      std::memcpy(&entries, source + pack_size * j, sizeof(Pack));
#pragma GCC unroll 3
      for (Index i = 0; i < height; ++i) sums[packs * i + j] += values[length * i + k] * entries;
    }
  }
#pragma GCC unroll 12
  for (Index k = 0; k < height * packs; ++k) {
    double* target = p.to.data() + stride * (row + k / packs) + column + pack_size * (k % packs);
    Pack sum;
    std::memcpy(&sum, target, sizeof(Pack));
    sum += sums[k];
    std::memcpy(target, &sum, sizeof(Pack));
  }
}

WHORL_WIDE_VECTORS void add_panel_product(const PanelProduct& p) {
  const Index width = p.from.cols();
  for (Index row = 0; row < p.to.rows(); ++row) {
    if (width == 1) {
      double sum = 0;
#pragma omp simd reduction(+ : sum)
      for (int k = p.matrix.starts[p.first_row + row]; k < p.matrix.starts[p.first_row + row + 1]; ++k)
        sum += p.matrix.values[k] * p.from.data()[p.matrix.columns[k] - p.first_column];
      p.to(row, 0) += sum;
    } else if (p.triples != nullptr && p.triples[p.first_row + row] != 0 && row + 2 < p.to.rows()) {
      for (Index column = 0; column + 2 * lane <= width; column += 2 * lane)
        add_row_products<3, 2 * lane>(p, row, column);
      if (width % (2 * lane) != 0) add_row_products<3, lane>(p, row, width - lane);
      row += 2;
    } else {
      if (width == lane) add_row_products<1, lane>(p, row, 0);
      if (width == 2 * lane) add_row_products<1, 2 * lane>(p, row, 0);
      if (width == 3 * lane) add_row_products<1, 3 * lane>(p, row, 0);
      if (width == 4 * lane) add_row_products<1, 4 * lane>(p, row, 0);
    }
  }
}

/// Copies `count` runs of `length` numbers into `length` runs of `count`, in squares of one pack.
WHORL_WIDE_VECTORS void transpose_runs(Index count, Index length, const double* from, Index from_stride, double* to,
                                       Index to_stride) {
  const Index whole_count = count - count % pack_size;
  const Index whole_length = length - length % pack_size;
  for (Index i = 0; i < whole_count; i += pack_size) {
    for (Index j = 0; j < whole_length; j += pack_size) {
      Pack square[pack_size];
#pragma GCC unroll 4
      for (Index k = 0; k < pack_size; ++k) std::memcpy(&square[k], from + from_stride * (i + k) + j, sizeof(Pack));
#pragma GCC unroll 4
      for (Index k = 0; k < pack_size; ++k) {
        const Pack run{square[0][k], square[1][k], square[2][k], square[3][k]};
        std::memcpy(to + to_stride * (j + k) + i, &run, sizeof(Pack));
      }
    }
  }
  for (Index i = 0; i < count; ++i) {
    for (Index j = i < whole_count ? whole_length : 0; j < length; ++j)
      to[to_stride * j + i] = from[from_stride * i + j];
  }
}

}  // namespace

Matrix multiply(const SparseMatrix& matrix, const Matrix& vectors) {
  return multiply_block(matrix, 0, matrix.rows(), 0, vectors);
}

Matrix multiply_block(const SparseMatrix& matrix, Index first_row, Index rows, Index first_column,
                      const Matrix& vectors) {
  constexpr Index tile_rows = 120;  // whole triples and packs, and few enough to be transposed within the cache
  Matrix result(rows, vectors.cols());
  Panel from;
  Panel tile;
  for (Index first = 0; first < vectors.cols(); first += widest_panel) {
    const Index width = std::min(widest_panel, vectors.cols() - first);
    from.resize(vectors.rows(), width == 1 ? 1 : (width + lane - 1) / lane * lane);
    for (Index row = 0; row < from.rows(); row += tile_rows) {
      auto part = from.middleRows(row, std::min(tile_rows, from.rows() - row));
      if (width < from.cols()) part.setZero();
      transpose_runs(width, part.rows(), &vectors(row, first), vectors.rows(), part.data(), from.cols());
    }
    const Panel ghosts = matrix.ghosts().fetch(from);
    for (Index row = 0; row < rows; row += tile_rows) {
      tile.setZero(std::min(tile_rows, rows - row), from.cols());
      add_panel_product({matrix.own(), matrix.triples().data(), first_row + row, first_column, from, tile});
      if (ghosts.rows() > 0) add_panel_product({matrix.others(), nullptr, row, 0, ghosts, tile});
      transpose_runs(tile.rows(), width, tile.data(), tile.cols(), &result(row, first), rows);
    }
  }
  return result;
}

std::optional<Index> first_column_in_rows(const SparseMatrix& matrix, Index first_row, Index rows) {
  const SparseRows& own = matrix.own();
  if (own.starts[first_row] == own.starts[first_row + rows]) return std::nullopt;
  return own.columns[own.starts[first_row]];
}

}  // namespace whorl
