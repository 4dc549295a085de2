#include "analyses/common/bearing_results.h"

#include <map>

#include <fmt/core.h>
#include "results/display.h"
#include "support/conversions.h"
#include "support/text.h"

namespace whorl {
namespace {

std::shared_ptr<OutputMesh> surface_picture(const SurfaceField& field, double z) {
  auto output_mesh = std::make_shared<OutputMesh>();
  for (size_t i = 0; i < field.points.size(); ++i)
    output_mesh->points.push_back(static_cast<float>(field.points[i] + (i % 3 == 2 ? z : 0)));
  const auto columns = static_cast<std::int64_t>(field.columns);
  for (std::int64_t point = columns; point < std::ssize(field.values); ++point) {
    if (point % columns > 0)
      output_mesh->add_cell(OutputMesh::quadrilateral, {point - columns - 1, point - columns, point, point - 1}, 3, 0);
  }
  return output_mesh;
}

/// The surface unrolled: the angle across, and up the page z on a journal or the radius on a pad.
Plot surface_map(const std::string& bearing, const SurfaceField& field) {
  const auto point = [&](size_t index) { return &field.points[3 * index]; };
  const size_t last_row = field.values.size() - field.columns;
  const auto radius = [&](size_t index) { return std::hypot(point(index)[0], point(index)[1]); };
  const bool journal = std::abs(point(last_row)[2] - point(0)[2]) > std::abs(radius(last_row) - radius(0));
  Curve axes;
  const size_t widest = radius(last_row) > radius(0) ? last_row : 0;
  for (size_t i = widest; i < widest + field.columns; ++i) {
    double angle = to_degrees(std::atan2(point(i)[1], point(i)[0]));
    while (!axes.x.empty() && angle < axes.x.back()) angle += 360;
    axes.x.push_back(angle);
  }
  for (size_t i = 0; i <= last_row; i += field.columns) axes.y.push_back(1e3 * (journal ? point(i)[2] : radius(i)));
  const KeyDisplay display = display_of(field.name);
  std::vector<double> values(field.values.size());
  std::ranges::transform(field.values, values.begin(), display.unit);
  return {.title = bearing + ", " + replace_all(field.surface, "_", " ") + ": " + display.label(),
          .x_label = "angle from x (deg)",
          .y_label = journal ? "z from the centre (mm)" : "radius (mm)",
          .curves = {axes},
          .map = values,
          .is_detail = !field.name.starts_with("pressure")};
}

struct Coefficient {
  const char* name;
  int entry;
};
constexpr std::array<Coefficient, 5> coefficients{{{"xx", 0}, {"xy", 1}, {"yx", 6}, {"yy", 7}, {"zz", 14}}};

Table table_over_speed(const std::string& name, size_t bearing, const std::vector<const OperatingPoint*>& points) {
  Table table{"bearing_" + name, {"speed_rpm"}};
  for (const OperatingPoint* point : points) {
    Value row;
    row["speed_rpm"] = to_rpm(point->speed);
    const BearingResponse& response = point->responses[bearing];
    for (const auto& [axes, entry] : coefficients)
      row[std::string("k") + axes + "_n_per_m"] = response.stiffness.at(entry);
    for (const auto& [axes, entry] : coefficients)
      row[std::string("c") + axes + "_n_s_per_m"] = response.damping.at(entry);
    for (const BearingOutput& output : point->outputs[bearing]) {
      if (!output.is_list) row[output.name] = output.values.front();
    }
    if (table.rows.empty()) table.headings = row.keys();
    std::vector<Value>& cells = table.rows.emplace_back();
    for (const std::string& heading : table.headings) cells.push_back(row.has(heading) ? row.at(heading) : Value());
  }
  return table;
}

void plot_if_changing(const Table& table, size_t first, Plot plot, Results& results) {
  bool changes = false;
  for (size_t column = first; column < first + coefficients.size(); ++column) {
    Curve curve{table.headings[column].substr(0, 3), Curve::Style::line, static_cast<int>(column - first)};
    for (const std::vector<Value>& row : table.rows) curve.add(row[0].number(), row[column].number());
    changes = changes || std::ranges::min(curve.y) != std::ranges::max(curve.y);
    if (std::ranges::any_of(curve.y, [](double y) { return y != 0; })) plot.curves.push_back(curve);
  }
  plot.is_detail = true;
  if (changes) results.plots.push_back(std::move(plot));
}

}  // namespace

Value outputs_value(const std::vector<BearingOutput>& outputs) {
  Value value = Value::object();
  for (const BearingOutput& output : outputs)
    value[output.name] = output.is_list ? Value::list(output.values) : Value(output.values.front());
  return value;
}

Value matrix_value(const Matrix& matrix) {
  Value rows = Value::list();
  for (const auto& row : matrix.rowwise()) rows.push_back(Value::list(row));
  return rows;
}

Value bearings_value(const System& system, const OperatingPoint& point) {
  Value all = Value::object();
  for (size_t i = 0; i < point.responses.size(); ++i) {
    Value& value = all[system.bearings()[i].name()];
    value["force_n"] = Value::list(std::span(point.forces[i]).first(3));
    value["moment_n_m"] = Value::list(std::span(point.forces[i]).last(3));
    value["displacement_m"] = Value::list(std::span(point.states[i].displacement).first(3));
    value["rotation_rad"] = Value::list(std::span(point.states[i].displacement).last(3));
    value["outputs"] = outputs_value(point.outputs[i]);
  }
  return all;
}

void add_surface_fields(const std::string& bearing, double z, const std::vector<SurfaceField>& fields,
                        Results& results) {
  std::map<std::string, Scene> scenes;
  for (const SurfaceField& field : fields) {
    Scene& scene = scenes[field.surface];
    if (!scene.output_mesh) scene = {bearing + "_" + field.surface, surface_picture(field, z), {{}}};
    if (3 * field.values.size() != scene.output_mesh->points.size())
      throw SolveError("bearing \"" + bearing + "\" gave fields of two sizes on one surface");
    scene.frames.front().arrays.push_back({field.name, 1, {field.values.begin(), field.values.end()}});
    results.plots.push_back(surface_map(bearing, field));
  }
  for (auto& [surface, scene] : scenes) results.scenes.push_back(std::move(scene));
}

void add_surface_fields(const System& system, const OperatingPoint& point, Results& results) {
  for (size_t i = 0; i < point.states.size() && system.is_shown; ++i) {
    const BearingPart& part = system.model().bearings[i];
    if (const auto answer = system.evaluators()[i].at(point.states[i], Want::fields))
      add_surface_fields(part.name, part.place.z, answer->report.fields, results);
  }
}

void add_bearing_rows(const System& system, const OperatingPoint& point, double preference, Results& results) {
  if (!system.is_shown) return;
  constexpr std::array usual{"preload_n",     "minimum_gap_m",     "heat_w", "friction_power_w", "film_temperature_k",
                             "flow_m3_per_s", "mass_flow_kg_per_s"};
  constexpr size_t other_outputs = 3;  // of a type that has none of the usual ones
  Table& table = results.bearing_rows = {fmt::format(
      "at {}, {}", shown(to_rpm(point.speed), "speed_rpm", 4),
      std::ranges::any_of(point.states, [](const BearingState& state) { return !state.temperatures.empty(); })
          ? "warm"
          : "cold")};
  const std::optional<double> top = system.model().top_speed;
  results.bearing_rank = preference + (top ? 10 * std::abs(std::abs(point.speed) / *top - 1) : 0);
  std::vector<Value> rows;
  const auto rounded = [](double load) { return std::round(1e3 * load) / 1e3; };  // less is noise of the mesh
  for (size_t i = 0; i < point.responses.size(); ++i) {
    const BearingPart& part = system.model().bearings[i];
    if (part.is_joint) continue;
    const BearingResponse& response = point.responses[i];
    Value& row = rows.emplace_back();
    row["bearing"] = part.name;
    row["type"] = replace_all(part.type, "_", " ");
    row["position_m"] = part.place.z;
    row["radial_stiffness_n_per_m"] = (response.stiffness[0] + response.stiffness[7]) / 2;
    row["axial_stiffness_n_per_m"] = response.stiffness[14];
    row["radial_load_n"] = rounded(std::hypot(point.forces[i][0], point.forces[i][1]));
    row["axial_load_n"] = rounded(std::abs(point.forces[i][2]));
    const std::vector<BearingOutput>& outputs = point.outputs[i];
    const auto is_usual = [&](const BearingOutput& output) { return std::ranges::count(usual, output.name) > 0; };
    const bool has_usual = std::ranges::any_of(outputs, is_usual);
    for (size_t k = 0; k < outputs.size(); ++k) {
      if (!outputs[k].is_list && (has_usual ? is_usual(outputs[k]) : k < other_outputs))
        row[outputs[k].name] = outputs[k].values.front();
    }
    for (const std::string& key : row.keys()) {
      if (std::ranges::count(table.headings, key) == 0) table.headings.push_back(key);
    }
  }
  for (const Value& row : rows) {
    std::vector<Value>& cells = table.rows.emplace_back();
    for (const std::string& key : table.headings) cells.push_back(row.has(key) ? row.at(key) : Value());
  }
}

void add_supply_figures(const OperatingPoint& point, const std::string& when, Results& results) {
  constexpr double free_air_density = 1.204;  // kg/m^3, at 20 degC and 101.325 kPa
  std::map<std::string, double> totals;
  for (const std::vector<BearingOutput>& outputs : point.outputs) {
    for (const BearingOutput& output : outputs) totals[output.name] += output.is_list ? 0 : output.values.front();
  }
  const double air = totals["mass_flow_kg_per_s"];
  if (air > 1e-12)
    results.figures.push_back({"air use", shown(air / free_air_density, "flow_m3_per_s"),
                               fmt::format("of free air, or {}, {}", shown(air, "flow_kg_per_s"), when), 45});
  if (totals["flow_m3_per_s"] > 1e-12)
    results.figures.push_back({"oil flow", shown(totals["flow_m3_per_s"], "flow_m3_per_s"), when, 45});
}

std::string describe_state(double speed, bool warm) {
  return (speed == 0 ? "at rest" : "at " + shown(to_rpm(speed), "speed_rpm", 4)) + (warm ? ", warm" : "");
}

void add_bearings_over_speed(const System& system, const std::vector<const OperatingPoint*>& points, Results& results) {
  for (size_t i = 0; i < system.bearings().size() && !points.empty(); ++i) {
    const std::string& name = system.bearings()[i].name();
    const Table& table = results.tables.emplace_back(table_over_speed(name, i, points));
    plot_if_changing(table, 1, {name + ": stiffness for slow motion", "speed (rpm)", "stiffness (N/m)"}, results);
    plot_if_changing(table, 1 + coefficients.size(),
                     {name + ": damping for slow motion", "speed (rpm)", "damping (N s/m)"}, results);
  }
}

}  // namespace whorl
