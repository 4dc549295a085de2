#include "input/units.h"

#include <fmt/core.h>
#include <udunits2.h>

#include <algorithm>
#include <array>
#include <cctype>

#include <cmath>

#include <map>
#include <memory>
#include <optional>

#include "input/unit_names.h"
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

Unit parse_unit(const std::string& text) { return {ut_parse(unit_system(), text.c_str(), UT_UTF8), ut_free}; }

/// In base units, such as "6.28 s-1.rad".
std::string definition_of(const Unit& unit) {
  std::array<char, 200> written{};
  return ut_format(unit.get(), written.data(), written.size() - 1, UT_ASCII | UT_DEFINITION) < 0 ? "" : written.data();
}

/// The power of the radian in a unit. UDUNITS counts an angle as a plain number, so Whorl keeps track of it.
int angle_power(const Unit& unit) {
  const std::string definition = definition_of(unit);
  const size_t at = definition.find("rad");
  if (at == std::string::npos) return 0;
  const auto power = static_cast<int>(std::strtol(definition.c_str() + at + 3, nullptr, 10));
  return power == 0 ? 1 : power;
}

/// Returns the possible meanings of a name. Only workshop names, engineering symbols and spelled-out names are
/// accepted.
std::vector<std::string> meanings_of(const std::string& name) {
  if (std::vector<std::string> meanings = workshop_meanings(name); !meanings.empty()) return meanings;
  const auto is_spelled_out = [](const std::string& word) {
    return word.size() >= 3 && (Unit(ut_get_unit_by_name(unit_system(), word.c_str()), ut_free) ||
                                (word.size() > 3 && Unit(ut_get_unit_by_symbol(unit_system(), word.c_str()), ut_free)));
  };
  if ((is_engineering_symbol(name) || is_spelled_out(name) || is_spelled_out(without_spelled_prefix(name))) &&
      parse_unit(name))
    return {name};
  throw UnitError(fmt::format("the unit \"{}\" is unknown", name));
}

/// One way to read a written unit: UDUNITS expressions, each with its exponent.
using Reading = std::vector<std::pair<std::string, int>>;

/// Every combination of the names' meanings. With `all_below`, "W/m K" is read as W/(m K).
std::vector<Reading> readings_of(const std::vector<UnitFactor>& factors, bool all_below) {
  std::vector<Reading> readings(1);
  for (const UnitFactor& factor : factors) {
    // Alone, "mK" is the millikelvin; in "W/mK" it is not.
    const bool is_whole = factors.size() == 1 && factor.name == "mK";
    const std::vector<std::string> names = is_whole ? std::vector{factor.name} : names_within(factor.name);
    const int side = all_below && factor.trails_divisor ? -factor.side : factor.side;
    for (const std::string& name : names) {
      const int exponent = side * (&name == &names.back() ? factor.exponent : 1);  // "kgm^2" squares the metre alone
      std::vector<Reading> longer;
      for (const std::string& meaning : meanings_of(name)) {
        for (const Reading& reading : readings) longer.emplace_back(reading).emplace_back(meaning, exponent);
      }
      if (longer.size() > 64) throw UnitError("the unit is too long");
      readings = std::move(longer);
    }
  }
  return readings;
}

/// Converts the number to `unit`. The result is empty if the reading has another dimension, or a stray angle or number.
std::optional<double> convert_reading(double number, const Reading& reading, const std::string& unit) {
  const Unit to = parse_unit(unit.empty() ? "1" : unit);
  if (!to) return std::nullopt;
  std::string spelling;
  int angles = 0;
  int angle = 0;
  for (const auto& [meaning, exponent] : reading) {
    const Unit part = parse_unit(meaning);
    const int own = angle_power(part);
    angles += own != 0 ? 1 : 0;
    angle += own * exponent;
    const bool is_ratio = meaning == "%" || meaning == "percent" || meaning == "ppm";
    const bool belongs = is_ratio ? unit.empty() || unit == "1/K" : meaning == "pi" && unit.starts_with("rad");
    if (own == 0 && ut_is_dimensionless(part.get()) != 0 && !belongs) return std::nullopt;
    spelling += fmt::format("({})^{} ", meaning, exponent);
  }
  // The radian may go unwritten in a compound unit, as in "1/min" or a tilt stiffness in "N m".
  if (angles > 1 || (angle != angle_power(to) && (angle != 0 || unit == "rad"))) return std::nullopt;

  // The offset of a temperature scale applies only when the scale is the whole unit.
  const Unit from = parse_unit(reading.size() == 1 && reading[0].second == 1 ? reading[0].first : trim(spelling));
  const Unit ratio(from ? ut_divide(from.get(), to.get()) : nullptr, ut_free);
  if (!ratio || ut_is_dimensionless(ratio.get()) == 0) return std::nullopt;  // a unit also converts to its reciprocal
  const Converter converter(ut_get_converter(from.get(), to.get()), cv_free);
  if (!converter) return std::nullopt;
  return (unit == "rad/s" && angle == 0 ? 2 * pi : 1) * cv_convert_double(converter.get(), number);
}

