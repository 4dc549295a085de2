#pragma once

#include <tuple>

#include "mesh/regions.h"
#include "mesh/solid_source.h"

namespace whorl {

/// A side of a cell that no other cell shares.
struct BoundaryFace {
  int cell = 0;
  int side = 0;
  unsigned long groups = 0;  ///< bit i is set if it lies in the i-th of the surface groups that parts name
};

/// How far a body is from one of revolution.
struct Roundness {
  double unturned_share = 0;      ///< of its surface
  double largest_difference = 0;  ///< of the two principal second moments of area of a section, over their mean
  double largest_at = 0;          ///< z
  double mean_difference = 0;     ///< the same for the whole length under a constant moment
  double unbalance = 0;           ///< kg m
};

/// The properties of a whole mesh that every rank needs.
struct MeshSummary {
  /// The smallest and the largest radius in one of the equal intervals along z.
  using Slice = std::array<double, 2>;

  MassProperties mass;
  long cells = 0;
  double volume = 0;
  double start = 0;
  double end = 0;
  bool first_order = false;
  bool of_revolution = true;
  Roundness roundness;
  std::string axis;  ///< where it lies in the body's file
  Warnings warnings;
  std::vector<Slice> slices;
  std::vector<Region> regions;
  std::vector<double> group_centres;  ///< z, for each of the surface groups that parts name

  auto members() {
    return std::tie(mass, cells, volume, start, end, first_order, of_revolution, roundness, axis, warnings, slices,
                    regions, group_centres);
  }
};

std::vector<long> inverted_cells(const SolidMesh& mesh);
/// Returns the longest side of the mesh's bounding box.
double extent_of(const SolidMesh& mesh);

/// Finds the mesh's boundary. Throws InputError for cells that are inverted, doubled, or in unconnected parts.
std::vector<BoundaryFace> checked_boundary(const Body& body, const SolidMesh& mesh);

/// Finds the axis from the boundary of a mesh that is still in its file's coordinates.
AxisFrame find_mesh_axis(const Body& body, const SolidMesh& mesh);

MeshSummary summarise_mesh(const Model& model, const Body& body, const SolidMesh& mesh,
                           const std::vector<BoundaryFace>& boundary);

/// Sets bit `index` on the faces of the surface group that a part names, and returns the z of the group's centroid.
double mark_group(const Part& part, size_t index, const SolidMesh& mesh, std::vector<BoundaryFace>& boundary);

}  // namespace whorl
