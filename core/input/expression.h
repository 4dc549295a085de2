#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "input/units.h"

namespace whorl {

/// The variables that an expression may name.
struct ExpressionScope {
  std::function<bool(const std::string&)> has;
  std::function<BaseQuantity(const std::string&)> value_of;  ///< throws UnitError for an unknown name
};

/// Evaluates arithmetic on quantities, such as "span + 2 * (spacer - 1 mm)". Throws UnitError.
BaseQuantity evaluate_expression(std::string_view text, const ExpressionScope& scope);

/// Whether an expression would read this as the name of a variable.
bool is_variable_name(const std::string& name);

}  // namespace whorl
