#include "study/design/optimum_search.h"

#include <fmt/core.h>

#include <numeric>

#include "numerics/local_search.h"
#include "results/display.h"

namespace whorl {
namespace {

constexpr double coarse_resolution = 5e-3;
constexpr double fine_resolution = 5e-5;
constexpr double near_best = 2e-3;

/// Turns trials into the numbers that the search sees. They are of order 1, and asinh tames results, such as a life,
/// that span decades.
class Merit {
 public:
  Merit(const OptimiseSettings& settings, const std::vector<Trial>& samples) : settings_(settings) {
    const std::vector<Requirement>& wanted = settings.plan.wanted;
    for (size_t i = 0; i < wanted.size(); ++i) {
      std::vector<double> values;
      for (const Trial& sample : samples) {
        if (sample.failure.empty()) values.push_back(sample.readings[i].value);
      }
      if (values.empty()) values = {0};
      if (i == 0) centre_ = percentile(values, 0.5);
      double scale =
          i == 0 ? 0 : std::max(std::abs(wanted[i].at_least.value_or(0)), std::abs(wanted[i].at_most.value_or(0)));
      if (i > 0 && display_of(wanted[i].path).unit.offset != 0) scale = 50;  // K, a usual rise in temperature
      if (scale == 0) scale = percentile(values, 0.75) - percentile(values, 0.25);
      if (scale == 0) scale = std::ranges::max(values) - std::ranges::min(values);
      scales_.push_back(scale > 0 ? scale : 1);
    }
  }

  /// Positive beyond a limit.
  [[nodiscard]] double excess(const Trial& trial, size_t i) const {
    const Requirement& own = settings_.plan.wanted[i];
    const ResultReading& reading = trial.readings[i];
    if (reading.is_bound)
      return is_met(own, reading) ? std::min(-0.01, std::asinh((*own.at_least - reading.value) / scales_[i])) : 1;
    return std::asinh(
        std::max(own.at_least.value_or(-HUGE_VAL) - reading.value, reading.value - own.at_most.value_or(HUGE_VAL)) /
        scales_[i]);
  }

  /// The goal and the constraints. The search closes in from both sides of a limit, so it aims a little inside.
  [[nodiscard]] std::vector<double> values(const Trial& trial) const {
    constexpr double margin = 1e-5;
    constexpr double hopeless = 3;
    std::vector<double> all(scales_.size(), hopeless);
    if (trial.has_objection()) return all;
    all[0] = std::asinh(settings_.sense * (trial.readings[0].value - centre_) / scales_[0]);
    for (size_t i = 1; i < all.size(); ++i) all[i] = excess(trial, i) + margin;
    return all;
  }

  /// The feasible come first by their goal, then the rest by how far they miss. `allowance` forgives a small miss.
  [[nodiscard]] std::pair<int, double> rank(const Trial& trial, double allowance = 0) const {
    if (trial.has_objection()) return {trial.failure.empty() ? 2 : 3, 0};
    double miss = 0;
    for (size_t i = 1; i < scales_.size(); ++i) miss += std::max(excess(trial, i), 0.0);
    if (is_feasible(settings_.plan, trial) || miss < allowance) return {0, values(trial).front()};
    return {1, miss};
  }

  [[nodiscard]] size_t best_of(const std::vector<Trial>& trials, double allowance = 0) const {
    return std::ranges::min_element(trials, {}, [&](const Trial& trial) { return rank(trial, allowance); }) -
           trials.begin();
  }

