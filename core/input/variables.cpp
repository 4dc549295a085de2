#include "input/variables.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "input/expression.h"
#include "support/text.h"

namespace whorl {
namespace {

constexpr size_t longest_chain = 50;  // of variables that each depend on the next

/// The name in an expression that consists of one variable; empty for any other.
std::string lone_name(const std::string& expression) {
  const std::string name = trim(expression.substr(1));
  return is_variable_name(name) ? name : "";
}

/// An angle is a dimension of its own here, so that no factor of 2 pi can slip in or out unseen.
double convert_result(const BaseQuantity& value, const std::string& unit, const PressureDatum& datum) {
  if (std::ranges::any_of(value.dimension,
                          [](double power) { return power != std::round(power) || std::abs(power) > 9; }))
    throw UnitError(fmt::format("its result is in {}, which is no unit of this key", value.unit()));
  if (unit == "rad/s" && value.unit() == "s^-1")
    throw UnitError("its result is in 1/s, which could count radians or turns; multiply it by 1 rad or by 1 rev");
  try {
    return to_si(value.number, value.unit(), unit, datum);
  } catch (const UnitError&) {
    if (value.unit().empty()) throw;
    throw UnitError(fmt::format("its result is in {}, which does not convert to {}{}", value.unit(),
                                unit.empty() ? "a plain number" : unit,
                                value.dimension.back() != 0 ? "; cancel an angle with 1 rad or 1 rev" : ""));
  }
}

}  // namespace

Variables::Variables(const Node& table, InputErrors& errors) {
  if (table.kind != Node::Kind::table) errors.add({table.where, "write [variables], and under it NAME = VALUE"});
  for (size_t i = 0; i < table.items.size() && table.kind == Node::Kind::table; ++i)
    variables_.emplace(table.items[i].key, Variable{table.items[i]});
  for (auto& [name, variable] : variables_) {
    std::vector<std::string> chain;
    evaluate(name, chain);
    if (variable.error) errors.add(*variable.error);
  }
}

/// Depth first, with `chain` holding the variables that wait for this one.
void Variables::evaluate(const std::string& name, std::vector<std::string>& chain) {
  const auto found = variables_.find(name);
  if (found == variables_.end() || found->second.is_evaluated) return;
  if (std::ranges::count(chain, name) > 0)
    throw UnitError(fmt::format("it depends on itself: {} needs {}", join(chain, " needs "), name));
  if (chain.size() == longest_chain)
    throw UnitError(fmt::format("it is part of a chain of more than {} variables", longest_chain));
  Variable& variable = found->second;
  const Node written = variable.written;
  chain.push_back(name);
  try {
    if (!is_variable_name(name))
      throw UnitError("a variable's name has letters, digits and _, does not start with a digit, and is not pi");
    if (written.kind != Node::Kind::number && written.kind != Node::Kind::text)
      throw UnitError(R"(expected a quantity such as "300 mm", or an expression such as "= 2 * span")");
    if (written.is_expression() && !lone_name(written.text).empty()) {
      evaluate(lone_name(written.text), chain);
      variable = named(lone_name(written.text));
    } else if (written.is_expression()) {
      variable.value = evaluate_expression(written.text.substr(1),
                                           {[&](const std::string& other) { return variables_.contains(other); },
                                            [&](const std::string& other) {
                                              evaluate(other, chain);
                                              return value_of(other);
                                            }});
    } else {
      const WrittenQuantity quantity =
          written.kind == Node::Kind::text ? split_quantity(written.text) : WrittenQuantity{written.number, ""};
      try {
        variable.value = to_base_units(quantity);
      } catch (const UnitError& obstacle) {
        variable.obstacle = obstacle.what();
      }
    }
  } catch (const UnitError& error) {
    variable.error.emplace(written.where, fmt::format("variables.{}: {}", name, error.what()));
  } catch (const InputError& error) {
    variable.error = error;
  }
  chain.pop_back();
  variable.is_evaluated = true;
}

const Variables::Variable& Variables::named(const std::string& name) const {
  const auto found = variables_.find(name);
  if (found == variables_.end()) {
    std::vector<std::string> names;
    names.reserve(variables_.size());
    for (const auto& entry : variables_) names.push_back(entry.first);
    throw UnitError(fmt::format("[variables] has no {}; {}", name, suggest(name, names)));
  }
  if (found->second.error) throw InputError(*found->second.error);
  return found->second;
}

BaseQuantity Variables::value_of(const std::string& name) const {
  const Variable& variable = named(name);
  if (!variable.value)
    throw InputError(variable.written.where, fmt::format("variables.{}: {}", variable.written.key, variable.obstacle));
  return *variable.value;
}

double Variables::to_si(const std::string& expression, const std::string& unit, const PressureDatum& datum) const {
  if (const std::string name = lone_name(expression); !name.empty()) {
    const Node& written = named(name).written;
    if (written.kind == Node::Kind::text && !written.is_expression()) return whorl::to_si(written.text, unit, datum);
  }
  return convert_result(
      evaluate_expression(expression.substr(1), {[&](const std::string& name) { return variables_.contains(name); },
                                                 [&](const std::string& name) { return value_of(name); }}),
      unit, datum);
}

}  // namespace whorl
