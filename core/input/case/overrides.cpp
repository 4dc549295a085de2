#include "input/case/overrides.h"

#include <algorithm>

#include "input/formats/toml_reader.h"
#include "support/text.h"

namespace whorl {
namespace {

/// Removes the first name from the dotted `key`, and returns that member of `table`. A missing member is added.
Node& enter_table(Node& table, std::string& key, const Location& where) {
  const size_t dot = key.find('.');
  const std::string name = key.substr(0, dot);
  key = dot == std::string::npos ? "" : key.substr(dot + 1);
  const auto found = std::ranges::find(table.items, name, &Node::key);
  if (found != table.items.end()) return *found;
  Node& added = table.items.emplace_back();
  added.key = name;
  added.where = where;
  return added;
}

/// Removes the leading name or number from `key`, and returns that item of `list`. An item's name may contain dots,
/// so the longest that fits is meant.
Node& enter_list(Node& list, std::string& key, const Location& where) {
  std::vector<std::string> names;
  for (size_t i = 0; i < list.items.size(); ++i) names.push_back(item_name(list, i));
  for (const bool by_number : {false, true}) {
    Node* found = nullptr;
    size_t longest = 0;
    for (size_t i = 0; i < names.size(); ++i) {
      const std::string name = by_number ? std::to_string(i + 1) : names[i];
      if ((key != name && !key.starts_with(name + ".")) || (found != nullptr && name.size() <= longest)) continue;
      found = &list.items[i];
      longest = name.size();
    }
    if (found == nullptr) continue;
    key.erase(0, longest + 1);
    return *found;
  }
  const std::string name = key.substr(0, key.find('.'));
  throw InputError(where, "no " + list.key + " is named \"" + name + "\"; " + suggest(name, names));
}

bool has_item_named(const Node& node, const std::string& name) {
  return std::ranges::any_of(node.items, [&](const Node& item) {
    return item.key == name || (item.find("name") != nullptr && item.find("name")->text == name);
  });
}

}  // namespace

std::string item_name(const Node& list, size_t index) {
  const Node& item = list.items[index];
  if (const Node* name = item.find("name"); name != nullptr && name->kind == Node::Kind::text) return name->text;
  if (const Node* type = item.find("type"); type != nullptr && list.key == "analysis") return type->text;
  return list.key + std::to_string(index + 1);
}

void visit_key(Node& root, const std::string& key, const Location& where,
               const std::function<void(Node&, const std::string&)>& visit) {
  if (key.empty() || std::ranges::count(key, '.') > 16) throw InputError(where, "expected a key of the case file");
  if (const Node* variables = root.find("variables"); key.starts_with("variables.") && root.key.empty()) {
    // A variable that nothing uses would change nothing, without a word.
    std::vector<std::string> names;
    if (variables != nullptr) std::ranges::transform(variables->items, std::back_inserter(names), &Node::key);
    if (const std::string name = key.substr(key.find('.') + 1); std::ranges::count(names, name) == 0)
      throw InputError(where, "[variables] has no " + name + "; " + suggest(name, names));
  }
  Node* node = &root;
  for (std::string rest = key; !rest.empty();) {
    if (rest.starts_with("*.") && !has_item_named(*node, "*")) {
      if (node->items.empty()) throw InputError(where, "the case has no " + node->key + " for * to stand for");
      for (size_t i = 0; i < node->items.size(); ++i) {
        const std::string start = key.substr(0, key.size() - rest.size()) +
                                  (node->kind == Node::Kind::list ? item_name(*node, i) : node->items[i].key) + ".";
        visit_key(node->items[i], rest.substr(2), where,
                  [&](Node& found, const std::string& end) { visit(found, start + end); });
      }
      return;
    }
    if (node->kind == Node::Kind::table) {
      node = &enter_table(*node, rest, where);
    } else if (node->kind == Node::Kind::list) {
      node = &enter_list(*node, rest, where);
    } else {
      throw InputError(where, node->key + " is a single value, and has no key " + rest);
    }
  }
  visit(*node, key);
}

void set_key(Node& root, const std::string& key, Node value) {
  visit_key(root, key, value.where, [&](Node& node, const std::string&) {
    value.key = node.key;
    node = value;
  });
}

std::string words_for_key(const std::string& key) {
  std::vector<std::string> parts;
  std::string ending;
  for (const std::string& one : split(key, ',')) {
    std::vector<std::string> steps = split(trim(one), '.');
    if (steps.size() > 1 && steps[0] != "damping")
      steps.erase(steps.begin(), steps.begin() + (steps.size() == 3 && steps[0] == "analysis" ? 2 : 1));
    if (!parts.empty() && steps.back() == ending)
      parts.back().resize(parts.back().size() - ending.size());  // "front and rear kxx"
    ending = steps.back();
    parts.push_back(replace_all(join(steps, " "), "*", "every"));
  }
  return replace_all(replace_all(join(parts, " and "), "  ", " "), "_", " ");
}

void apply_override(Node& root, const std::string& assignment) {
  const Location where{"--set " + assignment};
  const size_t equals = assignment.find('=');
  if (equals == std::string::npos) throw InputError(where, "expected KEY=VALUE, as in bearing.front.kxx=\"250 N/um\"");
  set_key(root, trim(assignment.substr(0, equals)), read_toml_value(trim(assignment.substr(equals + 1)), where));
}

}  // namespace whorl
