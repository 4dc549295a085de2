#include "output/csv.h"

#include <fmt/core.h>

#include <cmath>

#include "support/text.h"

namespace whorl {
namespace {

std::string cell(const Value& value) {
  if (value.kind() == Value::Kind::null) return "";
  if (value.kind() != Value::Kind::text)
    return std::isfinite(value.number()) ? fmt::format("{:.15g}", value.number() + 0.0) : "";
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

std::string to_csv(const Table& table) {
  std::string text;
  add_row(table.headings, text);
  for (const std::vector<Value>& row : table.rows) add_row(row, text);
  return text;
}

}  // namespace whorl
