#pragma once

#include <optional>

#include "model/node.h"

namespace whorl::ross {

/// One table of a saved ROSS model, named CLASS_TAG. Reading a value that is missing or of the wrong kind throws
/// InputError.
class Element {
 public:
  explicit Element(const Node& table) : table_(&table) {}

  [[nodiscard]] std::string kind() const { return table_->key.substr(0, table_->key.find('_')); }
  [[nodiscard]] std::string tag() const { return text_or("tag", table_->key.substr(table_->key.find('_') + 1)); }
  /// For messages, such as: SealElement "Seal 1".
  [[nodiscard]] std::string title() const;

  [[nodiscard]] bool has(std::string_view key) const { return table_->find(key) != nullptr; }
  [[nodiscard]] const Node& member(std::string_view key) const;
  [[nodiscard]] double number(std::string_view key) const;
  [[nodiscard]] double number_or(std::string_view key, double other) const { return has(key) ? number(key) : other; }
  [[nodiscard]] int node(std::string_view key) const;
  /// One number, a list or nested lists, row by row; none if the key is missing.
  [[nodiscard]] std::vector<double> numbers(std::string_view key) const;
  [[nodiscard]] std::string text_or(std::string_view key, const std::string& other) const;

  [[noreturn]] void fail(std::string_view key, const std::string& cause) const;

 private:
  const Node* table_;
};

}  // namespace whorl::ross
