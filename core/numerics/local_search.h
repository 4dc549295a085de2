#pragma once

#include <cmath>
#include <functional>
#include <optional>

#include "numerics/statistics.h"

/// Local searches within the unit cube for functions that give no derivatives, from NLopt and MINPACK.
namespace whorl {

struct SearchLimits {
  double first_step = 0.1;
  double resolution = 1e-4;  ///< the search has converged when its steps are this short
  int max_evaluations = 100;
  double least_gain = 0;  ///< or when a step gains less than this: an amount, or for a sum of squares, a share of it
};

/// The value to minimise, followed by the constraints, which hold where they are not positive. None stops the search.
/// It is asked for the same point several times, and should remember its answers.
using SearchFunction = std::function<std::optional<std::vector<double>>(const CubePoint&)>;

enum class SearchMethod {
  slsqp,    ///< Kraft's sequential quadratic programming, on forward differences: few steps across a smooth function
  cobyla,   ///< Powell's linear models, whose steps shrink without a limit, and so also find a corner
  simplex,  ///< Nelder and Mead's, which ignores the constraints, and only compares values, so that they may jump
};

/// Returns whether the search converged. The function keeps track of its best point.
bool search_locally(SearchMethod method, const SearchFunction& function, size_t constraints, CubePoint start,
                    const SearchLimits& limits);

/// The residuals at each of some points, which it may work on at once. A point that has none gets an empty list.
/// Nothing at all stops the search.
using ResidualFunction = std::function<std::optional<std::vector<std::vector<double>>>(const std::vector<CubePoint>&)>;

struct LeastSquares {
  CubePoint point;
  double sum_of_squares = HUGE_VAL;
  bool converged = false;
};

/// The Levenberg-Marquardt method, with forward differences.
LeastSquares minimise_squares(const ResidualFunction& function, const CubePoint& start, const SearchLimits& limits);

/// The step of finite differences: well above the noise of a solver or of a changing mesh, and well below curvature.
inline constexpr double difference_step = 1e-3;

}  // namespace whorl
