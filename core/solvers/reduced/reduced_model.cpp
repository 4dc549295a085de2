#include "solvers/reduced/reduced_model.h"

#include <algorithm>

namespace whorl {

Matrix ReducedModel::sum_terms(int order, const TermConditions& conditions) const {
  Matrix sum = Matrix::Zero(size(), size());
  for (const Term& term : structure().terms) {
    const double factor = conditions.factor_of(term);
    if (term.order == order && factor != 0) add_multiple(sum, factor, matrices[term.matrix]);
  }
  return sum;
}

Matrix ReducedModel::local_forces(size_t bearing) const {
  const Six stiffness = system->local_stiffness(bearing);
  return Vector::Map(stiffness.data(), 6).asDiagonal() * (sensed(bearing) - bearing_motions[bearing]);
}

Vector ReducedModel::steady_load(double spin) const {
  Vector load = loads.col(0);
  for (Index power = 1; power < structure().steady_loads.cols(); ++power)
    load += std::pow(spin, power) * loads.col(power);
  return load;
}

std::vector<Six> ReducedModel::reactions(const Vector& position, const TermConditions& conditions,
                                         const std::vector<Six>& bearing_forces) const {
  const std::vector<int>& supports = structure().support_stations;
  std::vector<Six> all(supports.size());
  const auto& [rows, of_matrices, of_loads, of_bearings] = support_forces;
  if (rows.empty()) return all;
  Vector forces = Vector::Zero(std::ssize(rows));
  for (const Term& term : structure().terms) {
    if (term.order == 0) forces += conditions.factor_of(term) * times(of_matrices[term.matrix], position);
  }
  for (Index power = 0; power < structure().steady_loads.cols(); ++power)
    forces -= std::pow(conditions.spin, power) * of_loads.col(power);
  for (size_t i = 0; i < bearing_forces.size(); ++i)
    forces -= times(of_bearings[i], Vector(Vector::Map(bearing_forces[i].data(), 6)));
  for (Index k = 0; k < forces.size(); ++k)
    all[std::ranges::find(supports, rows[k] / 6) - supports.begin()][rows[k] % 6] = forces[k];
  return all;
}

ComplexVector ReducedModel::residual_load(const ComplexVector& y, Complex s, const TermConditions& conditions) const {
  std::vector<Complex> factors(matrices.size());
  const std::array powers{Complex(1), s, s * s};
  for (const Term& term : structure().terms) factors[term.matrix] += conditions.factor_of(term) * powers.at(term.order);
  // Substitute K = A - shift M. Since A^-1 (A V y) = V y lies in the basis V, only the term -shift M adds to the
  // residual outside it.
  factors[Structure::full_mass] -= structure().shift * factors[Structure::stiffness];
  const Index count = std::ssize(outside_matrices);
  ComplexVector combination(count * size());
  for (Index j = 0; j < size(); ++j) {
    for (Index k = 0; k < count; ++k) combination[count * j + k] = factors[outside_matrices[k]] * (scales[j] * y[j]);
  }
  return combination;
}

std::vector<double> ReducedModel::norms_of(const std::vector<ComplexVector>& residual_loads) const {
  const std::vector<ComplexVector> products = times_each(outside_products, residual_loads);
  std::vector<double> norms;
  norms.reserve(products.size());
  for (size_t i = 0; i < products.size(); ++i)
    norms.push_back(std::sqrt(std::abs(residual_loads[i].dot(products[i]).real())));  // round-off of either sign shows
  return norms;
}

Matrix to_matrix(const SixBySix& rows) { return Matrix::Map(rows.data(), 6, 6).transpose(); }

}  // namespace whorl
