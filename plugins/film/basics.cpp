#include "film/basics.h"

#include <cmath>

namespace whorl::film {

double largest_magnitude(std::span<const double> values) {
  double largest = 0;
  double sum = 0;  // the sum keeps a NaN, which the maximum would drop
#pragma omp simd reduction(max : largest) reduction(+ : sum)
  for (size_t i = 0; i < values.size(); ++i) {
    largest = largest > std::abs(values[i]) ? largest : std::abs(values[i]);
    sum += values[i];
  }
  return std::isnan(sum) ? sum : largest;
}

}  // namespace whorl::film
