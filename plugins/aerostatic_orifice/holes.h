#pragma once

#include "film/network.h"

namespace whorl::film {

/// Rows of equally spaced feed holes, each starting at the angle 0.
struct Holes {
  static void declare(plugin::Schema& schema);
  /// Refuses holes that overlap or leave the surface.
  Holes(const plugin::Parameters& parameters, const Surface& surface);

  /// The film around the holes, with a passage from the supply to each.
  [[nodiscard]] Network network(const Surface& surface, int division) const;

  bool is_pocketed;
  double diameter;
  double rim_radius;  ///< where the film starts
  double pocket_volume = 0;
  int per_row;
  Vector rows;                    ///< across the film, rising
  bool has_central_hole = false;  ///< in a disc; it is not among the rows
};

}  // namespace whorl::film
