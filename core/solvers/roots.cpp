#include "solvers/roots.h"

#include <algorithm>

namespace whorl {
namespace {

constexpr double widest_range = 1e6;  // of moduli about the scale; beyond it lie the round-off of zero and of infinity

/// Round-off in a stiff bearing moves the root of a free motion off zero; this recognises it by its tiny energy.
bool is_zero_root(const Quadratic& q, const Root& root, double scale) {
  const double size = std::abs(root.s);
  if (size < scale / widest_range) return true;
  if (size > scale) return false;
  const Vector magnitudes = root.shape.cwiseAbs();
  const double moving = size * std::abs(root.shape.dot(times(q.damping, root.shape))) +
                        size * size * std::abs(root.shape.dot(times(q.mass, root.shape)));
  return moving < 1e-13 * magnitudes.dot(times(q.stiffness.cwiseAbs(), magnitudes));
}

/// With s = scale (1 + 1 / mu), the problem is an ordinary one in mu, even where the mass is singular.
std::vector<Root> quadratic_roots(const Quadratic& whole, double scale, const Matrix* subspace) {
  const Quadratic q = subspace != nullptr ? whole.restricted_to(*subspace) : whole;
  const Index n = q.mass.rows();
  if (n == 0) return {};
  Matrix sides = -scale * scale * q.mass;
  append_columns(sides, -scale * (q.damping + 2 * scale * q.mass));
  const std::optional<Matrix> solved = solve_linear(Matrix(q.stiffness + scale * (q.damping + scale * q.mass)), sides);
  if (!solved) throw SolveError("the equations of motion are singular: some part has neither mass nor stiffness");
  Matrix companion = Matrix::Zero(2 * n, 2 * n);
  companion.topRightCorner(n, n).setIdentity();
  companion.bottomRows(n) = *solved;
  const GeneralEigen eigen = general_eigen(std::move(companion));

  std::vector<Root> roots;
  for (Index i = 0; i < 2 * n; ++i) {
    const Complex mu = eigen.values[i];
    if (mu.imag() > 0 || std::abs(mu) < 1 / widest_range) continue;
    Root root{scale * (1.0 + 1.0 / mu), eigen.vectors.col(i).head(n).normalized()};
    root.s.imag(std::abs(root.s.imag()));
    if (subspace != nullptr) root.shape = times(*subspace, root.shape);
    root.is_zero = is_zero_root(whole, root, scale);
    roots.push_back(std::move(root));
  }
  return roots;
}

/// Whether `root` repeats earlier ones: equal roots count as long as their shapes are independent.
bool is_known(const std::vector<Root>& roots, const Root& root) {
  std::vector<ComplexVector> shapes;
  const auto remainder = [&](ComplexVector shape) {
    for (const ComplexVector& other : shapes) shape -= other.dot(shape) * other;
    return shape;
  };
  for (const Root& other : roots) {
    if (std::abs(other.s - root.s) < 1e-6 * std::abs(root.s)) shapes.push_back(remainder(other.shape).normalized());
  }
  return remainder(root.shape).norm() < 0.05;
}

/// Freezes the bearings at a ladder of frequencies. Each frozen root that lies near its rung starts Newton's method
/// on the true problem.
std::vector<Root> film_roots(const Block& block, double scale, double reach, const Matrix* subspace) {
  constexpr double rung_ratio = 2.5;
  std::vector<Root> roots;
  double lowest = reach;
  for (Root& root : quadratic_roots(block.slow, scale, subspace)) {
    if (root.is_zero)
      roots.push_back(root);
    else
      lowest = std::min(lowest, std::abs(root.s));
  }
  lowest = std::max(lowest, 1e-4 * reach);
  const int rungs = 1 + static_cast<int>(std::ceil(std::log(reach / lowest) / std::log(rung_ratio)));
  for (int step = 0; step < rungs; ++step) {
    const double rung = lowest * std::pow(rung_ratio, step);
    for (Root& root : quadratic_roots(block.frozen_at(rung), scale, subspace)) {
      const double size = std::abs(root.s);
      const bool near = (step == 0 || size > rung / 2) && size < 2 * rung;
      // A film has real poles of its own, among which a decaying real root means nothing.
      const bool decays_at_once = -root.s.real() > 4 * root.s.imag();
      if (root.is_zero || !near || decays_at_once || !polish(block, root, 1e-8)) continue;
      if (root.s.imag() < 0) root = {std::conj(root.s), root.shape.conjugate()};
      if (!is_known(roots, root)) roots.push_back(std::move(root));
    }
  }
  return roots;
}

}  // namespace

std::vector<Root> find_roots(const Block& block, double scale, double reach, const Matrix* subspace) {
  return block.depends_on_frequency() ? film_roots(block, scale, reach, subspace)
                                      : quadratic_roots(block.slow, scale, subspace);
}

bool polish(const Block& block, Root& root, double tolerance) {
  root.check = block.check(root.s, root.shape);
  Root trial = root;
  for (int step = 0; root.check.residual > tolerance && step < (block.depends_on_frequency() ? 15 : 3); ++step) {
    const std::optional<ComplexMatrix> next =
        solve_linear(block.at(trial.s), ComplexMatrix(block.slope_times(trial.s, trial.shape)));
    if (!next) break;
    const Complex change = -1.0 / trial.shape.dot(next->col(0));
    trial.s += change * std::min(1.0, 0.5 * std::abs(trial.s) / std::abs(change));
    trial.shape = next->normalized();
    trial.check = block.check(trial.s, trial.shape);
    if (trial.check.residual < root.check.residual) root = trial;
    if (std::abs(change) < 1e-11 * std::abs(trial.s)) return true;  // what is left is round-off
  }
  return root.check.residual <= tolerance;
}

double likeness(const ComplexVector& a, const ComplexVector& b) {
  return std::norm(a.dot(b)) / (a.squaredNorm() * b.squaredNorm());
}

}  // namespace whorl
