#pragma once

#include <vector>

#include "solvers/dynamics.h"

namespace whorl {

/// T(s) shape = 0, over one block's coordinates. Of a conjugate pair, this is the one above the real axis.
struct Root {
  Complex s;
  ComplexVector shape;
  Block::Check check{};  ///< as `polish` leaves it
  bool is_zero = false;  ///< a rigid motion that nothing resists
};

/// The finite roots of a block. `scale` is a frequency near the low end of those that matter. With `subspace`,
/// they are sought among its columns alone, and are approximate. Where bearings depend on frequency, roots are
/// sought up to a modulus of `reach`.
std::vector<Root> find_roots(const Block& block, double scale, double reach, const Matrix* subspace);

/// Newton's method on a root, until its residual is under `tolerance`. Says whether it got there.
bool polish(const Block& block, Root& root, double tolerance);

/// The squared cosine between two shapes.
double likeness(const ComplexVector& a, const ComplexVector& b);

}  // namespace whorl
