#include "output/csv.h"

#include <array>
#include <charconv>

#include <cmath>

#include "output/files.h"
#include "support/text.h"

namespace whorl {
namespace {

constexpr int spooled_digits = 10;

void append_number(double number, int digits, std::string& text) {
  std::array<char, 32> letters{};
  if (number == 0)
    text += '0';
  else if (std::isfinite(number))
    text.append(letters.data(),
                std::to_chars(letters.begin(), letters.end(), number, std::chars_format::general, digits).ptr);
}

std::string cell(const Value& value) {
  if (value.kind() == Value::Kind::null) return "";
  if (value.kind() != Value::Kind::text) {
    std::string text;
    append_number(value.number(), 15, text);
    return text;
  }
  // A spreadsheet would run text that starts like a formula.
  const std::string text = (value.text().find_first_of("=+-@") == 0 ? "'" : "") + value.text();
  return text.find_first_of(",;\"\n") == std::string::npos ? text : '"' + replace_all(text, "\"", "\"\"") + '"';
}

template <class Row>
void add_row(const Row& row, std::string& text) {
  for (size_t i = 0; i < row.size(); ++i) (text += i > 0 ? "," : "") += cell(row[i]);
  text += '\n';
}

}  // namespace

void write_csv(const Table& table, const std::filesystem::path& path) {
  std::string text;
  add_row(table.headings, text);
  for (const std::vector<Value>& row : table.rows) add_row(row, text);
  write_file(path, {text});
  const size_t rows = table.spool ? table.spool->rows() : 0;
  const size_t batch = 1 + 100000 / (1 + table.headings.size());
  for (size_t first = 0; first < rows; first += batch) {
    text.clear();
    size_t column = 0;
    for (const double value : table.spool->read(first, batch)) {
      append_number(value, spooled_digits, text);
      text += ++column % table.spool->columns() == 0 ? '\n' : ',';
    }
    write_file(path, {text}, true);
  }
}

}  // namespace whorl
