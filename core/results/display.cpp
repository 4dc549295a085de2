#include "results/display.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <vector>

#include "support/conversions.h"
#include "support/motions.h"
#include "support/text.h"

namespace whorl {
namespace {

struct UnitEnding {
  const char* ending;
  const char* stored;
  const char* shown;
  double factor = 1;
  double offset = 0;
};

/// An ending comes before any shorter one that it ends in.
constexpr std::array<UnitEnding, 31> unit_endings{{
    {"_n_m_s_per_rad", "N m s/rad", "N m s/rad"},
    {"_n_m_per_rad", "N m/rad", "N m/rad"},
    {"_rad_per_n_m", "rad/(N m)", "urad/(N m)", 1e6},
    {"_m_per_n_m", "m/(N m)", "um/(N m)", 1e6},
    {"_rad_per_n", "rad/N", "urad/N", 1e6},
    {"_m_per_n", "m/N", "um/N", 1e6},
    {"_n_s_per_m", "N s/m", "N s/m"},
    {"_n_per_m", "N/m", "N/um", 1e-6},
    {"_n_m", "N m", "N m"},
    {"_m3_per_s", "m^3/s", "L/min", 6e4},
    {"_m2_per_s", "m^2/s", "cSt", 1e6},
    {"_kg_per_s", "kg/s", "g/s", 1e3},
    {"_m_per_s", "m/s", "m/s"},
    {"_w_per_k", "W/K", "W/K"},
    {"_per_s", "1/s", "1/s"},
    {"_pa_s", "Pa s", "mPa s", 1e3},
    {"_kg_m2", "kg m^2", "kg m^2"},
    {"_rpm", "rpm", "rpm"},
    {"_hz", "Hz", "Hz"},
    {"_deg", "deg", "deg"},
    {"_rad", "rad", "urad", 1e6},
    {"_pa", "Pa", "MPa", 1e-6},
    {"_kg", "kg", "kg"},
    {"_turns", "", "turns"},
    {"_m", "m", "um", 1e6},
    {"_n", "N", "N"},
    {"_a", "A", "A"},
    {"_w", "W", "W"},
    {"_k", "K", "degC", 1, -freezing},
    {"_s", "s", "s"},
    {"_h", "h", "h"},
}};

bool mentions(const std::string& key, std::initializer_list<const char*> words) {
  return std::ranges::any_of(words, [&](const char* word) { return key.find(word) != std::string::npos; });
}

/// A bearing analysis has vectors and matrices over the six motions, whose keys name no unit.
std::string with_unit_ending(const std::string& key, const std::vector<int>& indices) {
  const bool moves = std::ranges::all_of(indices, [](int index) { return index < 3; });
  const bool turns = std::ranges::all_of(indices, [](int index) { return index >= 3; });
  if (indices.empty() || moves == turns) return key;
  if (key == "displacement") return key + (moves ? "_m" : "_rad");
  if (key == "force") return key + (moves ? "_n" : "_n_m");
  if (key == "stiffness" || key == "static_stiffness") return key + (moves ? "_n_per_m" : "_n_m_per_rad");
  if (key == "damping") return key + (moves ? "_n_s_per_m" : "_n_m_s_per_rad");
  return key == "mass" ? key + (moves ? "_kg" : "_kg_m2") : key;
}

KeyDisplay display_of_key(const std::string& key) {
  for (const auto& [ending, stored, name, factor, offset] : unit_endings) {
    if (!key.ends_with(ending)) continue;
    KeyDisplay display{key.substr(0, key.size() - std::string_view(ending).size()), {name, factor, offset}, stored};
    const bool is_size = mentions(key, {"position", "diameter", "length", "width", "depth", "centre_of"}) ||
                         key == "radius_m" || (key.starts_with("maximum_") && key.ends_with("_z_m"));
    if (display.stored_unit == "m" && is_size) display.unit = {"mm", 1e3};
    if (display.stored_unit == "K" && mentions(key, {"rise", "difference"})) display.unit = {"K"};
    return display;
  }
  if (key.ends_with("_si")) return {key.substr(0, key.size() - 3) + ", in SI units"};
  const bool is_fraction =
      key.ends_with("share") || key.ends_with("shares") || key.ends_with("margin") || key == "damping_ratio";
  return {key, is_fraction ? DisplayUnit{"%", 100} : DisplayUnit()};
}

constexpr double inch = 0.0254;
constexpr double pound_force = 4.4482216152605;

const std::vector<std::pair<std::string, DisplayUnit>>& inch_units() {
  static const std::vector<std::pair<std::string, DisplayUnit>> units{
      {"N m s/rad", {"lbf in s/rad", 1 / (pound_force * inch)}},
      {"N m/rad", {"lbf in/rad", 1 / (pound_force * inch)}},
      {"urad/(N m)", {"urad/(lbf in)", pound_force * inch}},
      {"um/(N m)", {"uin/(lbf in)", pound_force}},
      {"urad/N", {"urad/lbf", pound_force}},
      {"um/N", {"uin/lbf", pound_force / inch}},
      {"N s/m", {"lbf s/in", inch / pound_force}},
      {"N/um", {"lbf/uin", inch / pound_force}},
      {"N m", {"lbf in", 1 / (pound_force * inch)}},
      {"kg m^2", {"lb in^2", 1 / (0.45359237 * inch * inch)}},
      {"g mm", {"oz in", 1e-3 / (28.349523125 * inch)}},
      {"L/min", {"gal/min", 1 / 3.785411784}},
      {"g/s", {"lb/min", 60 / 453.59237}},
      {"m/s", {"ft/min", 5 / inch}},
      {"degC", {"degF", 1.8, 32}},
      {"MPa", {"psi", 1e6 * inch * inch / pound_force}},
      {"um", {"uin", 1 / inch}},
      {"mm", {"in", 1e-3 / inch}},
      {"kg", {"lb", 1 / 0.45359237}},
      {"N", {"lbf", 1 / pound_force}}};
  return units;
}

/// The unit that `text` starts with, after one space; empty if it is none that Whorl shows.
std::string unit_at(std::string_view text) {
  const auto fits = [&](const std::string& unit) {
    if (!text.starts_with(" " + unit)) return false;
    const char next = text.size() > unit.size() + 1 ? text[unit.size() + 1] : ' ';
    return std::isalnum(static_cast<unsigned char>(next)) == 0 && next != '/' && next != '^' && next != '_';
  };
  for (const auto& [unit, other] : inch_units()) {
    if (fits(unit)) return unit;
  }
  for (const char* unit : {"rpm", "Hz", "h", "W", "s"}) {
    if (fits(unit)) return unit;
  }
  return "";
}

/// Consumes a number, which may have commas between its thousands.
std::optional<double> take_shown_number(std::string_view& text) {
  std::string digits(text.substr(0, text.find_first_not_of("0123456789+-.,e")));
  size_t commas = 0;
  for (size_t at = digits.find(',');
       at != std::string::npos && at > 0 && digits.size() > at + 3 && parse_number(digits.substr(at + 1, 3));
       at = digits.find(','), ++commas)
    digits.erase(at, 1);
  double number = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), number);
  if (error != std::errc()) return std::nullopt;
  text.remove_prefix(end - digits.data() + commas);
  return number;
}

