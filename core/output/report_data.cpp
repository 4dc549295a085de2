#include "output/report_data.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "results/display.h"
#include "support/text.h"

namespace whorl {
namespace {

/// Six figures are more than a plot can show, and keep the file small.
Value rounded_list(const std::vector<double>& values, const DisplayUnit& unit) {
  Value list = Value::list();
  for (const double value : values) {
    list.push_back(to_figures(unit(value), 6));
  }
  return list;
}

/// Changes the unit in the brackets at the end of a label to the preferred one, and returns the conversion.
DisplayUnit convert_label(std::string& label, bool in_inches) {
  const size_t open = label.rfind(" (");
  if (open == std::string::npos || !label.ends_with(')')) return {};
  const std::string metric = label.substr(open + 2, label.find_first_of(",)", open) - open - 2);
  DisplayUnit unit = preferred_unit(metric, in_inches);
  label.replace(open + 2, metric.size(), unit.name);
  return unit;
}

DisplayUnit column_unit(const std::string& key, bool in_inches, std::string& label) {
  KeyDisplay display = display_of(key);
  const DisplayUnit preferred = preferred_unit(display.unit.name, in_inches);
  display.unit = {preferred.name, preferred.factor * display.unit.factor, preferred(display.unit.offset)};
  label = display.label();
  return display.unit;
}

std::string cell_text(const Value& cell, const DisplayUnit& unit) {
  if (cell.kind() == Value::Kind::text || cell.kind() == Value::Kind::null) return cell.text();
  if (cell.kind() == Value::Kind::flag) return cell.number() != 0 ? "yes" : "no";
  if (cell.kind() == Value::Kind::integer && unit.factor == 1) return fmt::format("{:.0f}", cell.number());
  const double value = unit(cell.number());
  if (std::isinf(value)) return "unlimited";
  return std::isnan(value) ? "" : is_round_off(value / 10, unit.name) ? "0" : with_figures(value, 4);
}

bool is_flat(const Curve& curve) {
  return std::ranges::none_of(curve.y, [](double y) { return std::abs(y) > 1e-9; });
}

}  // namespace

Value table_for_report(const Table& table, bool in_inches) {
  std::vector<std::string> labels(table.headings.size());
  std::vector<DisplayUnit> units;
  std::vector<size_t> columns;
  for (size_t c = 0; c < table.headings.size(); ++c) {
    units.push_back(column_unit(table.headings[c], in_inches, labels[c]));
    const auto is_filled = [&](const std::vector<Value>& row) { return !cell_text(row.at(c), units[c]).empty(); };
    if (table.headings[c] != "residual" && std::ranges::any_of(table.rows, is_filled)) columns.push_back(c);
  }
  Value value;
  value["name"] = replace_all(table.name, "_", " ");
  value["headings"] = Value::list();
  for (const size_t c : columns) value["headings"].push_back(labels[c]);
  value["rows"] = Value::list();
  for (const std::vector<Value>& row : table.rows) {
    std::string label;
    const DisplayUnit own = table.has_keys_in_rows ? column_unit(row.front().text(), in_inches, label) : DisplayUnit();
    Value cells = Value::list();
    for (const size_t c : columns)
      cells.push_back(!table.has_keys_in_rows ? cell_text(row[c], units[c]) : c == 0 ? label : cell_text(row[c], own));
    value["rows"].push_back(std::move(cells));
  }
  return value;
}

Value plot_for_report(const Plot& plot, bool in_inches) {
  constexpr std::array styles{"line", "thin", "dashed", "markers", "area", "dots"};
  const bool is_map = !plot.map.empty();
  const bool is_picture = plot.x_label.empty() && plot.y_label.empty();
  if (is_map ? is_flat({.y = plot.map}) : std::ranges::all_of(plot.curves, is_flat)) return {};
  std::array labels{plot.x_label, plot.y_label, plot.title};
  const std::array units{convert_label(labels[0], in_inches), convert_label(labels[1], in_inches),
                         is_map ? convert_label(labels[2], in_inches) : DisplayUnit()};
  Value value;
  value["title"] = in_preferred_units(labels[2], in_inches);
  value["xLabel"] = labels[0];
  value["yLabel"] = labels[1];
  value["logarithmic"] = plot.logarithmic;
  value["logarithmicX"] = plot.logarithmic_x;
  value["trueToScale"] = plot.true_to_scale;
  value["small"] = plot.small;
  value["isDetail"] = plot.is_detail;
  value["workingRange"] = Value::list(plot.working_range);
  value["map"] = rounded_list(plot.map, units[2]);
  value["curves"] = Value::list();
  for (const Curve& curve : plot.curves) {
    if (!is_map && !is_picture && curve.style == Curve::Style::line && is_flat(curve)) continue;
    Value item;
    item["name"] = in_preferred_units(replace_all(curve.name, "_", " "), in_inches);
    item["style"] = styles.at(static_cast<size_t>(curve.style));
    item["colour"] = curve.colour;
    item["x"] = rounded_list(curve.x, units[0]);
    item["y"] = rounded_list(curve.y, units[1]);
    item["notes"] = Value::list(curve.notes);
    value["curves"].push_back(std::move(item));
  }
  return value;
}

Value whirl_for_report(const WhirlShape& shape, bool in_inches) {
  Value value;
  value["title"] = in_preferred_units(shape.title, in_inches);
  value["stations"] = Value::list();
  const auto thousandths = [](double part) { return std::round(1e3 * part) / 1e3; };
  for (const auto& [body, z, radius, x, y] : shape.stations) {
    value["stations"].push_back(rounded_list({static_cast<double>(body), z, radius, thousandths(x.real()),
                                              thousandths(x.imag()), thousandths(y.real()), thousandths(y.imag())},
                                             {}));
  }
  return value;
}

}  // namespace whorl
