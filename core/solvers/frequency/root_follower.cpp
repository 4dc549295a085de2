// Continuation of roots in speed. A polynomial through the last speeds predicts each root and its shape, and Newton's
// method with the factors of an earlier speed (a chord method) corrects them. That cannot show a root that comes from
// outside, so the QR method counts all roots at intervals, and gives the frequency below which none is missing.
#include "solvers/frequency/root_follower.h"

#include <algorithm>
#include <numeric>

#include "numerics/extrapolation.h"

namespace whorl {
namespace {

constexpr size_t remembered_speeds = 4;
constexpr double same_root = 0.03;  // relative distance within which a prediction or an estimate stands for a root

/// With a log decrement of up to 20, which is twice that of the most damped mode that is listed.
bool is_off_real_axis(Complex s) { return s.imag() > 0.31 * std::abs(s.real()); }

/// Modes are listed up to a frequency, and roots that do not oscillate up to a modulus.
double height_of(Complex s) { return is_off_real_axis(s) ? s.imag() : std::abs(s); }

/// Sets s to the nearer root of y' T(s) y = 0, the Rayleigh functional, and returns T(s) y. Without damping, the error
/// of that s is of second order and its real part is zero, so that no false instability comes of a small residual.
/// The vectors are K y, C y and M y.
ComplexVector balance(const ComplexVector& elastic, const ComplexVector& viscous, const ComplexVector& inertial,
                      Root& root) {
  const Complex k = root.shape.dot(elastic);
  const Complex c = root.shape.dot(viscous);
  const Complex m = root.shape.dot(inertial);
  const Complex radical = std::sqrt(c * c - 4.0 * m * k);
  const Complex s = std::ranges::min({(radical - c) / (2.0 * m), (-radical - c) / (2.0 * m)}, {},
                                     [&](Complex trial) { return std::norm(trial - root.s); });
  ComplexVector unbalanced = elastic + s * (viscous + s * inertial);
  root.s = s;
  root.check = Block::Check::of(k, s * c, s * s * m, unbalanced);
  return unbalanced;
}

/// Each shape is scaled to a product of 1 with the latest, which makes the shapes a smooth function of speed.
Root predict(const std::deque<Root>& roots, const std::vector<double>& weights) {
  const ComplexVector& latest = roots.front().shape;
  Root root{0, ComplexVector::Zero(latest.size())};
  for (size_t k = 0; k < weights.size(); ++k) {
    root.s += weights[k] * roots[k].s;
    root.shape += weights[k] / latest.dot(roots[k].shape) * roots[k].shape;
  }
  return root;
}

}  // namespace

void RootFollower::start(const Block& block, double speed, std::vector<Root> roots, double frequency) {
  coordinates_.clear();
  paths_.clear();
  if (block.depends_on_frequency() || (waits_ > 0 && waits_-- > 0)) return;
  coordinates_ = block.coordinates;
  first_matrices_ = block.quasi_static;
  first_roots_ = std::move(roots);
  speeds_ = {speed};
  counted_speed_.reset();
  for (const Root& root : first_roots_) {
    if (height_of(root.s) > frequency) continue;
    if (root.is_zero || !is_off_real_axis(root.s)) return paths_.clear();  // such roots meet and part
    paths_.push_back({{root}});
  }
}

void RootFollower::give_up() {
  coordinates_.clear();
  waits_ = failures_++;
}

std::optional<std::vector<Root>> RootFollower::follow(const Block& block, const RootSearch& search, double stride,
                                                      double tolerance) {
  if (block.coordinates != coordinates_ || block.depends_on_frequency()) return std::nullopt;
  if (const Quadratic& q = block.quasi_static; !counted_speed_ && q.damping == first_matrices_.damping &&
                                               q.stiffness == first_matrices_.stiffness &&
                                               q.mass == first_matrices_.mass) {
    horizon_ = HUGE_VAL;  // the speed does not act on this block
    return first_roots_;
  }
  if (paths_.empty() || std::abs(search.spin - speeds_.front()) > stride / 2) return std::nullopt;
  const std::vector<double> weights = extrapolation_weights(speeds_, search.spin);
  std::vector<Root> corrected;
  std::vector<Complex> predicted;
  predicted.reserve(paths_.size());
  for (const Path& path : paths_) predicted.push_back(corrected.emplace_back(predict(path.roots, weights)).s);
  const bool converged = correct(block, corrected, tolerance);
  std::vector<Root> roots;
  for (size_t i = 0; i < corrected.size(); ++i) {
    Root& root = corrected[i];
    if (!converged || !is_off_real_axis(root.s) || is_among(roots, root) ||
        (counted_speed_ && std::abs(root.s - predicted[i]) > same_root * std::abs(predicted[i]))) {
      give_up();
      return std::nullopt;
    }
    roots.push_back(std::move(root));
  }
  // The roots of the search were estimates, which would spoil a prediction.
  const size_t kept = counted_speed_ ? remembered_speeds : 1;
  speeds_.push_front(search.spin);
  speeds_.resize(std::min(speeds_.size(), kept));
  for (size_t i = 0; i < paths_.size(); ++i) {
    paths_[i].roots.push_front(roots[i]);
    paths_[i].roots.resize(speeds_.size());
  }
  if (std::exchange(must_count_, false) || !counted_speed_ || std::abs(search.spin - *counted_speed_) > stride)
    count(block, search, roots);
  return roots;
}

/// Each step solves  T0 dy + ds T0' y0 = -T(s) y  with  y0' dy = 0,  where T0 and y0 are the chord's. A chord is made
/// anew when a step gains less than a factor of ten. All roots take their steps together, to share the products.
bool RootFollower::correct(const Block& block, std::vector<Root>& roots, double tolerance) {
  constexpr int max_steps = 8;
  std::vector<size_t> rough(roots.size());
  std::iota(rough.begin(), rough.end(), 0);
  for (int step = 0; step < max_steps && !rough.empty(); ++step) {
    const std::vector<size_t> stepping = std::exchange(rough, {});
    std::vector<ComplexVector> shapes;
    shapes.reserve(stepping.size());
    for (const size_t i : stepping) shapes.emplace_back(roots[i].shape.normalized());
    const std::vector<ComplexVector> elastic = times_each(block.quasi_static.stiffness, shapes);
    const std::vector<ComplexVector> viscous = times_each(block.quasi_static.damping, shapes);
    const std::vector<ComplexVector> inertial = times_each(block.quasi_static.mass, shapes);
    for (size_t j = 0; j < stepping.size(); ++j) {
      Root& root = roots[stepping[j]];
      root.shape = std::move(shapes[j]);
      const double last_residual = step > 0 ? root.check.residual : HUGE_VAL;
      ComplexVector unbalanced = balance(elastic[j], viscous[j], inertial[j], root);
      if (root.check.residual <= tolerance) continue;
      if (!std::isfinite(root.check.residual)) return false;
      std::optional<Chord>& chord = paths_[stepping[j]].chord;
      if (!chord || root.check.residual > 0.1 * last_residual) {
        ComplexLuFactors factors(block.at(root.s));
        ComplexVector response = factors.solve(block.slope_times(root.s, root.shape));
        chord = {std::move(factors), root.shape, std::move(response)};
      }
      const ComplexVector move = chord->factors.solve(std::move(unbalanced));
      root.shape -= move - chord->shape.dot(move) / chord->shape.dot(chord->response) * chord->response;
      rough.push_back(stepping[j]);
    }
  }
  return rough.empty();
}

void RootFollower::count(const Block& block, const RootSearch& search, const std::vector<Root>& followed) {
  const Quadratic& whole = block.quasi_static;
  std::vector<Complex> others =
      quadratic_eigenvalues(search.subspace != nullptr ? whole.restricted_to(*search.subspace) : whole, search.scale);
  for (const Root& root : followed) {
    const auto nearest = std::ranges::min_element(others, {}, [&](Complex s) { return std::norm(s - root.s); });
    if (nearest != others.end() && std::abs(*nearest - root.s) < same_root * std::abs(root.s)) others.erase(nearest);
  }
  horizon_ = HUGE_VAL;
  for (const Complex s : others) horizon_ = std::min(horizon_, height_of(s));
  counted_speed_ = search.spin;
}

void RootFollowers::begin_speed(const LinearisedModel& linearised) {
  followers_.resize(linearised.blocks().size());
  has_followed_ = false;
  if (linearised.tangents().empty()) return;
  Matrix coefficients(6, 0);
  for (const Quadratic& own : linearised.tangents()) {
    for (const Matrix* matrix : {&own.stiffness, &own.damping, &own.mass})
      append_columns(coefficients, matrix->diagonal());
  }
  // A root changes by less than the coefficients that it depends on. So none can come far below a follower's horizon
  // while these stay within a few percent.
  if (coefficients.size() == counted_coefficients_.size() &&
      ((coefficients - counted_coefficients_).array().abs() <= 0.05 * coefficients.array().abs()).all())
    return;
  counted_coefficients_ = coefficients;
  for (RootFollower& follower : followers_) follower.count_next();
}

std::optional<std::vector<Root>> RootFollowers::follow(size_t index, const Block& block, const RootSearch& search,
                                                       double tolerance, double& horizon) {
  std::optional<std::vector<Root>> roots = followers_[index].follow(block, search, stride_, tolerance);
  if (!roots) return roots;
  horizon = std::min(horizon, followers_[index].horizon());
  has_followed_ = true;
  return roots;
}

bool RootFollowers::give_up() {
  if (!has_followed_) return false;
  for (RootFollower& follower : followers_) follower.give_up();
  return true;
}

}  // namespace whorl
