#include "numerics/extrapolation.h"

#include <cmath>

namespace whorl {

std::vector<double> extrapolation_weights(const std::deque<double>& places, double target) {
  constexpr double largest_gain = 40;  // five evenly spaced places have 31
  std::vector<double> weights{1};
  for (size_t last = 1; last < places.size(); ++last) {
    std::vector<double> more = weights;
    more.push_back(1);
    double gain = 0;
    for (size_t k = 0; k < last; ++k) {
      more[k] *= (target - places[last]) / (places[k] - places[last]);
      more[last] *= (target - places[k]) / (places[last] - places[k]);
      gain += std::abs(more[k]);
    }
    if (!(gain + std::abs(more[last]) <= largest_gain)) break;
    weights = std::move(more);
  }
  return weights;
}

}  // namespace whorl
