#pragma once

#include <map>
#include <optional>

#include "input/input_errors.h"
#include "input/units.h"
#include "model/node.h"

namespace whorl {

/// The `[variables]` of a case, each evaluated once.
class Variables {
 public:
  Variables() = default;
  Variables(const Node& table, InputErrors& errors);

  /// The value in `unit` of text that starts with "=". Throws UnitError, or InputError for a variable with an error.
  [[nodiscard]] double to_si(const std::string& expression, const std::string& unit, const PressureDatum& datum) const;

  /// Throws as `to_si` does.
  [[nodiscard]] BaseQuantity value_of(const std::string& name) const;

 private:
  struct Variable {
    /// As written, for a key that names only this variable: the key then settles units such as lb and psig.
    Node written;
    std::optional<BaseQuantity> value{};
    std::string obstacle{};  ///< why it has no `value`
    std::optional<InputError> error{};
    bool is_evaluated = false;
  };

  void evaluate(const std::string& name, std::vector<std::string>& chain);
  [[nodiscard]] const Variable& named(const std::string& name) const;

  std::map<std::string, Variable> variables_;
};

}  // namespace whorl
