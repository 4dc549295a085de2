#include "oracles/arc_film.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

namespace whorl::test {
namespace {

/// The integrals of p cos and p sin over an arc whose gap is machined - a cos - b sin, on n x n / 2 cells.
std::array<double, 2> arc_integrals(const ArcBearing& bearing, double speed, double a, double b, int n) {
  const int m = n / 2;
  const double dx = bearing.radius * bearing.arc / n;
  const double dz = bearing.length / m;
  const auto angle = [&](double i) { return bearing.arc * (i / n - bearing.offset); };
  std::vector<double> gaps(2 * n + 1);  // at every half step
  for (int i = 0; i <= 2 * n; ++i)
    gaps[i] = bearing.clearance / (1 - bearing.preload) - a * std::cos(angle(i / 2.0)) - b * std::sin(angle(i / 2.0));
  std::vector p(n + 1, std::vector<double>(m + 1));
  for (int sweep = 0; sweep < 8 * n; ++sweep) {
    for (size_t i = 1; i + 1 < p.size(); ++i) {
      const double west = std::pow(gaps[2 * i - 1], 3) / (dx * dx);
      const double east = std::pow(gaps[2 * i + 1], 3) / (dx * dx);
      const double side = std::pow(gaps[2 * i], 3) / (dz * dz);
      const double wedge = 6 * bearing.viscosity * speed * bearing.radius * (gaps[2 * i + 1] - gaps[2 * i - 1]) / dx;
      for (int j = 1; j < m; ++j) {
        const double balanced = (west * p[i - 1][j] + east * p[i + 1][j] + side * (p[i][j - 1] + p[i][j + 1]) - wedge) /
                                (west + east + 2 * side);
        p[i][j] = std::max(0.0, p[i][j] + 1.8 * (balanced - p[i][j]));
      }
    }
  }
  std::array<double, 2> sums{};
  for (int i = 1; i < n; ++i) {
    for (const double pressure : p[i])
      sums = {sums[0] + pressure * std::cos(angle(i)) * dx * dz, sums[1] + pressure * std::sin(angle(i)) * dx * dz};
  }
  return sums;
}

}  // namespace

std::array<double, 2> force_of_arcs(const ArcBearing& bearing, double speed, double x, double y) {
  const double machined = bearing.clearance / (1 - bearing.preload);
  const auto extrapolated = [&](double a, double b) {
    const auto fine = arc_integrals(bearing, speed, a, b, 48);
    const auto coarse = arc_integrals(bearing, speed, a, b, 24);
    return std::array{(4 * fine[0] - coarse[0]) / 3, (4 * fine[1] - coarse[1]) / 3};
  };
  std::array<double, 2> force{};
  for (int k = 0; k < bearing.count; ++k) {
    const double c = std::cos(2 * std::numbers::pi * k / bearing.count);
    const double s = std::sin(2 * std::numbers::pi * k / bearing.count);
    const double a = machined - bearing.clearance + c * x + s * y;
    double b = c * y - s * x;
    const double end = bearing.arc * (1 - bearing.offset);
    std::array range{0.0, 0.98 * (machined - a * std::cos(end)) / std::sin(end)};
    if (a > 0)
      range[1] =
          std::min(range[1], end < std::atan2(range[1], a) ? range[1] : 0.98 * std::sqrt(machined * machined - a * a));
    for (int halving = 0; bearing.tilts && halving < 16; ++halving) {
      b = (range[0] + range[1]) / 2;
      range[extrapolated(a, b)[1] < 0 ? 0 : 1] = b;
    }
    const auto [radial, along] = extrapolated(a, b);
    force = {force[0] - c * radial + s * along, force[1] - s * radial - c * along};
  }
  return force;
}

}  // namespace whorl::test
