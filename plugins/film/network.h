#pragma once

#include <functional>

#include "film/surface.h"

namespace whorl::film {

/// The nodes whose pressure is given. A drain is at ambient pressure, but is not an edge of the film.
enum FixedNode { edge_node, drain_node, supply_node, first_free_node };

/// A grid point with the finite volume around it. Points that share a node have one pressure.
struct Point {
  int node;
  Six gradients;  ///< derivatives of the gap with respect to each motion
  double area;
  double radius;
};

/// A path along the film between two points.
struct Channel {
  int from;  ///< node
  int to;
  int from_point;
  int to_point;
  double shape;      ///< width over length
  double sweep = 0;  ///< m^2: Couette flow per unit spin speed and gap; zero unless it runs around the axis
  double depth = 0;  ///< depth of the recess in which the channel lies
  /// Oil that leaves a recess by this channel loses the pressure |entry| (flow / gap)^2 as it speeds up. The sign is
  /// that of the flow, from `from` to `to`, that leaves the recess.
  double entry = 0;
};

/// A path outside the film: a restrictor, or a piece of a porous wall.
struct Passage {
  int from;  ///< node
  int to;
  double area;
  double length = 0;
  int point = 0;  ///< the point whose gap may throttle the flow
};

/// Part of a point's area that lies at one depth, for friction.
struct Patch {
  int point;
  double area;
  double depth;
};

/// Rings of points around the axis, one for each coordinate across the film.
struct Grid {
  Vector angles;  ///< in increasing order, spanning less than one turn
  Vector across;

  [[nodiscard]] int columns() const { return static_cast<int>(angles.size()); }
  [[nodiscard]] int rows() const { return static_cast<int>(across.size()); }
  [[nodiscard]] int point(int row, int column) const { return row * columns() + (column + columns()) % columns(); }
  /// The angle from this column to the next. Column -1 is the last column.
  [[nodiscard]] double angle_step(int column) const;
  [[nodiscard]] double angle_width(int column) const { return (angle_step(column - 1) + angle_step(column)) / 2; }
};

/// The finite-volume model of a film: nodes, joined by paths that carry flow. A bearing type builds it in three steps.
/// It constructs the network, assigns the points inside each recess or hole to one node, and calls `connect`. It may
/// then add further nodes and paths.
struct Network {
  /// Puts the open edges at ambient pressure.
  Network(const Surface& surface, Grid grid);

  /// Adds a node and returns its index. `volume` is the space at the node that stores gas, apart from the film.
  int add_node(double volume = 0);
  /// The depth of the cell that starts at a row and column; infinite in a recess too deep for friction.
  using DepthMap = std::function<double(int row, int column)>;
  /// Gives the remaining points nodes of their own, and joins neighbours.
  void connect(const DepthMap& depth_of = [](int, int) { return 0.0; });

  static constexpr int no_node = -1;

  Surface surface;
  Grid grid;
  std::vector<Point> points;  ///< the grid's, row by row, and then any others
  std::vector<Channel> channels;
  std::vector<Passage> passages;
  std::vector<Patch> patches;
  Vector volumes;          ///< volume of each node, not counting the film over it
  std::vector<int> feeds;  ///< the nodes of the holes or recesses
};

}  // namespace whorl::film
