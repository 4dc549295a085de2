#include "oil/oil_bearing.h"

#include <algorithm>

namespace whorl::film {
namespace {

bool has_temperature(const plugin::State& state) {
  return state.temperatures != nullptr && state.temperature_count > 0;
}

/// Of the two walls.
double mean_temperature(const plugin::State& state) {
  return (state.temperatures[0] + state.temperatures[state.temperature_count - 1]) / 2;
}

}  // namespace

void OilBearing::declare_heat(plugin::Schema& schema) {
  schema
      .number("cooling_flow", "m^3/s",
              "Flow of cooling oil that carries heat from the bearing, in addition to the flow through the film.")
      .defaults_to("0")
      .at_least(0);
  schema
      .number("thermal_lag", "s",
              "Time constant with which the film's temperature follows its heat balance in a transient analysis.")
      .defaults_to("0.1 s")
      .above(0);
}

OilBearing::OilBearing(const plugin::Parameters& parameters, Surface surface, std::unique_ptr<Oil> oil)
    : surface_(std::move(surface)),
      oil_(std::move(oil)),
      cooling_flow_(parameters.number("cooling_flow")),
      thermal_lag_(parameters.number("thermal_lag")),
      temperature_(oil_->supply_temperature) {}

void OilBearing::evaluate(const plugin::State& state, plugin::Response& response, const plugin::Host& /*host*/) {
  solve(state);
  respond(response);
}

void OilBearing::report(const plugin::State& state, const plugin::Host& host) {
  solve(state);
  host.output("flow_m3_per_s", flow());
  host.output("edge_flow_m3_per_s", totals().leakage);
  report_own(host);
  host.output("temperature_rise_k", rise());
  host.output("film_temperature_k", temperature_);
  host.output("viscosity_pa_s", oil_->viscosity());
  report_pressures(host);
  report_turbulence(host);
  warn_of_heat(state, host);
  warn_of_growth(state, surface_, host);
}

void OilBearing::properties(WhorlProperties& properties) const {
  surface_.give_footprint(properties);
  properties.thermal_node_count = film_node_count;
  properties.inner_count = own_state_count() + (oil_->law.is_constant() ? 0 : 1);
}

void OilBearing::steady_inner(plugin::State state, double* inner, const plugin::Host& /*host*/) {
  state.inner = nullptr;
  solve(state);
  give_own_states(inner, nullptr);
  if (!oil_->law.is_constant()) inner[own_state_count()] = temperature_;
}

void OilBearing::inner_rate(const plugin::State& state, double* rate, const plugin::Host& /*host*/) {
  const size_t own = own_state_count();
  if (own == 0 && oil_->law.is_constant()) return;
  solve(state);
  give_own_states(nullptr, rate);
  if (!oil_->law.is_constant()) rate[own] = state.inner == nullptr ? 0 : (aim(state) - state.inner[own]) / thermal_lag_;
}

void OilBearing::try_step(plugin::State state, const double* known, double weight, double* inner,
                          plugin::Response& response, const plugin::Host& /*host*/) {
  const size_t own = own_state_count();
  std::copy_n(known, own, inner);
  state.inner = inner;
  if (!oil_->law.is_constant()) step_temperature(state, known[own], weight, inner[own]);
  solve(state, weight);
  give_own_states(inner, nullptr);
  respond(response);
}

void OilBearing::thermal(const plugin::State& state, WhorlThermalNode* const* nodes, double* conductances,
                         const plugin::Host& /*host*/) {
  solve(state);
  const double conductivity = oil_->is_water() ? 0.6 : 0.13;  // W/(m K)
  describe_film_nodes(nodes, conductances,
                      {heat(), conductivity * totals().area_over_gap, cooling(), oil_->supply_temperature});
}

/// The oil's temperature rise, in K, if it carries away all the heat. It is limited to the range of the viscosity laws.
double OilBearing::rise() const {
  if (heat() <= 0) return 0;
  return heat() < cooling() * largest_rise() ? heat() / cooling() : largest_rise();
}

/// The temperature, in K, towards which the solved film tends: that of the thermal nodes if given, or else that of the
/// heat balance.
double OilBearing::aim(const plugin::State& state) const {
  return has_temperature(state) ? mean_temperature(state) : oil_->supply_temperature + rise();
}

/// Solves one implicit step of dT/dt = (aim - T) / thermal_lag by the secant method:
///   T = known + share (aim(T) - known),   share = weight / (weight + thermal_lag).
/// `temperature` must be the last of `state.inner`.
void OilBearing::step_temperature(const plugin::State& state, double known, double weight, double& temperature) {
  const double share = weight / (weight + thermal_lag_);
  constexpr double tolerance = 3e-7;  // K, which changes the viscosity by about 1e-8
  double last_excess = 0;
  double step = 0;
  for (int iteration = 0; iteration < 60; ++iteration) {
    solve(state, weight);
    const double excess = temperature - std::lerp(known, aim(state), share);
    if (std::abs(excess) < tolerance) return;
    step = -excess / (iteration == 0 ? 1 : std::max((excess - last_excess) / step, 0.5));
    temperature += step;
    last_excess = excess;
  }
  throw std::runtime_error("the oil's temperature did not converge in a time step; a shorter step may help");
}

void OilBearing::solve(const plugin::State& state, double weight) {
  const size_t own = own_state_count();
  Request request{unchecked_motion_of(state, surface_), state.inner != nullptr};
  if (request.in_time && own > 0) {
    request.known.assign(state.inner, state.inner + own);
    request.weight = weight;
  }
  if ((has_temperature(state) || request.in_time) && !oil_->law.is_constant())
    request.temperature = std::clamp(has_temperature(state) ? mean_temperature(state) : state.inner[own],
                                     ViscosityLaw::coldest, ViscosityLaw::hottest);
  if (solved_ == request) return;
  solved_.reset();
  if (request.temperature || oil_->law.is_constant())
    solve_at(request.temperature.value_or(oil_->supply_temperature), request);
  else
    balance_energy(request);
  solved_ = request;
}

void OilBearing::solve_at(double temperature, const Request& request) {
  temperature_ = temperature;
  oil_->set_temperature(temperature);
  solve_films(request);
}

/// Solves the heat balance T = supply temperature + rise(T) by the secant method, with bisection whenever a step
/// leaves the bracket. The first guess is extrapolated from the previous speeds.
void OilBearing::balance_energy(const Request& request) {
  constexpr double tolerance = 1e-6;  // K
  double low = oil_->supply_temperature;
  double high = ViscosityLaw::hottest;
  const double speed = request.motion.speed;
  double trial = temperature_;
  if (last_balance_ && last_balance_->first != speed) {
    warming_.add(last_balance_->first, {last_balance_->second});
    if (const Vector guess = warming_.at(speed); !guess.empty()) trial = guess[0];
  }
  trial = std::clamp(trial, low, high);
  double last_excess = 0;
  for (int iteration = 0; iteration < 60; ++iteration) {
    const double step = trial - temperature_;
    solve_at(trial, request);
    const double outlet = oil_->supply_temperature + rise();
    const double excess = trial - outlet;
    if (std::abs(excess) < tolerance) {
      last_balance_ = {speed, trial - excess / excess_slope_};
      return;
    }
    (excess > 0 ? high : low) = trial;
    if (iteration > 0) excess_slope_ = std::clamp((excess - last_excess) / step, 0.5, 50.0);
    last_excess = excess;
    trial -= excess / excess_slope_;
    if (trial < low || trial > high) trial = (low + high) / 2;
  }
  throw std::runtime_error("the oil's energy balance did not converge");
}

void OilBearing::report_pressures(const plugin::Host& host) const {
  double least = 0;
  double largest = 0;
  double cavitated_area = 0;
  double area = 0;
  for (const Film* film : films()) {
    for (const Point& point : film->network().points) {
      least = std::min(least, film->pressure(point.node));
      largest = std::max(largest, film->pressure(point.node));
      cavitated_area += film->is_cavitated(point.node) ? point.area : 0;
      area += point.area;
    }
  }
  host.output("minimum_pressure_pa", oil_->ambient_pressure + least);
  host.output("maximum_pressure_pa", oil_->ambient_pressure + largest);
  host.output("cavitated_share", cavitated_area / area);
  if (oil_->ambient_pressure + least < -1) {
    host.warn("tension", "the film reaches a negative absolute pressure of " +
                             rounded(1e-6 * (oil_->ambient_pressure + least)) +
                             " MPa, which oil cannot sustain; set cavitation = \"reynolds\"");
  }
  if (largest > 3e7) {
    host.warn("pressure",
              "the film's pressure reaches " + rounded(1e-6 * largest) +
                  " MPa, which deforms the surfaces and raises the oil's viscosity; the model neglects both");
  }
  if (oil_->potentials.cavitation == 0 && largest < 1e-3 && cavitated_area == 0) {
    host.warn("unloaded",
              "the film carries no pressure, so its coefficients are those of a full film; any small motion makes "
              "part of the film cavitate, which roughly halves them");
  }
}

void OilBearing::report_turbulence(const plugin::Host& host) const {
  const double sliding = solved_->motion.speed * surface_.outer_radius;
  host.output("reynolds_number", oil_->reynolds_number(surface_.clearance, sliding));
  if (oil_->may_be_turbulent) return;
  double widest = 0;
  for (const Film* film : films()) {
    for (const Patch& patch : film->network().patches) widest = std::max(widest, film->gap(patch.point) + patch.depth);
  }
  if (const double largest = oil_->reynolds_number(widest, sliding); largest > Oil::laminar_limit)
    host.warn("turbulence", "the film's Reynolds number reaches " + rounded(largest) + ", but turbulence is off");
}

/// In synchronous motion, inertia adds a force of about a tenth of the squeeze Reynolds number, rho Omega c^2 / mu,
/// times the damping force.
void OilBearing::warn_of_inertia(const std::string& advice, const plugin::Host& host) const {
  const double speed = solved_->motion.speed;
  if (oil_->reynolds_number(surface_.clearance, speed * surface_.clearance) <= 1) return;
  host.warn("inertia", "at " + rounded(std::abs(speed) * 30 / pi) +
                           " rpm and above, the oil's inertia adds more than 10 % to the damping force; " + advice);
}

void OilBearing::warn_of_heat(const plugin::State& state, const plugin::Host& host) const {
  const double celsius = temperature_ - 273.15;
  const bool overheats = rise() == largest_rise() && (oil_->law.is_constant() || !has_temperature(state));
  if (oil_->law.is_constant() && rise() > 10) {
    host.warn("warming", "the oil warms by " + rounded(rise()) + (overheats ? " K or more" : " K") +
                             ", but its viscosity is constant; give a viscosity that depends on the temperature");
  } else if (overheats) {
    host.danger("overheating",
                "too little oil flows to carry away the heat; the model limits the oil's temperature to 250 degC, and "
                "results at that limit cannot be trusted; see cooling_flow");
  } else if (oil_->is_water() && celsius > 95) {
    host.danger("boiling", "the water runs at " + rounded(celsius) +
                               " degC, and would boil at the film's edges; try more flow or a larger clearance");
  } else if (celsius > 120) {
    host.warn("hot", "the oil runs at " + rounded(celsius) +
                         " degC, where mineral oil ages fast; try more flow, a thinner oil or a larger clearance");
  }
}

}  // namespace whorl::film
