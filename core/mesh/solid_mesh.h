#pragma once

#include <map>
#include <string>
#include <vector>

#include "elements/solid.h"
#include "mesh/axis_frame.h"

namespace whorl {

struct SolidCell {
  SolidKind kind = SolidKind::tetrahedron10;
  int region = 0;
  long tag = 0;  ///< its number in the mesh file
  std::array<int, max_solid_nodes> nodes{};

  [[nodiscard]] const SolidShape& shape() const { return solid_shape(kind); }
  [[nodiscard]] solid::Element element(const std::vector<Point>& positions) const {
    solid::Element element{&shape()};
    for (int a = 0; a < element.shape->nodes; ++a) element.nodes[a] = positions[nodes[a]];
    return element;
  }
};

/// A whole body's mesh in metres, as the first rank holds it before partitioning.
struct SolidMesh {
  std::vector<Point> nodes;
  std::vector<SolidCell> cells;
  /// For each region, the physical groups that it is in. Revolved rings are regions in the order they were given.
  std::vector<std::vector<std::string>> region_groups;
  std::map<std::string, std::vector<int>> surface_groups;  ///< their nodes
  double volume = 0;                                       ///< exact, of the solids in a STEP file
  AxisFrame frame;                                         ///< of a file; the nodes are in the body's own coordinates
  double overlap_share = 0;  ///< the most of a STEP solid's volume that another one takes up too
  bool has_fillets = false;  ///< its elements are longer than some small radii that they span
};

}  // namespace whorl
