#include "film/film_set.h"

#include <algorithm>
#include <cstddef>

#include "common/least_gap.h"
#include "film/fields.h"

namespace whorl::film {
namespace {

/// Entries below this fraction of the largest are set to zero, so that round-off does not couple motions that symmetry
/// keeps independent.
constexpr double round_off = 1e-10;
/// A larger `grid_error` gives a warning.
constexpr double largest_grid_error = 0.05;
/// In s. A damping c below this time multiplied by the stiffness k matters little: omega c < 0.1 k up to 5 kHz.
constexpr double shortest_time = 3e-6;

double gap_growth_of(const plugin::State& state) {
  return state.size > offsetof(WhorlState, gap_growth) ? state.gap_growth : 0;
}

}  // namespace

Motion unchecked_motion_of(const plugin::State& state, const Surface& surface) {
  Motion motion{state.speed};
  for (const int i : surface.motions()) {
    motion.displacement.at(i) = state.displacement[i];
    motion.velocity.at(i) = state.velocity[i];
  }
  if (surface.grows) motion.growth = gap_growth_of(state);
  return motion;
}

Motion motion_of(const plugin::State& state, const Surface& surface) {
  Motion motion = unchecked_motion_of(state, surface);
  if (surface.least_gap(motion.displacement) + motion.growth < touching * surface.clearance) throw plugin::Contact();
  return motion;
}

FilmSet::FilmSet(const Surface& surface, const Fluid& fluid, const std::function<Network(int)>& build) {
  for (const auto& [division, weight] : grid_levels) {
    const auto layout = std::make_shared<const Layout>(build(division * surface.refinement));
    for (const double side : surface.sides) parts_.push_back({Film(layout, fluid, side), weight});
  }
}

void FilmSet::solve(const Motion& motion) {
  motion_ = motion;
  totals_ = {};
  tangents_.reset();
  for (Part& part : parts_) {
    part.linear.reset();
    part.lag.reset();
    Motion own = motion;
    if (const long count = std::ssize(part.film.network().feeds); own.draws.size() > part.film.network().feeds.size())
      own.draws.assign(part.film.side() > 0 ? motion.draws.begin() : motion.draws.end() - count,
                       part.film.side() > 0 ? motion.draws.begin() + count : motion.draws.end());
    part.film.solve(own);
    totals_.add(part.weight, part.film.totals());
  }
  for (int i = 0; i < 6; ++i) {
    if (std::abs(totals_.force.at(i)) < 0.01 * round_off * totals_.gross_force * lever(i)) totals_.force.at(i) = 0;
  }
}

double FilmSet::largest_entry(const SixBySix& matrix) const {
  double largest = 0;
  for (int k = 0; k < 36; ++k) largest = std::max(largest, std::abs(matrix.at(k)) / (lever(k / 6) * lever(k % 6)));
  return largest;
}

/// Extrapolates stiffness and damping as (4 fine - coarse) / 3. The grid error is the largest entry of
/// (extrapolated - fine), relative to the largest entry of the extrapolated matrix.
const FilmSet::Tangents& FilmSet::tangents() {
  if (tangents_) return *tangents_;
  Tangents sum;
  Tangents correction;
  for (Part& part : parts_) {
    const LinearFilm& linear = part.linear.emplace(part.film.linearise());

    add_scaled(sum.stiffness, part.weight, linear.stiffness);
    add_scaled(sum.damping, part.weight, linear.damping);
    add_scaled(sum.mass, part.weight, linear.mass);
    add_scaled(sum.inertial_damping, part.weight, linear.inertial_damping);
    add_scaled(correction.stiffness, part.beyond_fine(), linear.stiffness);
    add_scaled(correction.damping, part.beyond_fine(), linear.damping);
  }
  // Stiffness or damping may pass through zero, so the scale for its relative error has a lower bound.
  const double stiffness =
      std::max(largest_entry(sum.stiffness), 0.05 * totals_.gross_force / surface().widest_gap(motion_.displacement));
  const double damping = std::max(largest_entry(sum.damping), shortest_time * stiffness);
  for (const auto& [member, size] : {std::pair{&Tangents::stiffness, stiffness}, {&Tangents::damping, damping}}) {
    if (size > 0) sum.grid_error = std::max(sum.grid_error, largest_entry(correction.*member) / size);
  }
  for (const auto& [member, size] : {std::pair{&Tangents::stiffness, stiffness},
                                     {&Tangents::damping, damping},
                                     {&Tangents::mass, largest_entry(sum.mass)},
                                     {&Tangents::inertial_damping, damping}}) {
    for (int k = 0; k < 36; ++k) {
      if (std::abs((sum.*member).at(k)) < round_off * size * lever(k / 6) * lever(k % 6)) (sum.*member).at(k) = 0;
    }
  }
  // The boundary of a cavity does not converge smoothly. The error is then taken as the whole difference between the
  // two grids, instead of a third of it.
  if (std::ranges::any_of(parts_, [](const Part& part) { return part.film.has_cavity(); }))
    sum.grid_error /= fine_weight - 1;
  return tangents_.emplace(sum);
}

void FilmSet::respond(plugin::Response& response) {
  std::ranges::copy(totals_.force, response.force);
  common::give_least_gap(response, surface().least_gap(motion_.displacement) + motion_.growth);
  if (response.wanted == 0) return;
  std::ranges::copy(tangents().stiffness, response.stiffness);
  std::ranges::copy(tangents().damping, response.damping);
}

plugin::Impedance FilmSet::impedance(std::complex<double> s) {
  const Tangents& slow = tangents();
  plugin::Impedance z{};
  for (size_t i = 0; i < parts_.size(); ++i) {
    Part& part = parts_[i];
    // Without displacement the two opposed pads are mirror images, so the second reuses the model of the first.
    const bool mirrors_last = surface().sides.size() == 2 && i % 2 == 1 && motion_.displacement == Six{};
    if (!part.lag) part.lag = mirrors_last ? *parts_[i - 1].lag : Lag(*part.linear);
    part.lag->add_to(z, part.weight, s);
  }
  for (size_t k = 0; k < z.size(); ++k) {
    const bool coupled = slow.stiffness[k] != 0 || slow.damping[k] != 0;
    z[k] = coupled ? z[k] + slow.stiffness[k] : 0;
  }
  return z;
}

double FilmSet::grid_error_at(double frequency) {
  const plugin::Impedance z = impedance({0, frequency});
  plugin::Impedance correction{};
  for (const Part& part : parts_) part.lag->add_to(correction, part.beyond_fine(), {0, frequency});
  const auto largest_damping = [&](const plugin::Impedance& impedance) {
    SixBySix damping{};
    std::ranges::transform(impedance, damping.begin(), [](std::complex<double> entry) { return entry.imag(); });
    return largest_entry(damping);
  };
  return largest_damping(correction) / largest_damping(z);
}

std::vector<const Film*> FilmSet::films() const {
  std::vector<const Film*> fine;
  for (const Part& part : parts_) {
    if (part.is_fine()) fine.push_back(&part.film);
  }
  return fine;
}

Vector FilmSet::feed_pressures(double ambient) const {
  const size_t per_pad = parts_.front().film.network().feeds.size();
  const size_t pads = surface().sides.size();
  Vector pressures(pads * per_pad, ambient);
  for (size_t i = 0; i < parts_.size(); ++i) {
    const Film& film = parts_[i].film;
    for (size_t k = 0; k < per_pad; ++k)
      pressures[i % pads * per_pad + k] += parts_[i].weight * film.pressure(film.network().feeds[k]);
  }
  return pressures;
}

void FilmSet::report(const plugin::Host& host, double ambient) const {
  report_position(surface(), motion_, totals_, surface().least_gap(motion_.displacement) + motion_.growth, host);
  for (const Film* film : films()) report_fields(*film, ambient, host);
}

void FilmSet::report_accuracy(const plugin::Host& host) {
  double error = grid_error();
  // Above a cell Peclet number of 2, a gas film carries pressure waves around the axis, and a vibration excites them.
  // So also check the damping at the synchronous frequency.
  if (std::ranges::any_of(films(), [](const Film* film) { return film->peclet_number() > 2; }))
    error = std::max(error, grid_error_at(std::abs(motion_.speed)));
  report_grid_error(error, host);
}

void report_position(const Surface& surface, const Motion& motion, const Totals& totals, double least_gap,
                     const plugin::Host& host) {
  const Six& force = totals.force;
  const Six& q = motion.displacement;
  host.output("load_n", std::hypot(force[0], force[1], force[2]));
  host.output("minimum_gap_m", least_gap);
  host.output("friction_power_w", totals.friction);
  if (surface.is_journal) {
    host.output("running_clearance_m", surface.clearance + motion.growth);
    host.output("eccentricity_ratio", std::hypot(q[0], q[1]) / (surface.clearance + motion.growth));
    // The attitude angle runs from the load, which opposes the film's force, to the displacement. It is positive in the
    // direction of rotation.
    const double across = (force[1] * q[0] - force[0] * q[1]) * (motion.speed < 0 ? -1 : 1);
    const double along = -(force[0] * q[0] + force[1] * q[1]);
    host.output("attitude_angle_deg", across == 0 && along == 0 ? 0 : std::atan2(across, along) * 180 / pi);
  }
}

void report_grid_error(double error, const plugin::Host& host) {
  host.output("grid_error", error);
  if (error > largest_grid_error) {
    host.warn("grid", "the film's grid is too coarse for this state, and its coefficients may be in error by " +
                          rounded(100 * error) + " %; raise grid_refinement");
  }
}

void warn_of_growth(const plugin::State& state, const Surface& surface, const plugin::Host& host) {
  const double share = gap_growth_of(state) / surface.clearance;
  if (!surface.is_journal || surface.grows || std::abs(share) <= 0.05) return;
  host.warn("growth", "at " + rounded(std::abs(state.speed) * 30 / pi) + " rpm, the growth of its seats " +
                          (share <= -1 ? "closes its gap"
                                       : (share < 0 ? "narrows" : "widens") + std::string(" its gap by ") +
                                             rounded(100 * std::abs(share)) + " %") +
                          ", which the results leave out; give growth = true");
}

/// In Couette flow between two walls, each wall gets half of the heat, and conduction across the film adds to that.
void describe_film_nodes(WhorlThermalNode* const* nodes, double* conductances, const FilmHeat& film) {
  for (const int wall : {0, 1}) {
    WhorlThermalNode& node = *nodes[wall];
    std::snprintf(node.name, sizeof(node.name), wall == 0 ? "film" : "wall");
    node.touches = wall == 0 ? WHORL_TOUCHES_BODY : WHORL_TOUCHES_OTHER_END;
    node.contact_conductance = std::numeric_limits<double>::infinity();
    node.heat = film.heat / 2;
    node.coolant_conductance = film.capacity_rate / 2;
    node.coolant_temperature = film.supply_temperature;
    conductances[3 * wall] = 0;
    conductances[1 + wall] = film.conductance;
  }
}

}  // namespace whorl::film
