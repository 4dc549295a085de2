// Solves for the modes over speed, and for frequency(speed) = order |speed| on each branch by regula falsi. Steps are
// halved wherever the tracking, or the distance from an order's line, is in doubt.
#include "solvers/frequency/campbell_map.h"

#include <fmt/core.h>

#include <map>
#include <set>

#include "solvers/frequency/branches.h"
#include "solvers/reduced/adaptive_solve.h"
#include "support/conversions.h"

namespace whorl {
namespace {

constexpr size_t training_count = 4;

/// An order's line has a corner at rest, and a table's coefficients have one at each row. A dip at a corner shows only
/// there.
std::vector<double> with_corners(std::vector<double> speeds, const System& system) {
  std::vector<double> corners{0};
  for (const Bearing& bearing : system.bearings())
    corners.insert(corners.end(), bearing.table_speeds().begin(), bearing.table_speeds().end());
  for (const HeatPart& heat : system.model().heats)
    corners.insert(corners.end(), heat.speeds.begin(), heat.speeds.end());
  const auto [slowest, fastest] = std::ranges::minmax(speeds);
  std::set<double> known(speeds.begin(), speeds.end());
  const double same = 1e-9 * (fastest - slowest);
  for (const double corner : corners) {
    for (const double speed : {corner, -corner}) {
      if (speed <= slowest || speed >= fastest) continue;
      if (*known.lower_bound(speed - same) > speed + same) known.insert(speed);
    }
  }
  return {known.begin(), known.end()};
}

/// Shapes cannot be followed across a long step, and a crossing could hide in it. The steps are those that a diagram
/// from rest to the same speed would have.
std::vector<double> with_steps_between(const std::vector<double>& speeds) {
  const double span = std::max(speeds.back(), 0.0) - std::min(speeds.front(), 0.0);
  std::vector<double> filled{speeds.front()};
  for (size_t i = 1; i < speeds.size(); ++i) {
    const int steps = static_cast<int>(std::ceil(min_intervals * (speeds[i] - speeds[i - 1]) / span - 0.3));
    for (int k = 1; k < steps; ++k)
      filled.push_back(std::lerp(speeds[i - 1], speeds[i], static_cast<double>(k) / steps));
    filled.push_back(speeds[i]);
  }
  return filled;
}

/// A branch that lies on different sides of an order's line at two neighbouring speeds.
struct Crossing {
  std::array<CriticalSpeed, 2> ends;
};

double excess(const CriticalSpeed& point) { return point.mode.frequency() - point.order * std::abs(point.speed); }

std::vector<Crossing> find_crossings(const CampbellMap& map, const std::vector<double>& orders) {
  std::vector<Crossing> crossings;
  for (size_t point = 1; point < map.mode_sets.size(); ++point) {
    const ModeSet& low = map.mode_sets[point - 1];
    const ModeSet& high = map.mode_sets[point];
    const std::array modes{with_reserve_modes(low), with_reserve_modes(high)};
    for (size_t i = 0; i < modes[0].size(); ++i) {
      const int branch = map.branches[point - 1][i];
      const auto j = static_cast<size_t>(std::ranges::find(map.branches[point], branch) - map.branches[point].begin());
      if (j == modes[1].size() || (i >= low.modes.size() && j >= high.modes.size())) continue;
      for (const double order : orders) {
        const Crossing crossing{
            {{{low.point.speed, order, branch, modes[0][i]}, {high.point.speed, order, branch, modes[1][j]}}}};
        if ((excess(crossing.ends[0]) > 0) != (excess(crossing.ends[1]) > 0)) crossings.push_back(crossing);
      }
    }
  }
  return crossings;
}

/// Follows the branches, halving the steps where that is in doubt.
void refine_branches(ReducedBasis& basis, ModeFinder& finder, const std::vector<double>& orders, CampbellMap& map) {
  constexpr int max_halvings = 6;
  for (int halving = 0;; ++halving) {
    map.branches = follow_branches(finder.classifier(), map.mode_sets);
    const std::vector<double> speeds = speeds_to_add(map, finder.classifier(), orders);
    if (speeds.empty() || halving == max_halvings) return;
    for (ModeSet& mode_set : solve_each(basis, speeds.size(), [&](size_t i) { return finder.at(speeds[i]); }))
      map.mode_sets.push_back(std::move(mode_set));
    std::ranges::sort(map.mode_sets, {}, [](const ModeSet& mode_set) { return mode_set.point.speed; });
  }
}

/// The list of modes ends below the highest order's line if the next mode is below it too, or if the basis cannot tell.
void check_list_reaches_lines(const ReducedModel& reduced, const ModeRequest& request, double order, CampbellMap& map) {
  for (const ModeSet& mode_set : map.mode_sets) {
    const double spin = std::abs(mode_set.point.speed);
    if (!mode_set.point.exists() || (!mode_set.modes.empty() && mode_set.modes.back().frequency() > order * spin))
      continue;
    const bool complete =
        order * spin < std::max(request.up_to * (1 + 1e-9), reduced.cutoff - reduced.spin_reach * spin);
    if (complete && (mode_set.reserve_modes.empty() || mode_set.reserve_modes.front().frequency() > order * spin))
      continue;
    if (std::ssize(mode_set.modes) < request.count) continue;  // the search has been through all that the mesh resolves
    map.lists_all = false;
    return map.warnings.add(
        fmt::format("from {:.6g} rpm, more modes than the {} listed may lie below {:g} x speed, so critical speeds may "
                    "be missing; {}",
                    to_rpm(mode_set.point.speed), mode_set.modes.size(), order,
                    request.up_to > 0 ? "ask for lower orders or speeds, or refine the mesh"
                                      : "ask for more modes, or leave out modes to have all that matter"));
  }
}

struct Confirmation {
  bool found = false;
  bool listed = false;  ///< it is among the modes asked for at that speed
  double speed = 0;
  Mode mode{};
  EnrichmentRequest enrichment{};

