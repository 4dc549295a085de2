#include "input/units.h"

#include <fmt/core.h>
#include <udunits2.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>
#include <cmath>
#include <map>
#include <memory>

#include "support/conversions.h"
#include "support/text.h"

namespace whorl {
namespace {

using Unit = std::unique_ptr<ut_unit, decltype(&ut_free)>;
using Converter = std::unique_ptr<cv_converter, decltype(&cv_free)>;

const ut_system* unit_system() {
  static const std::unique_ptr<ut_system, decltype(&ut_free_system)> system = [] {
    ut_set_error_message_handler(ut_ignore);
    return std::unique_ptr<ut_system, decltype(&ut_free_system)>(ut_read_xml(nullptr), ut_free_system);
  }();
  if (!system) throw UnitError("the UDUNITS database is missing; install it, or set UDUNITS2_XML_PATH");
  return system.get();
}

/// Workshop spellings that UDUNITS lacks or reads otherwise.
std::string standard_word(const std::string& word) {
  // A power binds to the last letter of "kgm^2", so those two go without brackets.
  static const std::map<std::string, std::string> exact{
      {"Nm", "(N m)"},      {"kNm", "(kN m)"},  {"Nmm", "(N mm)"},   {"Ns", "(N s)"},
      {"kNs", "(kN s)"},    {"Nms", "(N m s)"}, {"Pas", "(Pa s)"},   {"cP", "(mPa s)"},
      {"mPas", "(mPa s)"},  {"gmm", "(g mm)"},  {"kgm", "kg m"},     {"kgmm", "kg mm"},
      {"C", "degC"},        {"F", "degF"},      {"cSt", "(mm^2/s)"}, {"oz", "avoirdupois_ounce"},
      {"mil", "(0.001 in)"}};
  static const std::map<std::string, std::string> any_case{
      {"rpm", "(turn/min)"},    {"krpm", "(1000 turn/min)"}, {"rps", "(turn/s)"}, {"rev", "turn"}, {"hz", "(turn/s)"},
      {"khz", "(1000 turn/s)"}, {"deg", "degree"},           {"gpa", "GPa"},      {"kpa", "kPa"},  {"kg", "kg"}};
  if (const auto found = exact.find(word); found != exact.end()) return found->second;
  // Capitals, where they leave no doubt; "MPA" and "MN" do.
  constexpr std::array plain{"um", "mm", "cm", "m", "in", "s", "min", "g", "lb", "lbf", "bar", "psi", "rad"};
  if (std::ranges::count(plain, lower_case(word)) > 0) return lower_case(word);
  for (const char* unit : {"N", "kN", "Pa", "W", "kW"}) {
    if (lower_case(word) == lower_case(unit)) return unit;
  }
  const auto found = any_case.find(lower_case(word));
  return found == any_case.end() ? word : found->second;
}

std::string standard_spelling(std::string_view given) {
  std::string text(given);
  for (const auto& [from, to] : {std::pair{"µ", "u"},
                                 {"μ", "u"},
                                 {"°C", "degC"},
                                 {"°F", "degF"},
                                 {"°", "deg"},
                                 {"²", "^2"},
                                 {"³", "^3"},
                                 {"⁻¹", "^-1"},
                                 {"·", "*"},
                                 {"⋅", "*"}}) {
    text = replace_all(text, from, to);
  }
  std::string result;
  std::string word;
  for (const char c : text + " ") {
    if (std::isalpha(static_cast<unsigned char>(c)) != 0 || c == '_') {
      word += c;
      continue;
    }
    result += standard_word(word);
    word.clear();
    result += c;
  }
  return replace_all(replace_all(replace_all(replace_all(trim(result), " /", "/"), "/ ", "/"), " *", "*"), "* ", "*");
}

Unit parse_unit(const std::string& text) { return {ut_parse(unit_system(), text.c_str(), UT_UTF8), ut_free}; }

bool names_an_angle(const std::string& spelling) {
  return std::ranges::any_of(std::array{"turn", "rad", "deg", "arc", "rev", "cycle", "rotation"},
                             [&](const char* word) { return spelling.find(word) != std::string::npos; });
}

double bare_number(double number, const std::string& unit) {
  if (unit == "rad/s" && number != 0) {
    throw UnitError(fmt::format(R"(it needs a unit, as in "{0} rpm", "{0} Hz" or "{0} rad/s")", number));
  }
  if (unit == "rad" && number != 0) throw UnitError(fmt::format(R"(it needs a unit, as in "{} deg")", number));
  if (unit == "K") throw UnitError(fmt::format(R"(it needs a unit, as in "{0} degC" or "{0} K")", number));
  return number;
}

}  // namespace

double to_si(double number, std::string_view given_unit, const std::string& unit) {
  if (!std::isfinite(number)) throw UnitError("expected a finite number");
  if (given_unit.empty()) return bare_number(number, unit);
  if (given_unit == unit) return number;
  if (given_unit.size() > 100) throw UnitError("the unit is too long");
  std::string spelling = standard_spelling(given_unit);
  if (spelling.starts_with('/')) spelling.insert(0, "1");
  const Unit from = parse_unit(spelling);
  if (!from) throw UnitError(fmt::format("the unit \"{}\" is unknown", given_unit));
  const Unit to = parse_unit(unit.empty() ? "1" : unit);
  // To UDUNITS an angle is a plain number, and a unit converts to its reciprocal; neither is wanted here.
  const Unit ratio(to ? ut_divide(from.get(), to.get()) : nullptr, ut_free);
  const bool stray_angle =
      names_an_angle(spelling) && unit.find("rad") == std::string::npos && unit.find('K') == std::string::npos;
  if (!ratio || ut_is_dimensionless(ratio.get()) == 0 || stray_angle || (unit == "rad" && !names_an_angle(spelling))) {
    const std::string wanted = unit.empty() ? "a plain number" : unit == "rad/s" ? "rpm, Hz or rad/s" : unit;
    throw UnitError(fmt::format("\"{}\" has the wrong dimension: it does not convert to {}", given_unit, wanted));
  }
  const Converter converter(ut_get_converter(from.get(), to.get()), cv_free);
  if (!converter) throw UnitError(fmt::format("\"{}\" does not convert to {}", given_unit, unit));
  const double turns = unit == "rad/s" && !names_an_angle(spelling) ? 2 * pi : 1;
  const double converted = turns * cv_convert_double(converter.get(), number);
  if (!std::isfinite(converted)) throw UnitError("expected a finite number");
  return converted;
}

bool is_si_unit(const std::string& unit) {
  if (unit.empty()) return true;
  const Unit parsed = parse_unit(unit);
  std::array<char, 200> written{};
  if (!parsed || ut_format(parsed.get(), written.data(), written.size() - 1, UT_ASCII | UT_DEFINITION) < 0)
    return false;
  return std::string_view(written.data()).find(' ') == std::string_view::npos;  // as in "0.001 m" or "K @ 273.15"
}

double to_si(std::string_view quantity, const std::string& unit) {
  std::string text = trim(replace_all(replace_all(replace_all(quantity, "\u00A0", " "), "\u202F", " "), "−", "-"));
  if (text.starts_with('+')) text.erase(0, 1);
  double number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc()) throw UnitError(unit.empty() ? "expected a number" : "expected a number and its unit");
  const std::string rest = trim(std::string_view(end, text.data() + text.size() - end));
  if (rest.starts_with(',')) {
    throw UnitError("a comma could mark decimals or thousands; write a decimal point, and no thousands separator");
  }
  // UDUNITS would multiply by a second number, and read "60 000 rpm" as zero.
  if (!rest.empty() && !rest.starts_with("1/") &&
      std::string_view("0123456789.+-").find(rest[0]) != std::string::npos) {
    throw UnitError("expected one number, written without spaces or thousands separators");
  }
  return to_si(number, rest, unit);
}

}  // namespace whorl
