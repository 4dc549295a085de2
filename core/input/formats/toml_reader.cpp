#include "input/formats/toml_reader.h"

#include <toml++/toml.h>

#include <algorithm>

#include "input/limits.h"
#include "support/text.h"

namespace whorl {
namespace {

/// Checks the size and nesting depth of the text before it is parsed. The parser recurses once for each part of a
/// dotted key and keeps all that it reads, so it could exhaust the stack or the memory.
void refuse_excess(const std::string& text, const std::string& file) {
  Location where{file, 1};
  size_t dots = 0;
  size_t values = 0;
  bool comment = false;
  bool quoted = false;  // a quote on this line may hide what looks like a comment
  for (const char c : text) {
    quoted = c != '\n' && (quoted || c == '"' || c == '\'');
    comment = c != '\n' && (comment || (c == '#' && !quoted));
    if (c == '\n') ++where.line;
    if (c == '\n' || c == ',' || c == '=') dots = 0;
    if (c == '.' && !comment) require_within(++dots, deepest_nesting, "levels of nesting", where);
    if (c == ',' || c == '=' || c == '[' || c == '.') require_within(++values / 2, max_file_values, "values", where);
  }
}

Node convert(const toml::node& source, const Location& origin, bool with_lines, size_t depth = 0) {
  Node node;
  node.where = {origin.file, with_lines ? static_cast<int>(source.source().begin.line) : 0};
  require_within(depth, deepest_nesting, "levels of nesting", node.where);
  if (const auto* table = source.as_table()) {
    require_within(table->size(), max_table_keys, "keys in a table", node.where);
    // The library keeps keys in alphabetical order; a case keeps them as they were written.
    std::vector<std::pair<std::string_view, const toml::node*>> entries;
    for (const auto& [key, value] : *table) entries.emplace_back(key.str(), &value);
    std::ranges::stable_sort(entries, {}, [](const auto& entry) {
      return std::pair(entry.second->source().begin.line, entry.second->source().begin.column);
    });
    for (const auto& [key, value] : entries) {
      node.items.push_back(convert(*value, origin, with_lines, depth + 1));
      node.items.back().key = key;
    }
  } else if (const auto* list = source.as_array()) {
    node.kind = Node::Kind::list;
    for (const auto& item : *list) node.items.push_back(convert(item, origin, with_lines, depth + 1));
  } else if (const auto* text = source.as_string()) {
    node.kind = Node::Kind::text;
    node.text = text->get();
  } else if (const auto* flag = source.as_boolean()) {
    node.kind = Node::Kind::flag;
    node.number = flag->get() ? 1 : 0;
  } else if (const auto* integer = source.as_integer()) {
    node.kind = Node::Kind::number;
    node.number = static_cast<double>(integer->get());
  } else if (const auto* number = source.as_floating_point()) {
    node.kind = Node::Kind::number;
    node.number = number->get();
  } else {
    throw InputError(node.where, "no key takes a date or time; put it in quotes");
  }
  return node;
}

}  // namespace

Node read_toml(const std::string& text, const std::string& file) {
  refuse_excess(text, file);
  try {
    return convert(toml::parse(text), {file}, true);
  } catch (const toml::parse_error& error) {
    const size_t line = error.source().begin.line;
    const std::vector<std::string> lines = split(text, '\n');
    const std::string written = line >= 1 && line <= lines.size() ? trim(lines[line - 1]).substr(0, 100) : "";
    const bool unquoted = written.find('=') != std::string::npos && written.find('"') == std::string::npos;
    throw InputError({file, static_cast<int>(line)},
                     "`" + written + "` is not valid TOML. " + std::string(error.description()) +
                         (unquoted ? ". Words and quantities with units go in quotes, as in \"12 um\"" : ""));
  }
}

Node read_toml_value(const std::string& text, const Location& where) {
  refuse_excess(text, where.file);
  try {
    const toml::table table = toml::parse("value = " + text);
    return convert(table.at("value"), where, false);
  } catch (const toml::parse_error&) {
    Node node;
    node.kind = Node::Kind::text;
    node.where = where;
    node.text = text;
    return node;
  }
}

}  // namespace whorl
