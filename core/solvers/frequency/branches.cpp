#include "solvers/frequency/branches.h"

#include <algorithm>
#include <set>

namespace whorl {
namespace {

constexpr double min_mac = 0.2;  // for a shape to continue a branch

/// The mode of a mode set that is on this branch, or null.
const Mode* on_branch(const CampbellMap& map, size_t point, int branch) {
  const ModeSet& mode_set = map.mode_sets[point];
  const auto k = static_cast<size_t>(std::ranges::find(map.branches[point], branch) - map.branches[point].begin());
  if (k == map.branches[point].size()) return nullptr;
  return k < mode_set.modes.size() ? &mode_set.modes[k] : &mode_set.reserve_modes[k - mode_set.modes.size()];
}

/// Whether a value that has one sign at three speeds may reach zero between them: the parabola through them comes at
/// least half way there.
bool may_touch_zero(const std::array<double, 3>& at, std::array<double, 3> values) {
  const double sign = values[1] < 0 ? -1 : 1;
  for (double& value : values) value *= sign;
  const double least = std::ranges::min(values);
  const double left = (values[1] - values[0]) / (at[1] - at[0]);
  const double bend = ((values[2] - values[1]) / (at[2] - at[1]) - left) / (at[2] - at[0]);
  const double vertex = (at[0] + at[1]) / 2 - left / (2 * bend);
  return least > 0 && bend > 0 && vertex > at[0] && vertex < at[2] &&
         values[1] - bend * std::pow(vertex - at[1], 2) < least / 2;
}

/// Whether following shapes from the speed before `point` to it could lose a crossing of this order's line: a branch
/// that crosses changes its shape much, or one that is near the line begins or ends.
bool may_lose_crossing(const CampbellMap& map, const ModeClassifier& classifier, size_t point, double order) {
  constexpr double clear_affinity = 0.7;
  const std::array lines{order * std::abs(map.mode_sets[point - 1].point.speed),
                         order * std::abs(map.mode_sets[point].point.speed)};
  std::array<int, 2> lone_below{};
  for (const size_t end : {0, 1}) {
    const ModeSet& mode_set = map.mode_sets[point - 1 + end];
    for (size_t k = 0; k < mode_set.modes.size(); ++k) {
      const Mode& mode = mode_set.modes[k];
      const Mode* other = on_branch(map, point - end, map.branches[point - 1 + end][k]);
      const bool below = mode.frequency() <= lines.at(end);
      if (other == nullptr) {
        lone_below.at(end) += below ? 1 : 0;
        if (mode.frequency() > 0.7 * std::ranges::min(lines) && mode.frequency() < 1.4 * std::ranges::max(lines) &&
            map.mode_sets[point - end].point.exists())
          return true;
      } else if (below != (other->frequency() <= lines.at(1 - end)) &&
                 affinities(classifier, {mode}, {*other})(0) < clear_affinity) {
        return true;
      }
    }
  }
  // A mode that sinks into heavy damping far below the line leaves the list there, and has crossed nothing.
  const auto is_heavy = [](const Mode& mode) { return std::abs(mode.log_decrement()) > 3; };
  return lone_below[0] != lone_below[1] &&
         std::ranges::none_of(map.mode_sets[lone_below[0] > lone_below[1] ? point - 1 : point].modes, is_heavy);
}

}  // namespace

std::vector<Mode> with_reserve_modes(const ModeSet& mode_set) {
  std::vector<Mode> modes = mode_set.modes;
  modes.insert(modes.end(), mode_set.reserve_modes.begin(), mode_set.reserve_modes.end());
  return modes;
}

Matrix affinities(const ModeClassifier& classifier, const std::vector<Mode>& before, const std::vector<Mode>& now) {
  Matrix scores = classifier.mac_matrix(before, now);
  for (Index j = 0; j < scores.cols(); ++j) {
    for (Index i = 0; i < scores.rows(); ++i) {
      scores(i, j) *=
          1 - 0.5 * std::abs(before[i].root - now[j].root) / (std::abs(before[i].root) + std::abs(now[j].root));
    }
  }
  return scores;
}

std::vector<std::vector<int>> follow_branches(const ModeClassifier& classifier, const std::vector<ModeSet>& mode_sets) {
  std::vector<std::vector<int>> branches;
  int count = 0;
  std::vector<Mode> before;
  for (const ModeSet& mode_set : mode_sets) {
    std::vector<Mode> now = with_reserve_modes(mode_set);
    std::vector<int> numbers(now.size());
    Matrix scores = affinities(classifier, before, now);
    for (Index i = 0, j = 0; scores.size() > 0 && scores.maxCoeff(&i, &j) > min_mac;) {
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
    for (size_t point = 0; point < mode_sets.size(); ++point) {
      for (size_t k = 0; k < (listed_only ? mode_sets[point].modes.size() : branches[point].size()); ++k) {
        if (renumbered[branches[point][k]] == 0) renumbered[branches[point][k]] = ++next;
      }
    }
  }
  for (std::vector<int>& numbers : branches) {
    for (int& number : numbers) number = renumbered[number];
  }
  return branches;
}

std::vector<double> speeds_to_add(const CampbellMap& map, const ModeClassifier& classifier,
                                  const std::vector<double>& orders) {
  const auto speed = [&](size_t point) { return map.mode_sets[point].point.speed; };
  std::set<size_t> steps;  // by their upper ends
  for (size_t point = 1; point < map.mode_sets.size(); ++point) {
    for (const double order : orders) {
      if (may_lose_crossing(map, classifier, point, order)) steps.insert(point);
    }
    if (point + 1 == map.mode_sets.size() || speed(point) == 0) continue;
    const std::array at{speed(point - 1), speed(point), speed(point + 1)};
    for (size_t k = 0; k < map.mode_sets[point].modes.size(); ++k) {
      const int branch = map.branches[point][k];
      const std::array modes{on_branch(map, point - 1, branch), on_branch(map, point, branch),
                             on_branch(map, point + 1, branch)};
      if (modes[0] == nullptr || modes[2] == nullptr) continue;
      const auto touches = [&](auto value) { return may_touch_zero(at, {value(0), value(1), value(2)}); };
      const bool near_line = std::ranges::any_of(orders, [&](double order) {
        return touches([&](size_t i) { return modes.at(i)->frequency() - order * std::abs(at.at(i)); });
      });
      const bool near_onset = !map.mode_sets[point].is_unstable() &&
                              touches([&](size_t i) { return modes.at(i)->log_decrement() - unstable_log_decrement; });
      if (near_line || near_onset) steps.insert({point, point + 1});
    }
  }
  std::vector<double> middles;
  middles.reserve(steps.size());
  for (const size_t point : steps) middles.push_back((speed(point - 1) + speed(point)) / 2);
  return middles;
}

}  // namespace whorl
