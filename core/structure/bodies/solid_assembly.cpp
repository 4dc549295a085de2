// A solid's matrices.
#include <algorithm>
#include <cmath>

#include "structure/bodies/solid_body.h"
#include "support/progress.h"

namespace whorl {
namespace {

using solid::Tensor;

Tensor diagonal(double value) { return {value, 0, 0, 0, value, 0, 0, 0, value}; }

void add_to(Tensor& sum, double factor, const Tensor& term) {
  for (int k = 0; k < 9; ++k) sum[k] += factor * term[k];
}

/// `solid::Coupling` summed over the cells, with their densities.
struct Sum {
  Tensor stiffness{};
  double full_mass = 0;
  double mass = 0;
  double gyroscopic = 0;
  double full_gyroscopic = 0;
  double full_turning = 0;
};

}  // namespace

/// The pairs of an owned node and a node that shares a cell with it, and the rows that a 3 x 3 block for each makes.
class SolidBody::Pattern {
 public:
  Pattern(const SolidBody& body, int first) : body_(body), partition_(body.partition_) {
    std::vector<double> firsts(body.comm_.size());
    firsts[body.comm_.rank()] = first;
    body.comm_.sum(firsts);
    firsts_.assign(firsts.begin(), firsts.end());

    std::vector<std::vector<int>> cells_at(partition_.owned_nodes);
    for (int index = 0; index < std::ssize(partition_.cells); ++index) {
      for (const int node : nodes_of(partition_.cells[index])) {
        if (node < partition_.owned_nodes) cells_at[node].push_back(index);
      }
    }
    std::vector<int> last_seen(partition_.nodes.size(), -1);
    for (int node = 0; node < partition_.owned_nodes; ++node) {
      for (const int index : cells_at[node]) {
        for (const int other : nodes_of(partition_.cells[index])) {
          if (std::exchange(last_seen[other], node) != node) others_.push_back(other);
        }
      }
      std::ranges::sort(others_.begin() + starts_.back(), others_.end(), {},
                        [&](int other) { return column_of(other); });
      starts_.push_back(std::ssize(others_));
    }
  }

  [[nodiscard]] size_t size() const { return others_.size(); }
  [[nodiscard]] long first_pair(int node) const { return starts_[node]; }

  /// Calls `add(pair, n * a + b)` for each two nodes a, b of a cell of which a is owned.
  template <class Add>
  void for_each_pair(const SolidCell& cell, Add add) const {
    const std::span<const int> nodes = nodes_of(cell);
    for (size_t a = 0; a < nodes.size(); ++a) {
      if (nodes[a] >= partition_.owned_nodes) continue;
      for (size_t b = 0; b < nodes.size(); ++b)
        add(std::find(others_.begin() + starts_[nodes[a]], others_.end(), nodes[b]) - others_.begin(),
            nodes.size() * a + b);
    }
  }

  /// `block(pair, node, other)` gives the pair's tensor.
  template <class Block>
  [[nodiscard]] SparseRows rows(Block block) const {
    SparseRows matrix;
    matrix.columns.reserve(9 * size());
    matrix.values.reserve(9 * size());
    std::vector<std::vector<SparseRows::Entry>> clamp_rows(partition_.dofs > 0 ? 6 * partition_.clamps.size() : 0);
    std::vector<Tensor> blocks;
    for (int node = 0; node < partition_.owned_nodes; ++node) {
      blocks.clear();
      for (long pair = starts_[node]; pair < starts_[node + 1]; ++pair)
        blocks.push_back(block(pair, node, others_[pair]));
      add_rows(node, blocks, matrix, clamp_rows);
    }
    for (size_t row = 0; row < clamp_rows.size(); ++row) {
      if (partition_.clamps[row / 6].owner == body_.comm_.rank()) matrix.add_row(std::move(clamp_rows[row]));
    }
    return matrix;
  }

 private:
  static std::span<const int> nodes_of(const SolidCell& cell) {
    return {cell.nodes.data(), static_cast<size_t>(cell.shape().nodes)};
  }
  [[nodiscard]] int column_of(int node) const {
    return firsts_[partition_.nodes[node].owner] + partition_.nodes[node].dof;
  }

  /// Away from clamps, the blocks go into the rows as they are.
  void add_plain_rows(int node, const std::vector<Tensor>& blocks, SparseRows& matrix) const {
    for (int i = 0; i < 3; ++i) {
      for (size_t k = 0; k < blocks.size(); ++k) {
        const int column = column_of(others_[starts_[node] + k]);
        for (int j = 0; j < 3; ++j) {
          if (blocks[k][3 * i + j] == 0) continue;
          matrix.columns.push_back(column + j);
          matrix.values.push_back(blocks[k][3 * i + j]);
        }
      }
      matrix.starts.push_back(static_cast<int>(matrix.columns.size()));
    }
  }

