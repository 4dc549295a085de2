#include "analyses/frequency/measurements.h"

#include <fmt/core.h>

#include "analyses/frequency/receptance_checks.h"
#include "analyses/frequency/receptance_file.h"
#include "input/case/tables.h"
#include "structure/structure.h"

namespace whorl {

Schema measured_schema() {
  Schema s =
      receptance_file_schema("measured",
                             "A tap test at the tool tip, written as `[[analysis.measured]]`. `frf` shows it beside "
                             "the computed response, and `chatter` uses it in place of the model.");
  s.text("name", "Name of the measurement in the results.");
  s.choice("direction", {"x", "y", "z"},
           "Direction of the hammer and the sensor on the machine. In `frf` it may instead name the direction in a "
           "universal "
           "file that stands for the analysis's. The default is what the file says.");
  return s;
}

Schema spindle_schema() {
  Schema s = receptance_file_schema("spindle",
                                    "The receptances at the nose of a spindle, written as `[analysis.spindle]`. The "
                                    "rotor of the case is then only the tool.");
  s.text("probe", "Name of the probe at the end of the tool that the spindle holds.").required();
  s.integer("second_node",
            "Second node in a universal file. Whorl derives the rotational receptances from the functions at this node "
            "and at `node`.");
  s.number("spacing", "m", "Position of `second_node` along z, minus that of `node`.");
  s.number("stiffness", "N/m",
           "Radial stiffness of the joint between spindle and tool. By default the joint is radially rigid.")
      .above(0);
  s.number("tilt_stiffness", "N m/rad",
           "Tilt stiffness of the joint between spindle and tool. By default the joint is rigid in tilt.")
      .above(0);
  s.number("damping", "N s/m", "Radial damping of the joint between spindle and tool.").defaults_to("0").at_least(0);
  s.number("tilt_damping", "N m s/rad", "Tilt damping of the joint between spindle and tool.")
      .defaults_to("0")
      .at_least(0);
  return s;
}

namespace {

/// Derives the rotational receptances in the plane of `along` by first-order finite differences between two points a
/// distance s apart: L = N = (H12 - H11) / s and P = (H11 - 2 H12 + H22) / s^2.
void derive_rotations(const Fields& fields, const ReceptanceFile& file, int along, SpindleReceptances& spindle) {
  const int second = fields.integer("second_node");
  const Receptance* near = file.find(along, along, file.node, file.node);
  const Receptance* far = file.find(along, along, second, second);
  const Receptance* across = file.find(along, along, second, file.node);
  if (across == nullptr) across = file.find(along, along, file.node, second);
  if (near == nullptr) return;
  if (far == nullptr || across == nullptr || second == file.node)
    fields.fail("second_node",
                "the file needs the driving-point functions at both nodes, and a transfer function between them");
  if (fields.number("spacing") == 0) fields.fail("spacing", "expected the distance between the nodes");
  if (far->frequencies != near->frequencies || across->frequencies != near->frequencies)
    fields.fail("second_node", "the three functions must have the same frequencies");
  const double spacing = (along == motion::x ? 1 : -1) * fields.number("spacing");
  const int tilt = 3 - along;
  Receptance slope = *near;
  Receptance turn = *near;
  for (size_t i = 0; i < near->values.size(); ++i) {
    slope.values[i] = (across->values[i] - near->values[i]) / spacing;
    turn.values[i] = (near->values[i] - 2.0 * across->values[i] + far->values[i]) / (spacing * spacing);
  }
  spindle.functions.at(4 * along + tilt) = spindle.functions.at(4 * tilt + along) = slope;
  spindle.functions.at(5 * tilt) = turn;
}

/// Fills in missing functions by reciprocity (L = N), and copies a missing plane from the other one. The cross terms
/// change sign in the copy, since ry is dx/dz but rx is -dy/dz.
void complete_functions(const Fields& fields, SpindleReceptances& spindle, Warnings& warnings) {
  const auto entry = [&](int row, int column) -> Receptance& { return spindle.functions.at(4 * row + column); };
  for (const int along : {0, 1}) {
    const int tilt = 3 - along;
    if (entry(along, tilt).values.empty()) entry(along, tilt) = entry(tilt, along);
    if (entry(tilt, along).values.empty()) entry(tilt, along) = entry(along, tilt);
  }
  for (const int along : {0, 1}) {
    const int tilt = 3 - along;
    if (entry(along, along).values.empty()) {
      warnings.add("the spindle's file has data for only one plane; the other plane is assumed to be the same");
      for (const auto& [row, column] : {std::pair(along, along), {along, tilt}, {tilt, along}, {tilt, tilt}}) {
        entry(row, column) = entry(row ^ 1, column ^ 1);
        for (Complex& value : entry(row, column).values) value *= row == column ? 1 : -1;
      }
    }
    if (entry(along, along).values.empty() || entry(along, tilt).values.empty() || entry(tilt, tilt).values.empty())
      fields.fail(
          "file",
          "a tool needs the spindle's receptances in both shift and tilt (H, L or N, and P); give those, or "
          "second_node and spacing. For chatter, a plain tap test at the tool tip goes in [[analysis.measured]]");
  }
}

}  // namespace

void add_measurement_keys(Schema& schema) {
  schema.other("spindle",
               "The `[analysis.spindle]` table. It treats the rotor as a tool, and couples it to spindle receptances "
               "from a file.");
  schema.parts.push_back(spindle_schema());

  schema.other("measured", "Any number of `[[analysis.measured]]` tables.");
  schema.parts.push_back(measured_schema());
}

std::vector<Measurement> read_measurements(const Fields& fields, const Model& model, int motion, Warnings& warnings) {
  std::vector<Measurement> measurements;
  for (const Fields& table : fields_of_tables(fields, measured_schema())) {
    const ReceptanceFile file(table, model, warnings);
    const int named = table.has("direction") ? table.text("direction").front() - 'x' : motion;
    const Receptance* function =
        named == motion && table.has("direction") ? file.find_tap(motion) : file.find(named, named);
    // Another direction than the analysis's can only be a label in the file.
    if (named != motion && (function == nullptr || function->response.motion != named))
      table.fail(
          "direction",
          fmt::format("the force of this analysis is along {}, and the file has no function that is labelled {}; "
                      "compare the tap test in an analysis of its own direction",
                      motion_names.at(motion), motion_names.at(named)));
    if (function == nullptr)
      table.fail("file", fmt::format("it has no driving-point function along {}", motion_names.at(motion)));
    measurements.push_back(
        {table.has("name") ? table.text("name") : fmt::format("measured{}", measurements.size() + 1), *function});
  }
  return measurements;
}

std::optional<SpindleReceptances> read_spindle(const Fields& fields, const Model& model, Warnings& warnings) {
  if (!fields.has("spindle")) return std::nullopt;
  const Fields table(spindle_schema(), fields.node("spindle"), fields.path_of("spindle"));
  SpindleReceptances spindle{.probe = read_part(table, "probe", names_of(model.probes), "probe"),
                             .stiffness = {table.optional_number("stiffness").value_or(HUGE_VAL),
                                           table.optional_number("tilt_stiffness").value_or(HUGE_VAL)},
                             .damping = {table.number("damping"), table.number("tilt_damping")}};
  for (const std::string prefix : {"", "tilt_"}) {
    if (table.given(prefix + "damping") && !table.has(prefix + "stiffness"))
      table.fail(prefix + "damping", "a rigid joint has no damping; give " + prefix + "stiffness too");
  }
  const ReceptanceFile file(table, model, warnings);
  for (size_t k = 0; k < spindle.functions.size(); ++k) {
    if (const Receptance* function = file.find(lateral_motions.at(k / 4), lateral_motions.at(k % 4)))
      spindle.functions.at(k) = *function;
  }
  for (const int along : {motion::x, motion::y}) {
    if (table.has("second_node") || table.has("spacing")) derive_rotations(table, file, along, spindle);
  }
  complete_functions(table, spindle, warnings);
  check_tool_side(spindle, model, warnings);
  return spindle;
}

std::array<double, 2> range_of(const SpindleReceptances& spindle) {
  std::array range{0.0, HUGE_VAL};
  for (const Receptance& function : spindle.functions) {
    if (!function.values.empty())
      range = {std::max(range[0], function.frequencies.front()), std::min(range[1], function.frequencies.back())};
  }
  return range;
}

Matrix probe_loads(const Structure& structure, size_t probe, std::span<const int> motions,
                   const std::optional<SpindleReceptances>& spindle) {
  std::vector<int> rows;
  for (const int motion : motions) rows.push_back(6 * structure.probe_stations[probe] + motion);
  for (size_t k = 0; spindle && k < lateral_motions.size(); ++k)
    rows.push_back(6 * structure.probe_stations[spindle->probe] + lateral_motions.at(k));
  return structure.unit_loads(rows);
}

double solvable_frequency(const Structure& structure, double frequency,
                          const std::optional<SpindleReceptances>& spindle) {
  return spindle ? std::max(frequency, 1e-3 * std::sqrt(structure.shift)) : frequency;
}

}  // namespace whorl
