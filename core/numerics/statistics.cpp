#include "numerics/statistics.h"

#include <algorithm>
#include <boost/math/distributions/chi_squared.hpp>
#include <boost/math/distributions/normal.hpp>
#include <boost/math/distributions/students_t.hpp>
#include <boost/random/sobol.hpp>
#include <cmath>
#include <random>

namespace whorl {

double distance_between(const CubePoint& a, const CubePoint& b) {
  double square = 0;
  for (size_t i = 0; i < a.size(); ++i) square += (a[i] - b[i]) * (a[i] - b[i]);
  return std::sqrt(square);
}

std::vector<CubePoint> sobol_points(size_t dimensions, size_t count, unsigned seed) {
  boost::random::sobol sequence(dimensions);
  std::mt19937_64 random(seed);
  std::vector<std::uint64_t> shifts(dimensions);
  std::ranges::generate(shifts, std::ref(random));
  std::vector<CubePoint> points(count, CubePoint(dimensions));
  for (size_t k = 0; k < count; ++k) {
    for (size_t i = 0; i < dimensions; ++i) {
      const std::uint64_t bits = (k == 0 ? 0 : sequence()) ^ shifts[i];  // Boost leaves out the first point, 0
      points[k][i] = std::ldexp(static_cast<double>(bits >> 24) + 0.5, -40);
    }
  }
  return points;
}

double normal_quantile(double probability) { return quantile(boost::math::normal(), probability); }

double student_quantile(double probability, double degrees_of_freedom) {
  return quantile(boost::math::students_t(degrees_of_freedom), probability);
}

double chi_squared_quantile(double probability, double degrees_of_freedom) {
  return quantile(boost::math::chi_squared(degrees_of_freedom), probability);
}

double percentile(std::vector<double> values, double share) {
  std::ranges::sort(values);
  const auto count = static_cast<double>(values.size());
  const double place = std::clamp(share * count - 0.5, 0.0, count - 1);
  return std::lerp(values[static_cast<size_t>(place)], values[static_cast<size_t>(std::ceil(place))],
                   place - std::floor(place));
}

}  // namespace whorl
