#include "film/moving_film.h"

#include <algorithm>

#include "film/gas.h"

namespace whorl::film {
namespace {

/// The error that may remain in any pressure after a time step, relative to the supply pressure.
constexpr double step_tolerance = 1e-9;
constexpr int max_step_iterations = 50;
/// The Jacobian is factored again if an iteration leaves more than this fraction of the error.
constexpr double slow_contraction = 0.2;
/// The number of iterations that a step needs even with new factors.
constexpr int fresh_iterations = 3;
/// The cost of a factorisation, in iterations. Old factors are renewed once they have wasted more than this.
constexpr int factoring_cost = 12;

/// The volume of each node at zero displacement.
Vector resting_volumes(const Network& network) {
  Vector volumes = network.volumes;
  for (const Point& point : network.points) volumes[point.node] += point.area * network.surface.clearance;
  return volumes;
}

}  // namespace

size_t MovingFilm::inner_count(const Network& network) {
  const Vector volumes = resting_volumes(network);
  const auto first = volumes.begin() + first_free_node;
  const auto has_volume = [](double volume) { return volume > 0; };
  if (!std::is_partitioned(first, volumes.end(), has_volume))
    throw std::logic_error("a film's nodes without volume must come last");
  return std::partition_point(first, volumes.end(), has_volume) - first;
}

MovingFilm::MovingFilm(std::shared_ptr<const Layout> layout, const Gas& gas, double side)
    : layout_(std::move(layout)),
      gas_(&gas),
      side_(side),
      unit_masses_(inner_count(network())),
      gaps_(network().points.size()),
      volumes_(resting_volumes(network())),
      pressures_(volumes_.size(), gas.ambient_pressure),
      residuals_(volumes_.size()),
      guess_error_(volumes_.size(), 0),
      fixed_(volumes_.size(), 0),
      drags_(network().channels.size()),
      factors_(layout_->plan) {
  pressures_[supply_node] = gas.supply_pressure;
  std::fill_n(fixed_.begin(), first_free_node, 1);
  for (size_t i = 0; i < inner_count(); ++i) unit_masses_[i] = gas.ambient_pressure * volumes_[first_free_node + i];
  for (const Channel& channel : network().channels) channels_.push_back({channel.from, channel.to, 0});
  if (!gas.has_linear_passages()) return;
  for (const Passage& passage : network().passages)
    passages_.push_back({passage.from, passage.to, flow_through(passage).by_from});
}

Flow MovingFilm::flow_through(const Passage& passage) const {
  const double from = pressures_[passage.from];
  const double to = pressures_[passage.to];
  const Flow flow = gas_->flow_through(passage, from * from, to * to, gaps_[passage.point]);
  const double scale = gas_->pressure_per_density;
  return {scale * flow.value, scale * flow.by_from, scale * flow.by_to, scale * flow.by_gap};
}

void MovingFilm::move_to(const Motion& motion) {
  const Network& net = network();
  speed_ = motion.speed;
  for (const Point& point : net.points) volumes_[point.node] = net.volumes[point.node];
  for (size_t i = 0; i < gaps_.size(); ++i) {
    const Point& point = net.points[i];
    gaps_[i] = net.surface.clearance + motion.growth + side_ * dot(point.gradients, motion.displacement);
    volumes_[point.node] += point.area * gaps_[i];
  }
  const double per_cubed_gap = gas_->conductance(1, 0, false).value * gas_->pressure_per_density;
  for (size_t i = 0; i < channels_.size(); ++i) {
    const Channel& channel = net.channels[i];
    const double from = gaps_[channel.from_point];
    const double to = gaps_[channel.to_point];
    const double gap = (from + to) / 2;
    const double drag = channel.sweep * speed_ / 2;
    channels_[i].ease = channel.shape * per_cubed_gap * gap * gap * gap;
    drags_[i] = {drag * from, drag * to};
  }
}

void MovingFilm::give_inner(double* inner) const {
  for (size_t i = 0; i < inner_count(); ++i)
    inner[i] = pressures_[first_free_node + i] * volumes_[first_free_node + i] / unit_masses_[i];
}

void MovingFilm::settle(const Motion& motion, double* inner) {
  Film steady(layout_, *gas_, side_);
  steady.solve({motion.speed, motion.displacement, {}, motion.growth});
  for (int node = first_free_node; node < std::ssize(pressures_); ++node)
    pressures_[node] = gas_->ambient_pressure + steady.pressure(node);
  move_to(motion);
  give_inner(inner);
  finish_step(false);
}

void MovingFilm::hold(const Motion& motion, const double* inner) {
  move_to(motion);
  for (size_t i = 0; i < inner_count(); ++i)
    pressures_[first_free_node + i] = inner[i] * unit_masses_[i] / volumes_[first_free_node + i];
}

void MovingFilm::add_outflows() {
  const auto add = [&](int from, int to, double flow) {
    residuals_[from] += flow;
    residuals_[to] -= flow;
  };
  for (size_t i = 0; i < channels_.size(); ++i) {
    const Duct& duct = channels_[i];
    const double from = pressures_[duct.from];
    const double to = pressures_[duct.to];
    add(duct.from, duct.to, duct.ease * (from - to) * (from + to) + drags_[i].from * from + drags_[i].to * to);
  }
  for (const Duct& duct : passages_) {
    const double from = pressures_[duct.from];
    const double to = pressures_[duct.to];
    add(duct.from, duct.to, duct.ease * (from - to) * (from + to));
  }
  if (!passages_.empty()) return;
  for (const Passage& passage : network().passages) add(passage.from, passage.to, flow_through(passage).value);
}

/// Factors the Jacobian of a time step with respect to the pressures: diag(volume / weight) + d(outflow)/dp.
void MovingFilm::factor(double weight, const std::vector<char>& held) {
  couplings_.clear();
  const auto add = [&](int from, int to, double by_from_square, double by_to_square, Drag drag) {
    couplings_.push_back(
        {from, to, 2 * pressures_[from] * by_from_square + drag.from, 2 * pressures_[to] * by_to_square + drag.to});
  };
  for (size_t i = 0; i < channels_.size(); ++i)
    add(channels_[i].from, channels_[i].to, channels_[i].ease, -channels_[i].ease, drags_[i]);
  for (const Duct& duct : passages_) add(duct.from, duct.to, duct.ease, -duct.ease, {});
  if (passages_.empty()) {
    for (const Passage& passage : network().passages) {
      const Flow flow = flow_through(passage);
      add(passage.from, passage.to, flow.by_from, flow.by_to, {});
    }
  }
  Vector diagonal(volumes_.size(), 0);
  add_scaled(diagonal, 1 / weight, volumes_);
  factors_.factor(couplings_, diagonal, held);
  factored_weight_ = weight;
  spent_ = 0;
}

double MovingFilm::take_step() {
  const double supply = gas_->supply_pressure;
  const double largest = largest_magnitude(std::span(residuals_).subspan(first_free_node));
  if (!std::isfinite(largest)) return std::numeric_limits<double>::infinity();
  // As in Film::take_step, a feed's pressure stops at the supply pressure, where the restrictor's law is steepest.
  for (const int node : network().feeds) {
    const double excess = pressures_[node] - supply;
    if (excess * (excess - residuals_[node]) < 0) residuals_[node] = excess;
  }
  for (size_t node = first_free_node; node < pressures_.size(); ++node)
    pressures_[node] = std::max(pressures_[node] - residuals_[node], 0.3 * pressures_[node]);
  return largest / supply;
}

/// Solves one implicit step for the pressures p, by the chord method (Newton's method with reused factors):
///   (p volume - known mass) / weight + net outflow(p) = 0.
/// With `always_factor` it is the full Newton method. Returns whether it converged.
bool MovingFilm::converge(const double* known, double weight, bool always_factor) {
  bool stale = spent_ > factoring_cost || std::abs(weight - factored_weight_) > 0.1 * weight;
  const double per_time = 1 / weight;
  double last_size = 0;
  for (int iteration = 0; iteration < max_step_iterations; ++iteration) {
    if (stale || always_factor) factor(weight, fixed_);
    std::fill_n(residuals_.begin(), first_free_node, 0);
    std::fill(residuals_.begin() + first_free_node + std::ssize(unit_masses_), residuals_.end(), 0);
    for (size_t i = 0; i < inner_count(); ++i) {
      const size_t node = first_free_node + i;
      residuals_[node] = (pressures_[node] * volumes_[node] - known[i] * unit_masses_[i]) * per_time;
    }
    add_outflows();
    residuals_ = factors_.solve(std::move(residuals_));
    const double size = take_step();
    if (!std::isfinite(size)) return false;
    // The remaining error is about the size of the next step, which is this step times the contraction ratio. One very
    // small ratio may be chance, so the ratio is taken as at least 0.01.
    const double contraction = iteration == 0 ? 1 : std::clamp(size / last_size, 0.01, 1.0);
    if (size * contraction <= step_tolerance) return true;
    stale = iteration > 0 && contraction > slow_contraction;
    if (iteration + 1 >= fresh_iterations) ++spent_;
    last_size = size;
  }
  return false;
}

/// Tries the chord method from the caller's guess, corrected by the error of the last step's guess. If that fails, it
/// uses the full Newton method from the supply pressure.
void MovingFilm::try_step(const Motion& motion, const double* known, double weight, double* inner) {
  weight_ = weight;
  hold(motion, inner);
  if (first_guess_.empty()) {
    first_guess_ = pressures_;
    add_scaled(pressures_, 1, guess_error_);
  }
  const double least = 0.01 * gas_->ambient_pressure;  // an extrapolated guess may be negative
  for (double& pressure : pressures_) pressure = std::max(least, pressure);
  if (!converge(known, weight, false)) {
    std::fill(pressures_.begin() + first_free_node, pressures_.end(), gas_->supply_pressure);
    if (!converge(known, weight, true)) {
      std::fill(pressures_.begin() + first_free_node, pressures_.end(), gas_->ambient_pressure);
      factored_weight_ = 0;
      throw std::runtime_error("the film's pressure did not converge in a time step, at a minimum gap of " +
                               rounded(1e6 * std::ranges::min(gaps_)) +
                               " um; a shorter step or a larger grid_refinement may help");
    }
  }
  give_inner(inner);
}

void MovingFilm::finish_step(bool accepted) {
  if (accepted && !first_guess_.empty())
    std::ranges::transform(pressures_, first_guess_, guess_error_.begin(), std::minus());
  else
    std::ranges::fill(guess_error_, 0);
  first_guess_.clear();
}

/// Solves net outflow = 0 at the nodes without volume by Newton's method, with all other pressures held.
void MovingFilm::balance_nodes_without_volume() {
  if (first_free_node + inner_count() == pressures_.size()) return;
  std::vector<char> held(pressures_.size(), 0);
  std::fill_n(held.begin(), first_free_node + inner_count(), 1);
  for (int iteration = 0; iteration < max_step_iterations; ++iteration) {
    factor(1, held);  // the weight acts on held nodes only
    factored_weight_ = 0;
    std::ranges::fill(residuals_, 0);
    add_outflows();
    residuals_ = factors_.solve(std::move(residuals_));
    if (take_step() <= step_tolerance) return;
  }
  throw std::runtime_error("the pressure in the film's feed did not converge");
}

void MovingFilm::rate(const Motion& motion, const double* inner, double* rate) {
  hold(motion, inner);
  balance_nodes_without_volume();
  std::ranges::fill(residuals_, 0);
  add_outflows();
  for (size_t i = 0; i < inner_count(); ++i) rate[i] = -residuals_[first_free_node + i] / unit_masses_[i];
}

Six MovingFilm::force() const {
  Six force{};
  for (const Point& point : network().points)
    add_scaled(force, side_ * point.area * (pressures_[point.node] - gas_->ambient_pressure), point.gradients);
  return force;
}

/// Boyle's law: p V is constant at each node, so dp = -(p / V) dV.
SixBySix MovingFilm::trapped_stiffness() const {
  std::vector<Six> swept(volumes_.size());  // derivatives of each node's volume with respect to the motions
  for (const Point& point : network().points) add_scaled(swept[point.node], point.area, point.gradients);
  SixBySix stiffness{};
  for (const Point& point : network().points) {
    if (point.node < first_free_node) continue;
    const double spring = point.area * pressures_[point.node] / volumes_[point.node];
    for (int k = 0; k < 36; ++k) stiffness[k] += spring * point.gradients[k / 6] * swept[point.node][k % 6];
  }
  return stiffness;
}

Vector MovingFilm::residuals_by(int motion) const {
  const Network& net = network();
  const auto slope = [&](int point) { return side_ * net.points[point].gradients[motion]; };
  Vector changes(pressures_.size(), 0);
  const auto add = [&](int from, int to, double change) {
    changes[from] += change;
    changes[to] -= change;
  };
  for (int i = 0; i < std::ssize(net.points); ++i)
    changes[net.points[i].node] += net.points[i].area * slope(i) * pressures_[net.points[i].node] / weight_;
  for (size_t i = 0; i < channels_.size(); ++i) {
    const Channel& channel = net.channels[i];
    const double from = pressures_[channel.from];
    const double to = pressures_[channel.to];
    const double by_gap =
        3 * channels_[i].ease * (from * from - to * to) / (gaps_[channel.from_point] + gaps_[channel.to_point]);
    const double drag = channel.sweep * speed_ / 2;
    add(channel.from, channel.to,
        (by_gap + drag * from) * slope(channel.from_point) + (by_gap + drag * to) * slope(channel.to_point));
  }
  if (!passages_.empty()) return changes;
  for (const Passage& passage : net.passages)
    add(passage.from, passage.to, flow_through(passage).by_gap * slope(passage.point));
  return changes;
}

/// Implicit differentiation of the step's residual r(p, q) = 0, which gives dp/dq = -(dr/dp)^-1 dr/dq.
SixBySix MovingFilm::step_stiffness() {
  factor(weight_, fixed_);
  SixBySix stiffness{};
  const std::vector<int> motions = network().surface.motions();
  std::vector<Vector> changes(motions.size());
  std::ranges::transform(motions, changes.begin(), [&](int motion) { return residuals_by(motion); });
  const std::vector<Vector> drops = factors_.solve(changes);
  for (const Point& point : network().points) {
    for (size_t j = 0; j < motions.size(); ++j) {
      const double loss = side_ * point.area * drops[j][point.node];
      for (const int i : motions) stiffness[6 * i + motions[j]] += loss * point.gradients[i];
    }
  }
  return stiffness;
}

}  // namespace whorl::film
