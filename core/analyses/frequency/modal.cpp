// The `modal` analysis: the modes at one speed.
#include <fmt/core.h>

#include "analyses/common/bearing_results.h"
#include "analyses/frequency/mode_results.h"
#include "results/display.h"
#include "solvers/frequency/full_modes.h"
#include "solvers/reduced/adaptive_solve.h"
#include "support/conversions.h"
#include "support/text.h"

namespace whorl {
namespace {

Results run_modal(System& system, double speed, const ModeSettings& settings) {
  ReducedBasis basis = basis_for_modes(system, settings);
  ModeFinder finder(basis.reduced(), settings.request);
  ModeSet mode_set = solve_each(basis, 1, [&](size_t) { return finder.at(speed); }).front();

  if (settings.solve.full_order) use_full_roots(basis, settings.request, mode_set);

  Results results;
  check_mode_set(system, mode_set, settings, results.warnings);
  if (settings.solve.full_order)
    results.headlines.emplace_back(
        "the modes are from the full solver; equilibrium and stability are from the reduced one");
  if (mode_set.is_unstable())
    results.warnings.add("unstable", describe_instability(mode_set) + "; a campbell analysis finds the onset",
                         Severity::danger);
  results.summary["speed_rpm"] = to_rpm(speed);
  results.summary["equilibrium"] = mode_set.point.status();
  add_mode_set(system, mode_set, results.summary);

  std::vector<Value> rows;
  std::vector<std::string> titles;
  for (const Mode& mode : mode_set.modes) {
    Value place;
    place["mode"] = rows.size() + 1;
    rows.push_back(with_mode(place, mode));
    titles.push_back(fmt::format("Mode {}: {}", rows.size(), describe(mode)));
    const bool damped = std::abs(mode.log_decrement()) > 1e-5;
    results.headlines.push_back(
        fmt::format("mode {}: {}{}", rows.size(), describe(mode),
                    damped ? fmt::format(", damping {:.3g} %", 100 * mode.damping_ratio()) : ""));
  }
  results.tables.push_back(table_of("modes", rows));
  if (!mode_set.modes.empty()) {
    std::vector<std::string> next;
    for (size_t i = 1; i < std::min<size_t>(mode_set.modes.size(), 4); ++i)
      next.push_back(shown(to_hz(mode_set.modes[i].frequency()), "frequency_hz", 4));
    const std::string first = describe(mode_set.modes.front());
    results.figures.push_back(
        {"first mode", shown(to_hz(mode_set.modes.front().frequency()), "frequency_hz", 4),
         fmt::format("{}, {}{}", first.substr(first.find(", ") + 2), describe_state(speed, settings.solve.warm),
                     next.empty() ? "" : "; then " + join(next)),
         25, "modes.0.frequency_hz"});
  }
  if (mode_set.point.exists()) add_bearing_rows(system, mode_set.point, 0.4, results);
  add_mode_shapes(system, basis, mode_set.modes, titles, results);
  return results;
}

Job prepare_modal(const Fields& fields, const CaseContext& context) {
  const ModeSettings settings = read_mode_settings(fields, context.model);
  return {settings.resolution(fields.numbers("speed")),
          [settings, speed = fields.number("speed")](System& system) { return run_modal(system, speed, settings); }};
}

}  // namespace

AnalysisType modal_analysis() {
  Schema schema = analysis_schema("modal", "Frequencies, damping and shapes of the modes at one speed.");
  add_speed_key(schema);
  add_mode_keys(schema);
  return {schema, prepare_modal};
}

}  // namespace whorl
