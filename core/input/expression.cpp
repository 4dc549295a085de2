// Recursive descent over:
//   sum = product {("+" | "-") product};   product = signed {("*" | "/") signed};   signed = {"-" | "+"} power
//   power = atom ["^" signed];             atom = number [unit] | name | function "(" sum {"," sum} ")" | "(" sum ")"
// The grammar has no loops and no calls but a few of arithmetic, and its length and depth are limited.
#include "input/expression.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <vector>

#include "support/conversions.h"
#include "support/text.h"

namespace whorl {
namespace {

constexpr size_t longest_expression = 500;  // characters
constexpr int deepest_expression = 32;
constexpr std::array function_names{"sqrt", "abs", "min", "max", "sin", "cos", "tan"};
constexpr BaseQuantity::Dimension angle_dimension{0, 0, 0, 0, 1};

bool is_name_character(char c) { return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_'; }
bool is_unit_character(char c) {
  return is_name_character(c) || c == '%' || c == '"' || static_cast<unsigned char>(c) > 127;
}
std::string unit_text(const BaseQuantity& value) { return value.unit().empty() ? "a plain number" : value.unit(); }

void require_alike(const BaseQuantity& a, const BaseQuantity& b, const char* verb) {
  if (a.dimension != b.dimension)
    throw UnitError(fmt::format("it {} {} and {}; give each number its unit", verb, unit_text(a), unit_text(b)));
}

void require_no_temperature(const BaseQuantity& value) {
  if (value.is_temperature)
    throw UnitError("a temperature in degC or degF can only be added to or subtracted from; write differences in K");
}

BaseQuantity sum_of(const BaseQuantity& a, const BaseQuantity& b, double sign) {
  require_alike(a, b, sign > 0 ? "adds" : "subtracts");
  if (a.is_temperature && b.is_temperature && sign > 0)
    throw UnitError("it adds two temperatures; write the difference in K");
  return {a.number + sign * b.number, a.dimension,
          sign > 0 ? a.is_temperature || b.is_temperature : a.is_temperature && !b.is_temperature};
}

BaseQuantity product_of(BaseQuantity a, const BaseQuantity& b, bool divides) {
  require_no_temperature(a);
  require_no_temperature(b);
  if (divides && b.number == 0) throw UnitError("it divides by zero");
  a.number = divides ? a.number / b.number : a.number * b.number;
  for (size_t i = 0; i < a.dimension.size(); ++i) a.dimension.at(i) += (divides ? -1 : 1) * b.dimension.at(i);
  return a;
}

BaseQuantity power_of(BaseQuantity base, const BaseQuantity& exponent) {
  require_no_temperature(base);
  if (!exponent.unit().empty()) throw UnitError("an exponent must be a plain number");
  base.number = std::pow(base.number, exponent.number);
  for (double& power : base.dimension) {
    power *= exponent.number;
    if (std::abs(power - std::round(power)) < 1e-9) power = std::round(power);  // as in the cube root of a volume
  }
  return base;
}

BaseQuantity apply_function(const std::string& name, const std::vector<BaseQuantity>& arguments) {
  BaseQuantity value = arguments.front();
  if (name == "min" || name == "max") {
    for (const BaseQuantity& other : arguments) {
      require_alike(value, other, "compares");
      if ((other.number < value.number) == (name == "min")) value = other;
    }
    return value;
  }
  if (arguments.size() > 1) throw UnitError(name + " takes one value");
  if (name == "sqrt") return power_of(value, {0.5});
  if (name == "abs") return {std::abs(value.number), value.dimension, value.is_temperature};
  if (value.dimension != angle_dimension) throw UnitError(name + " takes an angle with its unit, such as 15 deg");
  return {name == "sin" ? std::sin(value.number) : name == "cos" ? std::cos(value.number) : std::tan(value.number)};
}

class ExpressionParser {
 public:
  ExpressionParser(std::string_view text, const ExpressionScope& scope) : rest_(text), scope_(scope) {}

  BaseQuantity parse() {
    const BaseQuantity value = sum();
    if (!rest_.empty()) fail("an operator");
    return value;
  }

 private:
  [[noreturn]] void fail(const char* expected) const {
    throw UnitError(rest_.empty() ? fmt::format("expected {} at its end", expected)
                                  : fmt::format("expected {} before \"{}\"", expected, rest_));
  }
  void skip_blanks() { rest_.remove_prefix(std::min(rest_.find_first_not_of(" \t"), rest_.size())); }
  bool take(char sign) {
    skip_blanks();
    if (!rest_.starts_with(sign)) return false;
    rest_.remove_prefix(1);
    return true;
  }
  std::string take_while(bool (*belongs)(char)) {
    std::string word(rest_.begin(), std::ranges::find_if_not(rest_, belongs));
    rest_.remove_prefix(word.size());
    return word;
  }
  static BaseQuantity finite(const BaseQuantity& value) {
    if (!std::isfinite(value.number)) throw UnitError("it has no finite, real value");
    return value;
  }

  BaseQuantity sum() {
    for (BaseQuantity value = product();;) {
      const bool adds = take('+');
      if (!adds && !take('-')) return finite(value);
      value = sum_of(value, product(), adds ? 1 : -1);
    }
  }

  BaseQuantity product() {
    for (BaseQuantity value = signed_power();;) {
      const bool divides = take('/');
      if (!divides && !take('*')) return value;
      value = product_of(value, signed_power(), divides);
    }
  }

  BaseQuantity signed_power() {
    if (++depth_ > deepest_expression)
      throw UnitError(fmt::format("it nests deeper than {} levels", deepest_expression));
    BaseQuantity value;
    if (take('-')) {
      value = product_of(signed_power(), {-1}, false);
    } else if (take('+')) {
      value = signed_power();
    } else {
      value = atom();
      if (take('^')) value = power_of(value, signed_power());
    }
    --depth_;
    return finite(value);
  }

  BaseQuantity atom() {
    if (take('(')) {
      const BaseQuantity value = sum();
      if (!take(')')) fail("a closing bracket");
      return value;
    }
    if (rest_.find_first_of("0123456789.") == 0) return literal();
    const std::string name = take_while(is_name_character);
    if (name.empty()) fail("a number or a variable");
    if (!take('(')) return name == "pi" ? BaseQuantity{pi} : scope_.value_of(name);
    if (std::ranges::count(function_names, name) == 0)
      throw UnitError(fmt::format("there is no function {}; {}", name,
                                  suggest(name, {function_names.begin(), function_names.end()})));
    std::vector<BaseQuantity> arguments{sum()};
    while (take(',')) arguments.push_back(sum());
    if (!take(')')) fail("a closing bracket");
    return apply_function(name, arguments);
  }

  BaseQuantity literal() {
    WrittenQuantity quantity;
    const auto [end, error] = std::from_chars(rest_.data(), rest_.data() + rest_.size(), quantity.number);
    if (error != std::errc()) fail("a number");
    rest_.remove_prefix(end - rest_.data());
    if (rest_.starts_with(',') && rest_.find_first_of("0123456789") == 1)
      throw UnitError("write a decimal point and no thousands separator, and a space after a comma between values");
    skip_blanks();
    if (rest_.empty() || !is_unit_character(rest_[0]) || rest_.find_first_of("0123456789") == 0)
      return {quantity.number};
    quantity.unit = take_while(is_unit_character);
    if (scope_.has(quantity.unit) && !is_unit(quantity.unit))
      throw UnitError(fmt::format("write {} * {}", quantity.number, quantity.unit));
    while (extend_unit(quantity.unit)) continue;
    return to_base_units(quantity);
  }

  /// A unit runs on, without spaces, over exponents and over "*" or "/" with another unit, as in "N*s/m^2".
  bool extend_unit(std::string& unit) {
    const std::string_view start = rest_;
    if (rest_.size() < 2 || std::string_view("*/^").find(rest_[0]) == std::string_view::npos) return false;
    std::string piece(rest_.substr(0, rest_.starts_with("^-") ? 2 : 1));
    rest_.remove_prefix(piece.size());
    const std::string word = take_while(is_unit_character);
    const bool is_number = word.find_first_of("0123456789") == 0;
    if (piece[0] == '^' && (!is_number || rest_.starts_with('.')))
      throw UnitError("a unit takes a whole exponent; put a quantity in brackets to raise it to a power");
    if (piece[0] != '^' && scope_.has(word) && is_unit(word))
      throw UnitError(
          fmt::format("{} is both a unit and a variable; put spaces around the {} for the variable", word, piece));
    if (piece[0] != '^' && (word.empty() || is_number || scope_.has(word) || word == "pi" || rest_.starts_with('('))) {
      rest_ = start;
      return false;
    }
    unit += piece + word;
    return true;
  }

  static bool is_unit(const std::string& word) {
    try {
      to_base_units({1, word});
      return true;
    } catch (const UnitError&) {
      return false;
    }
  }

  std::string_view rest_;
  const ExpressionScope& scope_;
  int depth_ = 0;
};

}  // namespace

BaseQuantity evaluate_expression(std::string_view text, const ExpressionScope& scope) {
  if (text.size() > longest_expression)
    throw UnitError(fmt::format("an expression may have at most {} characters", longest_expression));
  return ExpressionParser(text, scope).parse();
}

bool is_variable_name(const std::string& name) {
  return !name.empty() && name != "pi" && name.find_first_of("0123456789") != 0 &&
         std::ranges::all_of(name, is_name_character);
}

}  // namespace whorl
