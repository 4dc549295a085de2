#include "mesh/mesh_partition.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>
#include <utility>

namespace whorl {
namespace {

using NodeInfo = MeshPartition::NodeInfo;

/// Moves the `lower` nodes that lie lowest along the axis to the front.
void split_along(const SolidMesh& mesh, std::span<int> nodes, long lower, long axis) {
  std::ranges::nth_element(nodes, nodes.begin() + lower, {}, [&](int node) { return mesh.nodes[node][axis]; });
}

/// Sorts nodes by halving their bounding box again and again, so that neighbours are close in memory.
void sort_by_place(const SolidMesh& mesh, std::span<int> nodes) {
  if (nodes.size() < 16) return;
  Point sides{};
  for (int axis = 0; axis < 3; ++axis) {
    const auto [low, high] = std::ranges::minmax(nodes, {}, [&](int node) { return mesh.nodes[node][axis]; });
    sides[axis] = mesh.nodes[high][axis] - mesh.nodes[low][axis];
  }
  split_along(mesh, nodes, std::ssize(nodes) / 2, std::ranges::max_element(sides) - sides.begin());
  sort_by_place(mesh, nodes.first(nodes.size() / 2));
  sort_by_place(mesh, nodes.subspan(nodes.size() / 2));
}

/// The number of cells that have nodes both among the `lower` first and among the rest. Two ranks assemble each.
long cut_cells(const SolidMesh& mesh, std::span<const int> nodes, long lower) {
  std::vector<int> sides(mesh.nodes.size());
  for (long i = 0; i < std::ssize(nodes); ++i) sides[nodes[i]] = i < lower ? 1 : 2;
  return std::ranges::count_if(mesh.cells, [&](const SolidCell& cell) {
    int reached = 0;
    for (int k = 0; k < cell.shape().nodes; ++k) reached |= sides[cell.nodes[k]];
    return reached == 3;
  });
}

/// Recursive coordinate bisection into partitions for `ranks` ranks from `first_rank`. Each cut is across the axis
/// that cuts the fewest cells. Across the longest side, it would slice a large disc on a shaft into two thin ones.
void bisect(const SolidMesh& mesh, std::span<int> nodes, int first_rank, int ranks, std::vector<NodeInfo>& infos) {
  if (ranks == 1 || nodes.empty()) {
    sort_by_place(mesh, nodes);
    for (const int node : nodes) infos[node].owner = first_rank;
    return;
  }
  const int lower_ranks = ranks / 2;
  const long lower = std::ssize(nodes) * lower_ranks / ranks;
  std::array<long, 3> cuts{};
  for (long axis = 0; axis < 3; ++axis) {
    split_along(mesh, nodes, lower, axis);
    cuts.at(axis) = cut_cells(mesh, nodes, lower);
  }
  split_along(mesh, nodes, lower, std::ranges::min_element(cuts) - cuts.begin());
  bisect(mesh, nodes.first(lower), first_rank, lower_ranks, infos);
  bisect(mesh, nodes.subspan(lower), first_rank + lower_ranks, ranks - lower_ranks, infos);
}

std::vector<int> clamped_nodes(const SolidMesh& mesh, const Part& support, double tolerance) {
  if (!support.seat_group.empty()) return mesh.surface_groups.at(support.seat_group);
  std::vector<bool> on_plane(mesh.nodes.size());
  std::vector<int> nodes;
  for (int node = 0; node < std::ssize(mesh.nodes); ++node) {
    on_plane[node] = std::abs(mesh.nodes[node][2] - support.place.z) <= tolerance;
    if (on_plane[node]) nodes.push_back(node);
  }
  const auto has_side_on_plane = [&](const SolidCell& cell) {
    return std::count_if(cell.nodes.begin(), cell.nodes.begin() + cell.shape().corners,
                         [&](int node) { return on_plane[node]; }) >= 3;
  };
  if (std::ranges::any_of(mesh.cells, has_side_on_plane)) return nodes;
  throw InputError(support.where, fmt::format("\"{}\" clamps every node at z = {:.6g} mm, but the mesh has no faces in "
                                              "that plane; name a seat, or fix a list of motions",
                                              support.name, 1e3 * support.place.z));
}

/// The whole mesh, with the data that the first rank computes before it distributes the partitions.
struct Whole {
  SolidMesh mesh;
  std::vector<BoundaryFace> boundary;
  std::vector<int> order;       ///< of the nodes, as bisection leaves them
  std::vector<int> cell_order;  ///< likewise by place, so that assembly finds its sums in the cache
  std::vector<NodeInfo> infos;
  MeshPartition common;  ///< the fields that are the same in all partitions
  std::vector<int> dofs;
};

void tie_clamps(const Model& model, int body, Whole& whole) {
  const MeshSummary& summary = whole.common.summary;
  const std::vector<const Part*> grouped = parts_with_groups(model, body);
  for (const Part* support : clamps_on(model, body)) {
    const std::vector<int> nodes =
        clamped_nodes(whole.mesh, *support, std::max(1e-6, 1e-6 * (summary.end - summary.start)));
    const double z = std::isnan(support->place.z)
                         ? summary.group_centres.at(std::ranges::find(grouped, support) - grouped.begin())
                         : support->place.z;
    const auto clamp = static_cast<int>(whole.common.clamps.size());
    const int owner = whole.infos[nodes.front()].owner;
    for (const int node : nodes) {
      if (whole.infos[node].clamp >= 0 && whole.infos[node].clamp != clamp)
        throw InputError(support->where,
                         "\"" + support->name + R"(" clamps nodes that another support already clamps)");
      whole.infos[node] = {.owner = owner, .clamp = clamp};
    }
    whole.common.clamps.push_back({z, owner});
  }
}

void number_dofs(int ranks, Whole& whole) {
  std::vector<int> counts(ranks);
  whole.dofs.assign(ranks, 0);
  for (const int node : whole.order) {
    NodeInfo& info = whole.infos[node];
    info.index = counts[info.owner]++;
    if (info.clamp < 0) info.dof = std::exchange(whole.dofs[info.owner], whole.dofs[info.owner] + 3);
  }
  for (MeshPartition::Clamp& clamp : whole.common.clamps)
    clamp.dof = std::exchange(whole.dofs[clamp.owner], whole.dofs[clamp.owner] + 6);
  for (NodeInfo& info : whole.infos) {
    if (info.clamp >= 0) info.dof = whole.common.clamps[info.clamp].dof;
  }
}

Whole prepare_whole(const Model& model, int index, int ranks) {
  const Body& body = model.bodies[index];
  std::vector<double> cuts;
  for (const Part* support : clamps_on(model, index)) cuts.push_back(support->place.z);
  Whole whole;
  whole.mesh = make_solid_mesh(body, cuts);
  whole.boundary = checked_boundary(body, whole.mesh);
  MeshSummary& summary = whole.common.summary = summarise_mesh(model, body, whole.mesh, whole.boundary);
  for (const Part* part : parts_with_groups(model, index))
    summary.group_centres.push_back(mark_group(*part, summary.group_centres.size(), whole.mesh, whole.boundary));

  whole.order.resize(whole.mesh.nodes.size());
  whole.infos.resize(whole.mesh.nodes.size());
  std::iota(whole.order.begin(), whole.order.end(), 0);
  bisect(whole.mesh, whole.order, 0, ranks, whole.infos);

  tie_clamps(model, index, whole);
  number_dofs(ranks, whole);
  whole.cell_order.resize(whole.mesh.cells.size());
  std::iota(whole.cell_order.begin(), whole.cell_order.end(), 0);
  std::ranges::stable_sort(whole.cell_order, {}, [&](int cell) {
    const NodeInfo& corner = whole.infos[whole.mesh.cells[cell].nodes[0]];
    return std::pair(corner.owner, corner.index);
  });
  return whole;
}

MeshPartition partition_for(int rank, const Whole& whole) {
  MeshPartition partition = whole.common;
  partition.dofs = whole.dofs[rank];
  std::vector<int> local_nodes(whole.mesh.nodes.size(), -1);
  const auto take = [&](int node) {
    if (local_nodes[node] < 0) {
      local_nodes[node] = static_cast<int>(partition.nodes.size());
      partition.positions.push_back(whole.mesh.nodes[node]);
      partition.nodes.push_back(whole.infos[node]);
    }
    return local_nodes[node];
  };
  const auto owned = [&](int node) { return whole.infos[node].owner == rank; };
  for (const int node : whole.order) {
    if (owned(node)) take(node);
  }
  partition.owned_nodes = static_cast<int>(partition.nodes.size());
  std::vector<int> local_cells(whole.mesh.cells.size(), -1);
  for (const int index : whole.cell_order) {
    SolidCell cell = whole.mesh.cells[index];
    const std::span nodes(cell.nodes.data(), cell.shape().nodes);
    if (std::ranges::none_of(nodes, owned)) continue;
    for (int& node : nodes) node = take(node);
    local_cells[index] = static_cast<int>(partition.cells.size());
    partition.cells.push_back(cell);
  }
  for (const BoundaryFace& face : whole.boundary) {
    if (local_cells[face.cell] >= 0) partition.boundary.push_back({local_cells[face.cell], face.side, face.groups});
  }
  return partition;
}

}  // namespace

std::vector<const Part*> parts_with_groups(const Model& model, int body) {
  std::vector<const Part*> parts;
  for_each_part(model, [&](const Part& part) {
    if (part.place.body == body && !part.seat_group.empty()) parts.push_back(&part);
  });
  return parts;
}

std::vector<const Part*> clamps_on(const Model& model, int body) {
  std::vector<const Part*> clamps;
  for (const Support& support : model.supports) {
    if (support.place.body == body && support.clamps) clamps.push_back(&support);
  }
  return clamps;
}

MeshPartition partition_solid(const Model& model, int body, const Communicator& comm) {
  std::vector<std::string> parcels(comm.size());
  comm.throw_on_all([&] {
    if (comm.rank() != 0) return;
    const Whole whole = prepare_whole(model, body, comm.size());
    for (int rank = 0; rank < comm.size(); ++rank) {
      MeshPartition partition = partition_for(rank, whole);
      pack(partition, parcels[rank]);
    }
  });
  const std::vector<std::string> received = comm.exchange(parcels);
  std::string_view bytes = received.front();
  MeshPartition partition;
  unpack(partition, bytes);
  return partition;
}

}  // namespace whorl
