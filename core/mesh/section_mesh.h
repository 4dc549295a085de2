#pragma once

#include <optional>
#include <vector>

#include "elements/ring_triangle.h"
#include "model/model.h"

namespace whorl {

/// The half section of a body of revolution, in the r-z plane.
struct SectionMesh {
  struct Zone {
    Material material;
    double stiffness_share = 1;
    bool massless = false;
    bool is_layer = false;

    [[nodiscard]] Eigen::Matrix<double, 6, 6> elasticity() const {
      return ring::elasticity(stiffness_share * material.youngs_modulus, material.poisson_ratio);
    }
    [[nodiscard]] double true_density() const { return massless ? 0 : material.density; }
  };
  struct Triangle {
    std::array<int, 6> nodes{};
    int zone = 0;
  };
  /// A side on the surface: its two ends, with the material on the left, and its middle. None lies on the axis.
  using Edge = std::array<int, 3>;

  std::vector<ring::Place> nodes;  ///< in an order that keeps a Cholesky factor sparse
  std::vector<Triangle> triangles;
  std::vector<Zone> zones;
  std::vector<Edge> edges;
  double start = 0;
  double end = 0;
  double outer_radius = 0;
  double longest_side = 0;
  Warnings warnings;
  std::string axis;  ///< where it lies in a STEP file

  [[nodiscard]] ring::Nodes nodes_of(const Triangle& triangle) const;
  /// The nodes around a place, with their shape functions there; empty outside the material.
  [[nodiscard]] std::vector<std::pair<int, double>> weights_at(const ring::Place& place) const;
  /// The radii at which the surface crosses the plane z, rising.
  [[nodiscard]] std::vector<double> surface_radii(double z) const;
  /// Renumbers the nodes, and derives the edges and the sizes from the triangles.
  void finish();
};

}  // namespace whorl
