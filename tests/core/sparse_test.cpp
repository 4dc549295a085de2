// Sparse sums and products against dense ones.
#include "linalg/sparse.h"

#include <gtest/gtest.h>

#include "support/random.h"

namespace whorl::test::sparse_test {
namespace {

/// Runs of one to four rows share their columns, and some rows are empty.
Matrix random_pattern(Random& random, Index size) {
  Matrix matrix = Matrix::Zero(size, size);
  for (Index row = 0, run = 0; row < size; row += run) {
    run = std::min(random.one_of<Index>({1, 2, 3, 3, 3, 4}), size - row);
    const double share = random.one_of<double>({0, 0.05, 0.5});
    for (Index column = 0; column < size; ++column) {
      for (Index i = random.chance(share) ? 0 : run; i < run; ++i) matrix(row + i, column) = random.normal();
    }
  }
  return matrix;
}

SharedSparse sparse_of(const Matrix& matrix) {
  SparseRows rows;
  for (Index i = 0; i < matrix.rows(); ++i) {
    std::vector<SparseRows::Entry> entries(matrix.cols());
    for (int j = 0; j < matrix.cols(); ++j) entries[j] = {j, matrix(i, j)};
    rows.add_row(entries);
  }
  return make_sparse(Communicator::self(), rows);
}

TEST(SparseMatrix, SumsAndMultipliesAsADenseOneForEveryNumberOfVectors) {
  for (unsigned width = 0; width <= 66; ++width) {
    Random random(width);
    const auto size = random.one_of<Index>({1, 5, 122, 251});
    const Matrix a = random_pattern(random, size);
    const Matrix b = random_pattern(random, size);
    Matrix vectors(size, width);
    for (double& entry : vectors.reshaped()) entry = random.normal();
    const SharedSparse sparse = sparse_of(a);
    EXPECT_LT((multiply(*sparse, vectors) - product(a, vectors)).norm(), 1e-11) << width;
    const SharedSparse sum = add_scaled(*sparse, -0.5, *sparse_of(b));
    EXPECT_LT((multiply(*sum, vectors) - product(a - 0.5 * b, vectors)).norm(), 1e-11) << width;
  }
}

}  // namespace
}  // namespace whorl::test::sparse_test
