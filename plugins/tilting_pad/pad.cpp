#include "pad.h"

#include <algorithm>

namespace whorl::film {
namespace {

struct Range {
  double low;
  double high;
};

/// The secant method for a function that rises through zero within `range`, with bisection where a step
/// leaves that bracket. Where the function has no value, `at` is too low. The last call is at the root, and `slope` is
/// left as the slope there. Returns false if there is no root in the bracket.
template <class Function>
bool find_rising_root(const Function& function, double& at, double& slope, Range range, double tolerance) {
  double low = range.low;
  double high = range.high;
  std::optional<double> last;
  double step = 0;
  if (!(at >= low && at < high)) at = (low + high) / 2;
  for (;;) {
    const std::optional<double> value = function(at);
    if (value && std::abs(*value) < tolerance) return true;
    (value && *value > 0 ? high : low) = at;
    if (high - low < 1e-11 * (range.high - range.low)) return value && high < range.high;
    if (value && last && (*value - *last) / step > 0) slope = (*value - *last) / step;
    const bool gains = !last || !value || std::abs(*value) < 0.7 * std::abs(*last);
    step = value ? -*value / slope : NAN;
    if (!gains || !(at + step > low && at + step < high)) step = (low + high) / 2 - at;
    at += step;
    last = value;
  }
}

/// Solves a 2 x 2 system that is stored row by row. An infinite diagonal entry holds its unknown at zero.
template <class Number>
std::array<Number, 2> solve_pair(const std::array<Number, 4>& a, const std::array<Number, 2>& b) {
  const bool holds_first = std::isinf(std::abs(a[0]));
  if (std::isinf(std::abs(a[3]))) return {holds_first ? Number() : b[0] / a[0], Number()};
  if (holds_first) return {Number(), b[1] / a[3]};
  const Number determinant = a[0] * a[3] - a[1] * a[2];
  return {(a[3] * b[0] - a[1] * b[1]) / determinant, (a[0] * b[1] - a[2] * b[0]) / determinant};
}

/// Subtracts from `matrix` the forces, by `coupling`, of the pad's motions that `own` gives for its first two rows.
template <class Matrix, class Number>
Matrix with_pad_following(const Matrix& matrix, const Matrix& coupling, const std::array<Number, 4>& own) {
  Matrix left = matrix;
  for (size_t column = 0; column < 6; ++column) {
    const std::array<Number, 2> motions = solve_pair<Number>(own, {matrix[column], matrix[6 + column]});
    for (size_t row = 0; row < 6; ++row)
      left[6 * row + column] -= coupling[6 * row] * motions[0] + coupling[6 * row + 1] * motions[1];
  }
  return left;
}

}  // namespace

/// The wedge at which the trailing edge all but touches; 0 if the pad touches without any.
double Pad::steepest_wedge(const Motion& local) const {
  const double least = arcs_->touching_gap() / 2;
  Motion trial = local;
  std::array<double, 2> range{0, 100 * arcs_->machined_clearance()};
  for (int halving = 0; halving < 30; ++halving) {
    const double middle = (range[0] + range[1]) / 2;
    trial.displacement[1] = std::copysign(middle, local.speed);
    range[arcs_->least_gap(trial) > least ? 0 : 1] = middle;
  }
  return range[0];
}

/// A pad that diverges has no pressure, and so no moment either. The root is therefore sought in the moment over the
/// force, which tells where the pressure's centre lies. That moves back as the wedge steepens.
void Pad::settle_tilt(Motion local) {
  const double sense = local.speed < 0 ? -1 : 1;
  const double x = local.displacement[0];
  const double clearance = arcs_->machined_clearance();
  const double trailing = sense * arcs_->ends()[sense > 0 ? 1 : 0];
  const double leading = -sense * arcs_->ends()[sense > 0 ? 0 : 1];
  const double journal_y = local.displacement[1];
  const auto centre_at = [&](double wedge) -> std::optional<double> {
    local.displacement[1] = sense * wedge;
    own_[1] = sense * wedge - journal_y;
    const Six& force = arcs_->solve(index_, local).totals().force;
    return force[0] < 0 ? std::optional(sense * force[1] / force[0]) : std::nullopt;
  };
  const double steepest = steepest_wedge(local);
  if (steepest == 0) throw plugin::Contact();
  Range range{0, steepest};
  is_loaded_ = local.speed != 0 && x > 1e-9 * clearance;
  // A pad that is no more curved than the journal's path can carry a load only if its pivot lies behind its middle.
  for (int k = 1; !is_loaded_ && local.speed != 0 && leading > trailing * (1 + 1e-9) && k <= 8; ++k) {
    range = {steepest * std::pow(0.6, k), steepest * std::pow(0.6, k - 1)};
    is_loaded_ = centre_at(range.low).value_or(1) < 0;
  }
  if (!is_loaded_) {  // it tips until its whole film diverges
    centre_at(local.speed == 0 ? 0 : std::min(x, -1e-6 * clearance) * std::tan(trailing));
    return;
  }
  const bool is_warm = start_.slope > 0;
  double wedge =
      is_warm ? start_.wedge + start_.wedge_by_x * (x - start_.x) : 0.4 * std::sqrt(std::abs(x * (clearance - x)));
  if (!is_warm) start_.slope = 0.3 / clearance;
  if (!find_rising_root(centre_at, wedge, start_.slope, range, 1e-9)) throw plugin::Contact();
  if (is_warm && std::abs(x - start_.x) > 1e-6 * clearance) start_.wedge_by_x = (wedge - start_.wedge) / (x - start_.x);
  start_.x = x;
  start_.wedge = wedge;
}

void Pad::settle(const Motion& journal) {
  Motion local = journal;
  local.velocity = {};
  rates_ = {};
  acceleration_ = 0;
  if (pivot_->compliance == 0) return settle_tilt(local);
  const double clearance = arcs_->machined_clearance();
  const auto excess_at = [&](double deflection) -> std::optional<double> {
    own_[0] = -deflection;
    local.displacement[0] = journal.displacement[0] - deflection;
    try {
      settle_tilt(local);
    } catch (const plugin::Contact&) {
      return std::nullopt;
    }
    return deflection + pivot_->compliance * arcs_->film(index_).totals().force[0];
  };
  const Range range{-1e-6 * clearance, std::max(journal.displacement[0], 0.0) + clearance};
  if (!find_rising_root(excess_at, start_.deflection, start_.deflection_slope, range, 1e-9 * clearance))
    throw plugin::Contact();
}

void Pad::repeat(const Pad& previous) {
  const size_t index = index_;
  *this = previous;
  index_ = index;
  arcs_->repeat_previous(index_);
}

/// The derivative of the pad's two balances with respect to its two rates. With `weight` 0, the rate of a pad that has
/// inertia is one of its states, and so is held.
std::array<double, 4> Pad::step_matrix(double weight) const {
  const auto film = [&](size_t k) { return tangents().damping[k] + weight * tangents().stiffness[k]; };
  const double inertia = pivot_->mass == 0 ? 0 : weight > 0 ? pivot_->mass / weight : HUGE_VAL;
  return {pivot_->compliance == 0 ? HUGE_VAL : film(0) + pivot_->damping + weight / pivot_->compliance, film(1),
          film(6), film(7) + pivot_->damping + inertia};
}

Motion Pad::moved(const Step& step) {
  Motion local = step.journal;
  for (const size_t i : {0, 1}) {
    own_[i] = step.start[i] + step.weight * rates_[i];
    local.displacement[i] += own_[i];
    local.velocity[i] += rates_[i];
  }
  return local;
}

/// The forces that the present rates leave on the pad's two motions. Throws Contact.
Pad::Pair Pad::unbalanced(const Step& step) {
  const Six& force = arcs_->solve(index_, moved(step)).totals().force;
  const double turning = force[1] - pivot_->damping * rates_[1];
  acceleration_ = pivot_->mass > 0 ? turning / pivot_->mass : 0;
  const double inertia = step.weight > 0    ? pivot_->mass * (rates_[1] - step.known_rate) / step.weight
                         : pivot_->mass > 0 ? turning
                                            : 0;
  return {pivot_->compliance > 0 ? force[0] - own_[0] / pivot_->compliance - pivot_->damping * rates_[0] : 0,
          turning - inertia};
}

/// Newton's method, from the rates of the last step. It returns false where that does not converge at once.
bool Pad::step_by_newton(const Step& step) {
  for (int iteration = 0; iteration < 6 && arcs_->least_gap(moved(step)) > arcs_->touching_gap() / 2; ++iteration) {
    const Pair forces = unbalanced(step);
    if (std::hypot(forces[0], forces[1]) < step.tolerance) return true;
    add_scaled(rates_, 1.0, solve_pair(step_matrix(step.weight), forces));
  }
  return false;
}

/// Where a film appears or vanishes, its damping jumps by many orders. Each force still falls as its own rate rises, so
/// a search within a bracket finds the tilt's rate, and within that the pivot's.
void Pad::step_by_brackets(const Step& step) {
  const double reach =
      step.weight > 0 ? 10 * arcs_->machined_clearance() / step.weight + 1e3 * step.velocity : 1e3 * step.velocity;
  const auto solve_for = [&](size_t i, const auto& forces) {
    double slope = 1e5 * pivot_->damping;
    const auto excess_at = [&](double) -> std::optional<double> {
      try {
        return -forces()[i];
      } catch (const plugin::Contact&) {  // the rate has gone too far in closing the gap
        return i == 0 || moved(step).displacement[1] > 0 ? 1e30 : -1e30;
      }
    };
    rates_[i] = 0;
    find_rising_root(excess_at, rates_[i], slope, {-reach, reach}, step.tolerance);
  };
  const auto with_pivot_settled = [&] {
    if (pivot_->compliance > 0) solve_for(0, [&] { return unbalanced(step); });
    return unbalanced(step);
  };
  if (pivot_->mass == 0 || step.weight > 0)
    solve_for(1, with_pivot_settled);
  else
    rates_[1] = step.known_rate;
  with_pivot_settled();
}

void Pad::step(const Motion& journal, const double* known, double weight) {
  Step own{journal,
           {pivot_->compliance > 0 ? -known[1] : 0, known[0]},
           pivot_->mass > 0 ? known[pivot_->state_count() - 1] : 0,
           weight};
  // The film's own velocities are of the order of the speed times the clearance.
  own.velocity = std::abs(journal.speed) * arcs_->machined_clearance() +
                 std::hypot(journal.velocity[0], journal.velocity[1]) + 1e-9;
  own.tolerance = 0.03 * pivot_->damping * own.velocity;
  if (pivot_->mass > 0 && weight == 0) rates_[1] = own.known_rate;
  if (!step_by_newton(own)) step_by_brackets(own);
}

void Pad::give_states(double* values, double* rates) const {
  size_t next = 0;
  const auto give = [&](double value, double rate) {
    if (values != nullptr) values[next] = value;
    if (rates != nullptr) rates[next] = rate;
    ++next;
  };
  give(own_[1], rates_[1]);
  if (pivot_->compliance > 0) give(-own_[0], -rates_[0]);
  if (pivot_->mass > 0) give(rates_[1], acceleration_);
}

plugin::Impedance Pad::impedance(std::complex<double> s) const {
  plugin::Impedance z{};
  // At rest no pad is loaded, but each has a full film to squeeze.
  if (!is_loaded_ && arcs_->film(index_).films().front()->has_cavity()) return z;
  for (size_t k = 0; k < z.size(); ++k) z[k] = tangents().stiffness[k] + s * tangents().damping[k];
  if (z[7] == 0.0) return {};
  const std::complex<double> radial = pivot_->compliance > 0 ? z[0] + 1 / pivot_->compliance : HUGE_VAL;
  return with_pad_following(z, z, std::array{radial, z[1], z[6], z[7] + s * s * pivot_->mass});
}

void Pad::step_tangents(double weight, SixBySix& stiffness, SixBySix& damping) const {
  SixBySix coupling = tangents().damping;
  add_scaled(coupling, weight, tangents().stiffness);
  stiffness = with_pad_following(tangents().stiffness, coupling, step_matrix(weight));
  damping = with_pad_following(tangents().damping, coupling, step_matrix(weight));
}

/// Hurwitz's test on the determinant of the pad's own impedance, a0 + a1 s + a2 s^2 + a3 s^3.
bool Pad::flutters() const {
  if (!is_loaded_) return false;
  const SixBySix& k = tangents().stiffness;
  const SixBySix& c = tangents().damping;
  const double e = pivot_->compliance;
  const double a0 = (1 + e * k[0]) * k[7] - e * k[1] * k[6];
  const double a1 = (1 + e * k[0]) * c[7] + e * (c[0] * k[7] - k[1] * c[6] - c[1] * k[6]);
  const double a2 = (1 + e * k[0]) * pivot_->mass + e * (c[0] * c[7] - c[1] * c[6]);
  return a0 < 0 || a1 < 0 || a1 * a2 < a0 * e * c[0] * pivot_->mass;
}

}  // namespace whorl::film
