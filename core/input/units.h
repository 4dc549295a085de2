#pragma once

#include <array>
#include <string>
#include <string_view>

#include "input/quantity.h"

namespace whorl {

/// The datum from which a key measures its pressure. It decides how "psig" and "psia" are converted.
struct PressureDatum {
  enum class Kind { none, absolute, gauge };
  Kind kind = Kind::none;   ///< `none` for a modulus or a stress
  double ambient = 101325;  ///< Pa
};

/// Converts text such as "250 N/um" to `unit`, an SI unit. "rad/s" stands for speeds and frequencies alike: there
/// "Hz" and "1/min" count turns, not radians. Throws UnitError.
double to_si(std::string_view quantity, const std::string& unit, const PressureDatum& datum = {});

/// Converts a number given in `given_unit`; with none, it applies the rule for bare numbers.
double to_si(double number, std::string_view given_unit, const std::string& unit, const PressureDatum& datum = {});

/// A quantity in base units, for arithmetic.
struct BaseQuantity {
  /// The powers of kg, m, s, K and rad.
  using Dimension = std::array<double, 5>;

  double number = 0;
  Dimension dimension{};
  bool is_temperature = false;  ///< written on a scale with an offset, such as degC, and so not a difference

  /// Such as "kg m^2"; empty for a plain number.
  [[nodiscard]] std::string unit() const;
};

/// Reads a quantity without a key that could settle its unit. Hz and 1/min count turns. Throws UnitError.
BaseQuantity to_base_units(const WrittenQuantity& quantity);

/// Whether this is a product of SI base units, without a factor or an offset.
bool is_si_unit(const std::string& unit);

}  // namespace whorl
