#include "film/film.h"

#include <algorithm>

namespace whorl::film {
namespace {

/// The limit is high because the boundary of a cavity may move by only one cell in each iteration.
constexpr int max_iterations = 200;
/// Newton's method stops when its last step is below this fraction of the largest potential.
constexpr double tolerance = 1e-9;
/// Newton's method reuses its LU factors while no coupling has changed by more than this fraction.
constexpr double chord_drift = 0.05;
/// The same limit for stiffness and damping. It is far tighter, because no iteration corrects their error.
constexpr double tangent_drift = 1e-8;

std::vector<std::pair<int, int>> links_of(const Network& network) {
  std::vector<std::pair<int, int>> links;
  links.reserve(network.channels.size() + network.passages.size());
  for (const Channel& channel : network.channels) links.emplace_back(channel.from, channel.to);
  for (const Passage& passage : network.passages) links.emplace_back(passage.from, passage.to);
  return links;
}

double largest_magnitude(const Vector& values) {
  double largest = 0;
  for (const double value : values) {
    if (std::isnan(value)) return value;
    largest = std::max(largest, std::abs(value));
  }
  return largest;
}

}  // namespace

Layout::Layout(Network film_network)
    : network(std::move(film_network)),
      plan(static_cast<int>(network.volumes.size()), first_free_node, links_of(network)) {}

Film::Film(std::shared_ptr<const Layout> layout, const Fluid& fluid, double side)
    : layout_(std::move(layout)), fluid_(&fluid), side_(side), factors_(layout_->plan) {
  start_cold();
}

void Film::start_cold() {
  potentials_.assign(network().volumes.size(), fluid_->potentials.ambient);
  potentials_[supply_node] = fluid_->potentials.supply;
  held_.assign(potentials_.size(), 0);
  std::fill_n(held_.begin(), first_free_node, 1);
  factored_.clear();
}

/// Tries Newton's method from the previous solution. If that fails, it restarts from ambient pressure and raises the
/// speed from zero in stages (continuation).
void Film::solve(const Motion& motion) {
  if (converge(motion)) return;
  start_cold();
  for (const double share : {0.0, 1.0 / 64, 1.0 / 16, 0.125, 0.25, 0.5, 0.75, 1.0}) {
    Motion slower = motion;
    slower.speed *= share;
    if (converge(slower)) continue;
    start_cold();
    throw std::runtime_error("the film's pressure did not converge at a minimum gap of " +
                             rounded(1e6 * std::ranges::min(gaps_)) + " um; a larger grid_refinement may help");
  }
}

void Film::move_to(const Motion& motion) {
  const Network& net = network();
  motion_ = motion;
  gaps_.clear();
  for (const Point& point : net.points)
    gaps_.push_back(net.surface.clearance + motion.growth + side_ * dot(point.gradients, motion.displacement));
  eases_.clear();
  for (const Channel& channel : net.channels) {
    const double from = motion.speed * net.points[channel.from_point].radius;
    const double to = motion.speed * net.points[channel.to_point].radius;
    const Sloped conductance = fluid_->conductance(gap_in(channel), (from + to) / 2, channel.sweep != 0);
    eases_.push_back({channel.shape * conductance.value, channel.shape * conductance.slope,
                      fluid_->potentials.centrifugal * (to * to - from * from)});
  }
}

/// Newton's method on the flow balance r(u) = 0 for the potentials u: u <- u - J^-1 r. An active-set update of the
/// cavitated nodes precedes each step. J is factored again if it has drifted, or if the last step was more than 0.2
/// times the one before.
bool Film::converge(const Motion& motion) {
  move_to(motion);
  double last_size = std::numeric_limits<double>::infinity();
  bool slow = false;
  for (int iteration = 0; iteration < max_iterations; ++iteration) {
    const double scale = std::max(fluid_->potentials.scale, largest_magnitude(potentials_));
    assemble();
    if (update_cavitation(scale)) {
      factored_.clear();
      assemble();
    } else if (last_size <= tolerance) {
      return true;
    }
    factor_if_changed(slow ? 0 : chord_drift);
    const Vector step = factors_.solve(outflows_);
    const double size = largest_magnitude(step) / scale;
    if (!std::isfinite(size)) return false;
    take_step(step);
    slow = size > 0.2 * last_size;
    last_size = size;
  }
  return false;
}

/// Applies a Newton step. A potential may fall by at most 90 % of its distance from vacuum, so that the absolute
/// pressure of a gas stays positive.
void Film::take_step(const Vector& step) {
  const Vector before = potentials_;
  const Fluid::Potentials& levels = fluid_->potentials;
  for (size_t node = first_free_node; node < step.size(); ++node)
    potentials_[node] = std::max(before[node] - step[node], 0.1 * before[node] + 0.9 * levels.vacuum);
  // A restrictor's flow law is steepest at the supply pressure, where the flow reverses. Newton's method would jump
  // back and forth across that point, but converges when it starts there. So a step that crosses it stops on it.
  for (const int node : network().feeds) {
    if ((before[node] - levels.supply) * (potentials_[node] - levels.supply) < 0) potentials_[node] = levels.supply;
  }
}

/// With a loss at the rim of a recess, the drop is Q / G + b Q |Q| for the flow Q and the conductance G.
inline Film::DrivenFlow Film::driven_flow(size_t link) const {
  const Channel& channel = network().channels[link];
  const Ease& ease = eases_[link];
  const double drop = potentials_[channel.from] - potentials_[channel.to] + ease.centrifugal_rise;
  if (channel.entry * drop <= 0) return {ease.value * drop, ease.value, ease.by_gap * drop};
  const double gap = gap_in(channel);
  const double b = std::abs(channel.entry) / (gap * gap);
  const double root = std::sqrt(1 + 4 * b * ease.value * ease.value * std::abs(drop));
  const double flow = 2 * ease.value * drop / (1 + root);
  return {flow, ease.value / root,
          flow * (ease.by_gap / ease.value + 2 * b * ease.value * std::abs(flow) / gap) / root};
}

/// Assembles the finite-volume residual (each node's net outflow) and its Jacobian. The flow along a channel is
///   Q = G (u_from - u_to + centrifugal rise) + sweep speed ((rho h)_from + (rho h)_to) / 2,
/// the sum of Poiseuille and Couette flow. G is the conductance, u the potential, h the gap and rho the fluid's
/// `content`. A velocity of the rotor adds the squeeze term, area rho dh/dt, at each point.
void Film::assemble() {
  const Network& net = network();
  std::vector<Sloped> contents(potentials_.size());
  for (size_t node = 0; node < contents.size(); ++node) contents[node] = fluid_->content(potentials_[node]);
  outflows_.assign(potentials_.size(), 0);
  couplings_.resize(net.channels.size() + net.passages.size());
  flows_.resize(couplings_.size());
  size_t link = 0;
  const auto add = [&](const Coupling& coupling, const LinkFlow& flow) {
    outflows_[coupling.from] += flow.value;
    outflows_[coupling.to] -= flow.value;
    couplings_[link] = coupling;
    flows_[link++] = flow;
  };
  for (const Channel& channel : net.channels) {
    const double from_gap = gaps_[channel.from_point] + channel.depth;
    const double to_gap = gaps_[channel.to_point] + channel.depth;
    const DrivenFlow driven = driven_flow(link);
    const double ease = driven.by_drop;
    const double by_gap = driven.by_gap / 2;
    // Central differences: upwinding would falsify the cross-coupled force that decides stability.
    const double drag = channel.sweep * motion_.speed / 2;
    const Sloped& from = contents[channel.from];
    const Sloped& to = contents[channel.to];
    add({channel.from, channel.to, ease + drag * from_gap * from.slope, -ease + drag * to_gap * to.slope},
        {driven.value + drag * (from_gap * from.value + to_gap * to.value), by_gap + drag * from.value,
         by_gap + drag * to.value});
  }
  for (const Passage& passage : net.passages) {
    const Flow flow =
        fluid_->flow_through(passage, potentials_[passage.from], potentials_[passage.to], gaps_[passage.point]);
    add({passage.from, passage.to, flow.by_from, flow.by_to}, {flow.value, flow.by_gap, 0});
  }
  for (size_t k = 0; k < motion_.draws.size(); ++k) outflows_[net.feeds[k]] += motion_.draws[k];
  if (motion_.velocity == Six{}) return;
  for (const Point& point : net.points)
    outflows_[point.node] += point.area * contents[point.node].value * side_ * dot(point.gradients, motion_.velocity);
}

/// Active-set update for the Reynolds cavitation condition. A node that falls below the cavitation pressure is held at
/// that pressure for as long as its net outflow is positive. Returns whether any node has changed its status.
bool Film::update_cavitation(double scale) {
  const double floor = fluid_->potentials.cavitation;
  if (std::isinf(floor)) return false;
  const auto is_low = [&](double potential) { return potential <= floor; };
  if (std::none_of(potentials_.begin() + first_free_node, potentials_.end(), is_low)) return false;
  Vector ease(potentials_.size(), 0);
  for (const Coupling& coupling : couplings_) {
    ease[coupling.from] += coupling.by_from;
    ease[coupling.to] -= coupling.by_to;
  }
  bool changed = false;
  for (size_t node = first_free_node; node < held_.size(); ++node) {
    // Both margins keep round-off from deciding. They differ enough (hysteresis) that a node does not alternate.
    const bool cavitated =
        held_[node] != 0 ? outflows_[node] > 1e-13 * scale * ease[node] : potentials_[node] < floor - 1e-9 * scale;
    changed = changed || cavitated != (held_[node] != 0);
    held_[node] = cavitated ? 1 : 0;
    if (cavitated) potentials_[node] = floor;
  }
  return changed;
}

void Film::factor_if_changed(double drift) {
  const auto is_near = [&](const Coupling& now, const Coupling& then) {
    return std::abs(now.by_from - then.by_from) + std::abs(now.by_to - then.by_to) <=
           drift * (std::abs(now.by_from) + std::abs(now.by_to));
  };
  if (!factored_.empty() && std::ranges::equal(couplings_, factored_, is_near)) return;
  factors_.factor(couplings_, {}, held_);
  factored_ = couplings_;
}

Totals Film::totals() const {
  const Network& net = network();
  Totals totals;
  for (const Point& point : net.points) {
    const double push = point.area * pressure(point.node);
    add_scaled(totals.force, side_ * push, point.gradients);
    totals.gross_force += std::abs(push);
  }
  totals.feed = outflows_[supply_node];
  totals.leakage = -outflows_[edge_node];
  for (size_t link = 0; link < couplings_.size(); ++link) {
    if (couplings_[link].to == edge_node) totals.outflow += std::max(flows_[link].value, 0.0);
    if (couplings_[link].from == edge_node) totals.outflow += std::max(-flows_[link].value, 0.0);
  }
  // The friction power is the integral of U (Couette shear stress + (h / 2) dp/ds), for the sliding speed U along s.
  if (motion_.speed == 0) return totals;
  for (const Patch& patch : net.patches) {
    const double sliding = motion_.speed * net.points[patch.point].radius;
    totals.area_over_gap += patch.area / (gaps_[patch.point] + patch.depth);
    totals.friction += patch.area * sliding * fluid_->shear(gaps_[patch.point] + patch.depth, sliding);
  }
  for (const Channel& channel : net.channels) {
    if (channel.sweep == 0) continue;
    totals.friction +=
        channel.sweep * motion_.speed * gap_in(channel) * (pressure(channel.to) - pressure(channel.from));
  }
  return totals;
}

/// Corrects the Jacobian for the position of a cavity's boundary within its cell. The pressure approaches the boundary
/// as a parabola. If the inflow from the full film replaces a fraction f of what a cavitated node loses, the boundary
/// lies (1/2 + f) cells from the last full node, instead of one cell. Without this correction, stiffness and damping
/// would jump by several percent whenever a row of nodes cavitates.
/// Returns the change of the Jacobian's diagonal, or an empty vector if there is no cavity.
Vector Film::cavity_edge_correction() const {
  const auto is_edge = [&](int full, int empty) { return held_[full] == 0 && is_cavitated(empty); };
  const auto for_each_edge = [&](auto visit) {
    for (const auto& [from, to, by_from, by_to] : couplings_) {
      if (is_edge(from, to)) visit(from, to, by_from);
      if (is_edge(to, from)) visit(to, from, -by_to);
    }
  };
  Vector inflows(potentials_.size(), 0);
  for_each_edge([&](int full, int empty, double ease) {
    inflows[empty] += ease * std::max(potentials_[full] - potentials_[empty], 0.0);
  });
  Vector diagonal;
  for_each_edge([&](int full, int empty, double ease) {
    diagonal.resize(potentials_.size(), 0);
    diagonal[full] += ease / (0.5 + inflows[empty] / (inflows[empty] + outflows_[empty])) - ease;
  });
  return diagonal;
}

/// Perturbation method, in the symbols of LinearFilm. The stiffness is K = W^T J^-1 B, and the damping at zero
/// frequency is C = W^T J^-1 (D - M J^-1 B).
LinearFilm Film::linearise() {
  if (const Vector correction = cavity_edge_correction(); correction.empty()) {
    factor_if_changed(tangent_drift);
  } else {
    factors_.factor(couplings_, correction, held_);
    factored_.clear();
  }
  const Network& net = network();
  const size_t count = potentials_.size();
  LinearFilm linear{&layout_->plan, &couplings_, &held_, &factors_, net.surface.motions(), net.volumes};
  for (size_t i = 0; i < net.points.size(); ++i) linear.capacities[net.points[i].node] += net.points[i].area * gaps_[i];
  for (size_t node = 0; node < count; ++node) linear.capacities[node] *= fluid_->content(potentials_[node]).slope;

  std::vector<Vector> by_motions;
  for (const int motion : linear.motions) {
    const auto slope = [&](int point) { return side_ * net.points[point].gradients[motion]; };
    Vector& by_motion = by_motions.emplace_back(count, 0);
    for (size_t link = 0; link < couplings_.size(); ++link) {
      const bool is_channel = link < net.channels.size();
      const double change = is_channel
                                ? flows_[link].by_from_gap * slope(net.channels[link].from_point) +
                                      flows_[link].by_to_gap * slope(net.channels[link].to_point)
                                : flows_[link].by_from_gap * slope(net.passages[link - net.channels.size()].point);
      by_motion[couplings_[link].from] += change;
      by_motion[couplings_[link].to] -= change;
    }

    Vector& source = linear.sources.emplace_back(count, 0);
    Vector& weight = linear.weights.emplace_back(count, 0);
    for (int i = 0; i < std::ssize(net.points); ++i) {
      const int node = net.points[i].node;
      source[node] += net.points[i].area * slope(i) * fluid_->content(potentials_[node]).value;
      weight[node] += net.points[i].area * slope(i) * fluid_->pressure(potentials_[node]).slope;
    }
  }
  const std::vector<Vector>& steady = linear.steady = factors_.solve(by_motions);
  for (size_t j = 0; j < steady.size(); ++j) {
    for (size_t node = 0; node < count; ++node) linear.sources[j][node] -= linear.capacities[node] * steady[j][node];
  }
  linear.delays = factors_.solve(linear.sources);
  for (size_t j = 0; j < steady.size(); ++j) {
    for (size_t i = 0; i < steady.size(); ++i) {
      const int entry = 6 * linear.motions[i] + linear.motions[j];
      linear.stiffness.at(entry) = dot(linear.weights[i], steady[j]);
      linear.damping.at(entry) = dot(linear.weights[i], linear.delays[j]);
    }
  }
  if (fluid_->inertia(net.surface.clearance, 0) > 0) add_inertia(linear);
  return linear;
}

/// A liquid's inertia, to first order. To speed up a channel's pressure-driven flow Q takes the further drop
/// L h d(Q / h)/dt, with the inertance L = density length / (width h). By reciprocity, such a drop acts on each motion
/// in proportion to the flow that a unit velocity of that motion squeezes through the channel. Q changes with the
/// velocity, which gives the mass, and with the displacement, which gives a damping. The two cancel in a whirl at half
/// the speed, in which the oil is only carried along.
void Film::add_inertia(LinearFilm& linear) const {
  const Network& net = network();
  const size_t count = linear.motions.size();
  for (size_t link = 0; link < net.channels.size(); ++link) {
    const Channel& channel = net.channels[link];
    const Point& from = net.points[channel.from_point];
    const Point& to = net.points[channel.to_point];
    const double gap = gap_in(channel);
    const double inertance = fluid_->inertia(gap, motion_.speed * from.radius) / (channel.shape * gap);
    const DrivenFlow flow = driven_flow(link);
    Six by_velocity{};
    Six by_displacement{};
    for (size_t j = 0; j < count; ++j) {
      const double opening = side_ * (from.gradients[linear.motions[j]] + to.gradients[linear.motions[j]]) / 2;
      by_velocity[j] = flow.by_drop * (linear.delays[j][channel.to] - linear.delays[j][channel.from]);
      by_displacement[j] = flow.by_drop * (linear.steady[j][channel.to] - linear.steady[j][channel.from]) +
                           (flow.by_gap - flow.value / gap) * opening;
    }
    for (size_t i = 0; i < count; ++i) {
      for (size_t j = 0; j < count; ++j) {
        const int entry = 6 * linear.motions[i] + linear.motions[j];
        linear.mass[entry] += inertance * (by_velocity[i] * by_velocity[j]);
        linear.inertial_damping[entry] += inertance * by_velocity[i] * by_displacement[j];
      }
    }
  }
}

bool Film::has_cavity() const { return std::find(held_.begin() + first_free_node, held_.end(), 1) != held_.end(); }

double Film::peclet_number() const {
  double largest = 0;
  for (size_t link = 0; link < network().channels.size(); ++link) {
    const auto& [from, to, by_from, by_to] = couplings_[link];
    const double ease = (by_from - by_to) / 2;
    largest = std::max(largest, std::abs((by_from + by_to) / ease));
  }
  return largest;
}

}  // namespace whorl::film
