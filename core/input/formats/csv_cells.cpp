#include "input/formats/csv_cells.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "input/formats/foreign_files.h"
#include "input/limits.h"
#include "support/text.h"

namespace whorl {
namespace {

std::vector<std::string> cells_of(const std::string& line, char separator) {
  std::vector<std::string> cells(1);
  bool quoted = false;
  for (const char c : line) {
    if (separator == ' ' && (c == '[' || c == ']')) quoted = c == '[';
    if (c == '"') {
      quoted = !quoted;
    } else if (c == separator && !quoted) {
      cells.emplace_back();
    } else {
      cells.back() += c;
    }
  }
  for (std::string& cell : cells) cell = trim(replace_all(replace_all(cell, "\u00A0", " "), "−", "-"));
  if (separator == ' ') std::erase(cells, "");
  for (size_t i = cells.size(); separator == ' ' && i-- > 1;) {  // a unit belongs to the name before it
    if (!cells[i].starts_with('[') || cells[i - 1].ends_with(']')) continue;
    cells[i - 1] += cells[i];
    cells.erase(cells.begin() + i);
  }
  return cells;
}

/// "1,500" may be one and a half or fifteen hundred; "0,500", "1,5" and "1234,567" cannot be grouped digits.
bool could_be_thousands(std::string_view cell, char mark = ',') {
  if (cell.starts_with('-')) cell.remove_prefix(1);
  const size_t at = cell.find(mark);
  return at >= 1 && at <= 3 && cell.size() == at + 4 && cell[0] != '0' && cell.find_first_of("eE") == std::string::npos;
}

/// Rejects points that may be thousands separators, as they often are in a file with semicolons between cells. "2.000"
/// in the same column as "500" is rejected, unless another cell clearly has a decimal point.
void refuse_grouping_points(const std::vector<CsvRow>& rows, const std::vector<NumberColumn>& columns) {
  std::optional<InputError> error;
  for (const NumberColumn& column : columns) {
    bool has_whole = false;
    const CsvRow* suspect = nullptr;
    for (const CsvRow& row : rows) {
      const std::string cell = row.cell(column.index);
      if (cell.find('.') == std::string::npos)
        has_whole = has_whole || !cell.empty();
      else if (!could_be_thousands(cell, '.'))
        return;
      else if (cell.ends_with('0') && suspect == nullptr)
        suspect = &row;
    }
    if (has_whole && suspect != nullptr && !error)
      error.emplace(suspect->where,
                    fmt::format("the point in \"{}\" could mark decimals or thousands; write no thousands separator",
                                suspect->cell(column.index)));
  }
  if (error) throw InputError(*error);
}

size_t count_numbers(const CsvRow& row, const std::vector<NumberColumn>& columns) {
  return std::ranges::count_if(
      columns, [&](const NumberColumn& column) { return number_in_cell(row.cell(column.index)).has_value(); });
}

/// A note has no numbers in the columns, or has words in the first of them, as "Maximum, 900, 3000" does.
bool is_note(const CsvRow& row, const std::vector<NumberColumn>& columns) {
  const auto starts_as_number = [&](const NumberColumn& column) {
    return row.cell(column.index).find_first_of("0123456789+-.") == 0;
  };
  const std::string first = row.cell(columns.front().index);
  if (count_numbers(row, columns) == 0) return !std::ranges::all_of(columns, starts_as_number) || columns.size() == 1;
  return !first.empty() && !number_in_cell(first) && !starts_as_number(columns.front());
}

}  // namespace

CsvText::CsvText(const std::filesystem::path& path) : file(path.string()) {
  refuse_workbook(path);
  const std::string text = read_text_file(path);
  require_within(std::ranges::count(text, '\n'), max_table_rows, "rows", {path});
  lines = split(text, '\n');
  for (size_t i = 0; i < lines.size(); ++i) {
    const Location where{path, static_cast<int>(i + 1)};
    for (const char separator : {';', '\t', ','})
      require_within(std::ranges::count(lines[i], separator), max_row_cells, "cells in a row", where);
    require_within(lines[i].size(), 50 * max_row_cells, "characters in a row", where);
  }
}

bool CsvText::is_comment(size_t line) const {
  const std::string text = trim(lines[line]);
  return text.starts_with('#') && text.find_first_of(",;\t") != 1;  // a lone # heads a column of row numbers
}

CsvRow CsvText::row(size_t line, char separator) const {
  CsvRow row{Location{file, static_cast<int>(line + 1)}, cells_of(lines[line], separator)};
  row.width = row.cells.size();
  while (!row.cells.empty() && row.cells.back().empty()) row.cells.pop_back();
  return row;
}

std::vector<CsvRow> CsvText::rows_from(size_t line, char separator) const {
  std::vector<CsvRow> rows;
  for (; line < lines.size(); ++line) {
    if (CsvRow next = row(line, separator); !next.cells.empty() && !is_comment(line)) rows.push_back(std::move(next));
  }
  return rows;
}

std::optional<double> number_in_cell(const std::string& cell) { return parse_number(replace_all(cell, ",", ".")); }

void drop_notes(std::vector<CsvRow>& rows, const std::vector<NumberColumn>& columns, size_t width, Warnings& warnings) {
  if (rows.empty()) return;
  // A first row that looks like a note is an error in the data, which reading its cells will name.
  const auto note =
      std::find_if(rows.begin() + 1, rows.end(), [&](const CsvRow& row) { return is_note(row, columns); });
  for (auto row = note; row != rows.end(); ++row) {
    if (count_numbers(*row, columns) == columns.size())
      throw InputError(note->where,
                       fmt::format("{} is \"{}\"; expected a number, since the numbers go on in line {}",
                                   columns.front().name, note->cell(columns.front().index), row->where.line));
    if (count_numbers(*row, columns) + 1 == columns.size() && columns.size() > 1)
      warnings.add(row->where.text() + ": this row starts with words, and is skipped as a note");
  }
  rows.erase(note, rows.end());
  for (const CsvRow& row : rows) {
    const bool overflows =
        std::any_of(row.cells.begin() + std::min(width, row.cells.size()), row.cells.end(), holds_number);
    if (overflows || row.width <= columns.back().index)
      throw InputError(row.where, fmt::format("this row has {} cells under {} headings", row.cells.size(), width));
  }
}

CellReader::CellReader(const std::vector<CsvRow>& rows, const std::vector<NumberColumn>& columns, char separator) {
  if (separator == ';') refuse_grouping_points(rows, columns);
  for (const CsvRow& row : rows) {
    decimal_comma_ = decimal_comma_ || std::ranges::any_of(columns, [&](const NumberColumn& column) {
                       const std::string cell = row.cell(column.index);
                       return cell.find(',') != std::string::npos && !could_be_thousands(cell);
                     });
  }
}

double CellReader::number(const CsvRow& row, const NumberColumn& column) const {
  const std::string cell = row.cell(column.index);
  const auto reject = [&](const char* cause) {
    return InputError(row.where, fmt::format("{} is \"{}\"; {}", column.name, cell, cause));
  };
  if (cell.find(',') != std::string::npos && !decimal_comma_)
    throw reject("the comma could mark decimals or thousands; write a decimal point, and no thousands separator");
  if (cell.find('.') != std::string::npos && decimal_comma_)
    throw reject("other cells have a decimal comma, so this point could mark thousands");
  const std::optional<double> number = number_in_cell(cell);
  if (!number) throw reject("expected a number");
  if (!std::isfinite(*number)) throw reject("expected a finite number");
  return *number;
}

}  // namespace whorl
