#include "input/case/case_writer.h"

#include <fmt/core.h>
#include <toml++/toml.h>

#include <algorithm>
#include <sstream>

#include "input/case/shaft_table.h"
#include "input/formats/toml_reader.h"
#include "support/text.h"

namespace whorl {
namespace {

std::string as_toml_string(const std::string& text) {
  std::ostringstream stream;
  stream << toml::toml_formatter(toml::value(text), toml::format_flags::allow_unicode_strings);
  return stream.str();
}

std::string as_toml_key(const std::string& key) {
  const auto is_plain = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_' || c == '-'; };
  return !key.empty() && std::ranges::all_of(key, is_plain) ? key : as_toml_string(key);
}

std::string as_toml(const Node& node);
std::string as_toml_items(const Node& node, const std::string& separator) {
  std::vector<std::string> items;
  items.reserve(node.items.size());
  for (const Node& item : node.items)
    items.push_back(node.kind == Node::Kind::table ? as_toml_key(item.key) + " = " + as_toml(item) : as_toml(item));
  return join(items, separator);
}

std::string as_toml(const Node& node) {
  if (node.kind == Node::Kind::number) return fmt::format("{}", node.number);
  if (node.kind == Node::Kind::flag) return node.number != 0 ? "true" : "false";
  if (node.kind == Node::Kind::text) return as_toml_string(node.text);
  return node.kind == Node::Kind::list ? "[" + as_toml_items(node, ", ") + "]"
                                       : "{ " + as_toml_items(node, ", ") + " }";
}

std::string as_comment(const std::string& text) { return "# " + replace_all(trim(text), "\n", "\n# ") + "\n"; }

/// The parser counts lines and characters from 1.
size_t offset_of(const std::string& text, const toml::source_position& position) {
  size_t at = 0;
  for (size_t line = 1; line < position.line && at < text.size(); ++line)
    at = std::min(text.find('\n', at), text.size() - 1) + 1;
  for (size_t column = 1; column < position.column && at < text.size(); ++column) {
    for (++at; at < text.size() && (text[at] & 0xC0) == 0x80;) ++at;
  }
  return at;
}

std::string with_replaced(std::string text, const toml::source_region& region, const std::string& replacement) {
  const size_t begin = offset_of(text, region.begin);
  return text.replace(begin, offset_of(text, region.end) - begin, replacement);
}

void use_full_paths(Node& node, const std::filesystem::path& folder) {
  const std::filesystem::path path = folder / node.text;
  if (std::error_code ignored; node.kind == Node::Kind::text && node.key != "name" && node.key != "title" &&
                               (path.has_extension() || node.key == "file") &&
                               std::filesystem::is_regular_file(path, ignored))
    node.text = std::filesystem::weakly_canonical(std::filesystem::absolute(path)).string();
  for (Node& item : node.items) use_full_paths(item, folder);
}

/// From the last table back, so that the places of the earlier ones hold.
std::string with_shaft_rows(std::string text, const std::filesystem::path& file) {
  const toml::table document = toml::parse(text);
  const Node root = read_toml(text, file);
  const toml::array* tables = document["shaft"].as_array();
  for (size_t i = tables != nullptr ? tables->size() : 0; i-- > 0;) {
    const toml::table* table = tables->at(i).as_table();
    if (table == nullptr || !table->contains("file")) continue;
    Node alone;
    alone.items = {*root.find("shaft")};
    Node& rows = alone.items.front();
    rows.items = {Node(rows.items[i])};
    include_shaft_tables(alone, file);
    if (table->is_inline()) {
      text = with_replaced(text, table->source(), as_toml_items(rows, ", "));
      continue;
    }
    toml::source_region lines{table->source().begin, table->source().begin, nullptr};
    for (const auto& [key, value] : *table)
      lines.end = std::max<toml::source_position>(lines.end, {value.source().end.line + 1, 1});
    const size_t begin = offset_of(text, lines.begin);
    std::string written = as_comment(text.substr(begin, offset_of(text, lines.end) - begin));
    for (const Node& row : rows.items) written += fmt::format("\n[[shaft]]\n{}\n", as_toml_items(row, "\n"));
    text = with_replaced(text, lines, written);
  }
  return text;
}

/// Compares a text with the keys that it should have, and lists the edits that might mend the first difference.
class TextComparison {
 public:
  TextComparison(const std::string& text, const Node& wanted) : text_(text) { compare(toml::parse(text), wanted); }

