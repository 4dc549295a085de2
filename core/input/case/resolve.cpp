#include "input/case/resolve.h"

#include <fmt/core.h>

#include <algorithm>

#include "input/case/case_schema.h"
#include "input/case/overrides.h"
#include "input/case/shaft_table.h"
#include "input/variables.h"
#include "support/text.h"

namespace whorl {
namespace {

void attach_variables(Node& node, const std::shared_ptr<const Variables>& variables) {
  if (node.is_expression()) node.variables = variables;
  for (Node& item : node.items) attach_variables(item, variables);
}

/// Gives a table the keys that it lacks from the one that it is like, and from the one that that is like, and so on.
Node with_copied_keys(const Node& list, size_t index, const std::vector<std::string>& names) {
  constexpr size_t longest_chain = 20;
  Node table = list.items[index];
  std::vector<std::string> chain{names[index]};
  for (const Node* like = list.items[index].find("like"); like != nullptr;) {
    const std::string path = fmt::format("{}.{}.like", list.key, chain.back());
    const auto source = std::ranges::find(names, like->text);
    if (like->kind != Node::Kind::text || source == names.end())
      throw InputError(like->where, fmt::format(R"({}: no {} is named "{}"; {})", path, list.key, like->text,
                                                suggest(like->text, names)));
    if (std::ranges::count(chain, *source) > 0 || chain.size() == longest_chain)
      throw InputError(like->where,
                       fmt::format("{}: the copies form a loop, or a chain of more than {}", path, longest_chain));
    chain.push_back(*source);
    const Node& original = list.items[source - names.begin()];
    for (const Node& item : original.items) {
      if (item.key != "name" && table.find(item.key) == nullptr) table.items.push_back(item);
    }
    like = original.find("like");
  }
  const Node& written = list.items[index];
  if (list.key.starts_with("bearing") && table.find("at") != nullptr && written.find("at") == nullptr &&
      written.find("seat") == nullptr && written.find("body") == nullptr && written.find("pushes") == nullptr)
    table.doubt =
        fmt::format(R"({}: "{}" copies its position from "{}" too; give at, unless both are meant to be there)",
                    written.where.text(), chain.front(), chain[1]);
  std::erase_if(table.items, [](const Node& item) { return item.key == "like"; });
  return table;
}

/// Tables within tables, such as the steps of a duty cycle, may be alike too.
void resolve_likes(Node& list, InputErrors& errors) {
  if (list.kind != Node::Kind::list || list.items.size() > max_sections) return;
  if (std::ranges::any_of(list.items, [](const Node& item) { return item.find("like") != nullptr; })) {
    const Node written = list;
    std::vector<std::string> names;
    for (size_t i = 0; i < list.items.size(); ++i) names.push_back(item_name(list, i));
    for (size_t i = 0; i < list.items.size(); ++i) {
      if (written.items[i].find("like") != nullptr)
        errors.attempt([&] { list.items[i] = with_copied_keys(written, i, names); });
    }
  }
  for (Node& table : list.items) {
    for (Node& item : table.items) resolve_likes(item, errors);
  }
}

}  // namespace

void resolve_likes(Node& list) {
  InputErrors errors;
  resolve_likes(list, errors);
  errors.throw_if_any();
}

Node resolve_case(Node root, const std::filesystem::path& file, InputErrors& errors) {
  // What follows from a table that is left unresolved would only repeat its error in other words.
  InputErrors blocking;
  for (Node& list : root.items) resolve_likes(list, blocking);
  blocking.attempt([&] { include_shaft_tables(root, file); });
  blocking.throw_if_any();
  const Node* table = root.find("variables");
  attach_variables(root, table != nullptr ? std::make_shared<Variables>(*table, errors) : nullptr);
  return root;
}

}  // namespace whorl
