#include "numerics/local_search.h"

#include <cminpack.h>
#include <nlopt.h>

#include <algorithm>
#include <array>
#include <exception>
#include <memory>
#include <numeric>
#include <span>

namespace whorl {
namespace {

/// What NLopt calls back.
struct Search {
  const SearchFunction& function;
  nlopt_opt optimiser;
  size_t count;                ///< of the function's values
  std::exception_ptr error{};  ///< no exception may pass through the C library

  std::vector<double> values_at(const CubePoint& point) {
    try {
      if (const auto found = error ? std::nullopt : function(point)) return *found;
    } catch (...) {
      error = std::current_exception();
    }
    nlopt_force_stop(optimiser);
    return std::vector<double>(count);
  }

  /// The function's values from `first` on, and if there is room for them, their gradients.
  void evaluate(const CubePoint& point, size_t first, std::span<double> values, double* gradients) {
    std::copy_n(&values_at(point)[first], values.size(), values.begin());
    for (size_t i = 0; gradients != nullptr && i < point.size(); ++i) {
      CubePoint beside = point;
      beside[i] += point[i] < 0.5 ? difference_step : -difference_step;
      const std::vector<double> others = values_at(beside);
      for (size_t k = 0; k < values.size(); ++k)
        gradients[k * point.size() + i] = (others[first + k] - values[k]) / (beside[i] - point[i]);
    }
  }
};

/// What MINPACK calls back. It knows no bounds, so it moves an angle for each coordinate: u = (1 + sin(angle)) / 2.
/// The angles count from the start's.
struct SquaresSearch {
  static constexpr int stop = -1;
  const ResidualFunction& function;
  double resolution;
  std::vector<double> first_angles{};
  LeastSquares best{};
  std::exception_ptr error{};

  [[nodiscard]] CubePoint point_at(const double* angles) const {
    CubePoint point(first_angles.size());
    for (size_t i = 0; i < point.size(); ++i) point[i] = (1 + std::sin(first_angles[i] + angles[i])) / 2;
    return point;
  }

  int residuals(const double* angles, std::span<double> values) {
    const CubePoint point = point_at(angles);
    if (const double step = distance_between(point, best.point);
        step > 0 && step < resolution && std::isfinite(best.sum_of_squares)) {
      best.converged = true;
      return stop;
    }
    const auto found = function({point});
    if (!found) return stop;
    const std::vector<double>& own = found->front();
    std::ranges::fill(values, own.empty() ? 10 * std::sqrt(best.sum_of_squares) : 0);  // so that the step is refused
    std::ranges::copy(own, values.begin());
    const double sum = std::inner_product(own.begin(), own.end(), own.begin(), 0.0);
    if (!own.empty() && sum < best.sum_of_squares) best = {point, sum};
    return 0;
  }

