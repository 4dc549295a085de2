#pragma once

#include <array>

namespace whorl::test {

/// A journal in equal arcs, in SI units. The first arc's least gap, or its pivot, lies along x.
struct ArcBearing {
  int count = 0;
  double arc = 0;
  double offset = 0.5;
  double preload = 0;
  double radius = 0;
  double length = 0;
  double clearance = 0;
  double viscosity = 0;
  bool tilts = false;
};

/// The force on the journal at (x, y), from finite differences on even grids, solved by relaxation with no negative
/// pressure. A pad's tilt is found by bisection. The speed must be positive.
std::array<double, 2> force_of_arcs(const ArcBearing& bearing, double speed, double x, double y);

}  // namespace whorl::test
