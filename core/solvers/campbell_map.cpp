#include "solvers/campbell_map.h"

#include <fmt/core.h>

#include "solvers/sweep.h"
#include "support/conversions.h"

namespace whorl {
namespace {

constexpr int fewest_intervals = 24;
constexpr size_t pilot_count = 4;
constexpr double least_likeness = 0.2;  // for a shape to continue a branch

/// Shapes cannot be followed across a long step, and a crossing could hide in it.
std::vector<double> with_steps_between(std::vector<double> speeds) {
  std::ranges::sort(speeds);
  speeds.erase(std::unique(speeds.begin(), speeds.end()), speeds.end());
  std::vector<double> filled{speeds.front()};
  for (size_t i = 1; i < speeds.size(); ++i) {
    const int steps = static_cast<int>(
        std::ceil(fewest_intervals * (speeds[i] - speeds[i - 1]) / (speeds.back() - speeds.front()) - 0.3));
    for (int k = 1; k < steps; ++k)
      filled.push_back(std::lerp(speeds[i - 1], speeds[i], static_cast<double>(k) / steps));
    filled.push_back(speeds[i]);
  }
  return filled;
}

std::vector<Mode> with_spares(const Spectrum& spectrum) {
  std::vector<Mode> modes = spectrum.modes;
  modes.insert(modes.end(), spectrum.spares.begin(), spectrum.spares.end());
  return modes;
}

/// How well each of `now` continues each of `before`. Shape decides; between like shapes, the nearer root.
Matrix affinities(const ShapeJudge& judge, const std::vector<Mode>& before, const std::vector<Mode>& now) {
  Matrix scores = judge.likenesses(before, now);
  for (Index j = 0; j < scores.cols(); ++j) {
    for (Index i = 0; i < scores.rows(); ++i) {
      scores(i, j) *=
          1 - 0.5 * std::abs(before[i].root - now[j].root) / (std::abs(before[i].root) + std::abs(now[j].root));
    }
  }
  return scores;
}

std::vector<std::vector<int>> follow_branches(const ShapeJudge& judge, const std::vector<Spectrum>& spectra) {
  std::vector<std::vector<int>> branches;
  int count = 0;
  std::vector<Mode> before;
  for (const Spectrum& spectrum : spectra) {
    std::vector<Mode> now = with_spares(spectrum);
    std::vector<int> numbers(now.size());
    Matrix scores = affinities(judge, before, now);
    for (Index i = 0, j = 0; scores.size() > 0 && scores.maxCoeff(&i, &j) > least_likeness;) {
      numbers[j] = branches.back()[i];
      scores.row(i).setZero();
      scores.col(j).setZero();
    }
    for (int& number : numbers) number = number > 0 ? number : ++count;
    branches.push_back(numbers);
    before = std::move(now);
  }
  // Number the branches that are ever listed first, so that those have no gaps.
  std::vector<int> renumbered(count + 1);
  int next = 0;
  for (const bool listed_only : {true, false}) {
    for (size_t point = 0; point < spectra.size(); ++point) {
      for (size_t k = 0; k < (listed_only ? spectra[point].modes.size() : branches[point].size()); ++k) {
        if (renumbered[branches[point][k]] == 0) renumbered[branches[point][k]] = ++next;
      }
    }
  }
  for (std::vector<int>& numbers : branches) {
    for (int& number : numbers) number = renumbered[number];
  }
  return branches;
}

/// A branch that lies on different sides of an order's line at two neighbouring speeds.
struct Crossing {
  std::array<CriticalSpeed, 2> ends;
};

double excess(const CriticalSpeed& point) { return point.mode.frequency() - point.order * std::abs(point.speed); }

std::vector<Crossing> find_crossings(const CampbellMap& map, const std::vector<double>& orders) {
  std::vector<Crossing> crossings;
  for (size_t point = 1; point < map.spectra.size(); ++point) {
    const Spectrum& low = map.spectra[point - 1];
    const Spectrum& high = map.spectra[point];
    const std::array modes{with_spares(low), with_spares(high)};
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

struct Confirmation {
  bool found = false;
  bool listed = false;  ///< it is among the modes asked for at that speed
  double speed = 0;
  Mode mode{};
  Shortfall shortfall{};

  auto members() { return std::tie(found, listed, speed, mode, shortfall); }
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
    const Spectrum spectrum = finder.at(trial.speed);
    const std::vector<Mode> modes = with_spares(spectrum);
    if (modes.empty()) break;
    Vector scores = affinities(finder.judge(), {trial.mode}, modes).row(0);
    for (Index k = 0; k < scores.size() && step >= steps_by_shape; ++k)
      scores[k] = -std::abs(modes[k].frequency() - trial.order * std::abs(trial.speed));
    Index best = 0;
    scores.maxCoeff(&best);
    trial.mode = modes[best];
    // A bearing's coefficients may take a small step, as where a film starts to cavitate; a closed bracket then
    // decides.
    const bool closed = std::abs(ends[1].speed - ends[0].speed) < 1e-5 * std::abs(trial.speed);
    if (std::abs(excess(trial)) <= (closed ? 1e-3 : 1e-8) * trial.mode.frequency()) {
      return {true, best < std::ssize(spectrum.modes), trial.speed, trial.mode, spectrum.shortfall};
    }
    const int side = (excess(trial) > 0) == (excess(ends[0]) > 0) ? 0 : 1;
    ends.at(side) = trial;
    excesses.at(side) = excess(trial);
    if (side == last_side) excesses.at(1 - side) /= 2;
    last_side = side;
  }
  return {};
}

void add_critical_speeds(Basis& basis, ModeFinder& finder, const std::vector<double>& orders, CampbellMap& map) {
  const std::vector<Crossing> crossings = find_crossings(map, orders);
  const auto confirmations =
      solve_each(basis, crossings.size(), [&](size_t i) { return confirm(finder, crossings[i]); });
  for (size_t i = 0; i < crossings.size(); ++i) {
    const auto& [low, high] = crossings[i].ends;
    if (!confirmations[i].found) {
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
Spectrum close_in_on_onset(ModeFinder& finder, Spectrum stable, double unstable_speed) {
  const auto margin = [](const Spectrum& s) {
    return s.least_stable() != nullptr ? s.least_stable()->log_decrement() + 1e-5 : NAN;
  };
  Spectrum unstable = finder.at(unstable_speed);
  const double resolution = 1e-5 * std::abs(unstable_speed);
  const auto width = [&] { return std::abs(unstable.point.speed - stable.point.speed); };
  for (double before = HUGE_VAL; width() > resolution;) {
    double share = margin(stable) / (margin(stable) - margin(unstable));
    // A little beyond the line's zero, as seen from the nearer end, so that the far end moves.
    share += (share < 0.5 ? 1 : -1) * std::max(0.4 * resolution / width(), 0.05 * std::min(share, 1 - share));
    if (!(share > 0 && share < 1) || width() > before / 2) share = 0.5;
    before = share == 0.5 ? HUGE_VAL : width();
    Spectrum trial = finder.at(std::lerp(stable.point.speed, unstable.point.speed, share));
    (trial.is_unstable() ? unstable : stable) = std::move(trial);
  }
  return unstable;
}

void add_onset(Basis& basis, ModeFinder& finder, CampbellMap& map) {
  const std::vector<Spectrum>& spectra = map.spectra;
  const auto distance = [](const Spectrum& s) {
    return s.is_unstable() ? std::abs(s.point.speed) : std::numeric_limits<double>::infinity();
  };
  const auto first = std::ranges::min_element(spectra, {}, distance);
  if (!first->is_unstable()) return;
  const Index slower = first - spectra.begin() + (first->point.speed < 0 ? 1 : -1);
  if (first->point.speed == 0 || slower < 0 || slower == std::ssize(spectra)) {
    map.onset = *first;
    if (first->point.speed != 0)
      map.warnings.add("the rotor is unstable at the lowest speed asked for, so instability sets in at or below it");
    return;
  }
  map.onset = solve_each(basis, 1, [&](size_t) {
                return close_in_on_onset(finder, spectra[slower], first->point.speed);
              }).front();
  if (!map.onset->is_unstable()) map.onset = *first;
}

}  // namespace

CampbellMap map_modes(Basis& basis, const ModeRequest& request, std::vector<double> speeds,
                      const std::vector<double>& orders) {
  speeds = with_steps_between(std::move(speeds));
  ModeFinder finder(basis.projection(), request);
  CampbellMap map;
  map.spectra = sweep(
      basis, speeds.size(), pilot_count, [&](size_t i) { return finder.at(speeds[i]); },
      [&](const std::vector<const Spectrum*>& pilots) { finder.learn_from(pilots); });
  map.branches = follow_branches(finder.judge(), map.spectra);
  add_critical_speeds(basis, finder, orders, map);
  add_onset(basis, finder, map);
  return map;
}

}  // namespace whorl
