#include "solvers/frequency/stability.h"

#include <algorithm>

#include "solvers/frequency/determinant_trace.h"
#include "solvers/frequency/mode.h"
#include "solvers/frequency/roots.h"
#include "support/conversions.h"

namespace whorl {
namespace {

/// Roots to the right of the ray s = w (i + ray_slope) are unstable.
constexpr double ray_slope = -unstable_log_decrement / (2 * pi);
/// Of the structure's scale, the square root of its shift. T there is 1e-8 of A, a hundred times the round-off of a
/// bearing.
constexpr double slowest_share = 1e-4;

Complex on_ray(double frequency) { return frequency * Complex(ray_slope, 1); }

double slowest_root(const LinearisedModel& linearised) {
  const Structure& structure = linearised.reduced().structure();
  // A mesh that is not exactly round moves the zero roots of a spinning body by its asymmetry times the speed.
  return std::max(slowest_share * std::sqrt(structure.shift),
                  2 * structure.traits.mesh_asymmetry * std::abs(linearised.spin()));
}

/// Whether the Hermitian part of `matrix` is positive semi-definite, up to a trace of the diagonal `sizes`.
bool is_nearly_positive(ComplexMatrix matrix, const Vector& sizes) {
  matrix.diagonal() += (1e-7 * sizes.array() + 1e-300).matrix();
  if (matrix.size() == 1) return matrix(0).real() > 0;
  return is_positive_definite(matrix);
}

/// The work of a force -Z u over a cycle of u exp(i w t) is -pi u' Z u / i, in its Hermitian part.
bool absorbs_energy(const ComplexMatrix& impedance) {
  return is_nearly_positive(Complex(0, -1) * impedance, impedance.diagonal().cwiseAbs());
}

/// At every frequency: the stiffness and mass are symmetric, and the damping and mass are not negative.
bool absorbs_energy(const Quadratic& q) {
  const auto is_symmetric = [](const Matrix& matrix) {
    return matrix == matrix.transpose() || absorbs_energy(matrix.cast<Complex>());
  };
  const auto is_positive = [](const Matrix& matrix) {
    if (matrix.isDiagonal(0) && (matrix.diagonal().array() >= 0).all()) return true;
    return is_nearly_positive(matrix.cast<Complex>(), matrix.diagonal().cwiseAbs());
  };
  return is_symmetric(q.stiffness) && is_symmetric(q.mass) && is_positive(q.damping) && is_positive(q.mass);
}

/// `least` is the stiffness, as a share of A, that counts as none.
bool is_positive_stiffness(Matrix stiffness, double least) {
  stiffness.diagonal().array() += least;
  return is_positive_definite(stiffness);
}

/// A frequency, at most `highest`, below which the Hermitian part of T(i w), K - w^2 M + i w G, is positive definite;
/// or 0. That part is concave in w, so its two ends decide. No root can lie on the imaginary axis there.
double definite_frequency(const Block& block, double highest, double lowest) {
  const Quadratic& q = block.quasi_static;
  if (block.depends_on_frequency() || !absorbs_energy(Quadratic{q.mass, q.damping, q.mass}) ||
      !is_positive_definite(q.stiffness))
    return 0;
  for (int halvings = 0; std::ldexp(highest, -halvings) > lowest; ++halvings) {
    if (is_positive_definite(block.at({0, std::ldexp(highest, -halvings)}))) return std::ldexp(highest, -halvings);
  }
  return 0;
}

/// Cross-coupling makes the eigenvalues of a stiffness complex. One near the negative real axis is a static
/// instability; what the others do depends on the damping.
bool is_negative_stiffness(const Matrix& stiffness, const LinearisedModel& linearised) {
  const double least = std::pow(slowest_root(linearised), 2) / linearised.reduced().structure().shift;
  if (is_positive_stiffness(stiffness, least)) return false;
  const ComplexVector values = general_eigen(stiffness, false).values;
  return (values.real().array() < -least - values.imag().array().abs()).any();
}

/// The angle of det T, not only up to whole turns, for a T whose values y' T y all lie within a quarter turn of `side`:
/// 1 if its Hermitian part is positive, and i if (T - T') / 2i is. Elimination without pivoting keeps that property, so
/// the angle of each pivot is unambiguous.
double unwrapped_angle(ComplexMatrix matrix, Complex side) {
  double angle = 0;
  for (Index k = 0, n = matrix.rows(); k < n; ++k) {
    const Complex pivot = matrix(k, k);
    angle += std::arg(pivot / side) + std::arg(side);
    for (Index j = k + 1; j < n; ++j)
      matrix.col(j).tail(n - k - 1) -= matrix(k, j) / pivot * matrix.col(k).tail(n - k - 1);
  }
  return angle;
}

/// The change of the angle of det T along a path, on which `samples` are the first places to look. Empty if it does not
/// settle.
template <class SampleAt>
std::optional<double> trace_angle(std::vector<DeterminantSample> samples, const SampleAt& sample_at, double end) {
  constexpr size_t max_samples = 20000;
  constexpr double narrowest = 1e-3 * ray_slope;  // an undamped root lies a thousand times as far from the ray
  for (std::vector<double> middles; !(middles = unresolved_middles(samples, narrowest)).empty();) {
    if (samples.size() > max_samples) return std::nullopt;
    for (const double middle : middles) samples.push_back(sample_at(middle));
    std::ranges::sort(samples, {}, &DeterminantSample::at);
  }
  double angle = 0;
  for (size_t i = 1; i < samples.size() && samples[i].at <= end; ++i) angle += phase_step(samples[i - 1], samples[i]);
  return angle;
}

}  // namespace

RootCounter::RootCounter(const LinearisedModel& linearised, const Block& block)
    : linearised_(&linearised),
      block_(&block),
      scale_(std::sqrt(linearised.reduced().structure().shift)),
      slowest_(slowest_root(linearised)),
      fastest_(std::min(1e4 * scale_, 10 * linearised.reduced().structure().resolved_frequency())) {
  try {
    feeding_ = find_feeding_frequency();
  } catch (const SolveError&) {
    // A plugin refuses some frequency, which the count may yet avoid.
    feeding_ = std::min(fastest_, linearised.reduced().cutoff);
  }
  passive_ = feeding_ == 0 && is_positive_stiffness(block.quasi_static.stiffness, std::pow(slowest_ / scale_, 2));
  if (feeding_ == 0) return;
  definite_ = definite_frequency(block, feeding_, slowest_);
  if (definite_ == 0) return;
  // The damping of the whole block outweighs cross-coupling sooner than each bearing's own does, and then for good.
  double frequency = definite_;
  while (frequency < feeding_ && !is_positive_definite(ComplexMatrix(Complex(0, -1) * block.at({0, frequency}))))
    frequency *= 2;
  feeding_ = std::min(feeding_, frequency);
  // If the two ranges meet, the cross-coupling can be taken away without a root crossing the axis.
  passive_ = feeding_ == definite_;
}

/// Each bearing is tried by itself, at frequencies that fall in steps from the highest.
double RootCounter::find_feeding_frequency() const {
  constexpr double step = 1.3;
  const ReducedModel& reduced = linearised_->reduced();
  const auto turns_with_rotor = [&](const Term& term) {
    return term.order == 0 && term.dissipative && linearised_->conditions().factor_of(term) != 0;
  };
  // Damping that turns feeds a wave that is slower than the spin; with n nodal diameters, that is up to n times the
  // speed.
  double highest = std::ranges::any_of(reduced.structure().terms, turns_with_rotor)
                       ? reduced.spin_reach * std::abs(linearised_->spin())
                       : 0;
  for (size_t i = 0; i < linearised_->tangents().size(); ++i) {
    const Quadratic& all = linearised_->tangents()[i];
    // Where a sensor moves against its bearing, even a damper feeds the vibration.
    if (reduced.sensor_motions[i].size() > 0 &&
        !product(all.stiffness.cwiseAbs() + all.damping.cwiseAbs(),
                 reduced.sensor_motions[i](Eigen::indexing::all, block_->coordinates).cwiseAbs())
             .isZero(0))
      return fastest_;
    const auto film = std::ranges::find(block_->frequency_dependent(), i, &FrequencyDependentBearing::index);
    if (film == block_->frequency_dependent().end() && absorbs_energy(all)) continue;
    std::vector<Index> moved;
    for (Index motion = 0; motion < 6; ++motion) {
      if (!reduced.bearing_motions[i](motion, block_->coordinates).isZero(0)) moved.push_back(motion);
    }
    const Quadratic q{all.stiffness(moved, moved), all.damping(moved, moved), all.mass(moved, moved)};
    if (!is_nearly_positive(q.mass.cast<Complex>(), q.mass.diagonal().cwiseAbs())) return fastest_;
    for (int k = 0; fastest_ / std::pow(step, k) > std::max(highest, slowest_); ++k) {
      const Complex s(0, fastest_ / std::pow(step, k));
      ComplexMatrix impedance = q.stiffness + s * (q.damping + s * q.mass);
      if (film != block_->frequency_dependent().end()) impedance += film->excess(s)(moved, moved);
      if (!absorbs_energy(impedance)) highest = std::min(step * s.imag(), fastest_);
    }
  }
  return highest;
}

bool RootCounter::counts(Complex root) const {
  return root.real() > ray_slope * std::abs(root.imag()) && std::abs(root) > slowest_;
}

std::optional<int> RootCounter::count(std::span<const Complex> known) const {
  if (passive_) return 0;
  try {
    if (block_->depends_on_frequency() ||
        feeding_ < std::min(fastest_, std::max(linearised_->reduced().cutoff, 8 * definite_)))
      return count_by_argument(known);
  } catch (const SolveError&) {
    return std::nullopt;
  }
  // Energy is fed at such high frequencies that the path would have to pass most roots. The QR method gives them all at
  // less cost.
  int unstable = diverges_without_mass() ? 1 : 0;
  for (const Complex root : quadratic_eigenvalues(block_->quasi_static, scale_)) {
    if (counts(root) && std::abs(root) < fastest_) unstable += root.imag() > 0 ? 2 : 1;
  }
  return unstable;
}

bool RootCounter::diverges_without_mass() const {
  if (passive_) return false;
  const double rate = 1e4 * scale_;  // inertia outweighs any stiffness here, and yet leaves it eight digits
  return !is_positive_definite(Matrix(block_->quasi_static.stiffness + rate * block_->quasi_static.damping +
                                      rate * rate * block_->quasi_static.mass));
}

/// The argument principle. Z(s) has no pole in the right half-plane, since a bearing between fixed ends is stable. So
/// det T turns once for each unstable root, along a contour around them. By symmetry the upper half is enough:
///   pi count = (angle of det T at the top) - (its change along the path from the real axis up to the top).
/// The path leaves the real axis near zero, and follows the ray. Above the top nothing feeds energy, so no root crosses
/// the ray, and `unwrapped_angle` stands for the whole rest of the contour. Where T is definite up to
/// some frequency, it stands for the start of the path as well.
///
/// Factors (s - root) are divided out of det T, which makes it smooth, and their own angles are added exactly.
std::optional<int> RootCounter::count_by_argument(std::span<const Complex> known) const {
  // Gyroscopic moments can hold a negative stiffness in balance up to the speed.
  const double top = std::max({1.1 * feeding_, definite_ > 0 ? 0 : 1.1 * std::abs(linearised_->spin()), 20 * slowest_});
  std::vector<Complex> factors;
  for (const Complex root : known) {
    factors.push_back(root);
    if (root.imag() != 0) factors.push_back(std::conj(root));
  }
  const auto log_at = [&](Complex s) {
    Complex value = log_determinant(block_->at(s));
    for (const Complex root : factors) value -= std::log(s - root);
    return value;
  };
  const double bottom = std::max(definite_, slowest_);
  const Complex corner = on_ray(bottom);
  std::optional<double> first;
  if (definite_ > 0) {
    first = unwrapped_angle(block_->at(corner), 1);
  } else {
    // Free motions are roots at zero, whose number is the slope of ln |det T| over ln |s| there.
    const double zero_roots = std::round((log_at(2.0 * corner) - log_at(corner)).real() / std::log(2.0));
    if (!(std::abs(zero_roots) < 1000)) return std::nullopt;
    factors.resize(factors.size() + std::max(0, static_cast<int>(zero_roots)));
    const auto on_chord = [&](double t) { return DeterminantSample{t, log_at((1 - t) * slowest_ + t * corner)}; };
    first = trace_angle({on_chord(0), on_chord(0.5), on_chord(1)}, on_chord, 1);
    if (!first) return std::nullopt;
    for (const Complex root : factors) *first += std::arg((corner - root) / (slowest_ - root));
  }

  const auto up_the_ray = [&](double t) { return DeterminantSample{t, log_at(on_ray(top * std::exp(t)))}; };
  const double span = std::log(top / bottom);
  const int steps = std::max(2, static_cast<int>(std::ceil(span)));
  std::vector<DeterminantSample> samples;
  for (int k = steps; k >= 0; --k) samples.push_back(up_the_ray(-span * k / steps));
  samples.push_back(up_the_ray(0.3));  // so that the last interval has a neighbour to be compared with
  const std::optional<double> second = trace_angle(std::move(samples), up_the_ray, 0);
  if (!second) return std::nullopt;

  double change = *first + *second;
  for (const Complex root : factors) change += std::arg((on_ray(top) - root) / (corner - root));
  const double count = (unwrapped_angle(block_->at(on_ray(top)), {0, 1}) - change) / pi;
  if (!(std::abs(count - std::round(count)) < 0.1 && count > -0.5)) return std::nullopt;
  return static_cast<int>(std::lround(count));
}

bool may_be_unstable(const LinearisedModel& linearised) {
  return std::ranges::any_of(linearised.blocks(),
                             [&](const Block& block) { return RootCounter(linearised, block).count() != 0; });
}

bool has_negative_stiffness(const LinearisedModel& linearised) {
  return std::ranges::any_of(linearised.blocks(), [&](const Block& block) {
    return is_negative_stiffness(block.quasi_static.stiffness, linearised);
  });
}

bool buckles(const LinearisedModel& linearised) {
  const TermConditions& conditions = linearised.conditions();
  if (conditions.prestress.size() == 0) return false;
  const Matrix geometric = linearised.reduced().sum_terms(0, conditions) -
                           linearised.reduced().sum_terms(0, {conditions.spin, conditions.damped});
  return std::ranges::any_of(linearised.blocks(), [&](const Block& block) {
    return is_negative_stiffness(block.quasi_static.stiffness, linearised) &&
           !is_negative_stiffness(block.quasi_static.stiffness - geometric(block.coordinates, block.coordinates),
                                  linearised);
  });
}

}  // namespace whorl