 private:
  const OptimiseSettings& settings_;
  double centre_ = 0;
  std::vector<double> scales_;
};

CubePoint point_of(const DesignSpace& space, const Trial& trial) {
  CubePoint point(space.size());
  for (size_t i = 0; i < point.size(); ++i) point[i] = space.parameters[i].coordinate_of(trial.design[i]);
  return point;
}

/// One local search. It runs each design once, and its first is one that is known.
struct Descent {
  std::vector<Trial> trials{};
  bool converged = false;
  auto members() { return std::tie(trials, converged); }
};

Descent descend(const OptimiseSettings& settings, const Merit& merit, Trials& trials, const Trial& start,
                const SearchLimits& limits, SearchMethod method, const std::string& title) {
  const DesignSpace& space = settings.plan.space;
  Descent descent{{start}};
  const auto function = [&](const CubePoint& point) -> std::optional<std::vector<double>> {
    if (std::ranges::any_of(point, [](double u) { return std::isnan(u); })) return std::nullopt;
    const Design design = space.rounded(space.design_at(point));
    auto trial = std::ranges::find(descent.trials, design, &Trial::design);
    if (trial == descent.trials.end())
      trial =
          descent.trials.insert(trial, trials.run(design, fmt::format("{}, design {}", title, descent.trials.size())));
    if (!trial->was_run) return std::nullopt;
    const auto [order, value] = merit.rank(*trial);
    std::vector<double> values = merit.values(*trial);
    if (method == SearchMethod::simplex) values[0] = 1e3 * order + value;
    return values;
  };
  descent.converged = search_locally(method, function, settings.plan.wanted.size() - 1, point_of(space, start), limits);
  return descent;
}

/// The samples that are better than all their neighbours come first, and then the best of the others that lie apart.
std::vector<size_t> choose_starts(const OptimiseSettings& settings, const Merit& merit, double spacing,
                                  OptimumSearch& search) {
  const std::vector<Trial>& samples = search.trials;
  std::vector<size_t> order(samples.size());
  std::iota(order.begin(), order.end(), 0);
  std::erase_if(order, [&](size_t i) { return samples[i].has_objection(); });
  std::ranges::stable_sort(order, {}, [&](size_t i) { return merit.rank(samples[i]); });
  std::vector<CubePoint> points(samples.size());
  for (const size_t i : order) points[i] = point_of(settings.plan.space, samples[i]);
  std::vector<size_t> starts;
  for (const bool peaks_only : {true, false}) {
    for (auto i = order.begin(); i != order.end(); ++i) {
      const auto is_near = [&](size_t other) { return distance_between(points[*i], points[other]) < 1.6 * spacing; };
      if (peaks_only ? std::any_of(order.begin(), i, is_near) : std::ranges::any_of(starts, is_near)) continue;
      if (starts.size() < settings.starts)
        starts.push_back(*i);
      else if (peaks_only && merit.rank(samples[*i]).first == 0)
        ++search.unexplored;
    }
  }
  return starts;
}

}  // namespace

bool is_feasible(const TrialPlan& plan, const Trial& trial) {
  for (size_t i = 1; i < plan.wanted.size(); ++i) {
    if (!is_met(plan.wanted[i], trial.readings[i])) return false;
  }
  return trial.objection().empty();
}

OptimumSearch search_optimum(const OptimiseSettings& settings, Trials& trials) {
  const DesignSpace& space = settings.plan.space;
  const int size = static_cast<int>(space.size());
  std::vector<Design> designs{space.rounded(space.design_at(space.nominal_point()))};
  for (const CubePoint& point : sobol_points(space.size(), settings.samples, 1))
    designs.push_back(space.rounded(space.design_at(point)));
  OptimumSearch search{trials.run_each(designs, "sample"), 0, std::vector<bool>(settings.plan.wanted.size())};
  const Merit merit(settings, search.trials);
  const auto keep = [&](const Descent& descent) {
    search.trials.insert(search.trials.end(), descent.trials.begin() + 1, descent.trials.end());
  };

  const double spacing = std::min(0.5, std::pow(settings.samples, -1.0 / size));
  const std::vector<size_t> starts = choose_starts(settings, merit, spacing, search);
  const SearchLimits coarse{spacing / 2, coarse_resolution * std::min(1.0, 10 * spacing), 8 + 2 * size};
  std::vector<CubePoint> ends;
  constexpr double coarse_allowance = 2e-3;
  for (const Descent& descent : trials.share_out(starts.size(), [&](size_t i) {
         return descend(settings, merit, trials, search.trials[starts[i]], coarse, SearchMethod::slsqp,
                        fmt::format("start {} of {}", i + 1, starts.size()));
       })) {
    keep(descent);
    const Trial& end = descent.trials[merit.best_of(descent.trials, coarse_allowance)];
    const auto is_same = [&](const CubePoint& other) {
      return distance_between(other, point_of(space, end)) < spacing;
    };
    if (descent.converged && merit.rank(end, coarse_allowance).first == 0 && std::ranges::none_of(ends, is_same))
      ends.push_back(point_of(space, end));
  }
  search.local_optima = std::max<size_t>(ends.size(), 1);

  // COBYLA's linear models cannot follow the edge of a region where designs fail, and it may stop just beyond a limit.
  // The simplex, which only compares designs, then goes on from the best feasible one.
  constexpr double least_simplex_gain = 1e-4;
  for (const SearchMethod method : {SearchMethod::cobyla, SearchMethod::simplex}) {
    const bool by_simplex = method == SearchMethod::simplex;
    const SearchLimits fine{coarse.resolution, fine_resolution, 60 * (size + 1),
                            by_simplex ? least_simplex_gain : 1e-6};
    const Trial start = search.trials[merit.best_of(search.trials, by_simplex ? 0 : coarse_allowance)];
    if (start.has_objection() || (by_simplex && !is_feasible(settings.plan, start))) break;
    const Descent descent =
        trials.share_out(1, [&](size_t) { return descend(settings, merit, trials, start, fine, method, "refining"); })
            .front();
    keep(descent);
    search.converged = descent.converged;
    const Trial& best = search.trials[merit.best_of(search.trials)];
    const Trial& last = descent.trials.back();
    // Along a level ridge, a design some way from the best is as good.
    const bool is_as_good =
        is_feasible(settings.plan, last) && merit.rank(last).second - merit.rank(best).second < least_simplex_gain;
    const bool ended_at_best = is_as_good || distance_between(point_of(space, best), point_of(space, last)) < near_best;
    if (descent.converged && ended_at_best &&
        std::ranges::all_of(descent.trials, [](const Trial& trial) { return trial.objection().empty(); }))
      break;
  }

  std::erase_if(search.trials, [](const Trial& trial) { return !trial.was_run; });
  if (search.trials.empty()) throw SolveError("the run was interrupted before its first design");
  search.best = merit.best_of(search.trials);
  const Trial& best = search.trials[search.best];
  if (best.has_objection()) return search;
  for (size_t i = 1; i < search.binds.size(); ++i) search.binds[i] = merit.excess(best, i) > -2e-3;
  for (const Trial& trial : search.trials) {
    if (trial.has_objection() && distance_between(point_of(space, trial), point_of(space, best)) < near_best)
      search.boundary = trial.objection();
  }
  return search;
}

}  // namespace whorl
