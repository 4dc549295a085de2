#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "elements/solid_shape.h"

namespace whorl {

/// Where a body's own x, y and z lie in its file. Its z is the axis.
struct AxisFrame {
  /// The point of the axis that is nearest to the file's origin, so that z is the file's own coordinate.
  Point origin{};
  std::array<Point, 3> directions{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  double unturned_share = 0;  ///< of the surface: what is no surface of revolution about the axis

  [[nodiscard]] Point to_body(const Point& in_file) const;
  /// Such as "along x, through y = 0 mm and z = 12 mm".
  [[nodiscard]] std::string text() const;
};

/// A piece of a body's surface.
struct SurfaceSample3d {
  Point position{};  ///< m
  Point normal{};
  double area = 0;
  int face = 0;  ///< of the CAD model; the same for all of a mesh
};

struct AxisSearch {
  double roughness = 0;      ///< rad; how far the normals of a turned face may stray
  std::optional<int> named;  ///< the file's x, y or z, if the user gave the direction
  bool keeps_z = false;      ///< for a housing, whose bore need not be its largest turned face
};

/// Finds the axis about which most of the surface is turned.
AxisFrame find_axis(const std::vector<SurfaceSample3d>& surface, const AxisSearch& search);

}  // namespace whorl
