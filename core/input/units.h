#pragma once

#include <stdexcept>
#include <string>
#include <string_view>

namespace whorl {

/// Says what is wrong with a quantity; the caller adds where it stands.
class UnitError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Converts text such as "250 N/um" to `unit`, an SI unit. "rad/s" stands for speeds and frequencies alike: there
/// "Hz" and "1/min" count turns, not radians.
double to_si(std::string_view quantity, const std::string& unit);

/// Whether this is a product of SI base units, without a factor or an offset.
bool is_si_unit(const std::string& unit);

/// Converts a number given in `given_unit`; with none, it applies the rule for bare numbers.
double to_si(double number, std::string_view given_unit, const std::string& unit);

}  // namespace whorl
