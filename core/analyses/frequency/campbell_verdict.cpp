#include "analyses/frequency/campbell_verdict.h"

#include <fmt/core.h>

#include "analyses/frequency/mode_results.h"
#include "results/display.h"
#include "support/conversions.h"
#include "support/text.h"

namespace whorl {
namespace {

constexpr double least_margin = 0.2;   // between the top speed and what lies above it; a usual rule for machine tools
constexpr double damped_enough = 0.2;  // a damping ratio at which the amplification factor is only 2.5

std::string speed_text(double speed) { return shown(to_rpm(speed), "speed_rpm"); }

std::string against_top(double speed, std::optional<double> top) {
  return top ? fmt::format(", {} x top speed", with_figures(std::abs(speed) / *top, 2)) : "";
}

/// Unbalance excites a lateral mode at its own speed, unless the whirl is purely backward.
bool is_excited(const CriticalSpeed& critical) {
  return critical.order == 1 && critical.mode.kind == ModeKind::lateral && critical.mode.whirl_index > -0.99;
}

void add_first_critical(const CampbellMap& map, double fastest, std::optional<double> top, const std::string& state,
                        Results& results) {
  const auto first = std::ranges::min_element(map.critical_speeds, {}, [](const CriticalSpeed& critical) {
    return is_excited(critical) ? std::abs(critical.speed) : HUGE_VAL;
  });
  if (first == map.critical_speeds.end() || !is_excited(*first)) {
    results.figures.push_back({"first critical", map.lists_all ? "above " + speed_text(fastest) : "not found",
                               map.lists_all
                                   ? "none found up to the end of the range" + against_top(fastest, top) + state
                                   : "among the modes listed",
                               20, "first_critical_speed_rpm"});
    return;
  }
  const double speed = std::abs(first->speed);
  results.summary["first_critical_speed_rpm"] = to_rpm(speed);
  results.figures.push_back(
      {"first critical", speed_text(speed),
       fmt::format(
           "{}{}, damping {}{}",
           first->mode.whirl == Whirl::none ? "lateral" : whirl_names.at(static_cast<size_t>(first->mode.whirl)),
           against_top(speed, top), shown(first->mode.damping_ratio(), "damping_ratio", 2), state),
       20, "first_critical_speed_rpm"});
  if (!top) return;
  results.summary["critical_speed_margin"] = speed / *top - 1;
  for (const CriticalSpeed& critical : map.critical_speeds) {
    if (!is_excited(critical) || std::abs(critical.speed) > (1 + least_margin) * *top ||
        critical.mode.damping_ratio() >= damped_enough)
      continue;
    results.warnings.add("critical speed",
                         fmt::format("a critical speed lies {}, at {} ({}); avoid working near it, or raise it with a "
                                     "shorter overhang or stiffer bearings",
                                     std::abs(critical.speed) <= *top ? "within the working range"
                                                                      : "less than 20 % above the top speed",
                                     speed_text(critical.speed), describe(critical.mode)));
  }
}

void add_onset(const ModeSet& onset, std::optional<double> top, const std::string& state, Results& results) {
  const double speed = std::abs(onset.point.speed);
  const std::string cause = onset.has_unstable_root() && onset.least_stable()->frequency() > 0
                                ? describe(*onset.least_stable())
                                : describe_cause(onset);
  const std::string text = fmt::format("unstable from {:.6g} rpm ({})", to_rpm(onset.point.speed), cause);
  results.headlines.push_back(text);
  results.figures.push_back(
      {"unstable from", speed_text(speed), cause + against_top(speed, top) + state, 15, "instability_onset_rpm"});
  if (top) results.summary["instability_margin"] = speed / *top - 1;
  const bool is_beyond = top && speed > (1 + least_margin) * *top;
  const char* advice = is_beyond ? ", which is more than 20 % above the top speed"
                                 : "; stay well below that speed, or raise it with a stiffer rotor, a higher supply "
                                   "pressure or more damping in the housing";
  results.warnings.add("unstable", "the rotor is " + text + advice, is_beyond ? Severity::warning : Severity::danger);
}

}  // namespace

void add_campbell_verdict(const Model& model, const CampbellMap& map, const ModeRequest& request,
                          const std::vector<double>& orders, bool warm, Results& results) {
  const auto size_of_speed = [](const ModeSet& mode_set) { return std::abs(mode_set.point.speed); };
  const auto ends = std::ranges::minmax_element(map.mode_sets, {}, size_of_speed);
  const double slowest = size_of_speed(*ends.min);
  const double fastest = size_of_speed(*ends.max);
  const bool all_exist =
      std::ranges::all_of(map.mode_sets, [](const ModeSet& mode_set) { return mode_set.point.exists(); });
  const bool confirmed = std::ranges::all_of(map.mode_sets, &ModeSet::counted);
  const std::optional<double> top = model.top_speed;
  const std::string state = warm ? ", warm" : "";
  // A range that starts at speed may have passed a critical speed already, if a mode lies below that speed.
  const auto is_passed = [&](const Mode& mode) { return mode.kind == ModeKind::lateral && mode.frequency() < slowest; };
  const bool sees_first = all_exist && request.kinds.at(static_cast<size_t>(ModeKind::lateral)) &&
                          std::ranges::none_of(ends.min->modes, is_passed) && std::ranges::count(orders, 1.0) > 0;
  for (const char* key : {"first_critical_speed_rpm", "critical_speed_margin"}) results.summary[key] = Value();
  if (sees_first) add_first_critical(map, fastest, top, state, results);
  if (sees_first && map.lists_all) {
    results.sought_up_to["first_critical_speed_rpm"] = results.sought_up_to["critical_speeds"] = to_rpm(fastest);
    if (top) results.sought_up_to["critical_speed_margin"] = fastest / *top - 1;
  }
  results.summary["instability_onset_rpm"] = map.onset ? Value(to_rpm(map.onset->point.speed)) : Value();
  results.summary["instability_margin"] = Value();
  if (top && fastest < (1 - 1e-9) * *top && !map.onset)
    results.warnings.add(fmt::format("its range ends at {}, below the top speed; extend speeds to know the margins",
                                     speed_text(fastest)));
  if (map.onset) return add_onset(*map.onset, top, state, results);
  if (!request.damped) return;
  results.headlines.emplace_back(confirmed && all_exist ? "stable throughout the range"
                                 : confirmed            ? "stable wherever it has an equilibrium"
                                                        : "no mode found is unstable, but stability is not confirmed");
  if (!confirmed || !all_exist)
    return results.figures.push_back(
        {"stability", "not confirmed", results.headlines.back(), 30, "instability_onset_rpm"});
  results.figures.push_back({"stability", "stable",
                             fmt::format("from {} to {}{}", with_figures(to_rpm(slowest)), speed_text(fastest), state),
                             30, "instability_onset_rpm"});
  results.sought_up_to["instability_onset_rpm"] = to_rpm(fastest);
  if (top) results.sought_up_to["instability_margin"] = fastest / *top - 1;
}

}  // namespace whorl
