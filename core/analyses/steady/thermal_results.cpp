#include "analyses/steady/thermal_results.h"

#include <fmt/core.h>

#include "analyses/common/bearing_results.h"
#include "analyses/common/section_plots.h"
#include "analyses/common/set_results.h"
#include "results/display.h"
#include "structure/visualiser.h"
#include "support/conversions.h"

namespace whorl {
namespace {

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
    const std::string own = state.at("probes").has(name) ? name + "_bearing" : name;  // a probe may share its name
    if (!temperatures.empty()) row[own + "_temperature_k"] = std::ranges::max(temperatures, {}, &Value::number);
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

}  // namespace

void add_thermal_series(System& system, const ReducedModel& reduced, const ThermalSeries& series, bool in_time,
                        Results& results) {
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

}  // namespace whorl
