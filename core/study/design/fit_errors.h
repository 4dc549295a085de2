#pragma once

#include "study/design/fit_data.h"

namespace whorl {

/// How well the data fix the parameters, in coordinates of the unit cube.
struct FitErrors {
  enum class State { determined, undetermined, without_effect };

  std::vector<State> states;
  std::vector<double> deviations;  ///< NaN for a parameter that is not determined
  std::vector<std::vector<double>> correlations;
  std::vector<double> reach_95{};  ///< half the width of each 95 % interval, in standard errors
  bool rests_on_usual_deviations = false;
  bool misses_targets = false;  ///< by more than their standard deviations explain
};

/// `slopes` holds the derivative of the residuals along each coordinate, at the best fit.
FitErrors estimate_errors(const FitData& data, const CubePoint& point, const std::vector<double>& residuals,
                          const std::vector<std::vector<double>>& slopes);

}  // namespace whorl
