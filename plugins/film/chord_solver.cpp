#include "film/chord_solver.h"

#include <algorithm>

namespace whorl::film {
namespace {

/// An elimination step with at least this many off-diagonal entries is stored as a dense column.
constexpr int least_dense_reach = 12;

/// Rounds a factor to single precision, and a tiny one to zero. In a short time step the couplings between distant
/// nodes decay to subnormal numbers, on which arithmetic is slow.
float to_single(double factor) { return std::abs(factor) < 1e-15 ? 0 : static_cast<float>(factor); }

}  // namespace

ChordSolver::ChordSolver(const Elimination& plan) : plan_(&plan), inverse_pivots_(plan.step.size(), 0) {
  const int count = static_cast<int>(plan.order.size());
  std::vector<int> heights(count, 0);
  std::vector<bool> dense(count);
  for (int k = 0; k < count; ++k) {
    dense[k] = plan.start[k + 1] - plan.start[k] >= least_dense_reach;
    for (const auto& [before, entry] : plan.earlier[k]) {
      heights[k] = std::max(heights[k], heights[before] + 1);
      dense[k] = dense[k] || dense[before];
    }
    if (dense[k]) add_to_blocks(k);
  }
  // Sort the sparse steps by their height in the elimination tree (level scheduling). Steps of equal height do not
  // depend on each other, so the processor can overlap them.
  std::vector<int> steps(count);
  std::iota(steps.begin(), steps.end(), 0);
  std::ranges::sort(steps, {}, [&](int k) { return std::pair(heights[k], plan.order[k]); });
  const auto add = [&](Sweep& sweep, int source, int target, int entry) {
    if (sweep.sources.empty() || sweep.sources.back().node != plan.order[source])
      sweep.sources.push_back({plan.order[source], 0});
    sweep.updates.push_back({plan.order[target], 0});
    sweep.entries.push_back(entry);
    sweep.sources.back().end = static_cast<int>(sweep.updates.size());
  };
  for (const int k : steps) {
    for (int entry = plan.start[k]; entry < plan.start[k + 1] && !dense[k]; ++entry)
      add(forward_, k, plan.later[entry], entry);
  }
  std::ranges::reverse(steps);
  for (const int k : steps) {
    for (const auto& [before, entry] : plan.earlier[k]) {
      if (!dense[before]) add(backward_, k, before, entry);
    }
  }
}

/// Appends a step to the last block if it has the same sparsity pattern, and otherwise starts a new block.
void ChordSolver::add_to_blocks(int step) {
  const Elimination& plan = *plan_;
  if (!blocks_.empty() && blocks_.back().first_step + blocks_.back().step_count == step && plan.alike[step - 1] > 1) {
    ++blocks_.back().step_count;
    return;
  }
  std::vector<int> nodes{plan.order[step]};
  for (int entry = plan.start[step]; entry < plan.start[step + 1]; ++entry)
    nodes.push_back(plan.order[plan.later[entry]]);
  nodes.resize((nodes.size() + lanes - 1) / lanes * lanes, 0);
  work_.resize(std::max(work_.size(), nodes.size() / lanes));
  blocks_.push_back({step, 1, std::move(nodes)});
}

void ChordSolver::take(const SparseLu& factors, Block& block) const {
  block.lower.clear();
  block.upper.clear();
  for (int own = 0; own < block.step_count; ++own) {
    const int step = block.first_step + own;
    const int origin = static_cast<int>(block.lower.size()) - (own + 1) / lanes;
    block.lower.resize(origin + block.nodes.size() / lanes);
    block.upper.resize(block.lower.size());
    for (int entry = plan_->start[step], i = own + 1; entry < plan_->start[step + 1]; ++entry, ++i) {
      const SparseLu::Pair& pair = factors.entries_[entry];
      block.lower[origin + i / lanes][i % lanes] = to_single(pair.lower * factors.inverse_pivots_[step]);
      block.upper[origin + i / lanes][i % lanes] = to_single(pair.upper * inverse_pivots_[block.nodes[i]]);
    }
  }
}

void ChordSolver::take(const SparseLu& factors) {
  for (size_t k = 0; k < plan_->order.size(); ++k) inverse_pivots_[plan_->order[k]] = factors.inverse_pivots_[k];
  for (const auto& [sweep, half] :
       {std::pair{&forward_, &SparseLu::Pair::lower}, {&backward_, &SparseLu::Pair::upper}}) {
    int i = 0;
    for (const auto& [node, end] : sweep->sources) {
      for (; i < end; ++i)
        sweep->updates[i].factor = to_single(factors.entries_[sweep->entries[i]].*half * inverse_pivots_[node]);
    }
  }
  for (Block& block : blocks_) take(factors, block);
}

void ChordSolver::Sweep::run(Vector& values) const {
  int i = 0;
  for (const auto& [node, end] : sources) {
    const double value = values[node];
    for (; i < end; ++i) values[updates[i].node] -= updates[i].factor * value;
  }
}

void ChordSolver::gather(const Block& block, const Vector& values) {
  const auto at = [&](size_t i) { return static_cast<float>(values[block.nodes[i]]); };
  for (size_t i = 0; i < block.nodes.size(); i += lanes)
    work_[i / lanes] = Pack{at(i), at(i + 1), at(i + 2), at(i + 3)};
}

void ChordSolver::forward(const Block& block, Vector& values) {
  gather(block, values);
  const size_t packs = block.nodes.size() / lanes;
  const Pack* factor = block.lower.data();
  Pack* work = work_.data();
  for (size_t own = 0, count = block.step_count; own < count; ++own) {
    const float value = work[own / lanes][own % lanes];
    for (size_t i = (own + 1) / lanes; i < packs; ++i) work[i] -= *factor++ * value;
  }
  const int* node = block.nodes.data();
  for (size_t i = 0; i < packs; ++i) {
    for (int lane = 0; lane < lanes; ++lane) values[*node++] = work[i][lane];
  }
}

void ChordSolver::backward(const Block& block, Vector& values) {
  gather(block, values);
  const size_t packs = block.nodes.size() / lanes;
  const Pack* factor = block.upper.data() + block.upper.size();
  Pack* work = work_.data();
  constexpr std::array<Pack, lanes> units{{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}}};
  for (size_t own = block.step_count; own-- > 0;) {
    Pack sums{};
    for (size_t i = packs; i-- > (own + 1) / lanes;) sums += *--factor * work[i];
    const float sum = (sums[0] + sums[1]) + (sums[2] + sums[3]);
    // Update the whole pack, because storing a single lane would stall the next load of the pack.
    work[own / lanes] -= units[own % lanes] * sum;
    values[block.nodes[own]] -= sum;
  }
}

/// Forward and back substitution with A = L U D, where L and U have unit diagonals and D holds the pivots.
void ChordSolver::solve(Vector& values) {
  forward_.run(values);
  for (const Block& block : blocks_) forward(block, values);
  for (auto block = blocks_.rbegin(); block != blocks_.rend(); ++block) backward(*block, values);
  backward_.run(values);
  for (size_t node = 0; node < values.size(); ++node) values[node] *= inverse_pivots_[node];
}

}  // namespace whorl::film
