#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "input/schema.h"
#include "input/units.h"
#include "model/node.h"

namespace whorl {

/// A table checked against its schema, with defaults filled in and quantities in SI. Construction throws InputError
/// for unknown or missing keys and for values of the wrong kind, dimension or size.
class Fields {
 public:
  /// `path` names the table in messages, as in "bearing.front".
  Fields(const Schema& schema, const Node& table, std::string path);

  /// Whether the user wrote the key; `has` counts defaults too.
  [[nodiscard]] bool given(const std::string& key) const;
  [[nodiscard]] bool has(const std::string& key) const { return entries_.contains(key); }

  [[nodiscard]] double number(const std::string& key) const { return numbers(key).front(); }
  [[nodiscard]] std::optional<double> optional_number(const std::string& key) const;
  [[nodiscard]] int integer(const std::string& key) const { return static_cast<int>(number(key)); }
  [[nodiscard]] bool flag(const std::string& key) const { return number(key) != 0; }
  [[nodiscard]] const std::vector<double>& numbers(const std::string& key) const { return entry(key).numbers; }
  [[nodiscard]] const std::string& text(const std::string& key) const { return words(key).front(); }
  [[nodiscard]] const std::vector<std::string>& words(const std::string& key) const { return entry(key).words; }
  [[nodiscard]] const Node& node(const std::string& key) const { return entry(key).node; }

  /// Sets a key to values that were read from a file.
  void supply(const std::string& key, std::vector<double> numbers, const Location& where);

  [[nodiscard]] const Location& where() const { return where_; }
  [[nodiscard]] std::string path_of(const std::string& key) const;
  /// Throws InputError at the key's line, or at the table's where the key is absent or empty.
  [[noreturn]] void fail(const std::string& key, const std::string& cause) const;

 private:
  struct Entry {
    Node node;
    bool given = false;
    std::vector<double> numbers{};
    std::vector<std::string> words{};
  };

  [[nodiscard]] const Entry& entry(const std::string& key) const;
  void read(const Parameter& parameter, const Node& node, bool given, const PressureDatum& datum);

  std::string path_;
  Location where_;
  std::map<std::string, Entry> entries_;
};

/// How a key is read, for a study that must know its unit and its default.
struct KeyUse {
  std::optional<Parameter> parameter{};
  PressureDatum datum{};
};

/// Reads one quantity, converts it to SI and checks its range. `path` names it in messages.
double read_number(const Parameter& parameter, const Node& node, const std::string& path,
                   const PressureDatum& datum = {});

}  // namespace whorl
