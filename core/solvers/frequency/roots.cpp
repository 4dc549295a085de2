// The roots of det T(s) = 0 for one block: all eigenvalues of a linearised quadratic problem by the QR method, each
// then refined by nonlinear inverse iteration.
#include "solvers/frequency/roots.h"

#include <algorithm>

#include "solvers/frequency/bearing_states.h"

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

/// With s = scale (1 + 1 / mu), K + s C + s^2 M becomes an ordinary eigenproblem in mu, even where the mass is
/// singular. Its vectors are (y, mu z). Here z is y followed by any states of first order, for which `q.mass` has no
/// columns.
GeneralEigen inverted_eigenproblem(const Quadratic& q, double scale, bool with_vectors) {
  const Index n = q.mass.cols();
  const Index all = q.stiffness.rows();
  Matrix inertia = Matrix::Zero(all, all);
  inertia.leftCols(n) = scale * q.mass;
  Matrix sides = -scale * inertia.leftCols(n);
  append_columns(sides, -scale * (q.damping + 2 * inertia));
  const std::optional<Matrix> solved = solve_linear(Matrix(q.stiffness + scale * (q.damping + inertia)), sides);
  if (!solved) throw SolveError("the equations of motion are singular: some part has neither mass nor stiffness");
  Matrix companion = Matrix::Zero(n + all, n + all);
  companion.block(0, n, n, n).setIdentity();
  companion.bottomRows(all) = *solved;
  return general_eigen(std::move(companion), with_vectors);
}

/// Empty for the lower one of a conjugate pair, and for an infinite root.
std::optional<Complex> root_from_inverted(Complex mu, double scale) {
  if (mu.imag() > 0 || std::abs(mu) < 1 / widest_range) return std::nullopt;
  const Complex s = scale * (1.0 + 1.0 / mu);
  return Complex(s.real(), std::abs(s.imag()));
}

/// `q` is over the search's subspace, if it has one; `whole` is over the block.
std::vector<Root> roots_of(const Quadratic& q, const Quadratic& whole, const RootSearch& search) {
  const Index n = q.mass.cols();
  if (n == 0) return {};
  const GeneralEigen eigen = inverted_eigenproblem(q, search.scale, true);
  std::vector<Root> roots;
  for (Index i = 0; i < eigen.values.size(); ++i) {
    const std::optional<Complex> s = root_from_inverted(eigen.values[i], search.scale);
    if (!s || eigen.vectors.col(i).head(n).isZero(0)) continue;
    Root root{*s, eigen.vectors.col(i).head(n).normalized()};
    if (search.subspace != nullptr) root.shape = times(*search.subspace, root.shape);
    root.is_zero = is_zero_root(whole, root, search.scale);
    roots.push_back(std::move(root));
  }
  return roots;
}

std::vector<Root> quadratic_roots(const Quadratic& whole, const RootSearch& search) {
  return roots_of(search.subspace != nullptr ? whole.restricted_to(*search.subspace) : whole, whole, search);
}

bool is_films_own(const Block& block, const Root& root) {
  return is_bearing_relaxation(root.s, [&] {
    return std::pair(root.shape.dot(block.at({0, root.s.imag()}).lazyProduct(root.shape)),
                     root.shape.dot(block.slope_times(root.s, root.shape)));
  });
}

/// Newton's method on the true problem, from a guess. Adds the root that it finds, if that is new.
void add_refined_root(const Block& block, Root guess, std::vector<Root>& roots) {
  // Among a film's real poles, a root that decays within a fraction of a cycle means nothing.
  const auto decays_at_once = [](const Root& root) { return -root.s.real() > 4 * std::abs(root.s.imag()); };
  if (decays_at_once(guess) || !refine_root(block, guess, 1e-8) || decays_at_once(guess)) return;
  if (guess.s.imag() < 0) guess = {std::conj(guess.s), guess.shape.conjugate()};
  if (!is_among(roots, guess) && !is_films_own(block, guess)) roots.push_back(std::move(guess));
}

/// Freezes the bearings at a ladder of frequencies, and takes each frozen root that lies near its rung as a guess. This
/// needs no analytic impedance, but misses the roots that come from a film's own lag.
void add_roots_from_frozen_films(const Block& block, const RootSearch& search, bool with_zero_roots,
                                 std::vector<Root>& roots) {
  constexpr double rung_ratio = 2.5;
  double lowest = search.reach;
  for (Root& root : quadratic_roots(block.quasi_static, search)) {
    if (!root.is_zero) lowest = std::min(lowest, std::abs(root.s));
    if (root.is_zero && with_zero_roots) roots.push_back(root);
  }
  lowest = std::max(lowest, 1e-4 * search.reach);
  const int rungs = 1 + static_cast<int>(std::ceil(std::log(search.reach / lowest) / std::log(rung_ratio)));
  for (int step = 0; step < rungs; ++step) {
    const double rung = lowest * std::pow(rung_ratio, step);
    for (Root& root : quadratic_roots(block.frozen_at(rung), search)) {
      const double size = std::abs(root.s);
      if (!root.is_zero && (step == 0 || size > rung / 2) && size < 2 * rung)
        add_refined_root(block, std::move(root), roots);
    }
  }
}

