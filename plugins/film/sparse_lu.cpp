// The multifrontal method. A front is a dense matrix F over its pivots (1) and its boundary (2). It sums the couplings
// of its pivots and what its children leave, and is factored as
//   F = (L11 0; L21 I) (D 0; 0 S) (U11 U12; 0 I),
// with unit diagonals in L11 and U11. The Schur complement S goes to its parent.
//
// A film is solved far more often than it is factored. So what is stored is N = (L11^-1 - I; -L21 L11^-1), and the same
// for the transpose of U. Substitution through a front is then one product, in which no step waits for another.
#include "film/sparse_lu.h"

#include <algorithm>
#include <cstring>

/// Compiles a second version of a function for processors with AVX and fused multiply-add. Clang 16 would omit the
/// inline functions that it calls.
#if defined(__x86_64__) && defined(__gnu_linux__) && !defined(__clang__)
#define WHORL_FILM_WIDE_VECTORS __attribute__((target_clones("fma", "default")))
#else
#define WHORL_FILM_WIDE_VECTORS
#endif

namespace whorl::film {
namespace {

using Front = Elimination::Front;
constexpr int lanes = Elimination::row_step;
using Pack [[gnu::vector_size(lanes * sizeof(double))]] = double;

/// sum += factor (the pack at `values`), which need not be aligned.
[[gnu::always_inline]] inline void add_pack(Pack& sum, double factor, const double* values) {
  Pack pack;
  std::memcpy(&pack, values, sizeof(Pack));
  sum += factor * pack;
}

/// Sets `target` to column - columns weights, from the pack that holds the row `first` on. The matrix `columns`
/// has `count` columns of `rows` rows, and the weights lie `stride` apart.
[[gnu::always_inline]] inline void subtract_columns(double* target, const double* column, const double* columns,
                                                    int rows, int first, int count, const double* weights, int stride) {
  for (int i = first / lanes * lanes; i < rows; i += lanes) {
    Pack even{};
    Pack odd{};
    int j = 0;
    for (; j + 1 < count; j += 2) {
      add_pack(even, weights[j * stride], columns + j * rows + i);
      add_pack(odd, weights[(j + 1) * stride], columns + (j + 1) * rows + i);
    }
    if (j < count) add_pack(even, weights[j * stride], columns + j * rows + i);
    add_pack(odd, -1, column + i);
    even = -(even + odd);
    std::memcpy(target + i, &even, sizeof(Pack));
  }
}

/// Sets N from the part L of the factor below the diagonal: N L11 = -L, by columns from the last.
[[gnu::always_inline]] inline void invert_panel(const Front& front, const double* panel, double* inverse) {
  const int rows = front.rows;
  for (int k = front.pivots - 1; k >= 0; --k) {
    double* target = inverse + k * rows;
    const double* column = panel + k * rows;
    for (int i = k / lanes * lanes; i < rows; i += lanes) {
      Pack sum{};
      add_pack(sum, 1, column + i);
      for (int j = k + 1, end = std::min(front.pivots, i + lanes); j < end; ++j)
        add_pack(sum, column[j], inverse + j * rows + i);
      sum = -sum;
      std::memcpy(target + i, &sum, sizeof(Pack));
    }
  }
}

/// What the factorisation of one front works in. Each matrix is stored by columns of the front's number of rows.
struct Workspace {
  explicit Workspace(size_t rows)
      : front((rows + lanes) * (rows + lanes)), lower(front.size()), upper(front.size()), scaled(front.size()) {}

