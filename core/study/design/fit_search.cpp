#include "study/design/fit_search.h"

#include <fmt/core.h>

#include <numeric>

#include "numerics/local_search.h"

namespace whorl {
namespace {

using Residuals = std::vector<double> (FitData::*)(const Trial&) const;

double sum_of_squares(const std::vector<double>& rows) {
  return rows.empty() ? HUGE_VAL : std::inner_product(rows.begin(), rows.end(), rows.begin(), 0.0);
}

/// All ranks take the same steps, and share out the designs of each step. No design is run twice.
class Fitter {
 public:
  Fitter(const FitData& data, Trials& trials) : data_(data), trials_(trials) {}

  std::vector<const Trial*> at(const std::vector<CubePoint>& points) {
    std::vector<CubePoint> fresh;
    std::ranges::copy_if(points, std::back_inserter(fresh),
                         [&](const CubePoint& point) { return !known.contains(point); });
    const std::vector<Trial> found = trials_.share_out(fresh.size(), [&](size_t i) {
      return trials_.run(data_.plan.space.design_at(fresh[i]), fmt::format("design {}", known.size() + i + 1));
    });
    for (size_t i = 0; i < fresh.size(); ++i) known[fresh[i]] = found[i];
    std::vector<const Trial*> all(points.size());
    std::ranges::transform(points, all.begin(), [&](const CubePoint& point) { return &known.at(point); });
    return all;
  }

  /// A search that comes to where another ended would end there too, and is stopped.
  LeastSquares descend(const CubePoint& start, Residuals residuals, const SearchLimits& limits) {
    constexpr double same_valley = 0.02;
    const auto function = [&](const std::vector<CubePoint>& points) -> std::optional<std::vector<std::vector<double>>> {
      const auto is_near = [&](const LeastSquares& end) {
        return end.converged && distance_between(end.point, points.front()) < same_valley;
      };
      if (std::ranges::any_of(ends, is_near)) return std::nullopt;
      std::vector<std::vector<double>> rows;
      for (const Trial* trial : at(points)) rows.push_back((data_.*residuals)(*trial));
      return trials_.cancelled() ? std::nullopt : std::optional(rows);
    };
    return minimise_squares(function, start, limits);
  }

  /// By central differences, or one-sided ones beside a bound or a design that fails.
  std::vector<std::vector<double>> slopes_at(const CubePoint& point) {
    std::vector<CubePoint> beside(2 * point.size(), point);
    for (size_t k = 0; k < beside.size(); ++k)
      beside[k][k / 2] = std::clamp(point[k / 2] + (k % 2 == 0 ? -difference_step : difference_step), 0.0, 1.0);
    at(beside);
    std::ranges::replace_if(
        beside, [&](const CubePoint& own) { return !known.at(own).failure.empty(); }, point);
    std::vector<std::vector<double>> slopes;
    for (size_t i = 0; i < point.size(); ++i) {
      const std::vector<double> low = data_.residuals(known.at(beside[2 * i]));
      std::vector<double>& slope = slopes.emplace_back(data_.residuals(known.at(beside[2 * i + 1])));
      const double step = beside[2 * i + 1][i] - beside[2 * i][i];
      for (size_t row = 0; row < slope.size(); ++row) slope[row] = step > 0 ? (slope[row] - low[row]) / step : 0;
    }
    return slopes;
  }

  std::map<CubePoint, Trial> known;
  std::vector<LeastSquares> ends;

 private:
  const FitData& data_;
  Trials& trials_;
};

/// The best samples that lie apart. A tap test's two measures of misfit take turns, since either can be deceived.
std::vector<CubePoint> choose_fit_starts(const FitData& data, Fitter& fitter, size_t count) {
  const DesignSpace& space = data.plan.space;
  std::vector<CubePoint> samples =
      sobol_points(space.size(), 4 * (space.size() + 2) * std::max<size_t>(1, count / 3), 1);
  samples.insert(samples.begin(), space.nominal_point());
  fitter.at(samples);
  std::erase_if(samples, [&](const CubePoint& point) { return !fitter.known.at(point).failure.empty(); });
  std::vector<CubePoint> starts;
  while (starts.size() < count && !samples.empty()) {
    const bool by_peaks =
        starts.size() % 2 == 0 && std::ranges::any_of(data.taps, [](const FitTap& tap) { return !tap.peaks.empty(); });
    starts.push_back(std::ranges::min(samples, {}, [&](const CubePoint& point) {
      return sum_of_squares(by_peaks ? data.peak_residuals(fitter.known.at(point))
                                     : data.residuals(fitter.known.at(point)));
    }));
    std::erase_if(samples, [&](const CubePoint& point) { return distance_between(point, starts.back()) < 0.15; });
  }
  return starts;
}

}  // namespace

FitSearch search_fit(const FitData& data, size_t starts, Trials& trials) {
  Fitter fitter(data, trials);
  const auto cost = [&](const CubePoint& point) { return sum_of_squares(data.residuals(fitter.known.at(point))); };
  const bool has_peaks = std::ranges::any_of(data.taps, [](const FitTap& tap) { return !tap.peaks.empty(); });
  for (CubePoint start : choose_fit_starts(data, fitter, starts)) {
    if (has_peaks) {
      const LeastSquares matched = fitter.descend(start, &FitData::peak_residuals, {0.25, 5e-3, 8, 0.1});
      if (std::isfinite(matched.sum_of_squares) && (fitter.ends.empty() || cost(matched.point) < cost(start)))
        start = matched.point;
    }
    fitter.ends.push_back(
        fitter.descend(start, &FitData::residuals, {0.25, 1e-7, 50, data.taps.empty() ? 1e-6 : 1e-4}));
  }
  const auto best = std::ranges::min_element(fitter.known, {}, [&](const auto& entry) { return cost(entry.first); });
  if (!best->second.failure.empty())
    throw SolveError(fmt::format("none of {} designs gave the results to fit; with {}, {}", fitter.known.size(),
                                 data.plan.space.describe(best->second.design), best->second.failure));
  FitSearch search{best->second, best->first};
  search.designs = fitter.known.size();
  if (trials.cancelled()) return search;

  // Where several ends fit perfectly, round-off must not choose among them.
  const double least = cost(search.point);
  const auto end = std::ranges::find_if(
      fitter.ends, [&](const LeastSquares& own) { return own.sum_of_squares <= 1.001 * least + 1e-6; });
  if (end != fitter.ends.end()) search = {fitter.known.at(end->point), end->point, end->converged};
  const std::vector<double> residuals = data.residuals(search.best);
  const std::vector<std::vector<double>> slopes = fitter.slopes_at(search.point);
  search.designs = fitter.known.size();
  if (trials.cancelled()) return search;
  search.errors = estimate_errors(data, search.point, residuals, slopes);
  // A rival is as good within the 95 % limit of chi squared, and yet well outside the interval of some parameter.
  const double noise = data.taps.empty() ? 1 : least / static_cast<double>(residuals.size());
  const double allowance = noise * chi_squared_quantile(0.95, static_cast<double>(search.point.size()));
  for (const LeastSquares& other : fitter.ends) {
    for (size_t i = 0; i < search.point.size() && other.converged && other.sum_of_squares < least + allowance; ++i) {
      if (std::abs(other.point[i] - search.point[i]) >
          0.01 + 2 * search.errors->reach_95[i] * search.errors->deviations[i])
        search.rival = data.plan.space.design_at(other.point);
    }
  }
  return search;
}

}  // namespace whorl
