#pragma once

#include <string>

/// From the keys and SI values of results to the words and units that people read. A key ends in its unit, so this
/// works for the outputs of any plugin.
namespace whorl {

struct DisplayUnit {
  std::string name{};  ///< empty for a plain number
  double factor = 1;
  double offset = 0;

  [[nodiscard]] double operator()(double value) const { return factor * value + offset; }
};

struct KeyDisplay {
  std::string words;          ///< "modes.0.frequency_hz" gives "mode 1 frequency"
  DisplayUnit unit{};         ///< metric, from the value as it is stored
  std::string stored_unit{};  ///< as a case would write it

  [[nodiscard]] std::string label() const { return unit.name.empty() ? words : words + " (" + unit.name + ")"; }
};

/// For a key, or a path of keys and indices.
KeyDisplay display_of(const std::string& path);
/// A result to three figures with its metric unit, such as "292 N/um".
std::string shown(double value, const std::string& path, int figures = 3);

/// Whether a value in a unit that is shown, such as um or N, is so small that it stands for zero.
bool is_round_off(double value, const std::string& unit);

/// How a metric unit is shown: N/m as N/um, or with `in_inches`, as lbf/uin.
DisplayUnit preferred_unit(const std::string& metric, bool in_inches);
/// Rounds each quantity in a sentence to four figures, in its preferred unit. What stands in quotes stays as it is.
std::string in_preferred_units(const std::string& text, bool in_inches);

}  // namespace whorl
