#include "mesh/solid_checks.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "mesh/roundness.h"
#include "support/disjoint_sets.h"
#include "support/text.h"

namespace whorl {
namespace {

std::string place_of(const SolidMesh& mesh, const SolidCell& cell) {
  const Point& at = mesh.nodes[cell.nodes[0]];
  return fmt::format("({:.4g}, {:.4g}, {:.4g}) mm", 1e3 * at[0], 1e3 * at[1], 1e3 * at[2]);
}

void require_upright(const Body& body, const SolidMesh& mesh) {
  const std::vector<long> inverted = inverted_cells(mesh);
  if (inverted.empty()) return;
  const SolidCell& first = mesh.cells[inverted.front()];
  reject_mesh(body, fmt::format("{} of its {} elements are inverted or flat, such as number {} at {}; mesh it again, "
                                "with smaller elements where it curves",
                                inverted.size(), mesh.cells.size(), first.tag, place_of(mesh, first)));
}

template <class Visit>
void for_each_sample(const SolidMesh& mesh, const BoundaryFace& face, size_t stride, Visit visit) {
  const solid::Element element = mesh.cells[face.cell].element(mesh.nodes);
  const SolidShape::Side& side = element.shape->sides[face.side];
  for (size_t i = 0; i < side.samples.size(); i += stride)
    visit(solid::map_side_sample(element, side, side.samples[i]));
}

/// The volume, or the mass, with its first moments and the second moments along each axis.
struct Moments {
  double total = 0;
  Point first{};
  Point second{};