  Vector front;   ///< F; only its lower triangle if it is symmetric
  Vector lower;   ///< L below its diagonal
  Vector upper;   ///< the transpose of U, likewise
  Vector scaled;  ///< that times D
  /// The Schur complements that wait for their parents, each with a padding of its own.
  Vector stack{};
  std::vector<std::pair<const Front*, size_t>> waiting{};
};

int padded_size(int count) { return (count + lanes - 1) / lanes * lanes; }

/// Crout's method on the pivots' columns and rows. `inverse_pivots` holds the inverse of D at each node on return.
[[gnu::always_inline]] inline void factor_panels(const Front& front, const int* nodes, const char* held,
                                                 bool is_symmetric, Workspace& work, double* inverse_pivots) {
  const int rows = front.rows;
  for (int k = 0; k < front.pivots; ++k) {
    double* lower = work.lower.data() + k * rows;
    double* scaled = work.scaled.data() + k * rows;
    subtract_columns(lower, work.front.data() + k * rows, work.lower.data(), rows, k, k, work.scaled.data() + k, rows);
    const double inverse = inverse_pivots[nodes[k]] = held[nodes[k]] != 0 ? 0 : 1 / lower[k];
    const int first = k / lanes * lanes;
    if (!is_symmetric) {
      double* upper = work.upper.data() + k * rows;
      for (int i = first; i < rows; ++i) scaled[i] = work.front[i * rows + k];
      subtract_columns(scaled, scaled, work.scaled.data(), rows, k, k, work.lower.data() + k, rows);
      for (int i = first; i < rows; ++i) upper[i] = i > k ? inverse * scaled[i] : 0;
    }
    for (int i = first; i < rows && is_symmetric; ++i) scaled[i] = lower[i];
    for (int i = first; i < rows; ++i) lower[i] = i > k ? inverse * lower[i] : 0;
  }
}

/// S = F22 - L21 D U12, in squares of one pack. The padding of S gets meaningless numbers.
[[gnu::always_inline]] inline void form_schur_complement(const Front& front, bool is_symmetric, const Workspace& work,
                                                         double* schur) {
  const int rows = front.rows;
  const int size = padded_size(front.boundary);
  for (int j = 0; j < size; j += lanes) {
    for (int i = is_symmetric ? j : 0; i < size; i += lanes) {
      Pack sums[lanes] = {};
      const double* lower = work.lower.data() + front.pivots + i;
      const double* scaled = work.scaled.data() + front.pivots + j;
      for (int k = 0; k < front.pivots; ++k) {
#pragma GCC unroll 4
        for (int c = 0; c < lanes; ++c) add_pack(sums[c], scaled[k * rows + c], lower + k * rows);
      }
#pragma GCC unroll 4
      for (int c = 0; c < lanes; ++c) {
        sums[c] = -sums[c];
        add_pack(sums[c], 1, work.front.data() + (front.pivots + j + c) * rows + front.pivots + i);
        std::memcpy(schur + (j + c) * size + i, &sums[c], sizeof(Pack));
      }
    }
  }
}

/// Adds the Schur complement that waited last to the front, and returns where the stack then ends.
[[gnu::always_inline]] inline size_t take_child(const Elimination& plan, int rows, bool is_symmetric, Workspace& work) {
  const auto [child, start] = work.waiting.back();
  work.waiting.pop_back();
  const int* places = plan.parent_rows.data() + child->first_row + child->pivots;
  for (int j = 0; j < child->boundary; ++j) {
    const double* from = work.stack.data() + start + j * padded_size(child->boundary);
    double* to = work.front.data() + places[j] * rows;
    for (int i = is_symmetric ? j : 0; i < child->boundary; ++i) to[places[i]] += from[i];
  }
  return start;
}

/// `pivots` holds the matrix's diagonal, and gets the inverse of D. `upper` is null for a symmetric matrix.
WHORL_FILM_WIDE_VECTORS void factor_fronts(const Elimination& plan, const Coupling* couplings, const char* held,
                                           double* pivots, double* lower, double* upper, Workspace& work) {
  const bool is_symmetric = upper == nullptr;
  work.waiting.clear();
  size_t top = 0;
  int entry = 0;
  for (const Front& front : plan.fronts) {
    const int rows = front.rows;
    const int* nodes = plan.nodes.data() + front.first_row;
    std::fill_n(work.front.begin(), rows * rows, 0);
    for (int k = 0; k < front.pivots; ++k) work.front[k * rows + k] = pivots[nodes[k]];
    for (; entry < front.end_entry; ++entry) {
      const auto [link, from, to] = plan.entries[entry];
      if (held[nodes[from]] != 0 || held[nodes[to]] != 0) continue;
      work.front[to * rows + from] += couplings[link].by_to;
      work.front[from * rows + to] -= couplings[link].by_from;
    }
    for (int child = 0; child < front.children; ++child) top = take_child(plan, rows, is_symmetric, work);

    factor_panels(front, nodes, held, is_symmetric, work, pivots);
    invert_panel(front, work.lower.data(), lower + front.first_factor);
    if (!is_symmetric) invert_panel(front, work.upper.data(), upper + front.first_factor);
    if (front.boundary == 0) continue;
    work.waiting.emplace_back(&front, top);
    const size_t side = padded_size(front.boundary);
    top += side * side;
    if (work.stack.size() < top) work.stack.resize(2 * top);
    form_schur_complement(front, is_symmetric, work, work.stack.data() + work.waiting.back().second);
  }
}

/// Forward substitution adds N x1 to the front's x, and back substitution N' x to x1.
template <int width>
[[gnu::always_inline]] inline void substitute(const Elimination& plan, const double* lower, const double* upper,
                                              const Vector& inverse_pivots, double* const* x) {
  const int most = plan.most_rows;
  Vector own(width * most);
  for (const Front& front : plan.fronts) {
    const int* nodes = plan.nodes.data() + front.first_row;
    const double* factors = lower + front.first_factor;
    for (int c = 0; c < width; ++c) {
      for (int k = 0; k < front.pivots; ++k) own[c * most + k] = x[c][nodes[k]];
    }
    for (int i = 0; i < front.rows; i += lanes) {
      Pack sums[width] = {};
      for (int k = 0, end = std::min(front.pivots, i + lanes); k < end; ++k) {
#pragma GCC unroll 4
        for (int c = 0; c < width; ++c) add_pack(sums[c], own[c * most + k], factors + k * front.rows + i);
      }
#pragma GCC unroll 16
      for (int k = 0; k < width * lanes; ++k) x[k / lanes][nodes[i + k % lanes]] += sums[k / lanes][k % lanes];
    }
  }
  for (int c = 0; c < width; ++c) {
    for (int node = 0; node < plan.node_count; ++node) x[c][node] *= inverse_pivots[node];
  }
  for (auto front = plan.fronts.rbegin(); front != plan.fronts.rend(); ++front) {
    const int* nodes = plan.nodes.data() + front->first_row;
    const double* factors = upper + front->first_factor;
    for (int c = 0; c < width; ++c) {
      for (int i = 0; i < front->rows; i += lanes) {  // by whole packs, since a load cannot follow four stores at once
        const Pack values{x[c][nodes[i]], x[c][nodes[i + 1]], x[c][nodes[i + 2]], x[c][nodes[i + 3]]};
        std::memcpy(&own[c * most + i], &values, sizeof(Pack));
      }
    }
    for (int k = 0; k < front->pivots; ++k) {
      Pack sums[width] = {};
      for (int i = k / lanes * lanes; i < front->rows; i += lanes) {
        Pack column;
        std::memcpy(&column, factors + k * front->rows + i, sizeof(Pack));
#pragma GCC unroll 4
        for (int c = 0; c < width; ++c) {
          Pack values;
          std::memcpy(&values, &own[c * most + i], sizeof(Pack));
          sums[c] += column * values;
        }
      }
#pragma GCC unroll 4
      for (int c = 0; c < width; ++c) x[c][nodes[k]] += (sums[c][0] + sums[c][2]) + (sums[c][1] + sums[c][3]);
    }
  }
}

/// For one or four right-hand sides.
WHORL_FILM_WIDE_VECTORS void solve_in_place(const Elimination& plan, const Vector& lower, const Vector& upper,
                                            const Vector& inverse_pivots, double* const* x, size_t count) {
  const double* backward = upper.empty() ? lower.data() : upper.data();
  if (count == 1)
    substitute<1>(plan, lower.data(), backward, inverse_pivots, x);
  else
    substitute<4>(plan, lower.data(), backward, inverse_pivots, x);
}

}  // namespace

void SparseLu::factor(const std::vector<Coupling>& couplings, const Vector& diagonal, const std::vector<char>& held) {
  inverse_pivots_ = diagonal;
  inverse_pivots_.resize(plan_->node_count, 0);
  bool is_symmetric = true;
  for (const auto& [from, to, by_from, by_to] : couplings) {
    inverse_pivots_[from] += by_from;
    inverse_pivots_[to] -= by_to;
    is_symmetric = is_symmetric && (by_from == -by_to || held[from] != 0 || held[to] != 0);
  }
  for (size_t node = 0; node < held.size(); ++node) {
    if (held[node] != 0) inverse_pivots_[node] = 0;
  }
  lower_.resize(plan_->factor_count);
  upper_.resize(is_symmetric ? 0 : plan_->factor_count);
  thread_local Workspace work(0);  // one for all films, so that it stays in the cache
  if (const size_t side = plan_->most_rows + lanes; work.front.size() < side * side) work = Workspace(plan_->most_rows);
  factor_fronts(*plan_, couplings.data(), held.data(), inverse_pivots_.data(), lower_.data(),
                is_symmetric ? nullptr : upper_.data(), work);
}

Vector SparseLu::solve(Vector outflows) const {
  double* x = outflows.data();
  solve_in_place(*plan_, lower_, upper_, inverse_pivots_, &x, 1);
  return outflows;
}

std::vector<Vector> SparseLu::solve(std::vector<Vector> outflows) const {
  Vector unused;
  for (size_t first = 0; first < outflows.size(); first += 4) {
    const size_t count = std::min<size_t>(4, outflows.size() - first);
    if (count > 1 && count < 4) unused.assign(plan_->node_count, 0);
    std::array<double*, 4> x{};
    for (size_t c = 0; c < 4; ++c) x.at(c) = c < count ? outflows[first + c].data() : unused.data();
    solve_in_place(*plan_, lower_, upper_, inverse_pivots_, x.data(), count);
  }
  return outflows;
}

}  // namespace whorl::film
