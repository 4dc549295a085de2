// The `sweep` analysis: another analysis, repeated over values of the case's keys.
#include <fmt/core.h>

#include <cmath>

#include "analyses/common/model_description.h"
#include "input/case/overrides.h"
#include "input/case/tables.h"
#include "results/display.h"
#include "study/registry.h"
#include "study/review/requirements.h"
#include "study/study.h"
#include "study/sweep_grid.h"
#include "support/interrupt.h"
#include "support/text.h"

namespace whorl {
namespace {

struct SweepSettings {
  std::string analysis;
  SweepGrid grid;
  std::vector<std::string> results;
  std::string goal;
  double sense = 1;  ///< -1 to minimise
  Case original;
  Engine* engine;

  [[nodiscard]] Case case_at(size_t point) const { return {grid.case_at(original.root, point), original.file}; }
};

using Row = CaseOutcome;

std::string status_of_row(const Row& row) {
  if (!row.failure.empty()) return "failed";
  if (row.results.has("equilibrium")) return row.results.at("equilibrium").text();
  const bool ended_early = row.results.has("outcome") && row.results.at("outcome").text() != "finished";
  return ended_early ? row.results.at("outcome").text() : "ok";
}

/// How far a result that the point lacks was sought, such as the onset of a stable rotor; NaN if that says nothing.
double sought_up_to(const Row& row, const std::string& path) {
  const auto key = std::ranges::find(row.sought_keys, key_sought_for(path));
  return key != row.sought_keys.end() ? row.sought_values[key - row.sought_keys.begin()] : NAN;
}

/// Every number in a result by its path, such as "modes.0.frequency_hz".
void flatten(const Value& value, const std::string& path, std::map<std::string, double>& numbers,
             std::vector<std::string>& order) {
  if (value.kind() == Value::Kind::number || value.kind() == Value::Kind::integer ||
      value.kind() == Value::Kind::flag) {
    numbers[path] = value.number();
    order.push_back(path);
  }
  for (size_t i = 0; i < value.items().size(); ++i) {
    flatten(value.at(i),
            (path.empty() ? "" : path + ".") + (value.keys().empty() ? std::to_string(i) : value.keys()[i]), numbers,
            order);
  }
}

/// One result over all points; NaN where a point lacks it.
struct Column {
  std::string path;
  std::vector<double> values;
};

/// Those asked for, or else the first that change.
std::vector<Column> columns_of(const SweepSettings& settings, const std::vector<Row>& rows) {
  constexpr size_t max_unasked = 40;
  std::vector<std::map<std::string, double>> numbers(rows.size());
  std::vector<std::string> known;
  for (size_t point = 0; point < rows.size(); ++point) {
    std::vector<std::string> order;
    flatten(rows[point].results, "", numbers[point], order);
    if (order.size() > known.size()) known = order;
  }
  std::vector<std::string> paths = settings.results;
  if (!settings.goal.empty() && std::ranges::count(paths, settings.goal) == 0)
    paths.insert(paths.begin(), settings.goal);
  const size_t asked = paths.size();
  if (settings.results.empty())
    std::ranges::copy_if(known, std::back_inserter(paths),
                         [&](const std::string& path) { return path != settings.goal && !path.ends_with("residual"); });
  std::vector<Column> columns;
  for (size_t i = 0; i < paths.size() && columns.size() < std::max(asked, max_unasked); ++i) {
    Column column{paths[i], {}};
    std::vector<double> present;
    for (const auto& point : numbers) {
      column.values.push_back(point.contains(column.path) ? point.at(column.path) : NAN);
      if (point.contains(column.path)) present.push_back(column.values.back());
    }
    const auto was_sought = [&](const Row& row) { return !std::isnan(sought_up_to(row, column.path)); };
    if (i < asked && present.empty() && std::ranges::none_of(rows, was_sought)) {
      known.resize(std::min<size_t>(known.size(), 120));
      throw SolveError(fmt::format("no point of \"{}\" has a result \"{}\"; {}", settings.analysis, column.path,
                                   suggest(column.path, known)));
    }
    if (i < asked || std::ranges::max(present) - std::ranges::min(present) > 1e-9 * std::abs(present.front()))
      columns.push_back(std::move(column));
  }
  return columns;
}

std::string label_of(const SweepAxis& axis) {
  const std::string words = words_for_key(axis.key);
  return axis.unit.empty() ? words : words + " (" + axis.unit + ")";
}

/// Curves over the first key; a map, if there is just one other and it has many values.
Plot plot_of(const SweepGrid& grid, Column column) {
  const KeyDisplay display = display_of(column.path);
  std::ranges::transform(column.values, column.values.begin(), display.unit);
  const std::vector<SweepAxis>& axes = grid.axes();
  Plot plot{display.words, label_of(axes[0]), display.label()};
  if (axes.size() == 2 && axes[1].numbers.size() > 8 && !axes[0].numbers.empty()) {
    plot.title = display.label();
    plot.y_label = label_of(axes[1]);
    plot.curves = {{.x = axes[0].numbers, .y = axes[1].numbers}};
    plot.map = column.values;
    return plot;
  }
  for (size_t point = 0; point < grid.size(); ++point) {
    const size_t index = grid.index_on(0, point);
    if (index == 0) {
      std::vector<std::string> others;
      for (size_t axis = 1; axis < axes.size(); ++axis) others.push_back(axes[axis].text(grid.index_on(axis, point)));
      plot.curves.push_back({join(others), axes[0].numbers.empty() ? Curve::Style::markers : Curve::Style::line,
                             static_cast<int>(plot.curves.size())});
    }
    plot.curves.back().add(axes[0].numbers.empty() ? static_cast<double>(index + 1) : axes[0].numbers[index],
                           column.values[point]);
    plot.curves.back().notes.push_back(grid.describe(point));
  }
  return plot;
}

Value parameters_at(const SweepGrid& grid, size_t point) {
  Value parameters;
  for (size_t k = 0; k < grid.axes().size(); ++k) {
    const SweepAxis& axis = grid.axes()[k];
    const size_t index = grid.index_on(k, point);
    parameters[axis.key] =
        axis.unit.empty() && !axis.numbers.empty() ? Value(axis.numbers[index]) : Value(axis.text(index));
  }
  return parameters;
}

void add_rows(const SweepGrid& grid, const std::vector<Row>& rows, const std::vector<Column>& columns,
              const Warnings& of_model, Results& results) {
  Table table{"sweep"};
  for (const SweepAxis& axis : grid.axes())
    table.headings.push_back(axis.unit.empty() ? axis.key : axis.key + "_" + axis.unit);
  table.headings.emplace_back("status");
  for (const Column& column : columns) table.headings.push_back(column.path);
  results.summary["rows"] = Value::list();
  for (size_t point = 0; point < rows.size(); ++point) {
    const Row& row = rows[point];
    const std::string status = status_of_row(row);
    std::vector<Value>& cells = table.rows.emplace_back();
    for (size_t k = 0; k < grid.axes().size(); ++k) {
      const SweepAxis& axis = grid.axes()[k];
      cells.push_back(axis.numbers.empty() ? Value(axis.text(grid.index_on(k, point)))
                                           : Value(axis.numbers[grid.index_on(k, point)]));
    }
    cells.emplace_back(status);
    for (const Column& column : columns) cells.emplace_back(column.values[point]);

    Value value;
    value["parameters"] = parameters_at(grid, point);
    value["status"] = status;
    if (!row.failure.empty()) value["error"] = row.failure;
    value["warnings"] = Value::list(row.warnings.texts());
    value["results"] = row.results;
    results.summary["rows"].push_back(std::move(value));
    results.warnings.merge(row.warnings.without(of_model), "first with " + grid.describe(point) + ": ");
  }
  results.tables.push_back(std::move(table));
}

/// Among the points that ran to their end. A result that was sought and not found counts as the end of that search.
void add_best(const SweepSettings& settings, const std::vector<Row>& rows, const Column& goal, Results& results) {
  std::vector<double> ranked = goal.values;
  for (size_t i = 0; i < rows.size(); ++i) {
    if (std::isnan(ranked[i])) ranked[i] = sought_up_to(rows[i], goal.path);
    if (status_of_row(rows[i]) != "ok") ranked[i] = NAN;
  }
  const auto best = std::ranges::max_element(
      ranked, {}, [&](double value) { return std::isnan(value) ? -HUGE_VAL : settings.sense * value; });
  if (std::isnan(*best))
    return results.warnings.add(fmt::format("no point with the status \"ok\" has {}, so none is the best", goal.path));
  const auto point = static_cast<size_t>(best - ranked.begin());
  const std::string above = std::isnan(goal.values[point]) ? "above " : "";
  Value& value = results.summary["best"];
  value["row"] = point;
  value["parameters"] = parameters_at(settings.grid, point);
  value["value"] = *best;
  std::vector<std::string> values;
  for (size_t k = 0; k < settings.grid.axes().size(); ++k) {
    SweepAxis axis = settings.grid.axes()[k];
    axis.unit.clear();
    values.push_back(label_of(axis) + " " + axis.text(settings.grid.index_on(k, point)));
  }
  const std::string best_of = (settings.sense > 0 ? "largest " : "least ") + display_of(goal.path).words;
  results.headlines.push_back(
      fmt::format("the {} is {}, with {}", best_of, above + shown(*best, goal.path, 4), join(values)));
  results.figures.push_back({best_of, above + shown(*best, goal.path), "with " + join(values), 55, "best.value"});
  for (size_t k = 0; k < settings.grid.axes().size(); ++k) {
    const SweepAxis& axis = settings.grid.axes()[k];
    const size_t index = settings.grid.index_on(k, point);
    if (axis.numbers.size() > 2 && (index == 0 || index + 1 == axis.numbers.size())) {
      results.headlines.push_back("that is at an end of the range of " + label_of(axis));
      results.figures.back().remark += ", at an end of its range";
    }
  }
}

/// A few alternatives that have no order, such as types of bearing, are each a headline.
void add_alternatives(const SweepGrid& grid, const std::vector<Row>& rows, const Column& column, Results& results) {
  constexpr size_t most = 6;
  if (grid.axes().size() > 1 || !grid.axes()[0].numbers.empty() || rows.size() > most) return;
  for (size_t i = 0; i < rows.size(); ++i) {
    const SweepAxis& axis = grid.axes()[0];
    const std::string value = !rows[i].failure.empty()       ? "failed"
                              : std::isnan(column.values[i]) ? "none found"
                                                             : shown(column.values[i], column.path);
    results.figures.push_back({axis.values[i].kind != Node::Kind::flag
                                   ? axis.text(i)
                                   : (axis.text(i) == "true" ? "with " : "without ") + label_of(axis),
                               value, display_of(column.path).words, 10});
  }
}

Results run_sweep(System& system, const SweepSettings& settings) {
  constexpr size_t max_plots = 6;
  const InterruptGuard guard(system.workers().rank() == 0);
  const std::vector<Row> rows = settings.engine->run_each(
      settings.grid.size(), [&](size_t point) { return settings.case_at(point); }, settings.analysis);

  Results results;
  const auto failed = [](const Row& row) { return !row.failure.empty(); };
  const auto failures = static_cast<size_t>(std::ranges::count_if(rows, failed));
  if (failures > 0) {
    const auto first = std::ranges::find_if(rows, failed);
    const std::string text = fmt::format("{} of {} points failed; the first, with {}: {}", failures, rows.size(),
                                         settings.grid.describe(first - rows.begin()), first->failure);
    if (failures == rows.size()) throw SolveError(text);
    results.warnings.add(text);
  }
  results.headlines.push_back(fmt::format("{} points of \"{}\"", rows.size(), settings.analysis));
  const std::vector<Column> columns = columns_of(settings, rows);
  add_rows(settings.grid, rows, columns, describe_model(system).warnings, results);
  if (!settings.results.empty()) add_alternatives(settings.grid, rows, columns.front(), results);
  results.summary["best"] = Value();
  if (!settings.goal.empty())
    add_best(settings, rows, *std::ranges::find(columns, settings.goal, &Column::path), results);
  for (size_t i = 0; i < columns.size() && i < std::max(max_plots, settings.results.size() + 1); ++i)
    results.plots.push_back(plot_of(settings.grid, columns[i]));
  return results;
}

/// A bad value spoils only its own point, but a mistake that spoils the first, the middle and the last is bad input.
void check_points(const SweepSettings& settings) {
  const size_t last = settings.grid.size() - 1;
  for (const size_t point : {last / 2, last}) {
    try {
      return check_without_meshing(settings.case_at(point).with_only(settings.analysis), *settings.engine);
    } catch (const InputError&) {
      continue;
    }
  }
  check_without_meshing(settings.case_at(0).with_only(settings.analysis), *settings.engine);
}

Job prepare_sweep(const Fields& fields, const CaseContext& context) {
  const std::vector<NamedTable> analyses = tables_of(context.root, "analysis");
  const NamedTable& repeated = analyses[read_part(fields, "analysis", names_of(analyses), "analysis")];
  if (const Node* type = repeated.table->find("type"); type != nullptr && lower_case(type->text) == "sweep") {
    fields.fail("analysis", "a sweep cannot repeat a sweep; give one sweep several parameters");
  }
  if (const Node* type = repeated.table->find("type"); type != nullptr && is_design_study(lower_case(type->text)))
    fields.fail("analysis", "a sweep cannot repeat a study of many designs; run the case several times with --set");
  if (fields.has("maximise") && fields.has("minimise")) fields.fail("minimise", "give either maximise or minimise");
  const char* goal = fields.has("minimise") ? "minimise" : "maximise";
  const SweepSettings settings{repeated.name,
                               SweepGrid(fields, "parameters"),
                               fields.has("results") ? fields.words("results") : std::vector<std::string>(),
                               fields.has(goal) ? fields.text(goal) : "",
                               fields.has("minimise") ? -1.0 : 1.0,
                               context.written,
                               &context.engine};
  check_points(settings);
  return {.run = [settings](System& system) { return run_sweep(system, settings); }};
}

}  // namespace

AnalysisType sweep_analysis() {
  Schema schema =
      analysis_schema("sweep", "Repeats another analysis for every combination of values of the case's keys.");
  schema.text("analysis", "The name of the analysis to repeat.").required();
  schema
      .other("parameters",
             "The keys to vary, written as for `--set`, each with a list or a range of values. Keys joined by commas "
             "take the same value. A value may be a whole table, which a key `label` names.")
      .required();
  schema.add(Parameter::Kind::choices, "results", "",
             "The results to tabulate and plot, such as `\"modes.0.frequency_hz\"`. The default is the first results "
             "that change.");
  schema.text("maximise", "The result whose largest value marks the best point.");
  schema.text("minimise", "The result whose least value marks the best point.");
  return {.schema = schema, .prepare = prepare_sweep, .needs_rotor = false};
}

}  // namespace whorl
