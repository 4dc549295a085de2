#include "input/case/shaft_table.h"

#include <algorithm>

#include "input/case/case_schema.h"
#include "input/formats/csv_reader.h"
#include "support/text.h"

namespace whorl {
namespace {

std::vector<Node> sections_of(const Node& table, const std::filesystem::path& case_file) {
  const Node& file = *table.find("file");
  const std::filesystem::path path = case_file.parent_path() / file.text;
  if (std::error_code ignored; file.kind != Node::Kind::text || !std::filesystem::is_regular_file(path, ignored))
    throw InputError(file.where, "shaft.file: there is no file " + path.string());
  Warnings warnings;
  std::vector<Node> rows = read_csv_rows(path, case_schema("shaft"), warnings);
  rows.front().doubt = join(warnings.texts(), "; ");
  for (size_t i = 0; i < rows.size(); ++i) {
    for (Node item : table.items) {
      if (item.key == "name") item.text += "_" + std::to_string(i + 1);
      if (item.key != "file" && rows[i].find(item.key) == nullptr) rows[i].items.push_back(std::move(item));
    }
  }
  return rows;
}

}  // namespace

void include_shaft_tables(Node& root, const std::filesystem::path& case_file) {
  const auto list = std::ranges::find(root.items, "shaft", &Node::key);
  if (list == root.items.end() || list->kind != Node::Kind::list) return;
  std::vector<Node> tables;
  for (const Node& table : list->items) {
    if (table.find("file") == nullptr || tables.size() > max_sections)
      tables.push_back(table);
    else
      std::ranges::move(sections_of(table, case_file), std::back_inserter(tables));
  }
  list->items = std::move(tables);
}

}  // namespace whorl
