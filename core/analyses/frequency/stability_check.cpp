#include "analyses/frequency/stability_check.h"

#include <fmt/core.h>

#include "analyses/frequency/mode_results.h"
#include "solvers/reduced/adaptive_solve.h"
#include "solvers/reduced/free_modes.h"
#include "support/conversions.h"

namespace whorl {

std::optional<ModeSet> confirm_instability(System& system, ReducedBasis& basis, std::vector<double>& suspects,
                                           Warnings& warnings) {
  constexpr int mode_count = 4;  // the search also reports an unstable root above these
  if (suspects.empty()) return std::nullopt;
  std::ranges::sort(suspects, {}, [](double speed) { return std::abs(speed); });
  std::vector<double> tried{suspects.front(), suspects[suspects.size() / 2], suspects.back()};
  tried.erase(std::unique(tried.begin(), tried.end()), tried.end());
  basis.raise_cutoff(system.free_modes().frequency_above(mode_count));
  ModeFinder finder(basis.reduced(), {.count = mode_count});
  for (const double speed : tried) {
    ModeSet mode_set = solve_each(basis, 1, [&](size_t) { return finder.at(speed); }).front();
    warnings.merge(mode_set.warnings);
    if (mode_set.is_unstable()) return mode_set;
    std::erase(suspects, speed);
  }
  return std::nullopt;
}

std::vector<double> warn_if_unstable(System& system, ReducedBasis& basis, std::vector<double> suspects,
                                     Warnings& warnings) {
  std::ranges::sort(suspects);
  suspects.erase(std::unique(suspects.begin(), suspects.end()), suspects.end());
  const std::optional<ModeSet> unstable = confirm_instability(system, basis, suspects, warnings);
  if (!unstable) return {};
  std::ranges::sort(suspects);
  const std::string where = suspects.size() == 1
                                ? "there"
                                : fmt::format("at {} of the speeds, from {:.6g} to {:.6g} rpm", suspects.size(),
                                              to_rpm(suspects.front()), to_rpm(suspects.back()));
  warnings.add("unstable", describe_instability(*unstable) + "; it does not settle into this response " + where,
               Severity::danger);
  return suspects;
}

}  // namespace whorl