/// T(s) with the states of each frequency-dependent bearing as further coordinates. Empty if an impedance has no such
/// model.
std::optional<Quadratic> with_film_states(const Block& block, const RootSearch& search) {
  Quadratic q = block.quasi_static;
  const Index n = q.mass.cols();
  for (const FrequencyDependentBearing& film : block.frequency_dependent()) {
    const std::optional<std::vector<BearingStates>> fits = fit_bearing_states(film, search);
    if (!fits) return std::nullopt;
    for (const auto& [set, fit] : *fits) {
      const Matrix motions = film.motions(set, Eigen::indexing::all);
      const Matrix sensed = film.sensed(set, Eigen::indexing::all);
      const Index order = fit.state_matrix.rows();
      const Index size = q.stiffness.rows() + order;
      q.stiffness.conservativeResizeLike(Matrix::Zero(size, size));
      q.damping.conservativeResizeLike(Matrix::Zero(size, size));
      q.mass.conservativeResizeLike(Matrix::Zero(size, n));
      q.damping.topLeftCorner(n, n) += inner_products(motions, product(fit.direct, sensed));
      q.damping.topRightCorner(n, order) = inner_products(motions, fit.outputs);
      q.damping.bottomRightCorner(order, order).diagonal().setConstant(-1);
      q.stiffness.bottomLeftCorner(order, n) = -product(fit.inputs, sensed);
      q.stiffness.bottomRightCorner(order, order) = fit.state_matrix;
    }
  }
  return q;
}

/// With the films as state-space models the problem is quadratic again, and the QR method gives all its roots, also
/// those that no constant coefficients have, such as half-speed whirl. Each is then refined on the true impedance.
std::vector<Root> film_roots(const Block& block, const RootSearch& search) {
  std::optional<Quadratic> fitted;
  try {
    if (block.is_damped())
      fitted = with_film_states(search.subspace != nullptr ? block.restricted_to(*search.subspace) : block, search);
  } catch (const SolveError&) {
    fitted.reset();  // a plugin may refuse frequencies far from its roots; if it refuses those too, that is reported
  }
  std::vector<Root> roots;
  for (Root& guess : fitted ? roots_of(*fitted, block.quasi_static, search) : std::vector<Root>()) {
    if (guess.is_zero)
      roots.push_back(std::move(guess));
    else if (std::abs(guess.s) < 2 * search.reach)
      add_refined_root(block, std::move(guess), roots);
  }
  if (!fitted || search.thorough) add_roots_from_frozen_films(block, search, !fitted, roots);
  return roots;
}

}  // namespace

std::vector<Root> find_roots(const Block& block, const RootSearch& search) {
  return block.depends_on_frequency() ? film_roots(block, search) : quadratic_roots(block.quasi_static, search);
}

std::vector<Complex> quadratic_eigenvalues(const Quadratic& quadratic, double scale) {
  std::vector<Complex> roots;
  const ComplexVector inverted = inverted_eigenproblem(quadratic, scale, false).values;
  for (const Complex mu : inverted) {
    if (const std::optional<Complex> s = root_from_inverted(mu, scale)) roots.push_back(*s);
  }
  return roots;
}

/// Nonlinear inverse iteration:  T(s) v = T'(s) y,  s <- s - 1 / (y' v),  y <- v / |v|. A step is limited to half of
/// |s|, so that a poor guess cannot jump to a distant root.
bool refine_root(const Block& block, Root& root, double tolerance) {
  if (root.check.energy == 0) root.check = block.check(root.s, root.shape);
  if (root.check.residual <= tolerance) return true;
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

bool is_among(const std::vector<Root>& roots, const Root& root) {
  std::vector<ComplexVector> shapes;
  const auto remainder = [&](ComplexVector shape) {
    for (const ComplexVector& other : shapes) shape -= other.dot(shape) * other;
    return shape;
  };
  for (const Root& other : roots) {
    if (!other.is_zero && std::abs(other.s - root.s) < 1e-6 * std::abs(root.s))
      shapes.push_back(remainder(other.shape).normalized());
  }
  return remainder(root.shape).norm() < 0.05;
}

double mac(const ComplexVector& a, const ComplexVector& b) {
  return std::norm(a.dot(b)) / (a.squaredNorm() * b.squaredNorm());
}

}  // namespace whorl
