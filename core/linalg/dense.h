#pragma once

#include <Eigen/Core>
#include <complex>
#include <optional>
#include <vector>

/// Dense matrices. Eigen stores them, BLAS multiplies them and LAPACK factors them.
namespace whorl {

using Index = Eigen::Index;
using Complex = std::complex<double>;
using Matrix = Eigen::MatrixXd;
using Vector = Eigen::VectorXd;
using ComplexMatrix = Eigen::MatrixXcd;
using ComplexVector = Eigen::VectorXcd;

/// Return a b and a' b. They are compiled once here, since each product that Eigen expands adds seconds to a build.
Matrix product(const Matrix& a, const Matrix& b);
Matrix inner_products(const Matrix& a, const Matrix& b);
Vector times(const Matrix& a, const Vector& x);
/// Computes y = a x, reusing the memory of `y`.
void set_product(Vector& y, const Matrix& a, const Vector& x);
ComplexVector times(const Matrix& a, const ComplexVector& x);
/// Reads the matrix once for all the vectors, which is quicker than a product for each.
std::vector<ComplexVector> times_each(const Matrix& a, const std::vector<ComplexVector>& vectors);
Vector transposed_times(const Matrix& a, const Vector& x);
ComplexVector transposed_times(const Matrix& a, const ComplexVector& x);
/// target += a' b, and target -= a b
void add_inner_products(Matrix& target, const Matrix& a, const Matrix& b);
void subtract_product(Matrix& target, const Matrix& a, const Matrix& b);
/// target += factor a
void add_multiple(Matrix& target, double factor, const Matrix& a);
/// Returns a + s b + s^2 c.
ComplexMatrix quadratic_at(Complex s, const Matrix& a, const Matrix& b, const Matrix& c);

void append_columns(Matrix& matrix, const Matrix& columns);
/// Convert between a complex vector and a matrix whose two columns are its real and imaginary parts.
Matrix parts_of(const ComplexVector& x);
ComplexVector from_parts(const Matrix& parts);

/// Solves a x = b by LU factorisation with partial pivoting. The result is empty if `a` is singular.
std::optional<Matrix> solve_linear(Matrix a, Matrix b);
/// The same factorisation, kept for many right-hand sides.
class LuFactors {
 public:
  explicit LuFactors(Matrix a);
  [[nodiscard]] std::optional<Matrix> solve(Matrix b) const;

 private:
  Matrix factors_;
  Eigen::VectorXi pivots_;
  bool is_singular_ = false;
};
/// The solution is not finite if `a` is singular.
class ComplexLuFactors {
 public:
  explicit ComplexLuFactors(ComplexMatrix a);
  [[nodiscard]] ComplexVector solve(ComplexVector b) const;

 private:
  ComplexMatrix factors_;
  Eigen::VectorXi pivots_;
};
/// The complex version also stores ln det a in `log_determinant`, if that is not null.
std::optional<ComplexMatrix> solve_linear(ComplexMatrix a, ComplexMatrix b, Complex* log_determinant = nullptr);
/// Returns ln |det a| + i arg det a, with the angle modulo 2 pi. The real part is -inf if `a` is singular.
Complex log_determinant(ComplexMatrix a);
/// Tests the symmetric or Hermitian part of `a` by attempting a Cholesky factorisation.
bool is_positive_definite(const Matrix& a);
bool is_positive_definite(const ComplexMatrix& a);

/// The singular value decomposition a = left diag(values) right', with decreasing values. `right` is square.
struct SingularValues {
  Matrix left;
  Vector values;
  Matrix right;
};
SingularValues singular_values(Matrix a);
/// Returns an orthonormal basis of the null space of `a`. Singular values up to `threshold` count as zero.
Matrix null_space(const Matrix& a, double threshold);
/// Returns the minimum-norm least-squares solution of a x = b, by an SVD without the singular values up to `threshold`.
Vector least_squares(const Matrix& a, const Vector& b, double threshold);

/// The solution of a x = value metric x, with increasing values. The vectors are orthonormal in `metric`, which is the
/// identity if none is given.
struct SymmetricEigen {
  Vector values;
  Matrix vectors;
};
SymmetricEigen symmetric_eigen(Matrix a);
SymmetricEigen symmetric_eigen(Matrix a, Matrix metric);
/// Given the Gram matrix products = V' V, returns C such that V C has orthonormal columns. Directions in which V has a
/// norm up to `threshold` are dropped.
Matrix orthonormal_combinations(const Matrix& products, double threshold);
/// Returns the eigenvectors of a x = value metric x for Hermitian matrices, in order of increasing value. The result is
/// empty if `metric` is not positive definite.
std::optional<ComplexMatrix> hermitian_eigenvectors(ComplexMatrix a, ComplexMatrix metric);

struct GeneralEigen {
  ComplexVector values;
  ComplexMatrix vectors;
};
/// Solves a nonsymmetric eigenproblem by the QR algorithm. Without the vectors it takes half as long.
GeneralEigen general_eigen(Matrix a, bool with_vectors = true);
/// The eigenvalues of an upper Hessenberg matrix, by the QR algorithm.
ComplexVector hessenberg_eigenvalues(ComplexMatrix a);

}  // namespace whorl
