// A solid's degrees of freedom, and the fields that they stand for.
#include "structure/bodies/solid_body.h"

#include <algorithm>
#include <cmath>

#include "mesh/roundness.h"
#include "support/conversions.h"

namespace whorl {
namespace {

/// The displacement at `arm` from a point that makes this rigid motion.
Point rigid_displacement(int motion, const Point& arm) {
  Point displacement{};
  if (motion < 3) {
    displacement[motion] = 1;
  } else {
    displacement[(motion + 1) % 3] = -arm[(motion + 2) % 3];
    displacement[(motion + 2) % 3] = arm[(motion + 1) % 3];
  }
  return displacement;
}

}  // namespace

SolidBody::SolidBody(const Model& model, int body, bool spins, const Communicator& comm)
    : comm_(comm),
      partition_(partition_solid(model, body, comm)),
      grouped_parts_(parts_with_groups(model, body)),
      clamps_(clamps_on(model, body)) {
  const MeshSummary& whole = partition_.summary;
  mass = whole.mass;
  groups = {{family::mixed, Eigensolver::block_lanczos}};
  has_spin_stress = spins;
  draws_itself = true;
  axis_samples = 40;  // each averages over a band of the surface, and so costs far more than on a beam
  has_massless_parts = std::ranges::any_of(whole.regions, &Region::massless);
  elements = static_cast<int>(whole.cells);
  double wave_speed = std::numeric_limits<double>::infinity();
  for (const Region& region : whole.regions)
    wave_speed = std::min(wave_speed, std::sqrt(region.youngs_modulus / region.density));
  const double radius = std::ranges::max(whole.slices, {}, [](const MeshSummary::Slice& slice) { return slice[1]; })[1];
  first_frequency = rough_first_frequency(wave_speed, whole.end - whole.start, radius, whole.volume);
  // About thirty second-order elements to a shear wave, since bending waves are several times shorter.
  const double cell_size = std::cbrt(5 * whole.volume / static_cast<double>(whole.cells));
  resolved_frequency = 0.13 * wave_speed / cell_size;
}

std::vector<int> SolidBody::dof_groups() const { return std::vector<int>(partition_.dofs); }

Warnings SolidBody::check(const Body& body) const {
  Warnings warnings = summary().warnings;
  if (summary().first_order) {
    warnings.add("\"" + body.name +
                 "\" has first-order elements, which are far too stiff in bending; mesh it to second order, or set "
                 "raise_order = true");
  }
  if (has_spin_stress && !summary().of_revolution) warnings.add(describe_roundness(body.name, summary().roundness));
  return warnings;
}

void SolidBody::add_entries(int node, int axis, double factor, int first, std::vector<SparseRows::Entry>& row) const {
  const MeshPartition::NodeInfo& info = partition_.nodes[node];
  if (info.clamp < 0) {
    row.emplace_back(first + info.dof + axis, factor);
    return;
  }
  const auto& [x, y, z] = partition_.positions[node];
  for (int motion = 0; motion < 6; ++motion) {
    row.emplace_back(first + info.dof + motion,
                     factor * rigid_displacement(motion, {x, y, z - partition_.clamps[info.clamp].z})[axis]);
  }
}

std::vector<double> SolidBody::rigid_motion(int motion, double centre) const {
  std::vector<double> values(partition_.dofs);
  for (int node = 0; node < partition_.owned_nodes; ++node) {
    const MeshPartition::NodeInfo& info = partition_.nodes[node];
    const auto [x, y, z] = info.clamp < 0 ? partition_.positions[node] : Point{0, 0, partition_.clamps[info.clamp].z};
    std::ranges::copy(rigid_displacement(motion, {x, y, z - centre}), values.begin() + info.dof);
    if (info.clamp >= 0) values[info.dof + motion] = 1;
  }
  return values;
}

std::vector<double> SolidBody::centrifugal_load() const {
  if (!has_spin_stress) return {};
  std::vector<double> load(partition_.dofs);
  std::vector<SparseRows::Entry> entries;
  for (const SolidCell& cell : partition_.cells) {
    const solid::Element element = cell.element(partition_.positions);
    for (const ShapeSample& sample : element.shape->quadrature) {
      const solid::Mapped point = solid::map_sample(element, sample);
      const double weight = point.volume * partition_.summary.regions[cell.region].true_density();
      for (int a = 0; a < element.shape->nodes; ++a) {
        for (int axis = 0; axis < 2 && cell.nodes[a] < partition_.owned_nodes; ++axis)
          add_entries(cell.nodes[a], axis, weight * sample.values[a] * point.position[axis], 0, entries);
      }
    }
    for (const auto& [dof, force] : entries) load[dof] += force;
    entries.clear();
  }
  return load;
}

template <class Item>
void SolidBody::fill_overlap(std::vector<Item>& values) const {
  std::vector<std::string> requests(comm_.size());
  for (size_t node = partition_.owned_nodes; node < values.size(); ++node) {
    int index = partition_.nodes[node].index;
    pack(index, requests[partition_.nodes[node].owner]);
  }
  std::vector<std::string> replies;
  for (const std::string& request : comm_.exchange(requests)) {
    std::string& reply = replies.emplace_back();
    int index = 0;
    for (std::string_view rest = request; !rest.empty(); pack(values[index], reply)) unpack(index, rest);
  }
  replies = comm_.exchange(replies);
  std::vector<std::string_view> unread(replies.begin(), replies.end());
  for (size_t node = partition_.owned_nodes; node < values.size(); ++node)
    unpack(values[node], unread[partition_.nodes[node].owner]);
}

std::vector<Point> SolidBody::displacements(const double* dofs) const {
  std::vector<Point> values(partition_.nodes.size());
  std::vector<SparseRows::Entry> entries;
  for (int node = 0; node < partition_.owned_nodes; ++node) {
    for (int axis = 0; axis < 3; ++axis) {
      entries.clear();
      add_entries(node, axis, 1, 0, entries);
      for (const auto& [dof, weight] : entries) values[node][axis] += weight * dofs[dof];
    }
  }
  fill_overlap(values);
  return values;
}

std::vector<solid::Tensor> SolidBody::stresses(const double* dofs) const {
  const std::vector<Point> moved = displacements(dofs);
  std::vector<solid::Tensor> sums(partition_.nodes.size());
  std::vector<double> volumes(partition_.nodes.size());
  for (const SolidCell& cell : partition_.cells) {
    const solid::Element element = cell.element(partition_.positions);
    const solid::NodePoints cell_moved = cell.element(moved).nodes;
    const Material material = partition_.summary.regions[cell.region].material();
    for (int a = 0; a < element.shape->nodes; ++a) {
      const solid::Mapped point = solid::map_sample(element, element.shape->at_nodes[a]);
      const solid::Tensor stress = solid::stress_at(point, element.shape->nodes, material, cell_moved);
      for (int k = 0; k < 9; ++k) sums[cell.nodes[a]][k] += point.volume * stress[k];
      volumes[cell.nodes[a]] += point.volume;
    }
  }
  for (size_t node = 0; node < sums.size(); ++node) {
    for (double& part : sums[node]) part /= volumes[node];
  }
  fill_overlap(sums);
  return sums;
}

std::vector<double> SolidBody::strain_work(const double* a, const double* b, const std::vector<double>& cuts) const {
  const std::vector<Point> virtual_moved = displacements(a);
  const std::vector<Point> moved = displacements(b);
  std::vector<double> work(cuts.size() - 1);
  for (const SolidCell& cell : partition_.cells) {
    if (!owns(cell)) continue;
    const solid::Element element = cell.element(partition_.positions);
    const solid::NodePoints cell_moved = cell.element(moved).nodes;
    const Material material = partition_.summary.regions[cell.region].material();
    for (const ShapeSample& sample : element.shape->quadrature) {
      const solid::Mapped point = solid::map_sample(element, sample);
      const solid::Tensor stress = solid::stress_at(point, element.shape->nodes, material, cell_moved);
      double& sum = work[stretch_of(cuts, point.position[2])];
      for (int node = 0; node < element.shape->nodes; ++node) {
        for (int k = 0; k < 9; ++k)
          sum += point.volume * stress[k] * virtual_moved[cell.nodes[node]][k / 3] * point.gradients[node][k % 3];
      }
    }
  }
  return work;
}

void SolidBody::append_displacements(const double* dofs, std::vector<float>& field) const {
  for (const Point& moved : displacements(dofs)) field.insert(field.end(), moved.begin(), moved.end());
}

void SolidBody::append_stresses(const double* dofs, std::vector<float>& field) const {
  for (const solid::Tensor& stress : stresses(dofs)) {
    for (const int k : {0, 4, 8, 1, 5, 2}) field.push_back(static_cast<float>(stress[k]));
  }
}

void SolidBody::draw(OutputMesh& output_mesh, int body) const {
  const auto first = static_cast<std::int64_t>(output_mesh.points.size() / 3);
  for (const Point& position : partition_.positions)
    output_mesh.points.insert(output_mesh.points.end(), position.begin(), position.end());
  for (const SolidCell& cell : partition_.cells) {
    if (!owns(cell)) continue;
    std::vector<std::int64_t> points;
    for (const int a : cell.shape().vtk_order) points.push_back(first + cell.nodes[a]);
    output_mesh.add_cell(cell.shape().vtk_type, points, 0, body);
  }
}

}  // namespace whorl
