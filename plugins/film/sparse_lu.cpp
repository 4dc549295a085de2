#include "film/sparse_lu.h"

#include <algorithm>
#include <bit>

namespace whorl::film {
namespace {

using Graph = std::vector<std::vector<int>>;

/// Minimum degree ordering: eliminate the node with the fewest neighbours, join those neighbours to each other, and
/// repeat. Returns the order. `graph` is left with each node's neighbours at its elimination, which are the sparsity
/// pattern of the factors.
std::vector<int> eliminate_by_least_degree(Graph& graph, int first_free) {
  const int count = static_cast<int>(graph.size());
  Graph by_degree(count + 1);  // may hold stale entries, which are skipped
  for (int node = count - 1; node >= first_free; --node) by_degree[graph[node].size()].push_back(node);
  std::vector<char> done(count, 0);
  std::vector<int> order;
  std::vector<int> merged(count);
  for (size_t degree = 0; std::ssize(order) < count - first_free;) {
    if (by_degree[degree].empty()) {
      ++degree;
      continue;
    }
    const int node = by_degree[degree].back();
    by_degree[degree].pop_back();
    if (done[node] != 0 || graph[node].size() != degree) continue;
    done[node] = 1;
    order.push_back(node);
    for (const int other : graph[node]) {
      auto end = std::ranges::set_union(graph[other], graph[node], merged.begin()).out;
      end = std::remove_if(merged.begin(), end, [&](int third) { return third == node || third == other; });
      graph[other].assign(merged.begin(), end);
      by_degree[graph[other].size()].push_back(other);
      degree = std::min(degree, graph[other].size());
    }
  }
  return order;
}

}  // namespace

Elimination::Elimination(int node_count, int first_free, const std::vector<std::pair<int, int>>& links)
    : step(node_count, -1), start{0}, earlier(node_count - first_free) {
  Graph graph(node_count);
  for (const auto& [a, b] : links) {
    if (std::min(a, b) < first_free) continue;
    graph[a].push_back(b);
    graph[b].push_back(a);
  }
  for (std::vector<int>& neighbours : graph) {
    std::ranges::sort(neighbours);
    neighbours.erase(std::unique(neighbours.begin(), neighbours.end()), neighbours.end());
  }
  order = eliminate_by_least_degree(graph, first_free);
  for (int k = 0; k < std::ssize(order); ++k) step[order[k]] = k;
  for (int k = 0; k < std::ssize(order); ++k) {
    for (const int other : graph[order[k]]) later.push_back(step[other]);
    std::sort(later.begin() + start[k], later.end());
    start.push_back(static_cast<int>(later.size()));
    for (int e = start[k]; e < start[k + 1]; ++e) earlier[later[e]].emplace_back(k, e);
  }
  alike.assign(order.size(), 1);
  for (int k = static_cast<int>(order.size()) - 2; k >= 0; --k) {
    if (start[k + 1] - start[k] == start[k + 2] - start[k + 1] + 1 && later[start[k]] == k + 1)
      alike[k] += alike[k + 1];
  }
  for (const auto& [a, b] : links) {
    const auto [first, second] = std::minmax(step[a], step[b]);
    const auto begin = later.begin();
    entry.push_back(first < 0 ? -1 : std::lower_bound(begin + start[first], begin + start[first + 1], second) - begin);
  }
}

/// Assembles the matrix in `entries_`. Its diagonal goes into `inverse_pivots_`, not yet inverted.
void SparseLu::assemble(const std::vector<Coupling>& couplings, const Vector& diagonal, const std::vector<char>& held) {
  const Elimination& plan = *plan_;
  entries_.assign(plan.later.size(), {});
  inverse_pivots_.assign(plan.order.size(), 0);
  for (size_t k = 0; k < plan.order.size() && !diagonal.empty(); ++k) inverse_pivots_[k] = diagonal[plan.order[k]];
  for (size_t i = 0; i < couplings.size(); ++i) {
    const auto& [from, to, by_from, by_to] = couplings[i];
    if (held[from] == 0) inverse_pivots_[plan.step[from]] += by_from;
    if (held[to] == 0) inverse_pivots_[plan.step[to]] -= by_to;
    if (held[from] != 0 || held[to] != 0) continue;
    Pair& pair = entries_[plan.entry[i]];
    const bool from_first = plan.step[from] < plan.step[to];
    (from_first ? pair.upper : pair.lower) += by_to;
    (from_first ? pair.lower : pair.upper) -= by_from;
  }
}

/// The steps have the same entries below that column's row, so each sum is read and written once for them all.
template <size_t width>
double SparseLu::update(const std::pair<int, int>* steps, Pair* work) const {
  using Lanes = double __attribute__((vector_size(sizeof(Pair))));
  std::array<Lanes, width> factors{};
  std::array<const Pair*, width> terms{};
  double pivot = 0;
  for (size_t i = 0; i < width; ++i) {
    const auto [step, reach] = steps[i];
    factors[i] = Lanes{entries_[reach].upper, entries_[reach].lower} * inverse_pivots_[step];
    pivot += entries_[reach].lower * factors[i][0];
    terms[i] = entries_.data() + reach + 1;
  }
  const int* rows = plan_->later.data() + steps->second + 1;
  for (int e = 0, count = plan_->start[steps->first + 1] - steps->second - 1; e < count; ++e) {
    Lanes sum = std::bit_cast<Lanes>(work[rows[e]]);
    for (size_t i = 0; i < width; ++i) sum -= std::bit_cast<Lanes>(terms[i][e]) * factors[i];
    work[rows[e]] = std::bit_cast<Pair>(sum);
  }
  return pivot;
}

/// Crout (left-looking) elimination, A = L D^-1 U, where L and U both have the pivots D on their diagonal. Step k forms
/// column k of L and row k of U together, since they have the same pattern:
///   L_ik = A_ik - sum_j L_ij U_jk / D_j,   U_ki = A_ki - sum_j L_kj U_ji / D_j,   over the earlier steps j.
void SparseLu::factor(const std::vector<Coupling>& couplings, const Vector& diagonal, const std::vector<char>& held) {
  assemble(couplings, diagonal, held);
  const Elimination& plan = *plan_;
  std::vector<Pair> work(plan.order.size());
  for (size_t k = 0; k < plan.order.size(); ++k) {
    if (held[plan.order[k]] != 0) {
      inverse_pivots_[k] = 0;
      continue;
    }
    for (int e = plan.start[k]; e < plan.start[k + 1]; ++e) work[plan.later[e]] = entries_[e];
    double pivot = inverse_pivots_[k];
    const auto& steps = plan.earlier[k];
    for (size_t i = 0; i < steps.size();) {
      const size_t width =
          std::bit_floor(std::min<size_t>({8, steps.size() - i, static_cast<size_t>(plan.alike[steps[i].first])}));
      pivot -= width == 1   ? update<1>(&steps[i], work.data())
               : width == 2 ? update<2>(&steps[i], work.data())
               : width == 4 ? update<4>(&steps[i], work.data())
                            : update<8>(&steps[i], work.data());
      i += width;
    }
    inverse_pivots_[k] = 1 / pivot;
    for (int e = plan.start[k]; e < plan.start[k + 1]; ++e) entries_[e] = work[plan.later[e]];
  }
}

template <size_t width>
void SparseLu::substitute(std::vector<std::array<double, width>>& x) const {
  const Elimination& plan = *plan_;
  const int count = static_cast<int>(x.size());
  for (int k = 0; k < count; ++k) {
    std::array<double, width> value{};
    add_scaled(value, inverse_pivots_[k], x[k]);
    for (int e = plan.start[k]; e < plan.start[k + 1]; ++e) add_scaled(x[plan.later[e]], -entries_[e].lower, value);
  }
  for (int k = count - 1; k >= 0; --k) {
    std::array<double, width> sum = std::exchange(x[k], {});
    for (int e = plan.start[k]; e < plan.start[k + 1]; ++e) add_scaled(sum, -entries_[e].upper, x[plan.later[e]]);
    add_scaled(x[k], inverse_pivots_[k], sum);
  }
}

template <size_t width>
std::vector<Vector> SparseLu::solve_together(std::span<const Vector> outflows) const {
  const std::vector<int>& order = plan_->order;
  std::vector<std::array<double, width>> x(order.size());
  for (size_t i = 0; i < outflows.size(); ++i) {
    for (size_t k = 0; k < order.size(); ++k) x[k].at(i) = outflows[i][order[k]];
  }
  substitute(x);
  std::vector<Vector> solutions(outflows.size(), Vector(plan_->step.size(), 0));
  for (size_t i = 0; i < outflows.size(); ++i) {
    for (size_t k = 0; k < order.size(); ++k) solutions[i][order[k]] = x[k][i];
  }
  return solutions;
}

Vector SparseLu::solve(const Vector& outflows) const { return std::move(solve_together<1>({&outflows, 1}).front()); }

std::vector<Vector> SparseLu::solve(const std::vector<Vector>& outflows) const { return solve_together<4>(outflows); }

}  // namespace whorl::film
