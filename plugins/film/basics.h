#pragma once

#include <array>
#include <cstdio>
#include <numbers>
#include <numeric>
#include <span>
#include <string>
#include <vector>

/// The solver of the Reynolds equation that the air and oil bearings share. All values are in SI units.
namespace whorl::film {

using std::numbers::pi;
using Vector = std::vector<double>;
using Six = std::array<double, 6>;        ///< one value for each motion: x y z rx ry rz
using SixBySix = std::array<double, 36>;  ///< stored row by row

template <class Range>
double dot(const Range& a, const Range& b) {
  return std::transform_reduce(a.begin(), a.end(), b.begin(), 0.0);
}

template <class Range, class Factor>
void add_scaled(Range& sum, Factor factor, const Range& term) {
  for (size_t i = 0; i < sum.size(); ++i) sum[i] += factor * term[i];
}

/// NaN if any value is.
double largest_magnitude(std::span<const double> values);

/// Formats a number for a message, with three significant digits. From 999 to a million it prints the whole number.
inline std::string rounded(double value) {
  std::array<char, 32> text{};
  std::snprintf(text.data(), text.size(), value >= 999 && value < 1e6 ? "%.0f" : "%.3g", value);
  return text.data();
}

}  // namespace whorl::film
