#pragma once

#include <span>
#include <utility>

#include "film/basics.h"

namespace whorl::film {

/// How a flow from one node to another changes with the potential at each.
struct Coupling {
  int from;
  int to;
  double by_from;
  double by_to;
};

/// An order of elimination by minimum degree, and the entries that it fills. A film's graph is a periodic grid with
/// recesses, holes and wall layers hung on it, for which this takes a small part of the work of a banded solve.
struct Elimination {
  /// Nodes below `first_free` are never solved for.
  Elimination(int node_count, int first_free, const std::vector<std::pair<int, int>>& links);

  std::vector<int> order;  ///< the node of each step
  std::vector<int> step;   ///< of each node; -1 for those never solved for
  std::vector<int> start;  ///< of each step's entries
  std::vector<int> later;  ///< for each entry, the later step that it reaches; rising within a step
  std::vector<int> entry;  ///< of each link; -1 if an end is never solved for
  /// For each step, the earlier steps that reach it, and by which entry.
  std::vector<std::vector<std::pair<int, int>>> earlier;
};

/// Factors the derivative of the nodes' net outflows. Conservation of mass makes it diagonally dominant but for the
/// nearly skew part that sliding adds, so there is no pivoting.
class SparseLu {
 public:
  explicit SparseLu(const Elimination& plan) : plan_(&plan) {}

  /// `couplings` follow the plan's links. `diagonal` is added, unless empty. `held` nodes do not change.
  void factor(const std::vector<Coupling>& couplings, const Vector& diagonal, const std::vector<char>& held);
  [[nodiscard]] Vector solve(const Vector& outflows) const;
  /// Up to four at once, for little more than the cost of one.
  [[nodiscard]] std::vector<Vector> solve(const std::vector<Vector>& outflows) const;

 private:
  friend class ChordSolver;

  struct Pair {
    double lower = 0;
    double upper = 0;
  };
  void assemble(const std::vector<Coupling>& couplings, const Vector& diagonal, const std::vector<char>& held);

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
