#include "solvers/time/transient_state.h"

namespace whorl {
namespace {

Matrix gauges_of(const ReducedModel& reduced) {
  const Structure& structure = reduced.structure();
  std::vector<int> stations = structure.probe_stations;
  const std::vector<AxisSample>& axis = structure.axis;
  for (size_t first = 0, last = 0; first < axis.size(); first = ++last) {
    while (last + 1 < axis.size() && axis[last + 1].place.body == axis[first].place.body) ++last;
    for (const size_t i : {first, (3 * first + 2 * last) / 5, last}) stations.push_back(axis[i].station);
  }
  Matrix columns(reduced.size(), 0);
  for (const int station : stations) {
    append_columns(columns, reduced.stations.middleRows(6 * station, 3).transpose());
    append_columns(columns, 0.01 * reduced.stations.row(6 * station + motion::rz).transpose());  // at 10 mm
  }
  for (const Matrix& motions : reduced.bearing_motions) append_columns(columns, motions.topRows(3).transpose());
  return columns.transpose();
}

/// A plugin that was written for steady analyses may give its damping as a tangent, and leave it out of its force.
bool leaves_out_damping(const Bearing& bearing, BearingState state, const BearingResponse& still) {
  if (bearing.inner_count() > 0 || still.damping == SixBySix{}) return false;
  state.velocity = {1e-6, 2e-6, 3e-6, 4e-6, 5e-6, 6e-6};
  const std::optional<BearingResponse> moving = bearing.evaluate(state, Want::tangents);
  return moving && moving->force == still.force;
}

}  // namespace

MotionEquation::MotionEquation(const ReducedModel& reduced, const Drive& drive, const OperatingPoint& start)
    : reduced_(&reduced),
      drive_(&drive),
      gauges_(gauges_of(reduced)),
      grouped_gauges_(gauges_, reduced.groups),
      unheld_(Vector::Zero(reduced.size())),
      followed_speed_(start.speed),
      instant_(drive.schedule.at(0)) {
  powers_.fill(std::vector<Matrix>(3));
  for (const Term& term : reduced.structure().terms) {
    if (term.order == 2 || (term.order == 1 && term.spin_power == 0)) continue;  // `take_tangents` sums these
    Matrix& sum = powers_.at(term.order).at(term.spin_power);
    if (sum.size() == 0) sum.setZero(reduced.size(), reduced.size());
    sum += TermConditions{1, true, start.prestress}.factor_of(term) * reduced.matrices[term.matrix];
  }
  for (size_t k = 0; k < 6; ++k) grouped_powers_.at(k / 3).at(k % 3) = {powers_.at(k / 3).at(k % 3), reduced.groups};
  TransientState settled{.position = padded(start.position, reduced.size()), .velocity = unheld_};
  Matrix motions(6 * std::ssize(start.states), reduced.size());
  Matrix sensed(motions.rows(), motions.cols());
  std::vector<int> axes;
  for (size_t i = 0; i < start.states.size(); ++i) {
    motions.middleRows(6 * i, 6) = reduced.bearing_motions[i];
    sensed.middleRows(6 * i, 6) = reduced.sensed(i);
    axes.insert(axes.end(), family::of_motions.begin(), family::of_motions.end());
    Vector::Map(offsets_.emplace_back(start.states[i].displacement).data(), 6) -=
        times(reduced.sensed(i), settled.position);
    ignores_velocity_.push_back(leaves_out_damping(bearings()[i], start.states[i], start.responses[i]));
    settled.bearings.push_back({.state = start.states[i], .force = start.responses[i].force});
  }
  motions_ = {sensed, reduced.groups};
  spread_ = {motions.transpose(), axes};
  responses_ = start.responses;
  take_tangents();
  if (start.outcome == Outcome::unheld) {
    load_ = reduced.steady_load(start.speed);
    unheld_ = net_force(settled);
  }
  set_time(0);
}

void MotionEquation::take_tangents() {
  mass_ = reduced_->sum_terms(2, {});
  resting_damping_ = reduced_->sum_terms(1, {});
  for (size_t i = 0; i < responses_.size(); ++i) {
    const Matrix& motions = reduced_->bearing_motions[i];
    const Matrix stiffness = to_matrix(responses_[i].stiffness);
    Matrix damping = reduced_->system->model().damping.bearing_factor() * (stiffness + stiffness.transpose()) / 2;
    if (ignores_velocity_[i]) damping += to_matrix(responses_[i].damping);
    resting_damping_ += inner_products(motions, product(damping, reduced_->sensed(i)));
    mass_ += inner_products(motions, product(to_matrix(responses_[i].mass), reduced_->sensed(i)));
  }
  ++revision_;
  grouped_mass_ = {mass_, reduced_->groups};
  grouped_powers_[1][0] = {resting_damping_, reduced_->groups};
}

void MotionEquation::set_time(double time) {
  instant_ = drive_->schedule.at(time);
  load_ = reduced_->steady_load(instant_.speed) - unheld_;
  Index column = reduced_->loads.cols() - std::ssize(drive_->loads);
  if (drive_->unbalanced) {
    const Complex turn =
        Complex(instant_.speed * instant_.speed, -instant_.acceleration) * std::polar(1.0, instant_.angle);
    load_ += turn.real() * reduced_->loads.col(column - 2) - turn.imag() * reduced_->loads.col(column - 1);
  }
  for (const TimeLoad& load : drive_->loads) load_ += load.factor(instant_) * reduced_->loads.col(column++);
}

void MotionEquation::follow_speed(const TransientState& motion) {
  if (std::abs(motion.instant.speed - followed_speed_) <= 2e-3 * std::abs(drive_->schedule.fastest())) return;
  followed_speed_ = motion.instant.speed;
  for (size_t i = 0; i < bearings().size(); ++i) {
    const BearingState& state = motion.bearings[i].state;
    const auto response =
        bearings()[i].evaluate({state.speed, state.displacement, state.temperatures, state.gap_growth}, Want::tangents);
    if (response) responses_[i] = *response;  // a bearing may pass through a place where it could not stay
  }
  take_tangents();
}

void MotionEquation::place_bearings(TransientState& motion) const {
  motion.instant = instant_;
  const Vector displacements = motions_.times(motion.position);
  const Vector velocities = motions_.times(motion.velocity);
  for (size_t i = 0; i < motion.bearings.size(); ++i) {
    const BearingEnds& ends = reduced_->structure().bearing_ends[i];
    BearingState& state = motion.bearings[i].state;
    state.time = instant_.time;
    state.angle = ends.spin_share * instant_.angle;
    state.speed = ends.spin_share * instant_.speed;
    state.gap_growth = reduced_->system->gap_growth(i, instant_.speed);
    for (size_t k = 0; k < 6; ++k) {
      state.displacement[k] = offsets_[i][k] + displacements[6 * i + k];
      state.velocity[k] = velocities[6 * i + k];
    }
    if (!ends.turns_along) continue;
    for (const int x : {motion::x, motion::rx}) {
      state.velocity[x] += instant_.speed * state.displacement[x + 1];
      state.velocity[x + 1] -= instant_.speed * state.displacement[x];
    }
  }
}

Vector MotionEquation::net_force(const TransientState& motion) const {
  Vector forces(6 * motion.bearings.size());
  for (size_t i = 0; i < motion.bearings.size(); ++i)
    forces.segment(6 * i, 6) = Vector::Map(motion.bearings[i].force.data(), 6);
  Vector force = load_;
  spread_.add_times(1, forces, force);
  const std::array spins{1.0, instant_.speed, instant_.speed * instant_.speed};
  for (size_t power = 0; power < spins.size(); ++power) {
    grouped_powers_[0].at(power).add_times(-spins.at(power), motion.position, force);
    grouped_powers_[1].at(power).add_times(-spins.at(power), motion.velocity, force);
  }
  // The spin's momentum along a tilted axis is spin G y, and the drive's torque acts about the fixed one.
  grouped_powers_[1][1].add_times(-instant_.acceleration, motion.position, force);
  return force;
}

Vector MotionEquation::unbalanced_force(const TransientState& motion) const {
  Vector force = net_force(motion);
  grouped_mass_.add_times(-1, motion.acceleration, force);
  return force;
}

Vector MotionEquation::acceleration_of(const TransientState& motion) const {
  const Vector force = net_force(motion);
  Vector acceleration = least_squares(mass_, force, 1e-13 * mass_.norm());
  // A group that nothing drives must not start from round-off: while it is exactly still, steps pass over it.
  for (int group = 0; group < std::ssize(reduced_->structure().groups); ++group) {
    std::vector<Index> own;
    std::vector<Index> others;
    for (Index i = 0; i < force.size(); ++i) (reduced_->groups[i] == group ? own : others).push_back(i);
    if (force(own).isZero(0) && mass_(own, others).isZero(0)) acceleration(own).setZero();
  }
  return acceleration;
}

Quadratic MotionEquation::linearised(const std::vector<BearingResponse>& responses) const {
  const auto add = [](Matrix& sum, double factor, const Matrix& term) {
    if (term.size() > 0 && factor != 0) sum += factor * term;
  };
  Quadratic whole{powers_[0][0], resting_damping_, mass_};
  add(whole.damping, instant_.speed, powers_[1][1]);
  add(whole.stiffness, instant_.acceleration, powers_[1][1]);
  for (const int power : {1, 2}) add(whole.stiffness, std::pow(instant_.speed, power), powers_[0][power]);
  for (size_t i = 0; i < responses.size(); ++i) {
    const Matrix& motions = reduced_->bearing_motions[i];
    const Matrix damping = ignores_velocity_[i] ? Matrix::Zero(6, 6) : to_matrix(responses[i].damping);
    Matrix stiffness = to_matrix(responses[i].stiffness);
    if (reduced_->structure().bearing_ends[i].turns_along) stiffness += instant_.speed * turning_stiffness(damping);
    whole.stiffness += inner_products(motions, product(stiffness, reduced_->sensed(i)));
    whole.damping += inner_products(motions, product(damping, reduced_->sensed(i)));
  }
  return whole;
}

double MotionEquation::size_of(const Vector& coordinates) const {
  return grouped_gauges_.times(coordinates).cwiseAbs().maxCoeff<Eigen::PropagateNaN>();
}

}  // namespace whorl