  void add(double amount, const Point& at) {
    total += amount;
    for (int i = 0; i < 3; ++i) {
      first[i] += amount * at[i];
      second[i] += amount * at[i] * at[i];
    }
  }
  [[nodiscard]] double centre(int axis) const { return total > 0 ? first[axis] / total : 0; }
  [[nodiscard]] double spread(int axis) const { return second[axis] - centre(axis) * first[axis]; }
};

/// Finds the inner and outer radius in each slice along z, and the share of the surface whose normals
/// point around the axis by more than those of a coarse facet do.
void summarise_surface(const SolidMesh& mesh, const std::vector<BoundaryFace>& boundary, MeshSummary& summary) {
  constexpr int slice_count = 100;
  const auto slice_of = [&](double z) {
    return std::clamp(static_cast<int>(slice_count * (z - summary.start) / (summary.end - summary.start)), 0,
                      slice_count - 1);
  };
  summary.slices.assign(slice_count, {std::numeric_limits<double>::infinity(), 0});
  double area = 0;
  double facing_around = 0;
  for (const BoundaryFace& face : boundary) {
    for_each_sample(mesh, face, 3, [&](const solid::SurfacePoint& point) {
      const auto& [x, y, z] = point.position;
      const double radius = std::hypot(x, y);
      area += point.area;
      if (std::abs(x * point.normal[1] - y * point.normal[0]) > 0.6 * radius) facing_around += point.area;
      const double outwards = x * point.normal[0] + y * point.normal[1];
      auto& [bore, outside] = summary.slices[slice_of(z)];
      outside = std::max(outside, radius);
      if (outwards < -0.1 * radius) bore = std::min(bore, radius);
    });
  }
  for (size_t i = 0; i < summary.slices.size(); ++i) {
    if (summary.slices[i][1] == 0 && i > 0) summary.slices[i] = summary.slices[i - 1];
    if (summary.slices[i][0] >= summary.slices[i][1]) summary.slices[i][0] = 0;
  }
  summary.roundness.unturned_share = facing_around / area;
}

/// A STEP file knows which faces are turned. A mesh can only be judged beyond the errors of its facets.
void summarise_roundness(const SolidMesh& mesh, const std::vector<BoundaryFace>& boundary, const Moments& mass,
                         MeshSummary& summary) {
  const bool is_exact = mesh.volume > 0;
  const double unturned = is_exact ? mesh.frame.unturned_share : summary.roundness.unturned_share;
  summary.roundness = roundness_of(mesh, boundary, summary.start, summary.end);
  summary.roundness.unturned_share = unturned;
  const double unbalance = std::hypot(mass.first[0], mass.first[1]);
  const double mesh_noise = 2e-4 * std::sqrt(mass.total * (mass.second[0] + mass.second[1]));
  summary.roundness.unbalance = unbalance > mesh_noise ? unbalance : 0;
  const double facet_error = summary.first_order ? 0.15 : 0.05;
  summary.of_revolution =
      is_exact ? unturned == 0 : unturned < 1e-3 && summary.roundness.largest_difference < facet_error;
}

}  // namespace

std::vector<long> inverted_cells(const SolidMesh& mesh) {
  std::vector<long> inverted;
  for (long index = 0; index < std::ssize(mesh.cells); ++index) {
    const solid::Element element = mesh.cells[index].element(mesh.nodes);
    const auto upright = [&](const ShapeSample& sample) { return solid::map_sample(element, sample).volume > 0; };
    if (!std::ranges::all_of(element.shape->quadrature, upright) ||
        !std::ranges::all_of(element.shape->at_nodes, upright))
      inverted.push_back(index);
  }
  return inverted;
}

double extent_of(const SolidMesh& mesh) {
  double extent = 0;
  for (int axis = 0; axis < 3; ++axis) {
    const auto [low, high] = std::ranges::minmax(mesh.nodes, {}, [&](const Point& node) { return node[axis]; });
    extent = std::max(extent, high[axis] - low[axis]);
  }
  return extent;
}

std::vector<BoundaryFace> checked_boundary(const Body& body, const SolidMesh& mesh) {
  require_upright(body, mesh);
  std::vector<std::pair<std::array<int, 4>, BoundaryFace>> sides;
  for (int index = 0; index < std::ssize(mesh.cells); ++index) {
    const SolidCell& cell = mesh.cells[index];
    for (int side = 0; side < std::ssize(cell.shape().sides); ++side) {
      std::array corners{-1, -1, -1, -1};
      std::ranges::transform(cell.shape().sides[side].corners, corners.begin(),
                             [&](int corner) { return cell.nodes[corner]; });
      std::ranges::sort(corners);
      sides.push_back({corners, {index, side}});
    }
  }
  std::ranges::sort(sides, {}, [](const auto& side) { return side.first; });
  std::vector<BoundaryFace> boundary;
  DisjointSets parts(mesh.cells.size());
  for (size_t i = 0; i < sides.size(); ++i) {
    const auto shared_with = [&](size_t other) { return other < sides.size() && sides[other].first == sides[i].first; };
    const SolidCell& cell = mesh.cells[sides[i].second.cell];
    if (shared_with(i + 2))
      reject_mesh(body, "elements overlap at " + place_of(mesh, cell) + "; a volume may be in two physical groups");
    if (!shared_with(i + 1)) {
      boundary.push_back(sides[i].second);
      continue;
    }
    const SolidCell& other = mesh.cells[sides[i + 1].second.cell];
    if ((cell.shape().nodes == cell.shape().corners) != (other.shape().nodes == other.shape().corners)) {
      reject_mesh(body, "first- and second-order elements meet at " + place_of(mesh, cell));
    }
    parts.join(sides[i].second.cell, sides[i + 1].second.cell);
    ++i;
  }
  for (int index = 0; index < std::ssize(mesh.cells); ++index) {
    if (parts.root_of(index) == parts.root_of(0)) continue;
    reject_mesh(
        body, fmt::format("it has unconnected parts: the one at {} shares no element face with the one at {}{}",
                          place_of(mesh, mesh.cells[index]), place_of(mesh, mesh.cells.front()),
                          mesh.volume > 0
                              ? "; solids are joined only where they touch or overlap, so draw a fit without clearance"
                              : ""));
  }
  return boundary;
}

AxisFrame find_mesh_axis(const Body& body, const SolidMesh& mesh) {
  std::vector<SurfaceSample3d> surface;
  for (const BoundaryFace& face : checked_boundary(body, mesh)) {
    SurfaceSample3d& mean = surface.emplace_back();
    for_each_sample(mesh, face, 1, [&](const solid::SurfacePoint& point) {
      mean.area += point.area;
      for (size_t k = 0; k < 3; ++k) {
        mean.position.at(k) += point.area * point.position.at(k);
        mean.normal.at(k) += point.area * point.normal.at(k);
      }
    });
    const double length = std::hypot(mean.normal[0], mean.normal[1], mean.normal[2]);
    for (double& coordinate : mean.position) coordinate /= mean.area;
    for (double& part : mean.normal) part /= length;
  }
  constexpr double facet_roughness = 0.15;  // rad, for ten flat facets around a circle
  return find_axis(surface, {facet_roughness, body.solid.axis, !body.spinning});
}

MeshSummary summarise_mesh(const Model& model, const Body& body, const SolidMesh& mesh,
                           const std::vector<BoundaryFace>& boundary) {
  MeshSummary summary;
  summary.regions = regions_of(model, body, mesh);
  Moments shape;
  Moments mass;
  for (const SolidCell& cell : mesh.cells) {
    const solid::Element element = cell.element(mesh.nodes);
    summary.first_order = summary.first_order || element.shape->nodes == element.shape->corners;
    for (const ShapeSample& sample : element.shape->quadrature) {
      const solid::Mapped point = solid::map_sample(element, sample);
      shape.add(point.volume, point.position);
      mass.add(point.volume * summary.regions[cell.region].true_density(), point.position);
    }
  }

  const double polar = mass.second[0] + mass.second[1];
  summary.mass = {mass.total, polar, polar / 2 + mass.spread(2), (mass.total > 0 ? mass : shape).centre(2)};
  summary.cells = std::ssize(mesh.cells);
  summary.volume = shape.total;
  const auto [first, last] = std::ranges::minmax(mesh.nodes, {}, [](const Point& node) { return node[2]; });
  summary.start = first[2];
  summary.end = last[2];
  summarise_surface(mesh, boundary, summary);
  if (body.solid.file.empty()) return summary;
  summarise_roundness(mesh, boundary, mass, summary);
  summary.axis = mesh.frame.text();
  summary.warnings = warnings_of_file(body, mesh);
  if (const double misfit = shape.total / mesh.volume - 1; mesh.volume > 0 && std::abs(misfit) > 0.01)
    summary.warnings.add(
        fmt::format(R"(the mesh of "{}" misses the volume of its solids by {:.2g} %; use a smaller mesh_size)",
                    body.name, 100 * std::abs(misfit)));
  return summary;
}

double mark_group(const Part& part, size_t index, const SolidMesh& mesh, std::vector<BoundaryFace>& boundary) {
  if (!mesh.surface_groups.contains(part.seat_group)) {
    std::vector<std::string> names;
    names.reserve(mesh.surface_groups.size());
    for (const auto& group : mesh.surface_groups) names.push_back(group.first);
    throw InputError(part.where, fmt::format("the seat of \"{}\": the mesh has no physical surface \"{}\"; {}",
                                             part.name, part.seat_group, suggest(part.seat_group, names)));
  }
  if (index >= 64) throw InputError(part.where, "the parts of one body may name at most 64 surface groups");
  std::vector<bool> inside(mesh.nodes.size());
  for (const int node : mesh.surface_groups.at(part.seat_group)) inside[node] = true;
  Moments surface;
  for (BoundaryFace& face : boundary) {
    const SolidCell& cell = mesh.cells[face.cell];
    if (!std::ranges::all_of(cell.shape().sides[face.side].corners,
                             [&](int corner) { return inside[cell.nodes[corner]]; }))
      continue;
    face.groups |= 1UL << index;
    for_each_sample(mesh, face, 1, [&](const solid::SurfacePoint& point) { surface.add(point.area, point.position); });
  }
  if (surface.total == 0)
    throw InputError(part.where, fmt::format("the seat of \"{}\": \"{}\" is not on the mesh's boundary", part.name,
                                             part.seat_group));
  return surface.centre(2);
}

}  // namespace whorl
