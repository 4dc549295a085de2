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
/// The fit follows a row by its leverage h, and leaves only the share 1 - h of its variance in that residual.
/// Neighbours that miss alike, with the correlation r, hold only (1 - r) / (1 + r) as much information.
void add_tap_variances(const FitData& data, const Vector& residuals, const Vector& shares_left, Vector& variances) {
  auto first = static_cast<Index>(data.targets.size());
  for (const FitTap& tap : data.taps) {
    const Index rows = 2 * std::ssize(tap.places);
    const Vector own = residuals.segment(first, rows);
    const double r = std::clamp(own.head(rows - 2).dot(own.tail(rows - 2)) / (own.squaredNorm() + 1e-300), 0.0, 0.99);
    variances.segment(first, rows) =
        own.array().square() * (1 + r) / (1 - r) / shares_left.segment(first, rows).array();
    first += rows;
  }
}

/// A parameter may rest on a few points around one peak, so that its variance is itself uncertain. That variance is
/// e' A e, with a diagonal A and the residuals e = M noise, where M = I - U U' and U spans the Jacobian's columns.
/// Matching two moments to those of chi squared gives it (tr AM)^2 / tr(AMAM) degrees of freedom. The targets' part of
/// the variance counts as known. `influence` is the parameter's row of J+.
double degrees_of_freedom(const Vector& influence, const Matrix& span, const Vector& shares_left,
                          const Vector& variances, Index targets) {
  Vector weights = influence.cwiseAbs2();
  const double whole_variance = weights.dot(variances);
  weights.head(targets).setZero();
  const double taps_share = weights.dot(variances) / whole_variance;
  const Vector a = weights.cwiseQuotient(shares_left);
  const double scatter = (a.array().square() * (2 * shares_left.array() - 1)).sum() +
                         inner_products(span, Matrix(a.asDiagonal() * span)).squaredNorm();
  constexpr double as_if_known = 1e6;
  const double degrees = std::pow(weights.sum() / taps_share, 2) / scatter;
  return degrees < as_if_known ? std::max(degrees, 1.0) : as_if_known;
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
  errors.reach_95.assign(errors.states.size(),
                         are_estimated && data.taps.empty() ? student_quantile(0.975, spare) : normal_quantile(0.975));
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
  const Matrix span = parts.left.topLeftCorner(rows, rank);
  const Vector shares_left = (1 - span.rowwise().squaredNorm().array()).max(0.01);
  add_tap_variances(data, Vector::Map(residuals.data(), rows), shares_left, variances);
  Matrix covariance = Matrix::Zero(size, size);
  if (rank > 0) {
    const Matrix influences =
        product(span, parts.values.head(rank).cwiseInverse().asDiagonal() * parts.right.leftCols(rank).transpose());
    const Matrix root = variances.cwiseSqrt().asDiagonal() * influences;
    covariance = inner_products(root, root);
    for (Index i = 0; i < size && !data.taps.empty(); ++i)
      errors.reach_95[i] = student_quantile(
          0.975, degrees_of_freedom(influences.col(i), span, shares_left, variances, std::ssize(data.targets)));
  }
  for (Index i = 0; i < size; ++i) {
    if (errors.states[i] != determined) continue;
    const double deviation = std::sqrt(covariance(i, i)) / norms[i];
    if (parts.right.row(i).tail(size - rank).norm() > 0.02 ||
        is_too_loose(data.plan.space.parameters[i], point[i], errors.reach_95[i] * deviation))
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
