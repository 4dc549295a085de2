#pragma once

#include <array>
#include <cstdio>
#include <numbers>
#include <numeric>
#include <string>
#include <vector>

/// The Reynolds solver that the air and oil bearings share. Everything is in SI units.
namespace whorl::film {

using std::numbers::pi;
using Vector = std::vector<double>;
using Six = std::array<double, 6>;        ///< over the motions x y z rx ry rz
using SixBySix = std::array<double, 36>;  ///< row by row

template <class Range>
double dot(const Range& a, const Range& b) {
  return std::transform_reduce(a.begin(), a.end(), b.begin(), 0.0);
}

template <class Range, class Factor>
void add_scaled(Range& sum, Factor factor, const Range& term) {
  for (size_t i = 0; i < sum.size(); ++i) sum[i] += factor * term[i];
}

/// To three figures, for messages.
inline std::string rounded(double value) {
  std::array<char, 32> text{};
  std::snprintf(text.data(), text.size(), value >= 999 && value < 1e6 ? "%.0f" : "%.3g", value);
  return text.data();
}

}  // namespace whorl::film
