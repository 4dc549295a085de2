#pragma once

#include <vector>

namespace whorl::nonlinear_spring {

/// Cubic pieces through given points, with a continuous slope. Each piece stays between the values at its ends.
class Curve {
 public:
  struct Point {
    double x;
    double value;
    double slope = 0;
  };

  /// Through two or more points of rising x. It goes on straight beyond the last.
  static Curve open(std::vector<Point> points);
  /// Through one or more points of rising x within less than a period. Read it from the first x to a period later.
  static Curve periodic(const std::vector<Point>& points, double period);

  /// `x` must not lie before the first point.
  [[nodiscard]] Point at(double x) const;
  [[nodiscard]] double first_x() const { return points_.front().x; }
  [[nodiscard]] double last_x() const { return points_.back().x; }

 private:
  explicit Curve(std::vector<Point> points) : points_(std::move(points)) {}

  std::vector<Point> points_;
};

}  // namespace whorl::nonlinear_spring
