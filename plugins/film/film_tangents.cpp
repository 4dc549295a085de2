// The stiffness, damping and added mass of a film, from its last solution.
#include <algorithm>

#include "film/film.h"

namespace whorl::film {
namespace {

/// The LU factors are reused while no coupling has changed by more than this fraction. No iteration corrects their
/// error.
constexpr double tangent_drift = 1e-8;

}  // namespace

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

/// The matrix B: the derivatives of the nodes' net outflows with respect to each motion, at constant potentials.
std::vector<Vector> Film::outflows_by_motions(const std::vector<int>& motions,
                                              const std::vector<Sloped>& contents) const {
  const Network& net = network();
  std::vector<Vector> by_motions(motions.size(), Vector(potentials_.size(), 0));
  const auto add = [&](int from, int to, const Point& near, double by_near, const Point& far, double by_far) {
    for (size_t j = 0; j < motions.size(); ++j) {
      const double change = side_ * (by_near * near.gradients[motions[j]] + by_far * far.gradients[motions[j]]);
      by_motions[j][from] += change;
      by_motions[j][to] -= change;
    }
  };
  for (size_t link = 0; link < net.channels.size(); ++link) {
    const Channel& channel = net.channels[link];
    const double by_gap = driven_flow(link).by_gap / 2;
    const double drag = channel.sweep * motion_.speed / 2;
    add(channel.from, channel.to, net.points[channel.from_point], by_gap + drag * contents[channel.from].value,
        net.points[channel.to_point], by_gap + drag * contents[channel.to].value);
  }
  for (const Passage& passage : net.passages) {
    const Flow flow =
        fluid_->flow_through(passage, potentials_[passage.from], potentials_[passage.to], gaps_[passage.point]);
    add(passage.from, passage.to, net.points[passage.point], flow.by_gap, net.points[passage.point], 0);
  }
  return by_motions;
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
  const std::vector<Sloped> contents = this->contents();
  for (size_t node = 0; node < count; ++node) linear.capacities[node] *= contents[node].slope;

  linear.sources = linear.weights = std::vector<Vector>(linear.motions.size(), Vector(count, 0));
  for (const Point& point : net.points) {
    const double by_potential = fluid_->pressure(potentials_[point.node]).slope;
    for (size_t j = 0; j < linear.motions.size(); ++j) {
      const double swept = point.area * side_ * point.gradients[linear.motions[j]];
      linear.sources[j][point.node] += swept * contents[point.node].value;
      linear.weights[j][point.node] += swept * by_potential;
    }
  }
  const std::vector<Vector>& steady = linear.steady = factors_.solve(outflows_by_motions(linear.motions, contents));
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
  using Four = std::array<double, 4>;  // no surface has more motions
  std::array<Four, 4> mass{};
  std::array<Four, 4> damping{};
  for (size_t link = 0; link < net.channels.size(); ++link) {
    const Channel& channel = net.channels[link];
    const Point& from = net.points[channel.from_point];
    const Point& to = net.points[channel.to_point];
    const double gap = gap_in(channel);
    const double inertance = fluid_->inertia(gap, motion_.speed * from.radius) / (channel.shape * gap);
    const DrivenFlow flow = driven_flow(link);
    const double by_opening = side_ * (flow.by_gap - flow.value / gap) / 2;
    Four by_velocity{};
    Four by_displacement{};
    for (size_t j = 0; j < count; ++j) {
      by_velocity[j] = flow.by_drop * (linear.delays[j][channel.to] - linear.delays[j][channel.from]);
      by_displacement[j] = flow.by_drop * (linear.steady[j][channel.to] - linear.steady[j][channel.from]) +
                           by_opening * (from.gradients[linear.motions[j]] + to.gradients[linear.motions[j]]);
    }
    for (size_t i = 0; i < mass.size(); ++i) {
      add_scaled(mass[i], inertance * by_velocity[i], by_velocity);
      add_scaled(damping[i], inertance * by_velocity[i], by_displacement);
    }
  }
  for (size_t i = 0; i < count; ++i) {
    for (size_t j = 0; j < count; ++j) {
      const int entry = 6 * linear.motions[i] + linear.motions[j];
      linear.mass.at(entry) = (mass.at(i).at(j) + mass.at(j).at(i)) / 2;
      linear.inertial_damping.at(entry) = damping.at(i).at(j);
    }
  }
}

}  // namespace whorl::film
