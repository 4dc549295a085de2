// The `modal` analysis: the modes at one speed.
#include <fmt/core.h>

#include "analyses/mode_results.h"
#include "solvers/sweep.h"
#include "support/conversions.h"

namespace whorl {
namespace {

Results run_modal(System& system, double speed, const ModeSettings& settings) {
  Basis basis = basis_for_modes(system, settings, {speed});
  ModeFinder finder(basis.projection(), settings.request);
  const Spectrum spectrum = solve_each(basis, 1, [&](size_t) { return finder.at(speed); }).front();

  Results results;
  check_spectrum(system, spectrum, settings, results.warnings);
  if (spectrum.is_unstable()) results.warnings.add(describe_instability(spectrum));
  results.summary["speed_rpm"] = to_rpm(speed);
  results.summary["equilibrium"] = spectrum.point.status();
  add_spectrum(system, spectrum, results.summary);

  std::vector<Value> rows;
  std::vector<std::string> titles;
  for (const Mode& mode : spectrum.modes) {
    const Value value = mode_value(mode);
    Value& row = rows.emplace_back();
    row["mode"] = rows.size();
    for (const std::string& key : value.keys()) row[key] = value.at(key);
    titles.push_back(fmt::format("Mode {}: {}", rows.size(), describe(mode)));
    const bool damped = std::abs(mode.log_decrement()) > 1e-5;
    results.headlines.push_back(
        fmt::format("mode {}: {}{}", rows.size(), describe(mode),
                    damped ? fmt::format(", damping {:.3g} %", 100 * mode.damping_ratio()) : ""));
  }
  results.tables.push_back(table_of("modes", rows));
  add_mode_shapes(system, basis, spectrum.modes, titles, results);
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