/// Converts "12 um", "from 3 to 5 um" or "(1, 2, 3) um" at the start of `text`, and consumes it.
std::optional<std::string> take_quantity(std::string_view& text, bool in_inches) {
  std::string_view rest = text;
  const bool is_list = rest.starts_with('(');
  rest.remove_prefix(is_list ? 1 : 0);
  const std::string_view separator = is_list ? ", " : " to ";
  std::vector<double> numbers;
  for (;; rest.remove_prefix(separator.size())) {
    const std::optional<double> number = take_shown_number(rest);
    if (!number) return std::nullopt;
    numbers.push_back(*number);
    if (!rest.starts_with(separator)) break;
  }
  if (is_list && !rest.starts_with(')')) return std::nullopt;
  rest.remove_prefix(is_list ? 1 : 0);
  const std::string metric = unit_at(rest);
  if (metric.empty()) return std::nullopt;
  text = rest.substr(metric.size() + 1);
  const DisplayUnit unit = preferred_unit(metric, in_inches);
  double largest = 0;
  for (const double number : numbers) largest = std::max(largest, std::abs(number));
  std::vector<std::string> words;
  for (const double number : numbers) {
    const bool is_noise = std::abs(number) < (is_list ? 1e-5 * largest : 0) || is_round_off(number, metric);
    words.push_back(with_figures(unit(is_noise ? 0 : number), 4));
  }
  return (is_list ? "(" + join(words) + ")" : join(words, separator)) + " " + unit.name;
}

}  // namespace

