#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "support/errors.h"

namespace whorl {

class Variables;
struct KeyUse;

/// A value of a case file as it was written, with its place. It keeps the TOML library out of everything else.
struct Node {
  enum class Kind { number, text, flag, list, table };

  Kind kind = Kind::table;
  std::string key;  ///< its key in the enclosing table
  Location where;
  double number = 0;  ///< 0 or 1 for a flag
  std::string text;
  std::vector<Node> items;                       ///< of a list or a table
  std::shared_ptr<const Variables> variables{};  ///< of its case, for text that starts with "="
  std::string doubt{};                           ///< a warning about how it was read
  std::shared_ptr<KeyUse> use{};  ///< if set, whatever reads this node as a number says there how it does so

  static Node of_text(std::string text, Location where) {
    return {Kind::text, "", std::move(where), 0, std::move(text), {}};
  }

  bool operator==(const Node&) const = default;
  [[nodiscard]] bool is_expression() const { return kind == Kind::text && text.starts_with('='); }

  [[nodiscard]] const Node* find(std::string_view name) const {
    for (const Node& item : items) {
      if (item.key == name) return &item;
    }
    return nullptr;
  }
};

}  // namespace whorl
