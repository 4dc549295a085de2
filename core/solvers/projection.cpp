#include "solvers/projection.h"

#include <algorithm>

namespace whorl {

Matrix Projection::sum_terms(int order, double spin, bool damped) const {
  Matrix sum = Matrix::Zero(size(), size());
  for (const Term& term : structure().terms) {
    if (term.order == order && (damped || !term.dissipative))
      sum += term.scale * std::pow(spin, term.spin_power) * matrices[term.matrix];
  }
  return sum;
}

Vector Projection::steady_load(double spin) const {
  Vector load = loads.col(0);
  for (Index power = 1; power < structure().steady_loads.cols(); ++power)
    load += std::pow(spin, power) * loads.col(power);
  return load;
}

ComplexVector Projection::defect(const ComplexVector& y, Complex s, double spin, bool damped) const {
  std::vector<Complex> factors(matrices.size());
  const std::array powers{Complex(1), s, s * s};
  for (const Term& term : structure().terms) {
    if (damped || !term.dissipative)
      factors[term.matrix] += term.scale * std::pow(spin, term.spin_power) * powers.at(term.order);
  }
  // K is A - shift * (full mass), and A leads nowhere outside.
  factors[Structure::full_mass] -= structure().shift * factors[Structure::stiffness];
  const Index count = std::ssize(outside_matrices);
  ComplexVector combination(count * size());
  for (Index j = 0; j < size(); ++j) {
    for (Index k = 0; k < count; ++k) combination[count * j + k] = factors[outside_matrices[k]] * y[j];
  }
  return combination;
}

double Projection::norm_of(const ComplexVector& defect) const {
  return std::sqrt(
      std::abs(defect.dot(times(outside_products, defect)).real()));  // round-off must show, whatever its sign
}

Matrix to_matrix(const SixBySix& rows) { return Matrix::Map(rows.data(), 6, 6).transpose(); }

}  // namespace whorl
