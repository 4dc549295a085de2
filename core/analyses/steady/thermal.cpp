// The `thermal` analysis: temperatures, preload and growth, steady over speed or in time.
#include <fmt/core.h>

#include <map>

#include "analyses/steady/thermal_results.h"
#include "input/case/case_schema.h"
#include "input/case/heat_reader.h"
#include "results/display.h"
#include "solvers/reduced/adaptive_solve.h"
#include "solvers/steady/thermal_solver.h"
#include "support/conversions.h"

namespace whorl {
namespace {

struct ThermalSettings {
  std::vector<double> speeds;
  std::vector<Stage> schedule;  ///< empty for steady states
  std::vector<double> times;
};

ThermalSeries series_of(const ReducedModel& reduced, std::vector<ThermalState> states) {
  ThermalSeries series{std::move(states)};
  std::map<double, Vector> cold;
  for (ThermalState& state : series.states) {
    const double speed = state.point.speed;
    series.warnings.merge(state.point.warnings);
    if (!cold.contains(speed)) {
      cold[speed] = ThermalSolver(reduced).cold(speed).point.position;
      // Bearings check the preloads that they were given only when no temperatures are solved for.
      series.warnings.merge(Equilibrium(reduced).at(speed).warnings, "when cold, ");
    }
    series.cold_positions.push_back(cold[speed]);
    series.enrichment.merge(std::exchange(state.point.enrichment, {}));
  }
  return series;
}

/// From the slowest seized state of a steady series and the fastest below it.
void add_seizure(const ReducedModel& reduced, const ThermalSeries& series, bool in_time, Results& results) {
  const auto seized = [](const ThermalState& state) { return state.point.outcome == Outcome::seized; };
  const auto first = std::ranges::find_if(series.states, seized);
  results.summary["seized"] = first != series.states.end();
  for (const char* key : {"seizure_time_s", "seizure_speed_rpm"}) results.summary[key] = Value();
  if (first == series.states.end()) {
    if (!in_time && series.states.back().point.exists())
      results.sought_up_to["seizure_speed_rpm"] = std::abs(to_rpm(series.states.back().point.speed));
    return;
  }
  std::optional<double> speed;
  reduced.system->workers().throw_on_all([&] {
    ThermalSolver thermal_solver(reduced);
    // A warm-up can seize on its way to a steady state, as where the shaft heats faster than its housing.
    if (in_time && !seized(thermal_solver.steady(first->point.speed))) return;
    speed = thermal_solver.seizure_speed(in_time || first == series.states.begin() ? 0 : (first - 1)->point.speed,
                                         first->point.speed);
  });
  if (speed) results.summary["seizure_speed_rpm"] = to_rpm(*speed);
  if (in_time) results.summary["seizure_time_s"] = first->time;
  if (speed) {
    const std::string onset = shown(to_rpm(*speed), "speed_rpm");
    results.figures.push_back({"seizes from", onset, "no steady temperature exists above it", 12, "seizure_speed_rpm"});
    Warnings with_onset;  // the speed that was asked for may lie far above it
    with_onset.merge(first->point.warnings, fmt::format("the spindle seizes from {}; ", onset));
    with_onset.merge(results.warnings);
    results.warnings = std::move(with_onset);
  }

  results.headlines.push_back(
      fmt::format("thermal seizure{}; {}", in_time ? fmt::format(" after {:.4g} s", first->time) : "",
                  speed ? fmt::format("there is no steady state from {:.5g} rpm", to_rpm(*speed))
                        : "that speed has a steady state, so a slower warm-up may reach it"));
}

Results run_thermal(System& system, const ThermalSettings& settings) {
  ReducedBasis basis(system, {default_tolerance(system.model())});
  const ReducedModel& reduced = basis.reduced();
  const bool in_time = !settings.schedule.empty();
  if (in_time) {  // settles the basis, so that the history is mostly followed once
    solve_each(basis, 1, [&](size_t) { return ThermalSolver(reduced).cold(settings.schedule.back().speed).point; });
  }
  ThermalSeries all;
  for (const ThermalSeries& part : solve_each(basis, in_time ? 1 : settings.speeds.size(), [&](size_t i) {
         ThermalSolver thermal_solver(reduced);
         return series_of(reduced, in_time ? thermal_solver.in_time(settings.schedule, settings.times)
                                           : std::vector{thermal_solver.steady(settings.speeds[i])});
       })) {
    all.states.insert(all.states.end(), part.states.begin(), part.states.end());
    all.cold_positions.insert(all.cold_positions.end(), part.cold_positions.begin(), part.cold_positions.end());
    all.warnings.merge(part.warnings);
  }
  Results results{.warnings = all.warnings};
  add_thermal_series(system, reduced, all, in_time, results);
  add_seizure(reduced, all, in_time, results);
  return results;
}

std::vector<Stage> read_schedule(const Fields& fields, const std::vector<double>& speeds) {
  const std::vector<double> starts = fields.has("times") ? fields.numbers("times") : std::vector{0.0};
  if (starts.size() != speeds.size()) fields.fail("times", "with a duration, give one time for each of speeds");
  if (starts.front() != 0 || std::ranges::adjacent_find(starts, std::greater_equal()) != starts.end())
    fields.fail("times", "expected times that rise from 0");
  std::vector<Stage> schedule;
  for (size_t i = 0; i < starts.size(); ++i) schedule.push_back({starts[i], speeds[i]});
  return schedule;
}

Job prepare_thermal(const Fields& fields, const CaseContext& context) {
  require_thermal_model(context.model, fields, "type");
  if (fields.given("speed") && fields.has("speeds")) fields.fail("speeds", "give either speed or speeds");
  ThermalSettings settings{fields.numbers(fields.has("speeds") ? "speeds" : "speed"), {}, {}};
  if (fields.has("duration")) {
    settings.schedule = read_schedule(fields, settings.speeds);
    const int count = fields.integer("samples");
    for (int i = 0; i < count; ++i) settings.times.push_back(fields.number("duration") * i / (count - 1));
  } else {
    for (const char* key : {"times", "samples"}) {
      if (fields.given(key)) fields.fail(key, "it goes with duration, which is missing");
    }
    std::ranges::sort(settings.speeds, {}, [](double speed) { return std::abs(speed); });
  }
  return {{.spins = any_spin(settings.speeds)}, [settings](System& system) { return run_thermal(system, settings); }};
}

}  // namespace

AnalysisType thermal_analysis() {
  Schema schema =
      analysis_schema("thermal", "Temperatures, preloads and growth: steady, or with `duration`, in time from cold.");
  add_speed_key(schema);
  limit_rate(schema.numbers(
      "speeds", "rad/s",
      "Several speeds, in place of `speed`. Each gives a steady state or, with `times`, one stage of a schedule."));
  schema.number("duration", "s", "Duration of the warm-up. Without it, the analysis finds steady states.")
      .above(0)
      .at_most(1e7);
  schema.numbers("times", "s", "The time at which each of `speeds` starts. The first must be 0.").at_least(0);
  schema.integer("samples", "Number of evenly spaced times that are reported. It does not affect the accuracy.")
      .defaults_to("61")
      .at_least(2)
      .at_most(5000);
  return {schema, prepare_thermal};
}

}  // namespace whorl