  int jacobian(const double* angles, std::span<const double> values, double* columns) const {
    const CubePoint point = point_at(angles);
    std::vector<CubePoint> beside(point.size(), point);
    for (size_t i = 0; i < point.size(); ++i) beside[i][i] += point[i] < 0.5 ? difference_step : -difference_step;
    auto found = function(beside);
    if (!found) return stop;
    std::fill_n(columns, point.size() * values.size(), 0);
    for (size_t i = 0; i < point.size(); ++i) {
      if ((*found)[i].empty()) {  // the other side may have a result
        beside[i][i] = std::clamp(2 * point[i] - beside[i][i], 0.0, 1.0);
        const auto other = function({beside[i]});
        if (!other) return stop;
        (*found)[i] = other->front();
      }
      const double step = beside[i][i] - point[i];
      for (size_t row = 0; row < (*found)[i].size() && step != 0; ++row)
        columns[i * values.size() + row] =
            ((*found)[i][row] - values[row]) / step * std::cos(first_angles[i] + angles[i]) / 2;
    }
    return 0;
  }
};

}  // namespace

bool search_locally(SearchMethod method, const SearchFunction& function, size_t constraints, CubePoint start,
                    const SearchLimits& limits) {
  constexpr std::array algorithms{NLOPT_LD_SLSQP, NLOPT_LN_COBYLA, NLOPT_LN_NELDERMEAD};
  const std::unique_ptr<nlopt_opt_s, decltype(&nlopt_destroy)> optimiser(
      nlopt_create(algorithms.at(static_cast<size_t>(method)), start.size()), nlopt_destroy);
  Search search{function, optimiser.get(), 1 + constraints};
  const auto objective = [](unsigned size, const double* at, double* gradient, void* data) {
    double value = 0;
    static_cast<Search*>(data)->evaluate({at, at + size}, 0, {&value, 1}, gradient);
    return value;
  };
  const auto excesses = [](unsigned count, double* values, unsigned size, const double* at, double* gradients,
                           void* data) {
    static_cast<Search*>(data)->evaluate({at, at + size}, 1, {values, count}, gradients);
  };
  nlopt_set_min_objective(search.optimiser, objective, &search);
  if (constraints > 0 && method != SearchMethod::simplex)
    nlopt_add_inequality_mconstraint(search.optimiser, constraints, excesses, &search, nullptr);
  nlopt_set_lower_bounds1(search.optimiser, 0);
  nlopt_set_upper_bounds1(search.optimiser, 1);
  nlopt_set_initial_step1(search.optimiser, limits.first_step);
  nlopt_set_xtol_abs1(search.optimiser, limits.resolution);
  nlopt_set_ftol_abs(search.optimiser, limits.least_gain);
  nlopt_set_maxeval(search.optimiser, limits.max_evaluations);
  double least = 0;
  const nlopt_result end = nlopt_optimize(search.optimiser, start.data(), &least);
  if (search.error) std::rethrow_exception(search.error);
  return end == NLOPT_SUCCESS || end == NLOPT_XTOL_REACHED || end == NLOPT_FTOL_REACHED ||
         end == NLOPT_ROUNDOFF_LIMITED;
}

LeastSquares minimise_squares(const ResidualFunction& function, const CubePoint& start, const SearchLimits& limits) {
  SquaresSearch search{function, limits.resolution};
  // On a bound the angle has no effect, and the search could not leave it.
  for (const double u : start) search.first_angles.push_back(std::asin(2 * std::clamp(u, 1e-3, 1 - 1e-3) - 1));
  std::vector<double> angles(start.size());
  search.best.point = search.point_at(angles.data());
  const auto first = function({search.best.point});
  if (!first || first->front().empty()) return search.best;

  const int n = static_cast<int>(start.size());
  const int m = std::max(n, static_cast<int>(first->front().size()));  // it needs as many rows as unknowns
  std::vector<double> values(m);
  std::vector<double> columns(m * start.size());
  std::vector<double> scales(n, 1);
  std::vector<double> work(4 * n + m);
  std::vector<int> pivots(n);
  std::array<int, 2> counts{};
  const auto call = [](void* data, int rows, int, const double* at, double* residuals, double* jacobian, int,
                       int task) {
    auto& own = *static_cast<SquaresSearch*>(data);
    try {
      return task == 2 ? own.jacobian(at, std::span(residuals, rows), jacobian)
                       : own.residuals(at, std::span(residuals, rows));
    } catch (...) {
      own.error = std::current_exception();
      return SquaresSearch::stop;
    }
  };
  constexpr int given_scales = 2;
  constexpr int out_of_evaluations = 5;
  const int end = lmder(call, &search, m, n, angles.data(), values.data(), columns.data(), m, limits.least_gain, 0, 0,
                        limits.max_evaluations, scales.data(), given_scales, 2 * limits.first_step, 0, counts.data(),
                        &counts[1], pivots.data(), work.data(), &work[n], &work[2 * start.size()],
                        &work[3 * start.size()], &work[4 * start.size()]);
  if (search.error) std::rethrow_exception(search.error);
  if (end > 0 && end != out_of_evaluations) search.best.converged = true;
  return search.best;
}

}  // namespace whorl