  size_t differences = 0;
  std::vector<std::string> mended;

 private:
  void compare(const toml::node& written, const Node& wanted) {
    const toml::table* table = written.as_table();
    const auto is_wanted = [&](const auto& entry) { return wanted.find(entry.first.str()) != nullptr; };
    if (table != nullptr && wanted.kind == Node::Kind::table && std::all_of(table->begin(), table->end(), is_wanted)) {
      for (const Node& item : wanted.items) {
        path_.emplace_back(table, item.key);
        if (const toml::node* member = table->get(item.key))
          compare(*member, item);
        else if (differences++ == 0)
          list_insertions(item);
        path_.pop_back();
      }
    } else if (written.is_array() && wanted.kind == Node::Kind::list &&
               written.as_array()->size() == wanted.items.size()) {
      for (size_t i = 0; i < wanted.items.size(); ++i) compare(written.as_array()->at(i), wanted.items[i]);
    } else if (!is_same_value(written, wanted) && differences++ == 0) {
      mended.push_back(with_replaced(text_, written.source(), as_toml(wanted)));
    }
  }

  static bool is_same_value(const toml::node& written, const Node& wanted) {
    if (written.is_string()) return wanted.kind == Node::Kind::text && written.as_string()->get() == wanted.text;
    if (written.is_boolean())
      return wanted.kind == Node::Kind::flag && written.as_boolean()->get() == (wanted.number != 0);
    return wanted.kind == Node::Kind::number && written.value<double>() == wanted.number;
  }

  /// A table that only dotted keys make has no place of its own, and the key then goes into one around it.
  void list_insertions(const Node& item) {
    std::string key;
    for (size_t depth = path_.size(); depth-- > 0;) {
      const auto& [table, name] = path_[depth];
      key = key.empty() ? as_toml_key(name) : fmt::format("{}.{}", as_toml_key(name), key);
      const std::string line = fmt::format("{} = {}", key, as_toml(item));
      const size_t begin = offset_of(text_, table->source().begin);
      if (depth == 0 && item.kind == Node::Kind::table)
        mended.push_back(fmt::format("{}\n[{}]\n{}\n", text_, key, as_toml_items(item, "\n")));
      if (depth == 0)
        mended.push_back(fmt::format("{}\n{}", line, text_));
      else if (table->is_inline())
        mended.push_back(std::string(text_).insert(begin + 1, fmt::format(" {}{}", line, table->empty() ? " " : ",")));
      else
        mended.push_back(std::string(text_).insert(std::min(text_.find('\n', begin), text_.size()), "\n" + line));
    }
  }

  const std::string& text_;
  std::vector<std::pair<const toml::table*, std::string>> path_;
};

}  // namespace

std::string rewrite_case(std::string text, Node changed, const std::filesystem::path& file) {
  use_full_paths(changed, file.parent_path());
  std::string anew = as_toml_items(changed, "\n") + "\n\n" + as_comment(text);
  const bool has_returns = text.find("\r\n") != std::string::npos;
  text = with_shaft_rows(replace_all(text, "\r\n", "\n"), file);
  // Each edit is checked by reading the text again, so a wrong one can never be written.
  for (;;) {
    const TextComparison comparison(text, changed);
    if (comparison.differences == 0) return has_returns ? replace_all(text, "\n", "\r\n") : text;
    const auto better = std::ranges::find_if(comparison.mended, [&](const std::string& mended) {
      try {
        return TextComparison(mended, changed).differences < comparison.differences;
      } catch (const toml::parse_error&) {
        return false;
      }
    });
    if (better == comparison.mended.end()) return anew;
    text = *better;
  }
}

}  // namespace whorl
