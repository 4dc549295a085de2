#include "input/quantity.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cmath>
#include <optional>

#include "support/text.h"

namespace whorl {
namespace {

constexpr const char* one_number_only =
    "expected one number and one unit, without a tolerance, a thousands separator or a second number";

bool starts_with_digit(std::string_view text) { return !text.empty() && text[0] >= '0' && text[0] <= '9'; }
bool starts_with_letter(std::string_view text) {
  return !text.empty() && (std::isalpha(static_cast<unsigned char>(text[0])) != 0 || text[0] == '_');
}

/// Removes `prefix` from the start of `text`, and says whether it was there.
bool take_prefix(std::string_view& text, std::string_view prefix) {
  if (!text.starts_with(prefix)) return false;
  text.remove_prefix(prefix.size());
  return true;
}

void skip_spaces(std::string_view& text) {
  while (take_prefix(text, " ") || take_prefix(text, "\t")) continue;
}

template <class Number>
std::optional<Number> take_number(std::string_view& text) {
  Number number{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc()) return std::nullopt;
  text.remove_prefix(end - text.data());
  return number;
}

/// Replaces typographic signs with plain ones. A fraction such as ½ gains a space, so that "2½" becomes "2 1/2".
std::string in_plain_signs(std::string_view given) {
  static const std::vector<std::pair<const char*, const char*>> signs{
      {"\u00A0", " "}, {"\u202F", " "}, {"\u2009", " "}, {"−", "-"},    {"⁄", "/"},    {"½", " 1/2"},
      {"¼", " 1/4"},   {"¾", " 3/4"},   {"⅛", " 1/8"},   {"⅜", " 3/8"}, {"⅝", " 5/8"}, {"⅞", " 7/8"}};
  std::string text(given);
  for (const auto& [from, to] : signs) text = replace_all(text, from, to);
  return trim(text);
}

std::string unit_in_plain_signs(std::string_view given) {
  static const std::vector<std::pair<const char*, const char*>> signs{
      {"µ", "u"},  {"μ", "u"},     {"Å", "angstrom"}, {"º", "°"},    {"˚", "°"},    {"℃", "°C"},
      {"℉", "°F"}, {"°", " deg "}, {"⁻¹", "^-1"},     {"⁻²", "^-2"}, {"⁻³", "^-3"}, {"²", "^2"},
      {"³", "^3"}, {"⁴", "^4"},    {"·", "*"},        {"⋅", "*"},    {"×", "*"},    {"**", "^"},
      {"″", "\""}, {"”", "\""},    {"“", "\""},       {"′", "'"},    {"’", "'"},    {"''", "\""}};
  std::string text = in_plain_signs(given);
  for (const auto& [from, to] : signs) text = replace_all(text, from, to);
  return text;
}

/// Consumes the denominator after a number, as in "3/4 in". There is none in "3000/min".
std::optional<double> take_denominator(std::string_view& text) {
  std::string_view rest = text;
  skip_spaces(rest);
  if (!take_prefix(rest, "/")) return std::nullopt;
  skip_spaces(rest);
  if (!starts_with_digit(rest)) return std::nullopt;
  text = rest;
  return take_number<double>(text);
}

/// Consumes the "1/2" of "2 1/2" or "2-1/2".
std::optional<double> take_proper_fraction(std::string_view& text) {
  std::string_view rest = text;
  if (!take_prefix(rest, "-") && !take_prefix(rest, " ")) return std::nullopt;
  skip_spaces(rest);
  if (!starts_with_digit(rest) || rest[0] == '0') return std::nullopt;
  const std::optional<int> numerator = take_number<int>(rest);
  const std::optional<double> denominator = take_denominator(rest);
  if (!numerator || !denominator || *denominator != std::floor(*denominator) || *numerator >= *denominator)
    return std::nullopt;
  text = rest;
  return *numerator / *denominator;
}

/// Drawings write a size's two limits with a slash, as in "25.00/24.98 mm" or "60/61 mm". Inch fractions such as 63/64
/// are told apart by their denominator, a power of two.
bool looks_like_limits(double first, double second) {
  if (second != std::floor(second)) return true;
  return first >= 10 && std::abs(first / second - 1) < 0.05 &&
         !(first == std::floor(first) && second < 1e9 && std::has_single_bit(static_cast<unsigned>(second)));
}

/// Recursive descent over: product = factor {["*" | "." | "-" | "/" | "per"] factor}; factor = (name | "(" product ")")
/// [exponent]. A slash divides by the next factor alone.
class UnitGrammar {
 public:
  explicit UnitGrammar(std::string_view unit) : written_(unit), text_(unit_in_plain_signs(unit)), rest_(text_) {}

  std::vector<UnitFactor> parse() {
    std::vector<UnitFactor> factors = product();
    if (!rest_.empty()) fail();
    return factors;
  }

 private:
  [[noreturn]] void fail() const {
    if (rest_.find_first_of("0123456789") != std::string_view::npos) throw UnitError(one_number_only);
    throw UnitError(fmt::format("the unit \"{}\" is unknown", written_));
  }

  bool take_word(std::string_view word) {
    if (lower_case(rest_.substr(0, word.size())) != word || starts_with_letter(rest_.substr(word.size()))) return false;
    rest_.remove_prefix(word.size());
    return true;
  }