KeyDisplay display_of(const std::string& path) {
  std::vector<std::string> parts = split(path, '.');
  std::vector<int> indices;
  const auto index_in = [](const std::string& part) {
    return part.size() < 8 && part.find_first_not_of("0123456789") == std::string::npos ? parse_number(part)
                                                                                        : std::nullopt;
  };
  for (; parts.size() > 1 && index_in(parts.back()); parts.pop_back())
    indices.insert(indices.begin(), static_cast<int>(*index_in(parts.back())));
  const std::string key = with_unit_ending(parts.back(), indices);
  KeyDisplay display = display_of_key(key);
  const bool is_vector = key != parts.back() ||
                         mentions(key, {"displacement_m", "rotation_rad", "growth_m", "moment_n_m"}) ||
                         key == "force_n";
  std::vector<std::string> words;
  for (size_t i = 0; i + 1 < parts.size(); ++i) {
    const bool has_item = i + 2 < parts.size() &&
                          (index_in(parts[i + 1]) || mentions(parts[i], {"probes", "bearings", "supports", "shares"}));
    if (index_in(parts[i]))
      words.push_back(std::to_string(static_cast<int>(*index_in(parts[i])) + 1));
    else if (parts[i] != "outputs" && !(has_item && !index_in(parts[i + 1])))
      words.push_back(has_item && parts[i].ends_with('s') ? parts[i].substr(0, parts[i].size() - 1) : parts[i]);
  }
  words.push_back(display.words);
  for (const int index : indices)
    words.push_back(is_vector && index < 6 ? motion_names.at(index) : std::to_string(index + 1));
  display.words = replace_all(join(words, " "), "_", " ");
  return display;
}

/// Times, masses and torques of small spindles are that small in earnest.
bool is_round_off(double value, const std::string& unit) {
  if (unit == "s" || unit == "kg" || unit == "kg m^2") return false;
  return std::abs(value) < (unit == "N m" ? 1e-7 : 1e-6);
}

std::string shown(double value, const std::string& path, int figures) {
  const DisplayUnit unit = display_of(path).unit;
  return trim(with_figures(is_round_off(unit(value), unit.name) ? 0 : unit(value), figures) + " " + unit.name);
}

DisplayUnit preferred_unit(const std::string& metric, bool in_inches) {
  DisplayUnit usual = metric == "N/m" ? DisplayUnit{"N/um", 1e-6} : DisplayUnit{metric};
  const auto other = std::ranges::find(inch_units(), usual.name, [](const auto& entry) { return entry.first; });
  if (!in_inches || other == inch_units().end()) return usual;
  return {other->second.name, usual.factor * other->second.factor, other->second.offset};
}

std::string in_preferred_units(const std::string& text, bool in_inches) {
  std::string result;
  bool quoted = false;
  for (std::string_view rest = text; !rest.empty();) {
    const bool starts_word = result.empty() || result.back() == ' ' || result.back() == '(';
    if (const auto quantity = starts_word && !quoted ? take_quantity(rest, in_inches) : std::nullopt) {
      result += *quantity;
      continue;
    }
    quoted = quoted != (rest.front() == '"');
    result += rest.front();
    rest.remove_prefix(1);
  }
  return result;
}

}  // namespace whorl
