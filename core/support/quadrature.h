#pragma once

#include <array>

namespace whorl {

struct GaussPoint {
  double fraction;
  double weight;
};

/// Five-point Gauss-Legendre rule on [0, 1]; exact to degree 9, which covers a cone's inertia terms.
inline constexpr std::array<GaussPoint, 5> gauss_points{{{0.046910077030668004, 0.11846344252809454},
                                                         {0.23076534494715845, 0.23931433524968324},
                                                         {0.5, 0.28444444444444444},
                                                         {0.7692346550528415, 0.23931433524968324},
                                                         {0.953089922969332, 0.11846344252809454}}};

}  // namespace whorl
