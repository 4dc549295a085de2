#pragma once

#include <vector>

#include "solvers/steady/linearised_model.h"

namespace whorl {

/// T(s) shape = 0, over one block's coordinates. Of a conjugate pair, this is the one above the real axis.
struct Root {
  Complex s;
  ComplexVector shape;
  Block::Check check{};  ///< of this s and shape; all zero until it is made
  bool is_zero = false;  ///< a rigid motion that nothing resists
};

/// Where and how to look for a block's roots.
struct RootSearch {
  double scale = 0;  ///< rad/s; near the low end of the frequencies that matter
  double reach = 0;  ///< rad/s; where bearings depend on frequency, roots are sought up to this modulus
  double spin = 0;
  const Matrix* subspace = nullptr;  ///< if given, roots are sought among its columns alone, and may be approximate
  bool thorough = false;             ///< where bearings depend on frequency, start from more guesses
};

/// The finite roots of a block.
std::vector<Root> find_roots(const Block& block, const RootSearch& search);

/// All finite roots of K + s C + s^2 M on or above the real axis, without their shapes.
std::vector<Complex> quadratic_eigenvalues(const Quadratic& quadratic, double scale);

/// Newton's method on a root, until its residual is under `tolerance`. Says whether it got there.
bool refine_root(const Block& block, Root& root, double tolerance);

/// Whether `root` repeats one of `roots`. Equal roots are different ones as long as their shapes are independent.
bool is_among(const std::vector<Root>& roots, const Root& root);

/// The modal assurance criterion |a' b|^2 / (|a|^2 |b|^2). It is 1 for parallel shapes, and 0 for orthogonal ones.
double mac(const ComplexVector& a, const ComplexVector& b);

}  // namespace whorl