  std::vector<UnitFactor> product() {
    std::vector<UnitFactor> factors;
    skip_spaces(rest_);
    if (rest_.starts_with('1') && trim(rest_.substr(1)).starts_with('/')) rest_.remove_prefix(1);
    for (bool divided = false; skip_spaces(rest_), !rest_.empty() && rest_[0] != ')';) {
      const bool divides = take_prefix(rest_, "/") || take_word("per");
      if (!divides && !factors.empty() && std::string_view("*.-").find(rest_[0]) != std::string_view::npos)
        rest_.remove_prefix(1);
      for (UnitFactor& next : factor()) {
        next.side *= divides ? -1 : 1;
        next.trails_divisor = next.trails_divisor || (divided && !divides);
        factors.push_back(std::move(next));
      }
      divided = divided || divides;
    }
    if (factors.empty()) fail();
    return factors;
  }

  std::vector<UnitFactor> factor() {
    skip_spaces(rest_);
    if (!rest_.empty() && std::string_view("\"'%").find(rest_[0]) != std::string_view::npos) {
      const std::string mark(1, rest_[0]);  // it takes no exponent, so that 1'6" is no sixth power
      rest_.remove_prefix(1);
      return {{mark}};
    }
    const bool bracketed = take_prefix(rest_, "(");
    std::vector<UnitFactor> factors = bracketed ? product() : std::vector(1, UnitFactor{name()});
    if (bracketed && !take_prefix(rest_, ")")) fail();
    const int power = exponent();
    for (UnitFactor& each : factors) {
      each.exponent *= power;
      if (std::abs(each.exponent) > 9) throw UnitError(one_number_only);
    }
    return factors;
  }

  std::string name() {
    if (!starts_with_letter(rest_)) fail();
    std::string word;
    while (starts_with_letter(rest_) || (word.ends_with('H') && rest_.starts_with("2O"))) {
      word += rest_[0];
      rest_.remove_prefix(1);
    }
    const std::string lower = lower_case(word);
    if (lower == "deg" || lower == "degree" || lower == "degrees") word = with_temperature_scale(word);
    if (trim(rest_) == "." || rest_.starts_with("./") || rest_.starts_with(".-"))
      take_prefix(rest_, ".");  // of an abbreviation, as in "2 in."
    return word;
  }

  /// "deg C" is one name, and not an angle times a temperature.
  std::string with_temperature_scale(const std::string& degree) {
    const std::string_view start = rest_;
    take_prefix(rest_, ".");
    skip_spaces(rest_);
    for (const std::string_view scale : {"celsius", "centigrade", "fahrenheit", "kelvin", "rankine"}) {
      if (take_word(scale) || take_word(scale.substr(0, 1))) return fmt::format("deg{:c}", std::toupper(scale[0]));
    }
    rest_ = start;
    return degree;
  }

  /// Parses an exponent, as in "m^2", "m^(-2)", "m2" or "min-1". Without a caret, it accepts only a number that cannot
  /// be a tolerance.
  int exponent() {
    std::string_view rest = rest_;
    skip_spaces(rest);
    const bool marked = take_prefix(rest, "^");
    if (marked) skip_spaces(rest);
    if (!marked) rest = rest_;
    const bool bracketed = marked && take_prefix(rest, "(");
    if (marked) take_prefix(rest, "+");
    const std::optional<int> power = take_number<int>(rest);
    if (!marked && !power) return 1;
    const bool has_decimals = rest.starts_with('.') && starts_with_digit(rest.substr(1));
    if (!power || *power == 0 || *power > 9 || *power < -9 || (!marked && *power == 1) || has_decimals ||
        (bracketed && !take_prefix(rest, ")")))
      fail();
    rest_ = rest;
    return *power;
  }

  std::string_view written_;
  std::string text_;
  std::string_view rest_;
};

}  // namespace

WrittenQuantity split_quantity(std::string_view text) {
  const std::string plain = in_plain_signs(text);
  std::string_view rest = plain;
  const double sign = take_prefix(rest, "-") ? -1 : 1;
  if (sign > 0) take_prefix(rest, "+");
  skip_spaces(rest);
  const std::string_view start = rest;
  const std::optional<double> first = rest.starts_with('-') ? std::nullopt : take_number<double>(rest);
  if (!first) throw UnitError("expected a number, with its unit after it if it has one");
  if (rest.starts_with(','))
    throw UnitError("a comma could mark decimals or thousands; write a decimal point, and no thousands separator");

  WrittenQuantity quantity{*first, ""};
  const bool whole = start.substr(0, start.size() - rest.size()).find_first_not_of("0123456789") == std::string::npos;
  if (const std::optional<double> denominator = take_denominator(rest)) {
    if (!trim(rest).empty() && looks_like_limits(*first, *denominator))
      throw UnitError("this could be a fraction or a pair of limits; write one decimal number");
    quantity = {*first / *denominator, "", true};
  } else if (const std::optional<double> fraction = whole ? take_proper_fraction(rest) : std::nullopt) {
    quantity = {*first + *fraction, "", true};
  }
  quantity.number *= sign;
  quantity.unit = trim(rest);
  return quantity;
}

std::vector<UnitFactor> split_unit(std::string_view unit) {
  if (unit.size() > 100) throw UnitError("the unit is too long");
  return UnitGrammar(unit).parse();
}

}  // namespace whorl
