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
/// The same limit for the first step, which a good guess makes one of the last, and after any step that small.
constexpr double closing_drift = 0.3;
constexpr double closing_step = 1e-5;

std::vector<std::pair<int, int>> links_of(const Network& network) {
  std::vector<std::pair<int, int>> links;
  links.reserve(network.channels.size() + network.passages.size());
  for (const Channel& channel : network.channels) links.emplace_back(channel.from, channel.to);
  for (const Passage& passage : network.passages) links.emplace_back(passage.from, passage.to);
  return links;
}

/// Keeps a function's last answer. Around a concentric film, neighbours have the same gap and speed, and a turbulent
/// fluid's laws are costly.
template <class Answer>
class LastAnswer {
 public:
  template <class Function>
  const Answer& at(double gap, double sliding, const Function& function) {
    if (gap != gap_ || sliding != sliding_) answer_ = function(gap, sliding);
    gap_ = gap;
    sliding_ = sliding;
    return answer_;
  }

 private:
  double gap_ = NAN;
  double sliding_ = NAN;
  Answer answer_{};
};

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
  if (is_solved_ && motion.speed != motion_.speed) follow_trend(motion.speed);
  is_solved_ = converge(motion);
  if (is_solved_) return;
  start_cold();
  for (const double share : {0.0, 1.0 / 64, 1.0 / 16, 0.125, 0.25, 0.5, 0.75, 1.0}) {
    Motion slower = motion;
    slower.speed *= share;
    if (converge(slower)) continue;
    start_cold();
    throw std::runtime_error("the film's pressure did not converge at a minimum gap of " +
                             rounded(1e6 * std::ranges::min(gaps_)) + " um; a larger grid_refinement may help");
  }
  is_solved_ = true;
}

void Film::follow_trend(double speed) {
  trend_.add(motion_.speed, potentials_);
  Vector step = trend_.at(speed);
  for (size_t node = 0; node < step.size(); ++node) step[node] = held_[node] != 0 ? 0 : potentials_[node] - step[node];
  if (!step.empty()) take_step(step);
}

void Film::move_to(const Motion& motion) {
  const Network& net = network();
  if (gaps_.empty() || motion.displacement != motion_.displacement || motion.growth != motion_.growth) {
    gaps_.resize(net.points.size());
    for (size_t i = 0; i < gaps_.size(); ++i)
      gaps_[i] = net.surface.clearance + motion.growth + side_ * dot(net.points[i].gradients, motion.displacement);
  }
  motion_ = motion;
  eases_.resize(net.channels.size());
  std::array<LastAnswer<Sloped>, 2> conductances;  // across the sliding, and along it
  for (size_t link = 0; link < eases_.size(); ++link) {
    const Channel& channel = net.channels[link];
    const double from = motion.speed * net.points[channel.from_point].radius;
    const double to = motion.speed * net.points[channel.to_point].radius;
    const bool is_along = channel.sweep != 0;
    const Sloped& conductance = conductances[is_along ? 1 : 0].at(
        gap_in(channel), (from + to) / 2,
        [&](double gap, double sliding) { return fluid_->conductance(gap, sliding, is_along); });
    eases_[link] = {channel.shape * conductance.value, channel.shape * conductance.slope,
                    fluid_->potentials.centrifugal * (to * to - from * from)};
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
    factor_if_changed(slow ? 0 : iteration == 0 || last_size < closing_step ? closing_drift : chord_drift);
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

Film::DrivenFlow Film::flow_with_entry_loss(const Channel& channel, const Ease& ease, double drop) const {
  const double gap = gap_in(channel);
  const double b = std::abs(channel.entry) / (gap * gap);
  const double root = std::sqrt(1 + 4 * b * ease.value * ease.value * std::abs(drop));
  const double flow = 2 * ease.value * drop / (1 + root);
  return {flow, ease.value / root,
          flow * (ease.by_gap / ease.value + 2 * b * ease.value * std::abs(flow) / gap) / root};
}

std::vector<Sloped> Film::contents() const {
  std::vector<Sloped> all(potentials_.size());
  for (size_t node = 0; node < all.size(); ++node) all[node] = fluid_->content(potentials_[node]);
  return all;
}

/// Assembles the finite-volume residual (each node's net outflow) and its Jacobian. The flow along a channel is
///   Q = G (u_from - u_to + centrifugal rise) + sweep speed ((rho h)_from + (rho h)_to) / 2,
/// the sum of Poiseuille and Couette flow. G is the conductance, u the potential, h the gap and rho the fluid's
/// `content`. A velocity of the rotor adds the squeeze term, area rho dh/dt, at each point.
void Film::assemble() {
  const Network& net = network();
  const std::vector<Sloped> contents = this->contents();
  outflows_.assign(potentials_.size(), 0);
  couplings_.resize(net.channels.size() + net.passages.size());
  double edge_outflow = 0;
  size_t link = 0;
  const auto add = [&](int from, int to, double flow, double by_from, double by_to) {
    outflows_[from] += flow;
    outflows_[to] -= flow;
    if (to == edge_node || from == edge_node) edge_outflow += std::max(to == edge_node ? flow : -flow, 0.0);
    couplings_[link++] = {from, to, by_from, by_to};
  };
  const double half_speed = motion_.speed / 2;
  for (const Channel& channel : net.channels) {
    const DrivenFlow driven = driven_flow(link);
    // Central differences: upwinding would falsify the cross-coupled force that decides stability.
    const double from_drag = channel.sweep * half_speed * (gaps_[channel.from_point] + channel.depth);
    const double to_drag = channel.sweep * half_speed * (gaps_[channel.to_point] + channel.depth);
    const Sloped& from = contents[channel.from];
    const Sloped& to = contents[channel.to];
    add(channel.from, channel.to, driven.value + (from_drag * from.value + to_drag * to.value),
        driven.by_drop + from_drag * from.slope, -driven.by_drop + to_drag * to.slope);
  }
  for (const Passage& passage : net.passages) {
    const Flow flow =
        fluid_->flow_through(passage, potentials_[passage.from], potentials_[passage.to], gaps_[passage.point]);
    add(passage.from, passage.to, flow.value, flow.by_from, flow.by_to);
  }
  edge_outflow_ = edge_outflow;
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
  Vector pressures(potentials_.size());
  for (int node = 0; node < std::ssize(pressures); ++node) pressures[node] = pressure(node);
  Totals totals;
  for (const Point& point : net.points) {
    const double push = point.area * pressures[point.node];
    add_scaled(totals.force, side_ * push, point.gradients);
    totals.gross_force += std::abs(push);
  }
  totals.feed = outflows_[supply_node];
  totals.leakage = -outflows_[edge_node];
  totals.outflow = edge_outflow_;
  // The friction power is the integral of U (Couette shear stress + (h / 2) dp/ds), for the sliding speed U along s.
  LastAnswer<double> shears;
  const auto shear = [&](double gap, double sliding) { return fluid_->shear(gap, sliding); };
  for (const Patch& patch : net.patches) {
    const double sliding = motion_.speed * net.points[patch.point].radius;
    totals.area_over_gap += patch.area / (gaps_[patch.point] + patch.depth);
    totals.friction += patch.area * sliding * shears.at(gaps_[patch.point] + patch.depth, sliding, shear);
  }
  for (const Channel& channel : net.channels) {
    if (channel.sweep == 0) continue;
    totals.friction +=
        channel.sweep * motion_.speed * gap_in(channel) * (pressures[channel.to] - pressures[channel.from]);
  }
  return totals;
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
