#pragma once

#include <cmath>
#include <numbers>
#include <random>
#include <vector>

namespace whorl::test {

/// Draws that are the same with every standard library.
class Random {
 public:
  explicit Random(unsigned seed) : engine_(seed) {}

  double between(double low, double high) {
    return std::lerp(low, high, static_cast<double>(engine_()) / std::mt19937::max());
  }
  /// Evenly spread in the logarithm.
  double spanning(double low, double high) { return low * std::pow(high / low, between(0, 1)); }
  bool chance(double share) { return between(0, 1) < share; }
  /// With the mean 0 and the standard deviation 1, by the method of Box and Muller.
  double normal() {
    const double radius = std::sqrt(-2 * std::log(between(1e-300, 1)));
    return radius * std::cos(between(0, 2 * std::numbers::pi));
  }
  template <class Item>
  const Item& one_of(const std::vector<Item>& items) {
    return items[engine_() % items.size()];
  }

 private:
  std::mt19937 engine_;
};

}  // namespace whorl::test
