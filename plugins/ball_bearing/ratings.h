#pragma once

#include <optional>

#include "ball_set.h"

namespace whorl::ball_bearing {

/// The contact pressure in Pa that defines a static rating: it leaves a dent of 1/10000 of the ball's diameter.
inline constexpr double denting_pressure = 4.2e9;

/// How near a bearing is to denting and to fatigue.
class Ratings {
 public:
  static void declare(Schema& schema);
  Ratings(const Parameters& parameters, const Design& design, const Sides<Groove>& grooves);

  [[nodiscard]] double static_rating() const { return static_rating_; }
  /// The equivalent static load over the static rating.
  [[nodiscard]] double static_usage(const Running& running) const;
  /// The hours that 90 % of bearings survive. Empty without a dynamic rating, at rest, or without load.
  [[nodiscard]] std::optional<double> life(const Running& running) const;

 private:
  double static_rating_;
  double static_x_;
  double static_y_;
  std::optional<Sides<double>> capacity_;  ///< the ball load in N that each ring bears for a million turns
};

}  // namespace whorl::ball_bearing
