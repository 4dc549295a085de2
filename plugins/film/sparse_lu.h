#pragma once

#include <span>
#include <utility>

#include "film/basics.h"

namespace whorl::film {

/// The derivatives of the flow from one node to another, with respect to the potential at each of them.
struct Coupling {
  int from;
  int to;
  double by_from;
  double by_to;
};

/// A minimum degree ordering and its fill-in (the symbolic factorisation). A film's graph is a periodic grid with
/// recesses, holes and wall layers attached. For such a graph, this takes a small part of the work of a banded solver.
struct Elimination {
  /// Nodes below `first_free` are never solved for.
  Elimination(int node_count, int first_free, const std::vector<std::pair<int, int>>& links);

  std::vector<int> order;  ///< the node of each step
  std::vector<int> step;   ///< the step of each node; -1 for nodes that are never solved for
  std::vector<int> start;  ///< index of each step's first entry
  std::vector<int> later;  ///< for each entry, the later step that it updates; increasing within a step
  std::vector<int> entry;  ///< the entry of each link; -1 if one of its ends is never solved for
                           /// For each step, the earlier steps that update it, each with the index of the entry.
  std::vector<std::vector<std::pair<int, int>>> earlier;
  /// For each step, how many from it on belong to one supernode: each updates the next, and all that the next updates.
  std::vector<int> alike;
};

/// Sparse LU factorisation of the Jacobian of the nodes' net outflows. Conservation of mass makes this matrix
/// diagonally dominant, apart from a nearly skew-symmetric part from sliding, so no pivoting is used.
class SparseLu {
 public:
  explicit SparseLu(const Elimination& plan) : plan_(&plan) {}

  /// `couplings` must be in the order of the plan's links. `diagonal` is added to the matrix unless it is empty. The
  /// solution is zero at `held` nodes.
  void factor(const std::vector<Coupling>& couplings, const Vector& diagonal, const std::vector<char>& held);
  [[nodiscard]] Vector solve(const Vector& outflows) const;
  /// Solves for up to four right-hand sides at once, at little more than the cost of one.
  [[nodiscard]] std::vector<Vector> solve(const std::vector<Vector>& outflows) const;

 private:
  friend class ChordSolver;

  struct Pair {
    double lower = 0;
    double upper = 0;
  };

  void assemble(const std::vector<Coupling>& couplings, const Vector& diagonal, const std::vector<char>& held);

  /// Subtracts from `work`, and returns for the pivot, the updates of one column by steps of one supernode.
  template <size_t width>
  double update(const std::pair<int, int>* steps, Pair* work) const;

  /// Solves in place, with the unknowns in the order of elimination.
  template <size_t width>
  void substitute(std::vector<std::array<double, width>>& x) const;
  template <size_t width>
  std::vector<Vector> solve_together(std::span<const Vector> outflows) const;

  const Elimination* plan_;
  std::vector<Pair> entries_;
  Vector inverse_pivots_;  ///< zero for a held node
};

}  // namespace whorl::film
