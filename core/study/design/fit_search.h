#pragma once

#include "study/design/fit_errors.h"

namespace whorl {

struct FitSearch {
  Trial best{};
  CubePoint point{};
  bool converged = false;
  size_t designs = 0;
  std::optional<FitErrors> errors{};  ///< none after an interruption
  Design rival{};                     ///< another start's end that fits as well, if there is one
};

/// Samples the ranges, and fits from the best few samples: first a tap test's peaks, and then all the data.
FitSearch search_fit(const FitData& data, size_t starts, Trials& trials);

}  // namespace whorl