double convert_afresh(double number, std::string_view given_unit, const std::string& unit) {
  const std::vector<UnitFactor> factors = split_unit(given_unit);
  for (const bool all_below : {false, true}) {
    std::optional<double> found;
    for (const Reading& reading : readings_of(factors, all_below)) {
      const std::optional<double> value = convert_reading(number, reading, unit);
      if (value && found && std::abs(*value - *found) > 1e-12 * std::abs(*found))
        throw UnitError(fmt::format("\"{}\" can be read in more than one way; write it in SI units", given_unit));
      if (value) found = value;
    }
    if (found) return *found;
  }
  const std::string wanted = unit.empty() ? "a plain number" : unit == "rad/s" ? "rpm, Hz or rad/s" : unit;
  const bool kilogram_for_force =
      std::ranges::count(factors, "kg", &UnitFactor::name) > 0 && (unit.starts_with('N') || unit == "Pa");
  throw UnitError(fmt::format("\"{}\" has the wrong dimension: it does not convert to {}{}", given_unit, wanted,
                              kilogram_for_force ? "; the kilogram of force is kgf" : ""));
}

/// A study reads the same quantities for every design, and UDUNITS is slow to parse them.
double convert_written(double number, std::string_view given_unit, const std::string& unit) {
  constexpr size_t most_known = 10000;
  thread_local std::map<std::tuple<double, std::string, std::string>, double> known;
  const std::tuple key(number, std::string(given_unit), unit);
  if (const auto found = known.find(key); found != known.end()) return found->second;
  if (known.size() == most_known) known.clear();
  const double value = convert_afresh(number, given_unit, unit);
  return known[key] = value;
}

/// Splits a unit such as "psig", "bar(a)" or "kPa gauge" into the plain unit and its datum.
std::pair<std::string, PressureDatum::Kind> split_datum(std::string_view given_unit) {
  using enum PressureDatum::Kind;
  const std::string lower = lower_case(given_unit);
  for (const std::string_view base : {"psi", "bar", "mbar", "pa", "kpa", "mpa", "kgf/cm2", "kgf/cm^2"}) {
    if (!lower.starts_with(base)) continue;
    std::string mark = lower.substr(base.size());
    std::erase_if(mark, [](char c) { return std::string_view(" ()_.").find(c) != std::string_view::npos; });
    const std::string unit(given_unit.substr(0, base.size()));
    if (mark == "g" || mark == "gauge" || mark == "gage") return {unit, gauge};
    if (mark == "a" || mark == "abs" || mark == "absolute") return {unit, absolute};
  }
  return {std::string(given_unit), none};
}

double convert_pressure(double number, std::string_view given_unit, const PressureDatum& datum) {
  using enum PressureDatum::Kind;
  const auto [unit, written] = split_datum(given_unit);
  const double pressure = convert_written(number, unit, "Pa");
  if (written == none || written == datum.kind) return pressure;
  if (datum.kind == none)
    throw UnitError(
        fmt::format("this value is not a fluid pressure, so it is neither gauge nor absolute; write {}", unit));
  return written == gauge ? pressure + datum.ambient : pressure - datum.ambient;
}

constexpr std::array base_unit_names{"kg", "m", "s", "K", "rad"};

