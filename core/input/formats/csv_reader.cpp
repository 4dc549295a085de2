#include "input/formats/csv_reader.h"

#include <fmt/core.h>

#include <algorithm>

#include "input/formats/csv_cells.h"
#include "input/formats/csv_headings.h"
#include "input/units.h"
#include "input/variables.h"
#include "support/text.h"

namespace whorl {
namespace {

using Kinds = std::vector<Parameter::Kind>;

struct HeadedTable {
  CsvRow top;
  char separator = ',';
  std::vector<CsvHeading> headings{};
  std::vector<CsvRow> rows{};

  [[nodiscard]] long known_count() const {
    return std::ranges::count_if(headings, [](const CsvHeading& heading) { return heading.parameter != nullptr; });
  }
};

/// The headings are the first row that names two keys. A row that names one serves only where there is no such row,
/// since it is more often a line such as "Speed:, 3000" above the table.
HeadedTable find_headings(const CsvText& text, const Schema& schema, const Kinds& kinds, const char* example) {
  constexpr size_t searched_lines = 2000;
  std::optional<HeadedTable> weak;
  for (size_t line = 0; line < std::min(text.lines.size(), searched_lines); ++line) {
    for (const char separator : {';', '\t', ','}) {
      HeadedTable table{text.row(line, separator), separator};
      if (table.top.cells.size() < 2 || text.is_comment(line)) continue;
      for (const std::string& cell : table.top.cells) table.headings.push_back(read_heading(cell, schema, kinds));
      const auto is_firm = [](const CsvHeading& heading) { return heading.parameter != nullptr && !heading.is_loose; };
      if (table.known_count() > 1 && std::ranges::none_of(table.top.cells, holds_number)) return table;
      if (!weak && std::ranges::any_of(table.headings, is_firm)) weak = table;
    }
  }
  if (!weak) throw InputError({text.file, 1}, fmt::format("found no row of headings, such as: {}", example));
  return *weak;
}

void check_column_unit(const CsvHeading& heading, const Location& where) {
  try {
    if (!heading.unit.empty()) to_si(1, heading.unit, heading.parameter->unit);
  } catch (const UnitError& error) {
    throw InputError(where, fmt::format("the column \"{} [{}]\": {}", heading.name, heading.unit, error.what()));
  }
}

bool holds_words(const CsvHeading& heading) {
  return heading.parameter->kind == Parameter::Kind::text || heading.parameter->kind == Parameter::Kind::material;
}

/// Spreadsheets often give the units a row of their own. If the first row is one, this moves them into the headings.
void take_units_row(HeadedTable& table) {
  const auto starts_as_value = [](const std::string& cell) {
    return cell.starts_with('=') || (cell.find_first_of("0123456789") == 0 && !cell.starts_with("1/"));
  };
  if (table.rows.empty() || std::ranges::any_of(table.rows.front().cells, holds_number) ||
      std::ranges::any_of(table.rows.front().cells, starts_as_value))
    return;
  const CsvRow row = table.rows.front();
  table.rows.erase(table.rows.begin());
  for (size_t c = 0; c < table.headings.size(); ++c) {
    CsvHeading& heading = table.headings[c];
    const std::string cell = row.cell(c);
    const bool bracketed =
        (cell.starts_with('[') && cell.ends_with(']')) || (cell.starts_with('(') && cell.find(')') + 1 == cell.size());
    const std::string unit = bracketed ? trim(cell.substr(1, cell.size() - 2)) : cell;
    if (unit.empty() || unit == "-" || heading.parameter == nullptr || holds_words(heading)) continue;
    if (!heading.unit.empty() && lower_case(heading.unit) != lower_case(unit))
      throw InputError(row.where,
                       fmt::format("the column \"{}\" has two units, {} and {}", heading.name, heading.unit, unit));
    heading.unit = unit;
    check_column_unit(heading, row.where);
  }
}

/// Where two columns could mean the same key, a firm spelling wins. Two of equal standing are an error.
void settle_rivals(HeadedTable& table) {
  for (CsvHeading& heading : table.headings) {
    for (const CsvHeading& other : table.headings) {
      if (&other == &heading || heading.parameter == nullptr || other.parameter != heading.parameter) continue;
      if (heading.is_loose == other.is_loose)
        throw InputError(table.top.where, heading.name == other.name
                                              ? fmt::format("the column \"{}\" appears twice", heading.name)
                                              : fmt::format(R"(the columns "{}" and "{}" both mean {})", heading.name,
                                                            other.name, heading.parameter->name));
      if (heading.is_loose) heading.parameter = nullptr;
    }
  }
}

void warn_of_skipped_columns(const HeadedTable& table, const Schema& schema, Warnings& warnings) {
  std::vector<std::string> skipped;
  for (size_t c = 0; c < table.headings.size(); ++c) {
    const auto has_value = [&](const CsvRow& row) { return !row.cell(c).empty(); };
    if (table.headings[c].parameter != nullptr || std::ranges::none_of(table.rows, has_value)) continue;
    const std::optional<std::string> meaning = probable_meaning(table.headings[c].name, schema.keys());
    skipped.push_back(table.top.cells[c].empty() ? fmt::format("column {}, which has no heading", c + 1)
                      : meaning && table.headings[c].name.size() > 1
                          ? fmt::format(R"("{}" (did you mean "{}"?))", table.top.cells[c], *meaning)
                          : fmt::format("\"{}\"", table.top.cells[c]));
  }
  if (!skipped.empty())
    warnings.add(fmt::format("{}: these columns are not used: {}", table.top.where.text(), join(skipped)));
}

HeadedTable read_headed_table(const std::filesystem::path& path, const Schema& schema, const Kinds& kinds,
                              const char* example) {
  const CsvText text(path);
  HeadedTable table = find_headings(text, schema, kinds, example);
  settle_rivals(table);
  for (const CsvHeading& heading : table.headings) {
    if (heading.parameter != nullptr && !holds_words(heading)) check_column_unit(heading, table.top.where);
  }
  table.rows = text.rows_from(table.top.where.line, table.separator);
  take_units_row(table);
  if (table.rows.empty()) throw InputError(table.top.where, "the table has no rows under its headings");
  return table;
}

std::vector<NumberColumn> number_columns(const HeadedTable& table) {
  std::vector<NumberColumn> columns;
  for (size_t c = 0; c < table.headings.size(); ++c) {
    if (table.headings[c].parameter != nullptr && !holds_words(table.headings[c]))
      columns.push_back({c, table.headings[c].name});
  }
  if (columns.empty()) throw InputError(table.top.where, "none of these headings names a column of numbers");
  return columns;
}

double convert_cell(double number, const CsvHeading& heading, const Location& where) {
  const auto reject = [&](const std::string& cause) {
    return InputError(where, fmt::format("{} is {}; {}", heading.name, number, cause));
  };
  try {
    const double value = to_si(number, heading.unit, heading.parameter->unit);
    if (!heading.parameter->allows(value)) throw reject("expected " + heading.parameter->range_text());
    return value;
  } catch (const UnitError& error) {
    throw reject(error.what() + std::string("; a column's unit goes in its heading, as in \"speed [rpm]\""));
  }
}

/// A cell may also hold a quantity with a unit of its own, or an expression.
Node node_of_cell(const CsvRow& row, size_t column, const CsvHeading& heading, const CellReader& reader) {
  Node node = Node::of_text(row.cell(column), row.where);
  node.key = heading.parameter->name;
  const bool is_arithmetic =
      node.is_expression() && node.text.find_first_not_of("0123456789+-*/^.() ", 1) == std::string::npos;
  if (is_arithmetic && !heading.unit.empty() && !holds_words(heading)) {  // in the column's unit, as in a spreadsheet
    try {
      node.text = fmt::format("{} {}", Variables().to_si(node.text, "", {}), heading.unit);
    } catch (const UnitError& error) {
      throw InputError(row.where, fmt::format("{}: {}", heading.name, error.what()));
    }
    return node;
  }
  if (holds_words(heading) || node.text.find_first_not_of("0123456789+-.,eE") != std::string::npos) {
    if (!heading.unit.empty() && !holds_words(heading) &&
        node.text.find_first_not_of("0123456789/ ") == std::string::npos)
      node.text += " " + heading.unit;  // a fraction
    return node;
  }
  node.number = reader.number(row, {column, heading.name});
  node.text = fmt::format("{} {}", node.number, heading.unit);
  if (heading.unit.empty()) node.kind = Node::Kind::number;
  return node;
}

}  // namespace

std::vector<CsvColumn> read_csv_table(const std::filesystem::path& path, const Schema& schema, Warnings& warnings) {
  HeadedTable table = read_headed_table(path, schema, {Parameter::Kind::numbers}, "speed [rpm], kxx [N/um]");
  const std::vector<NumberColumn> wanted = number_columns(table);
  drop_notes(table.rows, wanted, table.headings.size(), warnings);
  warn_of_skipped_columns(table, schema, warnings);
  const CellReader reader(table.rows, wanted, table.separator);
  std::vector<CsvColumn> columns;
  columns.reserve(wanted.size());
  for (const NumberColumn& column : wanted) {
    const CsvHeading& heading = table.headings[column.index];
    columns.push_back({heading.parameter->name, {}, table.top.where, !heading.unit.empty()});
  }
  for (const CsvRow& row : table.rows) {
    for (size_t c = 0; c < wanted.size(); ++c)
      columns[c].values.push_back(
          convert_cell(reader.number(row, wanted[c]), table.headings[wanted[c].index], row.where));
  }
  return columns;
}

std::vector<Node> read_csv_rows(const std::filesystem::path& path, const Schema& schema, Warnings& warnings) {
  using enum Parameter::Kind;
  HeadedTable table =
      read_headed_table(path, schema, {number, integer, text, material}, "length [mm], outer diameter [mm]");
  const std::vector<NumberColumn> wanted = number_columns(table);
  const auto is_data = [&](const CsvRow& row) {
    const auto holds_value = [&](const NumberColumn& column) {
      return row.cell(column.index).find_first_of("0123456789.=") == 0;
    };
    const auto is_total = [](const std::string& cell) {
      return lower_case(cell) == "total" || lower_case(cell).starts_with("total length");
    };
    return std::ranges::any_of(wanted, holds_value) && std::ranges::none_of(row.cells, is_total) &&
           (row.cells.size() > 1 || number_in_cell(row.cells.front()));
  };
  while (table.rows.size() > 1 && !is_data(table.rows.back())) table.rows.pop_back();
  warn_of_skipped_columns(table, schema, warnings);
  const CellReader reader(table.rows, wanted, table.separator);
  std::vector<Node> tables;
  for (const CsvRow& row : table.rows) {
    if (std::any_of(row.cells.begin() + std::min(table.headings.size(), row.cells.size()), row.cells.end(),
                    holds_number))
      throw InputError(row.where,
                       fmt::format("this row has {} cells under {} headings", row.cells.size(), table.headings.size()));
    Node& node = tables.emplace_back();
    node.where = row.where;
    for (size_t c = 0; c < table.headings.size(); ++c) {
      if (table.headings[c].parameter != nullptr && !row.cell(c).empty() && row.cell(c) != "-")
        node.items.push_back(node_of_cell(row, c, table.headings[c], reader));
    }
  }
  return tables;
}

}  // namespace whorl
