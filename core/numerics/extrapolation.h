#pragma once

#include <deque>
#include <vector>

namespace whorl {

/// The weights of the values at the first few `places`, in the polynomial through them at `target` (Lagrange's form).
/// It takes as many places as it can without magnifying the values' errors more than fortyfold, and at least one.
std::vector<double> extrapolation_weights(const std::deque<double>& places, double target);

}  // namespace whorl
