#include "linalg/sparse.h"

namespace whorl {

SharedSparse make_sparse(const Communicator& comm, SparseRows rows) {
  return std::make_shared<const SparseMatrix>(comm, std::move(rows));
}

SharedSparse add_scaled(const SparseMatrix& a, double factor, const SparseMatrix& b) {
  SparseRows sum;
  sum.columns.reserve(1.1 * a.entry_count());
  sum.values.reserve(1.1 * a.entry_count());
  const auto add = [&](int column, double value) {
    sum.columns.push_back(column);
    sum.values.push_back(value);
  };
  std::vector<SparseRows::Entry> scaled;
  for (int row = 0; row < a.rows(); ++row) {
    scaled.clear();
    b.for_each_in_row(row, [&](int column, double value) { scaled.emplace_back(column, factor * value); });
    auto next = scaled.begin();
    a.for_each_in_row(row, [&](int column, double value) {
      for (; next != scaled.end() && next->first < column; ++next) add(next->first, next->second);
      add(column, next != scaled.end() && next->first == column ? value + (next++)->second : value);
    });
    for (; next != scaled.end(); ++next) add(next->first, next->second);
    sum.starts.push_back(static_cast<int>(sum.columns.size()));
  }
  return make_sparse(a.comm(), std::move(sum));
}

Vector paired_products(const Communicator& comm, const Matrix& a, const Matrix& b) {
  Vector products = a.cwiseProduct(b).colwise().sum();
  comm.sum(std::span(products.data(), products.size()));
  return products;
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
