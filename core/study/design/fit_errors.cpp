// The covariance of a least-squares estimate is J+ V J+', where J+ is the pseudo-inverse of the Jacobian, and V holds
// the variance of each residual. Directions that J does not see have no estimate at all.
#include "study/design/fit_errors.h"

#include "linalg/dense.h"

namespace whorl {
namespace {

/// Of the Jacobian with unit columns. Finite differences leave errors of a tenth of this.
constexpr double least_singular_value = 1e-3;
constexpr double fewest_spare_targets = 5;

/// A tap test's noise is seldom the same at all frequencies, so each row counts with its own squared residual.
/// Neighbours that miss alike, with the correlation r, hold only (1 - r) / (1 + r) as much information.
void add_tap_variances(const FitData& data, const Vector& residuals, double unknowns, Vector& variances) {
  auto first = static_cast<Index>(data.targets.size());
  for (const FitTap& tap : data.taps) {
    const Index rows = 2 * std::ssize(tap.places);
    const Vector own = residuals.segment(first, rows);
    const double r = std::clamp(own.head(rows - 2).dot(own.tail(rows - 2)) / (own.squaredNorm() + 1e-300), 0.0, 0.99);
    variances.segment(first, rows) =
        own.array().square() * (1 + r) / (1 - r) / std::max(1 - unknowns / static_cast<double>(rows), 0.1);
    first += rows;
  }
}

/// A standard deviation that is given counts, unless the misfit belies it. Where none is, enough spare targets tell
/// the scatter themselves, and Student's distribution applies. With fewer, the usual deviations count as given.
void add_target_variances(const FitData& data, const Vector& residuals, double unknowns, Vector& variances,
                          FitErrors& errors) {
  const auto rows = static_cast<Index>(data.targets.size());
  const double spare = static_cast<double>(rows) - (data.taps.empty() ? unknowns : 0);
  const double squares = residuals.head(rows).squaredNorm();
  errors.misses_targets = squares > (spare > 0 ? chi_squared_quantile(0.999, spare) : 1);
  const bool are_estimated =
      spare >= fewest_spare_targets && std::ranges::none_of(data.targets, &FitTarget::is_deviation_given);
  variances.head(rows).setConstant(are_estimated || errors.misses_targets ? squares / std::max(spare, 1.0) : 1);
  errors.rests_on_usual_deviations =
      !are_estimated && !std::ranges::all_of(data.targets, &FitTarget::is_deviation_given);
  errors.reach_95 = are_estimated && data.taps.empty() ? student_quantile(0.975, spare) : normal_quantile(0.975);
}

/// Its 95 % interval is wider than its range, or for a positive quantity, reaches to twice its value.
bool is_too_loose(const StudyParameter& parameter, double coordinate, double reach) {
  return reach > 0.5 || (parameter.from > 0 && parameter.offset == 0 &&
                         parameter.value_at(coordinate + reach) > 2 * parameter.value_at(coordinate));
}

}  // namespace

FitErrors estimate_errors(const FitData& data, const CubePoint& point, const std::vector<double>& residuals,
                          const std::vector<std::vector<double>>& slopes) {
  using enum FitErrors::State;
  const auto size = static_cast<Index>(slopes.size());
  const auto rows = static_cast<Index>(residuals.size());
  FitErrors errors{std::vector(size, determined), std::vector<double>(size, NAN),
                   std::vector(size, std::vector<double>(size, NAN))};
  Matrix jacobian = Matrix::Zero(std::max(rows, size), size);
  Vector norms(size);
  for (Index i = 0; i < size; ++i) {
    const Vector slope = Vector::Map(slopes[i].data(), rows);
    norms[i] = slope.norm();
    if (norms[i] < 0.01)
      errors.states[i] = without_effect;  // its whole range moves the data by 1 % of their scatter
    else
      jacobian.col(i).head(rows) = slope / norms[i];
  }
  const SingularValues parts = singular_values(jacobian);
  const Index rank = (parts.values.array() > least_singular_value).count();
  Vector variances(rows);
  add_target_variances(data, Vector::Map(residuals.data(), rows), static_cast<double>(rank), variances, errors);
  add_tap_variances(data, Vector::Map(residuals.data(), rows), static_cast<double>(rank), variances);
  Matrix covariance = Matrix::Zero(size, size);
  if (rank > 0) {
    const Matrix root =
        product(variances.cwiseSqrt().asDiagonal() * parts.left.topLeftCorner(rows, rank),
                parts.values.head(rank).cwiseInverse().asDiagonal() * parts.right.leftCols(rank).transpose());
    covariance = inner_products(root, root);
  }
  for (Index i = 0; i < size; ++i) {
    if (errors.states[i] != determined) continue;
    const double deviation = std::sqrt(covariance(i, i)) / norms[i];
    if (parts.right.row(i).tail(size - rank).norm() > 0.02 ||
        is_too_loose(data.plan.space.parameters[i], point[i], errors.reach_95 * deviation))
      errors.states[i] = undetermined;
    else
      errors.deviations[i] = deviation;
  }
  for (Index i = 0; i < size; ++i) {
    for (Index j = 0; j < size; ++j) {
      if (errors.states[i] == determined && errors.states[j] == determined)
        errors.correlations[i][j] = covariance(i, j) / std::sqrt(covariance(i, i) * covariance(j, j));
    }
  }
  return errors;
}

}  // namespace whorl
