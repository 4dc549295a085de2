#include "film/gas_bearing.h"

#include <algorithm>

namespace whorl::film {

FilmSet& GasBearing::films_at(const plugin::State& state) {
  Motion motion = motion_of(state, gas_->surface);
  motion.velocity = {};
  if (solved_ == motion) return *current_;
  solved_.reset();
  const NetworkChoice choice = gas_->network_for(motion);
  const auto build = [&](int division) { return gas_->network(division, choice); };
  FilmSet& films = films_.try_emplace(choice, gas_->surface, *gas_, build).first->second;
  films.solve(motion);
  solved_ = motion;
  current_ = &films;
  return films;
}

void GasBearing::evaluate(const plugin::State& state, plugin::Response& response, const plugin::Host& /*host*/) {
  if (state.inner != nullptr) return moving().evaluate(state, response);
  FilmSet& films = films_at(state);
  films.respond(response);
  // Without an inner state the film has no history, so a velocity acts through the damping at zero frequency.
  for (int k = 0; k < 36; ++k) {
    if (state.velocity[k % 6] != 0) response.force[k / 6] -= films.damping().at(k) * state.velocity[k % 6];
  }
}

plugin::Impedance GasBearing::impedance(const plugin::State& state, std::complex<double> s,
                                        const plugin::Host& /*host*/) {
  return films_at(state).impedance(s);
}

void GasBearing::report(const plugin::State& state, const plugin::Host& host) {
  warn_of_growth(state, gas_->surface, host);
  FilmSet& films = films_at(state);
  host.output("mass_flow_kg_per_s", films.totals().feed);
  host.output("edge_flow_kg_per_s", films.totals().leakage);
  films.report(host, gas_->ambient_pressure);
  films.report_accuracy(host);
  gas_->report(films, *solved_, host);
  if (state.inner != nullptr) gas_->check_in_time(*solved_, host);
  warn_of_limits(*solved_, films, host);
}

void GasBearing::warn_of_limits(const Motion& motion, FilmSet& films, const plugin::Host& host) const {
  const Gas& gas = *gas_;
  // The Knudsen number is the mean free path, (mu / p) sqrt(pi R T / 2), divided by the gap. It is averaged over the
  // film with the pressure as weight. Slip flow customarily starts at 0.01.
  double knudsen = 0;
  double reynolds = 0;
  for (const Film* film : films.films()) {
    double rarefied_force = 0;
    double force = 0;
    for (int i = 0; i < std::ssize(film->network().points); ++i) {
      const Point& point = film->network().points[i];
      const double pressure = gas.ambient_pressure + film->pressure(point.node);
      const double free_path = gas.viscosity / pressure * std::sqrt(pi * gas.pressure_per_density / 2);
      rarefied_force += point.area * pressure * free_path / film->gap(i);
      force += point.area * pressure;
      reynolds = std::max(reynolds, pressure / gas.pressure_per_density * std::abs(motion.speed) * point.radius *
                                        film->gap(i) / gas.viscosity);
    }
    knudsen = std::max(knudsen, rarefied_force / force);
  }
  if (knudsen > 0.01) {
    host.warn("slip",
              "the mean free path of the gas is " + rounded(100 * knudsen) +
                  " % of the gap, so the gas slips at the walls; the model neglects slip and overestimates the load");
  }
  if (reynolds > 1000)
    host.warn("turbulence",
              "the film's Reynolds number reaches " + rounded(reynolds) + ", but the model assumes laminar flow");
  const double sound = std::sqrt(gas.heat_capacity_ratio * gas.pressure_per_density);
  if (std::abs(motion.speed) * gas.surface.outer_radius > 0.7 * sound) {
    host.warn("inertia", "above " + rounded(0.7 * sound / gas.surface.outer_radius * 30 / pi) +
                             " rpm the surface speed exceeds Mach 0.7, where the inertia and heating of the gas "
                             "matter; the model neglects both");
  }
  const bool is_fed = gas.supply_pressure > gas.ambient_pressure;
  const auto is_negative = [&](int i) { return films.damping().at(7 * i) < 0; };
  if (is_fed && std::ranges::any_of(gas.surface.motions(), is_negative)) {
    host.warn("hammer",
              "its damping at low frequency is negative, so pneumatic hammer is possible; a modal analysis of the "
              "rotor shows whether a vibration grows");
  }
}

void GasBearing::properties(WhorlProperties& properties) {
  gas_->surface.give_footprint(properties);
  properties.thermal_node_count = film_node_count;
  try {
    if (!inner_count_) inner_count_ = MovingSet::inner_count(*gas_);
  } catch (const std::exception&) {
    inner_count_ = 1;  // the grid is too large; this callback must not fail, so `steady_inner` reports it
  }
  properties.inner_count = *inner_count_;
}

MovingSet& GasBearing::moving() { return moving_ ? *moving_ : moving_.emplace(*gas_); }

void GasBearing::steady_inner(const plugin::State& state, double* inner, const plugin::Host& /*host*/) {
  moving().steady_inner(state, inner);
}

void GasBearing::inner_rate(const plugin::State& state, double* rate, const plugin::Host& /*host*/) {
  moving().inner_rate(state, rate);
}

void GasBearing::try_step(const plugin::State& state, const double* known, double weight, double* inner,
                          plugin::Response& response, const plugin::Host& /*host*/) {
  moving().try_step(state, known, weight, inner, response);
}

void GasBearing::finish_step(bool accepted) {
  if (moving_) moving_->finish_step(accepted);
}

void GasBearing::thermal(const plugin::State& state, WhorlThermalNode* const* nodes, double* conductances,
                         const plugin::Host& /*host*/) {
  const Totals& totals = films_at(state).totals();
  const double ratio = gas_->heat_capacity_ratio;
  const double specific_heat = ratio / (ratio - 1) * gas_->pressure_per_density / gas_->temperature;
  constexpr double prandtl_number = 0.71;  // of air, and within a few percent that of most gases
  describe_film_nodes(nodes, conductances,
                      {totals.friction, gas_->viscosity * specific_heat / prandtl_number * totals.area_over_gap,
                       std::max(totals.feed, 0.0) * specific_heat, gas_->temperature});
}

}  // namespace whorl::film