/// Adds the powers of a definition such as "6894.76 m-1.kg.s-2".
void add_dimension(const std::string& definition, int exponent, BaseQuantity::Dimension& dimension) {
  for (const std::string& word : split(replace_all(definition, " ", "."), '.')) {
    const size_t end = std::min(word.find_first_of("-0123456789"), word.size());
    const auto* name = std::ranges::find(base_unit_names, word.substr(0, end));
    if (name != base_unit_names.end())
      dimension.at(name - base_unit_names.begin()) += exponent * parse_number(word.substr(end)).value_or(1);
  }
}

std::optional<BaseQuantity> base_quantity_of(double number, const Reading& reading) {
  BaseQuantity quantity;
  for (const auto& [meaning, exponent] : reading) {
    const std::string definition = definition_of(parse_unit(meaning));
    add_dimension(definition, exponent, quantity.dimension);
    quantity.is_temperature = reading.size() == 1 && exponent == 1 && definition.find('@') != std::string::npos;
  }
  const bool is_rate = quantity.unit() == "s^-1" || quantity.unit() == "s^-1 rad";
  if (is_rate) quantity.dimension.back() = 1;
  const bool is_expansion = quantity.unit() == "K^-1";
  const std::optional<double> value = convert_reading(number, reading,
                                                      is_rate        ? "rad/s"
                                                      : is_expansion ? "1/K"
                                                                     : quantity.unit());
  if (!value) return std::nullopt;
  quantity.number = *value;
  return quantity;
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

double to_si(double number, std::string_view given_unit, const std::string& unit, const PressureDatum& datum) {
  if (!std::isfinite(number)) throw UnitError("expected a finite number");
  if (given_unit.empty()) return bare_number(number, unit);
  if (given_unit == unit) return number;
  const double converted =
      unit == "Pa" ? convert_pressure(number, given_unit, datum) : convert_written(number, given_unit, unit);
  if (!std::isfinite(converted)) throw UnitError("expected a finite number");
  return converted;
}

double to_si(std::string_view quantity, const std::string& unit, const PressureDatum& datum) {
  const WrittenQuantity written = split_quantity(quantity);
  if (written.is_fraction && written.unit.empty() && !unit.empty())
    throw UnitError(R"(a fraction needs its unit, as in "3/4 in")");
  return to_si(written.number, written.unit, unit, datum);
}

std::string BaseQuantity::unit() const {
  std::vector<std::string> factors;
  for (size_t i = 0; i < dimension.size(); ++i) {
    if (dimension.at(i) == 1) factors.emplace_back(base_unit_names.at(i));
    if (dimension.at(i) != 1 && dimension.at(i) != 0)
      factors.push_back(fmt::format("{}^{:g}", base_unit_names.at(i), dimension.at(i)));
  }
  return join(factors, " ");
}

BaseQuantity to_base_units(const WrittenQuantity& quantity) {
  if (quantity.unit.empty()) return {quantity.number};
  if (split_datum(quantity.unit).second != PressureDatum::Kind::none)
    throw UnitError("a pressure in a calculation cannot be marked as gauge or absolute; write its plain unit");
  const std::vector<UnitFactor> factors = split_unit(quantity.unit);
  std::optional<BaseQuantity> found;
  for (const bool all_below : {false, true}) {
    for (const Reading& reading : readings_of(factors, all_below)) {
      const std::optional<BaseQuantity> value = base_quantity_of(quantity.number, reading);
      if (value && found &&
          (value->dimension != found->dimension ||
           std::abs(value->number - found->number) > 1e-12 * std::abs(found->number)))
        throw UnitError(fmt::format("in a calculation, \"{}\" can be read in more than one way; write it in SI units",
                                    quantity.unit));
      if (value) found = value;
    }
  }
  if (!found) throw UnitError(fmt::format("the unit \"{}\" cannot be used in a calculation", quantity.unit));
  return *found;
}

bool is_si_unit(const std::string& unit) {
  if (unit.empty()) return true;
  const Unit parsed = parse_unit(unit);
  const std::string definition = parsed ? definition_of(parsed) : "";
  return !definition.empty() && definition.find(' ') == std::string::npos;  // as in "0.001 m" or "K @ 273.15"
}

}  // namespace whorl
