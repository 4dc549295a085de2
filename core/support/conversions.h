#pragma once

#include <numbers>

namespace whorl {

inline constexpr double pi = std::numbers::pi;
inline constexpr double freezing = 273.15;  ///< 0 degC in K

/// Inside Whorl, speeds and frequencies are in rad/s and angles in rad.
constexpr double to_hz(double rate) { return rate / (2 * pi); }
constexpr double to_rpm(double rate) { return rate * 30 / pi; }
constexpr double to_degrees(double angle) { return angle * 180 / pi; }

}  // namespace whorl
