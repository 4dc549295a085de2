#include "structure/bodies/heat_balance.h"

#include <Eigen/SparseCholesky>

#include "support/disjoint_sets.h"
#include "support/errors.h"

namespace whorl {

HeatBalance::HeatBalance(Index nodes)
    : capacity(Vector::Zero(nodes)), heat(capacity), sink_conductance(capacity), sink_load(capacity) {}

void HeatBalance::link(Index from, Index to, double conductance) {
  if (conductance != 0 && from != to) links.push_back({from, to, conductance});
}

/// With w the weights of one list less those of the other, this adds conductance w w' to H.
void HeatBalance::link_means(const std::vector<NodeShare>& from, const std::vector<NodeShare>& to, double conductance) {
  if (from.empty() || to.empty()) return;
  std::vector<NodeShare> all = from;
  for (const NodeShare& at : to) all.push_back({at.node, -at.share});
  for (size_t i = 0; i < all.size(); ++i) {
    for (size_t j = 0; j < i; ++j) link(all[i].node, all[j].node, -conductance * all[i].share * all[j].share);
  }
}

void HeatBalance::cool(Index node, double conductance, double temperature) {
  sink_conductance[node] += conductance;
  sink_load[node] += conductance * temperature;
}

double HeatBalance::heat_removed(const Vector& temperatures) const {
  return (sink_conductance.cwiseProduct(temperatures) - sink_load).sum();
}

double HeatBalance::trapped_heat() const {
  DisjointSets parts(heat.size());
  for (const auto& [from, to, conductance] : links) {
    if (conductance != 0) parts.join(from, to);
  }
  Vector sinks = Vector::Zero(heat.size());
  for (Index node = 0; node < heat.size(); ++node) sinks[parts.root_of(node)] += sink_conductance[node];
  double trapped = 0;
  for (Index node = 0; node < heat.size(); ++node) trapped += sinks[parts.root_of(node)] > 0 ? 0 : heat[node];
  return trapped;
}

/// Solves (capacity / step + H) dT = heat + sink_load - H T by a sparse LDL' factorisation.
Vector HeatBalance::after_step(const Vector& temperatures, double step) const {
  constexpr double anchor = 1e-9;  // W/K; keeps a node that touches nothing at its temperature
  Vector flow = heat + sink_load - sink_conductance.cwiseProduct(temperatures);
  Vector diagonal = (sink_conductance + capacity / step).array() + anchor;
  std::vector<Eigen::Triplet<double, Index>> lower;
  for (const auto& [from, to, conductance] : links) {
    const double passing = conductance * (temperatures[from] - temperatures[to]);
    flow[from] -= passing;
    flow[to] += passing;
    diagonal[from] += conductance;
    diagonal[to] += conductance;
    lower.emplace_back(std::max(from, to), std::min(from, to), -conductance);
  }
  for (size_t i = 0; i < shared_capacities.size() && std::isfinite(step); ++i) {
    const auto& [from, to, shared] = shared_capacities[i];
    lower.emplace_back(std::max(from, to), std::min(from, to), shared / step);
  }
  for (Index node = 0; node < diagonal.size(); ++node) lower.emplace_back(node, node, diagonal[node]);
  Eigen::SparseMatrix<double> matrix(diagonal.size(), diagonal.size());
  matrix.setFromTriplets(lower.begin(), lower.end());
  const Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> factor(matrix);
  if (factor.info() != Eigen::Success)
    throw SolveError("the heat balance is singular; a bearing may give negative conductances");
  return temperatures + factor.solve(flow);
}

}  // namespace whorl
