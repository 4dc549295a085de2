#pragma once

#include "film/basics.h"
#include "film/elimination.h"

namespace whorl::film {

/// The derivatives of the flow from one node to another, with respect to the potential at each of them.
struct Coupling {
  int from;
  int to;
  double by_from;
  double by_to;
};

/// Sparse LU factorisation of the Jacobian of the nodes' net outflows. Conservation of mass makes this matrix
/// diagonally dominant, apart from a nearly skew-symmetric part from sliding, so no pivoting is used. That of a liquid
/// is symmetric, and takes half the work and memory.
class SparseLu {
 public:
  explicit SparseLu(const Elimination& plan) : plan_(&plan) {}

  /// `couplings` must be in the order of the plan's links. `diagonal` is added to the matrix unless it is empty. The
  /// solution is zero at `held` nodes, which must include those that the plan never solves for.
  void factor(const std::vector<Coupling>& couplings, const Vector& diagonal, const std::vector<char>& held);
  [[nodiscard]] Vector solve(Vector outflows) const;
  /// Solves for several right-hand sides, four at a time, which reads the factors only once for them.
  [[nodiscard]] std::vector<Vector> solve(std::vector<Vector> outflows) const;

 private:
  const Elimination* plan_;
  Vector lower_;           ///< see sparse_lu.cpp
  Vector upper_;           ///< empty for a symmetric matrix
  Vector inverse_pivots_;  ///< by node; zero for a held one
};

}  // namespace whorl::film
