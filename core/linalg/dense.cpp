#include "linalg/dense.h"

#define LAPACK_COMPLEX_CUSTOM
#define lapack_complex_float std::complex<float>
#define lapack_complex_double std::complex<double>
#include <lapacke.h>

#include <vector>

#include "support/errors.h"

namespace whorl {
namespace {

void require_success(lapack_int status, const char* what) {
  if (status != 0)
    throw SolveError(std::string("a dense ") + what + " failed; the model's numbers may be out of range");
}

/// Returns ln det from an LU factorisation: det is the product of U's diagonal, with a sign change for each row swap.
Complex log_determinant_of(const ComplexMatrix& factors, const std::vector<lapack_int>& pivots) {
  // One running product, rescaled at each step, costs far less than a complex logarithm for each pivot.
  Complex product = 1;
  int binary_exponent = 0;
  for (Index i = 0; i < factors.rows(); ++i) {
    product *= pivots[i] == i + 1 ? factors(i, i) : -factors(i, i);
    int exponent = 0;
    std::frexp(std::abs(product.real()) + std::abs(product.imag()), &exponent);
    product *= std::ldexp(1.0, -exponent);
    binary_exponent += exponent;
  }
  return std::log(product) + binary_exponent * std::log(2.0);
}

}  // namespace

// BLAS refuses an empty matrix.
Matrix product(const Matrix& a, const Matrix& b) {
  return a.size() == 0 || b.size() == 0 ? Matrix::Zero(a.rows(), b.cols()) : Matrix(a * b);
}
Matrix inner_products(const Matrix& a, const Matrix& b) {
  return a.size() == 0 || b.size() == 0 ? Matrix::Zero(a.cols(), b.cols()) : Matrix(a.transpose() * b);
}
Vector transposed_times(const Matrix& a, const Vector& x) {
  return a.size() == 0 ? Vector::Zero(a.cols()) : Vector(a.transpose() * x);
}
void add_inner_products(Matrix& target, const Matrix& a, const Matrix& b) {
  if (a.size() > 0 && b.size() > 0) target.noalias() += a.transpose() * b;
}
void subtract_product(Matrix& target, const Matrix& a, const Matrix& b) {
  if (a.size() > 0 && b.size() > 0) target.noalias() -= a * b;
}

// BLAS would copy the whole matrix for a product with two columns.
ComplexVector transposed_times(const Matrix& a, const ComplexVector& x) {
  ComplexVector y(a.cols());
  y.real() = transposed_times(a, Vector(x.real()));
  y.imag() = transposed_times(a, Vector(x.imag()));
  return y;
}

void append_columns(Matrix& matrix, const Matrix& columns) {
  matrix.conservativeResize(columns.rows(), matrix.cols() + columns.cols());
  matrix.rightCols(columns.cols()) = columns;
}

Matrix parts_of(const ComplexVector& x) {
  Matrix parts(x.size(), 2);
  parts.col(0) = x.real();
  parts.col(1) = x.imag();
  return parts;
}

ComplexVector from_parts(const Matrix& parts) {
  ComplexVector x(parts.rows());
  x.real() = parts.col(0);
  x.imag() = parts.col(1);
  return x;
}

LuFactors::LuFactors(Matrix a) : factors_(std::move(a)), pivots_(factors_.rows()) {
  const Index n = factors_.rows();
  is_singular_ = n > 0 && LAPACKE_dgetrf_work(LAPACK_COL_MAJOR, n, n, factors_.data(), n, pivots_.data()) != 0;
}

std::optional<Matrix> LuFactors::solve(Matrix b) const {
  if (b.size() == 0) return b;
  if (is_singular_) return std::nullopt;
  LAPACKE_dgetrs_work(LAPACK_COL_MAJOR, 'N', b.rows(), b.cols(), factors_.data(), b.rows(), pivots_.data(), b.data(),
                      b.rows());
  if (!b.allFinite()) return std::nullopt;
  return b;
}

std::optional<Matrix> solve_linear(Matrix a, Matrix b) { return LuFactors(std::move(a)).solve(std::move(b)); }

ComplexLuFactors::ComplexLuFactors(ComplexMatrix a) : factors_(std::move(a)), pivots_(factors_.rows()) {
  const Index n = factors_.rows();
  LAPACKE_zgetrf_work(LAPACK_COL_MAJOR, n, n, factors_.data(), n, pivots_.data());
}

std::optional<ComplexMatrix> solve_linear(ComplexMatrix a, ComplexMatrix b, Complex* log_determinant) {
  if (b.size() == 0) return b;
  if (b.cols() == 1 && log_determinant == nullptr) {  // LAPACK's substitution is made for many columns
    b = ComplexLuFactors(std::move(a)).solve(b);
    return b.allFinite() ? std::optional(std::move(b)) : std::nullopt;
  }
  std::vector<lapack_int> pivots(a.rows());
  const lapack_int status =
      LAPACKE_zgesv_work(LAPACK_COL_MAJOR, a.rows(), b.cols(), a.data(), a.rows(), pivots.data(), b.data(), b.rows());
  if (status != 0 || !b.allFinite()) return std::nullopt;
  if (log_determinant != nullptr) *log_determinant = log_determinant_of(a, pivots);
  return b;
}

Complex log_determinant(ComplexMatrix a) {
  std::vector<lapack_int> pivots(a.rows());
  if (a.size() > 0) LAPACKE_zgetrf_work(LAPACK_COL_MAJOR, a.rows(), a.rows(), a.data(), a.rows(), pivots.data());
  return log_determinant_of(a, pivots);
}

bool is_positive_definite(const Matrix& a) {
  Matrix part = a + a.transpose();
  return a.size() == 0 || LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', a.rows(), part.data(), a.rows()) == 0;
}

bool is_positive_definite(const ComplexMatrix& a) {
  ComplexMatrix part = a + a.adjoint();
  return a.size() == 0 || LAPACKE_zpotrf_work(LAPACK_COL_MAJOR, 'L', a.rows(), part.data(), a.rows()) == 0;
}

SingularValues singular_values(Matrix a) {
  const Index count = std::min(a.rows(), a.cols());
  SingularValues result{Matrix(a.rows(), count), Vector(count), Matrix::Identity(a.cols(), a.cols())};
  if (count == 0) return result;
  std::vector<double> spare(count);
  require_success(
      LAPACKE_dgesvd(LAPACK_COL_MAJOR, 'S', 'A', a.rows(), a.cols(), a.data(), a.rows(), result.values.data(),
                     result.left.data(), a.rows(), result.right.data(), a.cols(), spare.data()),
      "singular value decomposition");
  result.right.transposeInPlace();
  return result;
}

Matrix null_space(const Matrix& a, double threshold) {
  const SingularValues svd = singular_values(a);
  return svd.right.rightCols(a.cols() - (svd.values.array() > threshold).count());
}

Vector least_squares(const Matrix& a, const Vector& b, double threshold) {
  const SingularValues svd = singular_values(a);
  Vector x = Vector::Zero(a.cols());
  for (Index i = 0; i < svd.values.size() && svd.values[i] > threshold; ++i) {
    x += svd.left.col(i).dot(b) / svd.values[i] * svd.right.col(i);
  }
  return x;
}

SymmetricEigen symmetric_eigen(Matrix a) {
  Vector values(a.rows());
  if (a.rows() > 0) {
    require_success(LAPACKE_dsyevd(LAPACK_COL_MAJOR, 'V', 'U', a.rows(), a.data(), a.rows(), values.data()),
                    "eigenproblem");
  }
  return {values, a};
}

SymmetricEigen symmetric_eigen(Matrix a, Matrix metric) {
  Vector values(a.rows());
  require_success(LAPACKE_dsygvd(LAPACK_COL_MAJOR, 1, 'V', 'U', a.rows(), a.data(), a.rows(), metric.data(), a.rows(),
                                 values.data()),
                  "eigenproblem");
  return {values, a};
}

/// Orthonormalises by the eigendecomposition of the Gram matrix, V' V = Q D Q': the columns of V Q D^-1/2 are
/// orthonormal. Eigenvalues below 1e-15 of the largest are round-off, and are dropped.
Matrix orthonormal_combinations(const Matrix& products, double threshold) {
  const auto [squares, directions] = symmetric_eigen((products + products.transpose()) / 2);
  if (squares.size() == 0) return directions;
  const Index count = (squares.array() > std::max(threshold * threshold, 1e-15 * squares.maxCoeff())).count();
  return directions.rightCols(count) * squares.tail(count).cwiseSqrt().cwiseInverse().asDiagonal();
}

std::optional<ComplexMatrix> hermitian_eigenvectors(ComplexMatrix a, ComplexMatrix metric) {
  Vector values(a.rows());
  if (LAPACKE_zhegvd(LAPACK_COL_MAJOR, 1, 'V', 'U', a.rows(), a.data(), a.rows(), metric.data(), a.rows(),
                     values.data()) != 0)
    return std::nullopt;
  return a;
}

GeneralEigen general_eigen(Matrix a, bool with_vectors) {
  const Index n = a.rows();
  Matrix values(n, 2);
  Matrix packed(n, n);
  require_success(LAPACKE_dgeev(LAPACK_COL_MAJOR, 'N', with_vectors ? 'V' : 'N', n, a.data(), n, &values(0, 0),
                                &values(0, 1), nullptr, 1, packed.data(), n),
                  "eigenproblem");
  if (!with_vectors) return {from_parts(values), {}};
  GeneralEigen result{from_parts(values), packed.cast<Complex>()};
  for (Index j = 0; j < n; ++j) {
    if (values(j, 1) <= 0) continue;
    result.vectors.col(j).imag() = packed.col(j + 1);  // LAPACK packs a conjugate pair into two real columns
    result.vectors.col(j + 1) = result.vectors.col(j).conjugate();
  }
  return result;
}

ComplexVector hessenberg_eigenvalues(ComplexMatrix a) {
  const Index n = a.rows();
  ComplexVector values(n);
  ComplexVector work(11 * n);
  require_success(LAPACKE_zhseqr_work(LAPACK_COL_MAJOR, 'E', 'N', n, 1, n, a.data(), n, values.data(), nullptr, 1,
                                      work.data(), work.size()),
                  "eigenproblem");
  return values;
}

}  // namespace whorl
