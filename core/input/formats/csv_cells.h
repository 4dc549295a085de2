#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "support/errors.h"
#include "support/warnings.h"

/// The lines, cells and numbers of a text table. Nothing here knows what a column means.
namespace whorl {

struct CsvRow {
  Location where;
  std::vector<std::string> cells;  ///< without the empty ones at the end
  size_t width = 0;                ///< with them

  [[nodiscard]] std::string cell(size_t column) const { return column < cells.size() ? cells[column] : ""; }
};

struct CsvText {
  /// Throws InputError for a file that is no text, or is too large.
  explicit CsvText(const std::filesystem::path& path);

  [[nodiscard]] bool is_comment(size_t line) const;
  /// `separator` is a comma, a semicolon, a tab or a space. `line` counts from 0.
  [[nodiscard]] CsvRow row(size_t line, char separator) const;
  /// The rows from `line` on, without comments and empty ones.
  [[nodiscard]] std::vector<CsvRow> rows_from(size_t line, char separator) const;

  std::string file;
  std::vector<std::string> lines;
};

/// The number in a cell, with a comma read as a decimal mark.
std::optional<double> number_in_cell(const std::string& cell);
inline bool holds_number(const std::string& cell) { return number_in_cell(cell).has_value(); }

/// A column of numbers that a reader needs, with its name for messages.
struct NumberColumn {
  size_t index = 0;
  std::string name;
};

/// Removes the notes below the data. Throws InputError if the data go on below a note, or if a row's cells may have
/// slipped from under the `width` headings.
void drop_notes(std::vector<CsvRow>& rows, const std::vector<NumberColumn>& columns, size_t width, Warnings& warnings);

/// Decides whether a table's commas mark decimals, and refuses marks that could as well group thousands.
class CellReader {
 public:
  CellReader(const std::vector<CsvRow>& rows, const std::vector<NumberColumn>& columns, char separator);
  /// Throws InputError for a cell that holds no finite number.
  [[nodiscard]] double number(const CsvRow& row, const NumberColumn& column) const;

 private:
  bool decimal_comma_ = false;
};

}  // namespace whorl