  auto members() { return std::tie(found, listed, speed, mode, enrichment); }
};

/// Regula falsi in its Illinois form, on the mode that is most like the nearer end. If branches veer so that this
/// does not settle, it goes on with the mode nearest to the line.
Confirmation confirm(ModeFinder& finder, Crossing crossing) {
  constexpr int steps_by_shape = 12;
  auto& ends = crossing.ends;
  std::array excesses{excess(ends[0]), excess(ends[1])};
  for (int step = 0, last_side = -1; step < 3 * steps_by_shape; ++step) {
    const double fraction = excesses[0] / (excesses[0] - excesses[1]);
    CriticalSpeed trial = ends.at(fraction < 0.5 ? 0 : 1);
    trial.speed = std::lerp(ends[0].speed, ends[1].speed, fraction);
    const ModeSet mode_set = finder.at(trial.speed);
    const std::vector<Mode> modes = with_reserve_modes(mode_set);
    if (modes.empty()) break;
    Vector scores = affinities(finder.classifier(), {trial.mode}, modes).row(0);
    for (Index k = 0; k < scores.size() && step >= steps_by_shape; ++k)
      scores[k] = -std::abs(modes[k].frequency() - trial.order * std::abs(trial.speed));
    Index best = 0;
    scores.maxCoeff(&best);
    trial.mode = modes[best];
    // A bearing's coefficients may take a small step, as where a film starts to cavitate; a closed bracket then
    // decides.
    const bool closed = std::abs(ends[1].speed - ends[0].speed) < 1e-5 * std::abs(trial.speed);
    if (std::abs(excess(trial)) <= (closed ? 1e-3 : 1e-8) * trial.mode.frequency()) {
      return {true, best < std::ssize(mode_set.modes), trial.speed, trial.mode, mode_set.enrichment};
    }
    const int side = (excess(trial) > 0) == (excess(ends[0]) > 0) ? 0 : 1;
    ends.at(side) = trial;
    excesses.at(side) = excess(trial);
    if (side == last_side) excesses.at(1 - side) /= 2;
    last_side = side;
  }
  return {};
}

void add_critical_speeds(ReducedBasis& basis, ModeFinder& finder, const std::vector<double>& orders, CampbellMap& map) {
  const std::vector<Crossing> crossings = find_crossings(map, orders);
  const auto confirmations =
      solve_each(basis, crossings.size(), [&](size_t i) { return confirm(finder, crossings[i]); });
  for (size_t i = 0; i < crossings.size(); ++i) {
    const auto& [low, high] = crossings[i].ends;
    if (!confirmations[i].found) {
      map.lists_all = false;
      map.warnings.add(
          fmt::format("branch {} seems to cross order {:g} between {:.6g} and {:.6g} rpm, but solving there confirmed "
                      "no critical speed; use more speeds",
                      low.branch, low.order, to_rpm(low.speed), to_rpm(high.speed)));
    }
    if (confirmations[i].listed)
      map.critical_speeds.push_back({confirmations[i].speed, low.order, low.branch, confirmations[i].mode});
  }
  std::ranges::stable_sort(map.critical_speeds, {}, &CriticalSpeed::speed);
}

/// Narrows a bracket around the onset: by the line through the least log decrements while that halves the bracket, and
/// otherwise by its middle. Returns its unstable end.
ModeSet close_in_on_onset(ModeFinder& finder, ModeSet stable, double unstable_speed) {
  const auto margin = [](const ModeSet& s) {
    return s.least_stable() != nullptr ? s.least_stable()->log_decrement() - unstable_log_decrement : NAN;
  };
  ModeSet unstable = finder.at(unstable_speed);
  const double resolution = 1e-5 * std::abs(unstable_speed);
  const auto width = [&] { return std::abs(unstable.point.speed - stable.point.speed); };
  for (double before = HUGE_VAL; width() > resolution;) {
    double share = margin(stable) / (margin(stable) - margin(unstable));
    // A little beyond the line's zero, as seen from the nearer end, so that the far end moves.
    share += (share < 0.5 ? 1 : -1) * std::max(0.4 * resolution / width(), 0.05 * std::min(share, 1 - share));
    if (!(share > 0 && share < 1) || width() > before / 2) share = 0.5;
    before = share == 0.5 ? HUGE_VAL : width();
    ModeSet trial = finder.at(std::lerp(stable.point.speed, unstable.point.speed, share));
    (trial.is_unstable() ? unstable : stable) = std::move(trial);
  }
  return unstable;
}

void add_onset(ReducedBasis& basis, ModeFinder& finder, CampbellMap& map) {
  const std::vector<ModeSet>& mode_sets = map.mode_sets;
  const auto distance = [](const ModeSet& s) {
    return s.is_unstable() ? std::abs(s.point.speed) : std::numeric_limits<double>::infinity();
  };
  const auto first = std::ranges::min_element(mode_sets, {}, distance);
  if (!first->is_unstable()) return;
  const Index slower = first - mode_sets.begin() + (first->point.speed < 0 ? 1 : -1);
  if (first->point.speed == 0 || slower < 0 || slower == std::ssize(mode_sets)) {
    map.onset = *first;
    if (first->point.speed != 0)
      map.warnings.add("the rotor is unstable at the lowest speed asked for, so instability sets in at or below it");
    return;
  }
  map.onset = solve_each(basis, 1, [&](size_t) {
                return close_in_on_onset(finder, mode_sets[slower], first->point.speed);
              }).front();
  if (!map.onset->is_unstable()) map.onset = *first;
}

}  // namespace

CampbellMap map_modes(ReducedBasis& basis, const ModeRequest& request, std::vector<double> speeds,
                      const std::vector<double>& orders) {
  speeds = with_steps_between(with_corners(std::move(speeds), *basis.reduced().system));
  ModeFinder finder(basis.reduced(), request);
  CampbellMap map;
  // The results that lack only accuracy, by their index and the cut-off of their basis.
  std::map<std::pair<size_t, double>, ModeSet> rough;
  const auto solve = [&](size_t i) {
    const std::pair key(i, basis.reduced().cutoff);
    const auto earlier = rough.extract(key);
    ModeSet mode_set = earlier ? finder.again(earlier.mapped()) : finder.at(speeds[i]);
    if (!mode_set.enrichment.residual_loads.empty()) rough[key] = mode_set;
    return mode_set;
  };
  map.mode_sets =
      adaptive_solve(basis, speeds.size(), training_count, solve,
                     [&](const std::vector<const ModeSet*>& training_points) { finder.train_on(training_points); });
  refine_branches(basis, finder, orders, map);
  add_critical_speeds(basis, finder, orders, map);
  check_list_reaches_lines(basis.reduced(), request, std::ranges::max(orders), map);
  add_onset(basis, finder, map);
  return map;
}

}  // namespace whorl
