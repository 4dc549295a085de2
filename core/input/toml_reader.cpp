#include "input/toml_reader.h"

#include <toml++/toml.h>

#include <algorithm>

#include "support/text.h"

namespace whorl {
namespace {

/// The parser recurses once for each part of a dotted key, so a line of thousands would overflow the stack.
void refuse_deep_keys(const std::string& text, const std::string& file) {
  constexpr int most_dots = 64;
  int line = 1;
  int dots = 0;
  bool comment = false;
  for (const char c : text) {
    comment = c != '\n' && (comment || (c == '#' && dots == 0));
    if (c == '\n') ++line;
    if (c == '\n' || c == ',' || c == '=') dots = 0;
    if (c == '.' && !comment && ++dots > most_dots) throw InputError({file, line}, "keys are nested too deeply");
  }
}

Node convert(const toml::node& source, const Location& origin, bool with_lines) {
  Node node;
  node.where = {origin.file, with_lines ? static_cast<int>(source.source().begin.line) : 0};
  if (const auto* table = source.as_table()) {
    for (const auto& [key, value] : *table) {
      node.items.push_back(convert(value, origin, with_lines));
      node.items.back().key = key.str();
    }
    std::ranges::stable_sort(node.items, {}, [](const Node& item) { return item.where.line; });
  } else if (const auto* list = source.as_array()) {
    node.kind = Node::Kind::list;
    for (const auto& item : *list) node.items.push_back(convert(item, origin, with_lines));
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

Node read_toml_file(const std::filesystem::path& path) {
  const std::string text = read_text_file(path);
  refuse_deep_keys(text, path.string());
  try {
    return convert(toml::parse(text), {path.string()}, true);
  } catch (const toml::parse_error& error) {
    const size_t line = error.source().begin.line;
    const std::vector<std::string> lines = split(text, '\n');
    const std::string written = line >= 1 && line <= lines.size() ? trim(lines[line - 1]).substr(0, 100) : "";
    const bool unquoted = written.find('=') != std::string::npos && written.find('"') == std::string::npos;
    throw InputError({path.string(), static_cast<int>(line)},
                     "`" + written + "` is not valid TOML. " + std::string(error.description()) +
                         (unquoted ? ". Words and quantities with units go in quotes, as in \"12 um\"" : ""));
  }
}

Node read_toml_value(const std::string& text, const Location& where) {
  refuse_deep_keys(text, where.file);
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
