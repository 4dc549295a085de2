#pragma once

#include "film/basics.h"

namespace whorl::film {

/// A place that a grid line must pass through, and the size of the cells beside it.
struct Mark {
  double at;
  double cell;
};

struct Spacing {
  double largest;  ///< cell size
  double growth;   ///< of the cell size with the distance from a mark
  int division;  ///< each cell is then cut into this many, along the same smooth map, so that grids can be extrapolated
};

/// Rising coordinates through all the `marks`, which must rise.
Vector graded_line(const std::vector<Mark>& marks, const Spacing& spacing);

/// `count` equal steps around a circle, starting at 0.
Vector even_angles(int count);

/// The angles of `count` equal sectors, from those of the first, whose last angle starts the second.
Vector repeated_around(const Vector& sector, int count);

/// The index of the coordinate nearest to `at`.
int nearest(const Vector& line, double at);

}  // namespace whorl::film