  void add_rows(int node, const std::vector<Tensor>& blocks, SparseRows& matrix,
                std::vector<std::vector<SparseRows::Entry>>& clamp_rows) const {
    const MeshPartition::NodeInfo& info = partition_.nodes[node];
    const auto is_clamped = [&](int other) { return partition_.nodes[other].clamp >= 0; };
    if (std::none_of(others_.begin() + starts_[node], others_.begin() + starts_[node + 1], is_clamped))
      return add_plain_rows(node, blocks, matrix);
    std::vector<SparseRows::Entry> row;
    for (int i = 0; i < 3; ++i) {
      row.clear();
      for (size_t k = 0; k < blocks.size(); ++k) {
        const int other = others_[starts_[node] + k];
        for (int j = 0; j < 3; ++j) {
          if (blocks[k][3 * i + j] != 0)
            body_.add_entries(other, j, blocks[k][3 * i + j], firsts_[partition_.nodes[other].owner], row);
        }
      }
      if (info.clamp < 0) {
        matrix.add_row(row);
        continue;
      }
      std::vector<SparseRows::Entry> shares;
      body_.add_entries(node, i, 1, 6 * info.clamp - info.dof, shares);
      for (const auto& [clamp_row, share] : shares) {
        for (size_t k = 0; k < row.size() && share != 0; ++k)
          clamp_rows[clamp_row].emplace_back(row[k].first, share * row[k].second);
      }
    }
  }

  const SolidBody& body_;
  const MeshPartition& partition_;
  std::vector<int> firsts_;  ///< the column of each rank's first unknown
  std::vector<long> starts_{0};
  std::vector<int> others_;
};

BodyMatrices SolidBody::assemble(int first) const {
  show_progress("assembling");
  const Pattern pattern(*this, first);
  const bool damped =
      std::ranges::any_of(partition_.summary.regions, [](const Region& region) { return region.viscous_damping > 0; });
  std::vector<Sum> sums(pattern.size());
  std::vector<Tensor> damping(damped ? pattern.size() : 0);
  std::vector<Tensor> circulatory(damped && has_spin_stress ? pattern.size() : 0);
  for (const SolidCell& cell : partition_.cells) {
    const Region& region = partition_.summary.regions[cell.region];
    const solid::Element element = cell.element(partition_.positions);
    const std::vector<solid::Coupling> couplings = solid::couplings(element, region.material());
    const std::vector<Tensor> turning =
        circulatory.empty() ? std::vector<Tensor>() : solid::circulatory(element, couplings);
    pattern.for_each_pair(cell, [&](size_t pair, size_t own) {
      Sum& sum = sums[pair];
      add_to(sum.stiffness, 1, couplings[own].stiffness);
      sum.full_mass += region.density * couplings[own].mass;
      sum.mass += region.true_density() * couplings[own].mass;
      sum.gyroscopic += region.true_density() * couplings[own].gyroscopic;
      sum.full_gyroscopic += region.density * couplings[own].gyroscopic;
      sum.full_turning += region.density * couplings[own].turning;
      if (damped) add_to(damping[pair], region.viscous_damping, couplings[own].stiffness);
      if (!turning.empty()) add_to(circulatory[pair], region.viscous_damping, turning[own]);
    });
  }

  const auto scalar = [&](double Sum::*member) {
    return pattern.rows([&](size_t pair, int, int) { return diagonal(sums[pair].*member); });
  };
  const auto stored = [&](const std::vector<Tensor>& blocks) {
    return pattern.rows([&](size_t pair, int, int) { return blocks[pair]; });
  };
  BodyMatrices matrices{.stiffness = pattern.rows([&](size_t pair, int, int) { return sums[pair].stiffness; }),
                        .full_mass = scalar(&Sum::full_mass)};
  if (has_massless_parts) matrices.mass = scalar(&Sum::mass);
  if (has_spin_stress) matrices.gyroscopic = scalar(&Sum::gyroscopic);
  if (damped) matrices.damping = stored(damping);
  if (damped && has_spin_stress) matrices.circulatory = stored(circulatory);

  matrices.nodal_diameter_matrix = pattern.rows([&](size_t pair, int, int) {
    const Sum& sum = sums[pair];
    const double lateral = sum.full_turning + sum.full_mass;
    return Tensor{lateral, -sum.full_gyroscopic, 0, sum.full_gyroscopic, lateral, 0, 0, 0, sum.full_turning};
  });
  // This only tells axial from torsional modes, for which masses lumped at the nodes are enough.
  std::vector<double> lumped(partition_.owned_nodes);
  for (int node = 0; node < partition_.owned_nodes; ++node) {
    for (long pair = pattern.first_pair(node); pair < pattern.first_pair(node + 1); ++pair)
      lumped[node] += sums[pair].full_mass;
  }
  matrices.axial_torsion_matrix = pattern.rows([&](size_t, int node, int other) {
    if (other != node) return Tensor{};
    const auto [x, y, z] = partition_.positions[node];
    const double around = lumped[node] / std::max(x * x + y * y, 1e-30);
    return Tensor{-around * y * y, around * x * y, 0, around * x * y, -around * x * x, 0, 0, 0, lumped[node]};
  });
  return matrices;
}

SparseRows SolidBody::spin_stiffness(int first, const double* dofs) const {
  return stress_stiffness(first, dofs, true);
}

SparseRows SolidBody::geometric_stiffness(int first, const double* displacements) const {
  return stress_stiffness(first, displacements, false);
}

SparseRows SolidBody::stress_stiffness(int first, const double* dofs, bool with_softening) const {
  const Pattern pattern(*this, first);
  const std::vector<Point> growth = displacements(dofs);
  std::vector<double> sums(pattern.size());
  for (const SolidCell& cell : partition_.cells) {
    const Region& region = partition_.summary.regions[cell.region];
    const std::vector<double> own =
        solid::spin_stiffness(cell.element(partition_.positions), region.material(),
                              with_softening ? region.true_density() : 0, cell.element(growth).nodes);
    pattern.for_each_pair(cell, [&](size_t pair, size_t k) { sums[pair] += own[k]; });
  }
  return pattern.rows([&](size_t pair, int, int) { return diagonal(sums[pair]); });
}

}  // namespace whorl
