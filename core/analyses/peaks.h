#pragma once
#include <optional>
#include <vector>

#include "model/receptance.h"

namespace whorl {

struct Peak {
  double frequency = 0;
  double amplitude = 0;
  std::optional<double> damping_ratio{};  ///< by the half-power width; none if too few points lie within it
};

/// By rising frequency, the tallest few peaks from which the amplitude falls to half the power on both sides.
std::vector<Peak> find_peaks(const Receptance& function);

}  // namespace whorl
