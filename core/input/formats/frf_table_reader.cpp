// Frequency response functions as tables of text, the way that instruments and spreadsheets write them.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "input/formats/csv_cells.h"
#include "input/formats/csv_headings.h"
#include "input/formats/frf_reader.h"
#include "input/formats/frf_units.h"
#include "input/units.h"
#include "support/motions.h"
#include "support/text.h"

namespace whorl {
namespace {

enum class FrfPart { frequency, real, imaginary, magnitude, phase, other };

struct FrfColumn {
  FrfPart part = FrfPart::other;
  std::pair<int, int> motions{-1, -1};  ///< response and reference
  std::string unit{};
  size_t index = 0;
};

/// A block of numbers, with the cells of the lines above it.
struct NumberSheet {
  std::vector<std::vector<std::string>> above;
  std::vector<CsvRow> rows;
  std::vector<size_t> numeric;  ///< the columns that hold numbers
  size_t width = 0;
  char separator = ',';
  Location where;  ///< of the last line above
};

std::vector<size_t> numeric_columns(const CsvRow& row) {
  std::vector<size_t> columns;
  for (size_t c = 0; c < row.cells.size(); ++c) {
    if (number_in_cell(row.cells[c])) columns.push_back(c);
  }
  return columns;
}

/// The block starts at a row of at least three numbers. One that also has words must be followed by two like it, or it
/// is a line such as "Range: 300 to 1500 Hz in 121 lines".
bool starts_block(const CsvText& text, size_t line, char separator) {
  const CsvRow row = text.row(line, separator);
  const std::vector<size_t> numeric = numeric_columns(row);
  if (numeric.size() < 3 || text.is_comment(line)) return false;
  if (numeric.size() == row.cells.size()) return true;
  return line + 2 < text.lines.size() && numeric_columns(text.row(line + 1, separator)) == numeric &&
         numeric_columns(text.row(line + 2, separator)) == numeric;
}

NumberSheet sheet_from(const CsvText& text, size_t first, char separator) {
  const CsvRow model = text.row(first, separator);
  NumberSheet sheet{{}, {}, numeric_columns(model), model.cells.size(), separator, {}};
  for (; first > 0 && !text.is_comment(first - 1); --first) {  // a row with bad cells is no heading
    const CsvRow before = text.row(first - 1, separator);
    const bool is_at_zero = number_in_cell(before.cell(sheet.numeric.front())) == 0.0;
    if (before.width != model.width || (numeric_columns(before).size() + 1 < sheet.numeric.size() && !is_at_zero))
      break;
  }
  sheet.where = {text.file, static_cast<int>(std::max<size_t>(first, 1))};
  sheet.rows = text.rows_from(first, separator);
  CsvText top = text;
  for (size_t i = 0; i < first; ++i) {
    top.lines[i].erase(0, top.lines[i].find_first_not_of("#% "));
    if (CsvRow row = top.row(i, separator); !row.cells.empty()) sheet.above.push_back(std::move(row.cells));
  }
  return sheet;
}

NumberSheet read_number_sheet(const std::filesystem::path& path) {
  const CsvText text(path);
  for (size_t line = 0; line < text.lines.size(); ++line) {
    for (const char separator : {';', '\t', ',', ' '}) {
      if (starts_block(text, line, separator)) return sheet_from(text, line, separator);
    }
  }
  throw InputError({path.string()}, "found no rows of at least three numbers");
}

constexpr const char* columns_advice =
    R"(name them in the case, as in columns = ["frequency [Hz]", "real [g/N]", "imaginary [g/N]"], )"
    R"(or with "magnitude [g/N]", "phase [deg]")";

/// Whorl's own headings end in their unit, as in "x_ry_real_m_per_n_m".
std::string unit_of_words(const std::vector<std::string>& words, size_t first) {
  std::string unit;
  for (size_t i = first; i < words.size(); ++i)
    unit += words[i] == "per" ? ")/(" : words[i] == "n" ? " N" : " " + words[i];
  return unit.empty() ? "" : "(" + replace_all(trim(unit), "( ", "(") + ")";
}

FrfColumn read_frf_heading(const std::string& heading, size_t index) {
  using enum FrfPart;
  static const std::map<std::string, FrfPart> parts{
      {"frequency", frequency}, {"freq", frequency},     {"f", frequency},
      {"hz", frequency},        {"real", real},          {"re", real},
      {"imaginary", imaginary}, {"imag", imaginary},     {"im", imaginary},
      {"magnitude", magnitude}, {"mag", magnitude},      {"amplitude", magnitude},
      {"abs", magnitude},       {"modulus", magnitude},  {"phase", phase},
      {"angle", phase},         {"frequenz", frequency}, {"realteil", real},
      {"ampl", magnitude},      {"amp", magnitude},      {"betrag", magnitude},
      {"arg", phase},           {"phi", phase}};
  const SplitHeading written = split_heading(heading);
  std::string name = written.name.starts_with('|') ? "magnitude" : lower_case(written.name);
  std::ranges::replace_if(
      name, [](char c) { return c < 'a' || c > 'z'; }, ' ');
  std::vector<std::string> words = split(name, ' ');
  std::erase(words, "");
  // "Frequency response, real" and "Re H(f)" are no frequencies.
  auto word = std::ranges::find_if(
      words, [](const std::string& text) { return parts.contains(text) && parts.at(text) != frequency; });
  if (word == words.end())
    word = std::ranges::find_if(words, [](const std::string& text) { return parts.contains(text); });
  if (word == words.end()) return {};
  FrfColumn column{.part = parts.at(*word), .index = index};
  const auto motion_of = [&](size_t i) {
    return static_cast<int>(std::ranges::find(motion_names, words[i]) - motion_names.begin());
  };
  if (word - words.begin() == 2 && motion_of(0) < 6 && motion_of(1) < 6) column.motions = {motion_of(0), motion_of(1)};
  if (written.has_brackets)
    column.unit = written.unit;
  else if (heading.find('_') != std::string::npos || words.back() == "hz" || words.back() == "deg")
    column.unit = *word == "hz" ? "Hz" : unit_of_words(words, word - words.begin() + 1);
  return column;
}

/// Headings may take two lines, with the units below the names.
std::vector<std::string> headings_above(const NumberSheet& sheet) {
  const auto fits = [&](const std::vector<std::string>& cells) {
    return sheet.separator == ' ' ? cells.size() == sheet.width : cells.size() > sheet.numeric.at(2);
  };
  if (sheet.above.empty() || !fits(sheet.above.back())) return {};
  std::vector<std::string> headings = sheet.above.back();
  const auto named = [](const std::vector<std::string>& cells) {
    return std::ranges::count_if(
        cells, [](const std::string& cell) { return read_frf_heading(cell, 0).part != FrfPart::other; });
  };
  if (named(headings) >= 3 || sheet.above.size() < 2 || !fits(sheet.above.end()[-2])) return headings;
  headings.resize(sheet.above.end()[-2].size());
  for (size_t i = 0; i < headings.size(); ++i) {
    const bool bracketed = headings[i].starts_with('[') || (headings[i].starts_with('(') && headings[i].ends_with(')'));
    headings[i] = sheet.above.end()[-2][i] + (bracketed ? headings[i] : "[" + headings[i] + "]");
  }
  return headings;
}

/// The case may name all columns, or only those of numbers.
std::vector<std::string> headings_given(const NumberSheet& sheet, const std::vector<std::string>& names) {
  if (names.size() > sheet.numeric.back() && names.size() <= sheet.width) return names;
  if (names.size() != sheet.numeric.size())
    throw InputError(sheet.where, fmt::format("it has {} columns, but the case names {}", sheet.width, names.size()));
  std::vector<std::string> headings(sheet.width);
  for (size_t i = 0; i < names.size(); ++i) headings[sheet.numeric[i]] = names[i];
  return headings;
}

/// The frequency and the two parts of each row. An accelerance that was divided by the squared frequency has no value
/// at 0 Hz, and that row is left out.
std::vector<std::array<double, 3>> values_of(const NumberSheet& sheet, const std::array<size_t, 3>& indices,
                                             Warnings& warnings) {
  std::vector<NumberColumn> columns;
  columns.reserve(indices.size());
  for (const size_t index : indices) columns.push_back({index, fmt::format("column {}", index + 1)});
  std::vector<CsvRow> rows = sheet.rows;
  const auto is_finite = [&](size_t index) {
    return std::isfinite(number_in_cell(rows.front().cell(index)).value_or(NAN));
  };
  if (number_in_cell(rows.front().cell(indices[0])) == 0.0 && !std::ranges::all_of(indices, is_finite))
    rows.erase(rows.begin());
  std::vector<NumberColumn> rising = columns;
  std::ranges::sort(rising, {}, &NumberColumn::index);
  drop_notes(rows, rising, sheet.width, warnings);
  const CellReader reader(rows, columns, sheet.separator);
  std::vector<std::array<double, 3>> values;
  values.reserve(rows.size());
  for (const CsvRow& row : rows)
    values.push_back({reader.number(row, columns[0]), reader.number(row, columns[1]), reader.number(row, columns[2])});
  return values;
}

double scale_of(const FrfColumn& column, const char* what, const std::string& unit, const Location& where) {
  try {
    if (!column.unit.empty()) return to_si(1, column.unit, unit);
  } catch (const UnitError& error) {
    throw InputError(where, fmt::format("the {} column: {}", what, error.what()));
  }
  throw InputError(where,
                   fmt::format("the {} column has no unit; to say what the columns are, {}", what, columns_advice));
}

Receptance function_of(const NumberSheet& sheet, const FrfColumn& frequency, const FrfColumn& first,
                       const FrfColumn& second, const FrfHints& hints, Warnings& warnings) {
  Receptance function{{0, first.motions.first}, {0, first.motions.second}};
  const std::string& written = hints.unit.empty() ? first.unit : hints.unit;
  const std::optional<FrfUnit> unit = parse_frf_unit(written, function);
  if (!unit) {
    throw InputError(
        sheet.where,
        fmt::format(R"({}; give unit, such as "m/N", "mm/s/N" or "g/N")",
                    written.empty() ? "it does not say whether it holds receptance, mobility or accelerance"
                                    : "\"" + written + "\" is no unit of motion over force"));
  }
  const bool polar = first.part == FrfPart::magnitude;
  if (!polar && hints.unit.empty() && !second.unit.empty() && second.unit != first.unit)
    throw InputError(sheet.where, "its real and imaginary parts have different units");
  const double rate = scale_of(frequency, "frequency", "rad/s", sheet.where);
  const double angle = polar ? scale_of(second, "phase", "rad", sheet.where) : 0;
  for (const auto& [at, leading, other] : values_of(sheet, {frequency.index, first.index, second.index}, warnings)) {
    if (polar && leading < 0)
      throw InputError(sheet.where, "a magnitude is negative; decibels cannot be read, as their reference is unknown");
    function.frequencies.push_back(rate * at);
    function.values.push_back(polar ? leading * std::exp(std::complex(0.0, angle * other))
                                    : std::complex(leading, other));
  }
  convert_to_receptance(*unit, function, sheet.where);
  return function;
}

}  // namespace

std::vector<Receptance> read_frf_table(const std::filesystem::path& path, const FrfHints& hints, Warnings& warnings) {
  using enum FrfPart;
  const NumberSheet sheet = read_number_sheet(path);
  const std::vector<std::string> headings =
      hints.columns.empty() ? headings_above(sheet) : headings_given(sheet, hints.columns);
  std::map<std::pair<std::pair<int, int>, FrfPart>, FrfColumn> columns;
  for (size_t i = 0; i < headings.size(); ++i) {
    const FrfColumn column = read_frf_heading(headings[i], i);
    if (column.part != other && !columns.emplace(std::pair(column.motions, column.part), column).second)
      throw InputError(sheet.where,
                       fmt::format(R"(two columns have the same meaning as "{}"; {}, with "skip" for those not wanted)",
                                   headings[i], columns_advice));
  }
  std::vector<Receptance> functions;
  const auto frequencies = columns.find({{-1, -1}, frequency});
  for (const auto& [key, column] : columns) {
    const auto partner = columns.find({column.motions, column.part == real ? imaginary : phase});
    const bool leads =
        column.part == real || (column.part == magnitude && !columns.contains({column.motions, imaginary}));
    if (leads && partner != columns.end() && frequencies != columns.end())
      functions.push_back(function_of(sheet, frequencies->second, column, partner->second, hints, warnings));
  }
  if (functions.empty())
    throw InputError(
        sheet.where,
        fmt::format("expected columns of frequency with real and imaginary parts, or with magnitude and phase; {}",
                    columns_advice));
  return functions;
}

}  // namespace whorl
