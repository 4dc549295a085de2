// The `thermal` analysis: temperatures, preload and growth, steady over speed or in time.
#include <fmt/core.h>

#include <map>

#include "analyses/common/bearing_results.h"
#include "analyses/common/section_plots.h"
#include "analyses/common/set_results.h"
#include "analyses/frequency/mode_results.h"
#include "input/case/case_schema.h"
#include "input/case/heat_reader.h"
#include "results/display.h"
#include "solvers/reduced/adaptive_solve.h"
#include "solvers/steady/thermal_solver.h"
#include "structure/visualiser.h"
#include "support/conversions.h"

namespace whorl {
namespace {

struct ThermalSettings {
  std::vector<double> speeds;
  std::vector<Stage> schedule;  ///< empty for steady states
  std::vector<double> times;
};

/// States, each with the position that the cold spindle has at its speed.
struct Series {
  std::vector<ThermalState> states{};
  std::vector<Vector> cold_positions{};
  Warnings warnings{};
  EnrichmentRequest enrichment{};

  auto members() { return std::tie(states, cold_positions, warnings, enrichment); }
};

Series series_of(const ReducedModel& reduced, std::vector<ThermalState> states) {
  Series series{std::move(states)};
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

class Reporter {
 public:
  Reporter(System& system, const ReducedModel& reduced)
      : system_(system), reduced_(reduced), bodies_(system.thermal_model()) {}

  [[nodiscard]] Value value_of(const ThermalState& state, const Vector& cold_position) const {
    Value value;
    value["speed_rpm"] = to_rpm(state.point.speed);
    value["equilibrium"] = state.point.status();
    value["seized"] = state.point.outcome == Outcome::seized;
    for (const char* key :
         {"heat_generated_w", "heat_removed_w", "highest_temperature_k", "probes", "bearings", "bearing_sets"})
      value[key] = Value();
    if (!state.point.exists()) return value;
    value["heat_generated_w"] = state.heat_generated;
    value["heat_removed_w"] = state.heat_removed;
    value["highest_temperature_k"] = state.temperatures.maxCoeff();
    value["probes"] = Value::object();
    const Vector motions = times(reduced_.stations, Vector(padded(state.point.position, reduced_.size()) -
                                                           padded(cold_position, reduced_.size())));
    for (size_t i = 0; i < system_.model().probes.size(); ++i) {
      const Probe& probe = system_.model().probes[i];
      Vector growth = motions.segment(6 * system_.structure().probe_readings[i], 3);
      const Growth expansion = bodies_.growth_at(probe, state.temperatures);
      growth[motion::z] += expansion.axial;
      value["probes"][probe.name]["growth_m"] = Value::list(growth);
      value["probes"][probe.name]["temperature_k"] =
          bodies_.temperature_at(probe.place.body, seat_of(probe), state.temperatures);
      value["probes"][probe.name]["radial_growth_m"] = expansion.radial;
    }
    value["bearings"] = bearings_value(system_, state.point);
    value["bearing_sets"] = bearing_sets_value(system_, state.point);
    for (size_t i = 0; i < state.point.states.size(); ++i) {
      const Bearing& bearing = system_.bearings()[i];
      const std::vector<WhorlThermalNode> nodes = bearing.heat(state.point.states[i]).nodes;
      Value& temperatures = value["bearings"][bearing.name()]["temperatures_k"] = Value::object();
      for (size_t k = 0; k < nodes.size(); ++k) temperatures[nodes[k].name] = state.point.states[i].temperatures[k];
    }
    return value;
  }

  void add_profile(const ThermalState& state, Results& results) const {
    Plot plot{"Temperature along each body; of its outside, if it has a section", "z (mm)", "temperature (degC)"};
    Table table{"temperatures", {"body", "position_m", "temperature_k"}};
    for (int body = 0; body < std::ssize(system_.model().bodies); ++body) {
      Curve curve{system_.model().bodies[body].name, Curve::Style::line, body};
      for (const auto& [place, station, length] : system_.structure().axis) {
        if (place.body != body || system_.model().bodies[body].sections.empty()) continue;
        const double z = place.z;
        curve.add(1e3 * z, bodies_.temperature_at(body, {z}, state.temperatures) - freezing);
        table.rows.push_back({curve.name, z, curve.y.back() + freezing});
      }
      if (!curve.x.empty()) plot.curves.push_back(curve);
    }
    results.plots.push_back(plot);
    results.tables.push_back(table);
    std::vector<SectionField> fields;
    for (int body = 0; body < std::ssize(system_.model().bodies); ++body) {
      if (bodies_.section(body) != nullptr)
        fields.push_back({bodies_.section(body), bodies_.temperatures_of(body, state.temperatures)});
    }
    if (!fields.empty())
      results.plots.push_back(section_map("Temperature over the section (degC)", fields, 1, -freezing));
  }

  [[nodiscard]] Scene::Frame frame_of(const ThermalState& state, double time) const {
    const OutputMesh& output_mesh = *system_.visualiser().output_mesh();
    PointArray array{"temperature_k", 1,
                     std::vector<float>(output_mesh.points.size() / 3, static_cast<float>(state.temperatures[0]))};
    for (size_t cell = 0; cell < output_mesh.cell_bodies.size(); ++cell) {
      for (auto k = output_mesh.offsets[cell]; k < output_mesh.offsets[cell + 1]; ++k) {
        const auto point = output_mesh.connectivity[k];
        const float* at = &output_mesh.points[3 * point];
        array.values[point] = static_cast<float>(bodies_.temperature_at({output_mesh.cell_bodies[cell], at[2]},
                                                                        state.temperatures, std::hypot(at[0], at[1])));
      }
    }
    return {time, {array}};
  }

 private:
  System& system_;
  const ReducedModel& reduced_;
  const ThermalModel& bodies_;
};

/// A row of the table for compensation. The ends of its keys tell the plots what they are.
Value row_of(const Value& state) {
  Value row;
  for (const char* key : {"time_s", "speed_rpm", "heat_generated_w", "heat_removed_w"}) {
    if (state.has(key)) row[key] = state.at(key);
  }
  for (const std::string& name : state.at("probes").keys()) {
    const Value& probe = state.at("probes").at(name);
    for (size_t axis = 0; axis < 3; ++axis)
      row[fmt::format("{}_{}_growth_m", name, motion_names.at(axis))] = probe.at("growth_m").at(axis);
    row[name + "_temperature_k"] = probe.at("temperature_k");
  }
  for (const std::string& name : state.at("bearings").keys()) {
    const Value& bearing = state.at("bearings").at(name);
    const std::vector<Value>& temperatures = bearing.at("temperatures_k").items();
    if (!temperatures.empty()) row[name + "_temperature_k"] = std::ranges::max(temperatures, {}, &Value::number);
    row[name + "_axial_load_n"] = std::abs(bearing.at("force_n").at(2).number());
  }
  return row;
}

void plot_columns(const Table& table, const std::string& ending, Plot plot, double scale, double offset,
                  Results& results) {
  for (size_t column = 0; column < table.headings.size(); ++column) {
    const std::string& heading = table.headings[column];
    if (!heading.ends_with(ending)) continue;
    Curve& curve = plot.curves.emplace_back(Curve{heading.substr(0, heading.size() - ending.size()), Curve::Style::line,
                                                  static_cast<int>(plot.curves.size())});
    for (const std::vector<Value>& row : table.rows)
      curve.add(row.front().number(), scale * row[column].number() + offset);
  }
  if (!plot.curves.empty() && table.rows.size() > 1) results.plots.push_back(std::move(plot));
}

void add_series(System& system, const ReducedModel& reduced, const Series& series, bool in_time, Results& results) {
  constexpr size_t max_frames = 12;
  const Reporter reporter(system, reduced);
  Value points = Value::list();
  std::vector<Value> rows;
  std::vector<const ThermalState*> settled;
  for (size_t i = 0; i < series.states.size(); ++i) {
    const ThermalState& state = series.states[i];
    Value value = reporter.value_of(state, series.cold_positions[i]);
    if (in_time) value["time_s"] = state.time;
    if (state.point.exists()) {
      check_residual(state.point.residual, reduced.tolerance, results.warnings);
      check_shared_springs(system.model(), state.point, results.warnings);
      rows.push_back(row_of(value));
      settled.push_back(&state);
    }
    points.push_back(std::move(value));
  }
  results.summary = points.items().back();
  results.summary["points"] = points;
  if (settled.empty()) return;

  const Table table = results.tables.emplace_back(table_of("growth", rows));
  const std::string label = in_time ? "time (s)" : "speed (rpm)";
  plot_columns(table, "_z_growth_m", {"Growth along z", label, "growth (um)"}, 1e6, 0, results);
  plot_columns(table, "_temperature_k", {"Temperatures; of a bearing, its highest", label, "temperature (degC)"}, 1,
               -freezing, results);
  plot_columns(table, "_axial_load_n", {"Axial load on the bearings", label, "load (N)"}, 1, 0, results);
  plot_columns(table, "_w", {"Heat", label, "heat (W)"}, 1, 0, results);
  const ThermalState& last = *settled.back();
  reporter.add_profile(last, results);
  Scene& scene = results.scenes.emplace_back(Scene{"temperature", system.visualiser().output_mesh()});
  for (size_t i = (settled.size() - 1) % (1 + settled.size() / max_frames); i < settled.size();
       i += 1 + settled.size() / max_frames) {
    scene.frames.push_back(
        reporter.frame_of(*settled[i], in_time ? settled[i]->time : to_rpm(settled[i]->point.speed)));
  }
  results.headlines.push_back(
      fmt::format("at {:.6g} rpm{}: {:.4g} W generated, {:.4g} W removed, highest temperature {:.1f} degC",
                  to_rpm(last.point.speed), in_time ? fmt::format(" after {:.6g} s", last.time) : "",
                  last.heat_generated, last.heat_removed, last.temperatures.maxCoeff() - freezing));
  const std::string when =
      describe_state(last.point.speed, false) + (in_time ? " after " + shown(last.time, "time_s") : "");
  results.figures.push_back({"hottest part", shown(last.temperatures.maxCoeff(), "temperature_k"),
                             fmt::format("{}, with {} of heat", when, shown(last.heat_generated, "heat_w")), 32,
                             "highest_temperature_k"});
  add_bearing_rows(system, last.point, 0.05, results);
  if (!system.model().probes.empty()) {
    const std::string& name = system.model().probes.front().name;
    results.figures.push_back({name + " growth", shown(rows.back().at(name + "_z_growth_m").number(), "growth_m"),
                               "along z, " + when, 42, "probes." + name + ".growth_m.2"});
  }
  for (const Part& probe : system.model().probes) {
    results.headlines.push_back(fmt::format("{} grows by {:.4g} um along z", probe.name,
                                            1e6 * rows.back().at(probe.name + "_z_growth_m").number()));
  }
}

/// From the slowest seized state of a steady series and the fastest below it.
void add_seizure(const ReducedModel& reduced, const Series& series, bool in_time, Results& results) {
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
  Series all;
  for (const Series& part : solve_each(basis, in_time ? 1 : settings.speeds.size(), [&](size_t i) {
         ThermalSolver thermal_solver(reduced);
         return series_of(reduced, in_time ? thermal_solver.in_time(settings.schedule, settings.times)
                                           : std::vector{thermal_solver.steady(settings.speeds[i])});
       })) {
    all.states.insert(all.states.end(), part.states.begin(), part.states.end());
    all.cold_positions.insert(all.cold_positions.end(), part.cold_positions.begin(), part.cold_positions.end());
    all.warnings.merge(part.warnings);
  }
  Results results{.warnings = all.warnings};
  add_series(system, reduced, all, in_time, results);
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
