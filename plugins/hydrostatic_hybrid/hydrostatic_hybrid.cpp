// An oil bearing that is hydrostatic, hydrodynamic or both. Its friction and pumping losses set the oil's temperature.
#include <algorithm>

#include "film/film_set.h"
#include "oil.h"
#include "recesses.h"

namespace whorl::film {
namespace {

class HydrostaticHybrid {
 public:
  static void declare(plugin::Schema& schema) {
    Surface::declare(schema);
    Recesses::declare(schema);
    Oil::declare(schema);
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

  explicit HydrostaticHybrid(const plugin::Parameters& parameters)
      : surface_(parameters),
        oil_(parameters),
        recesses_(parameters, surface_, oil_.is_fed()),
        cooling_flow_(parameters.number("cooling_flow")),
        thermal_lag_(parameters.number("thermal_lag")),
        temperature_(oil_.supply_temperature) {
    if (!surface_.is_journal && !oil_.is_fed())
      parameters.warn("a flat thrust pad without a feed carries no steady load unless it is tilted");
  }

  void evaluate(const plugin::State& state, plugin::Response& response, const plugin::Host& /*host*/) {
    solve(state);
    // An equilibrium search or a time step needs only the derivatives of the force that it is given, so it uses the
    // same grid as the force.
    const bool is_search =
        (response.wanted & WHORL_WANT_DAMPING) == 0 || state.inner != nullptr || solved_->motion.velocity != Six{};
    (is_search ? *films_ : films_for_coefficients()).respond(response);
    std::ranges::copy(films_->totals().force, response.force);
  }

  void report(const plugin::State& state, const plugin::Host& host) {
    solve(state);
    host.output("flow_m3_per_s", flow());
    host.output("edge_flow_m3_per_s", films_->totals().leakage);
    host.output("recess_pressures_pa", films_->feed_pressures(oil_.ambient_pressure));
    films_->report(host, oil_.ambient_pressure);
    films_for_coefficients().report_accuracy(host);
    host.output("pumping_power_w", pumping_power());
    host.output("temperature_rise_k", rise());
    host.output("film_temperature_k", temperature_);
    host.output("viscosity_pa_s", oil_.viscosity());
    report_pressures(host);
    report_regime(state.speed, host);
    warn_of_heat(state, host);
    warn_of_growth(state, surface_, host);
  }

  void properties(WhorlProperties& properties) const {
    surface_.give_footprint(properties);
    properties.thermal_node_count = film_node_count;
    properties.inner_count = oil_.law.is_constant() ? 0 : 1;
  }

  // The inner state is the film's temperature, in K. Without the thermal lag, the viscosity would follow each
  // vibration.
  void steady_inner(plugin::State state, double* inner, const plugin::Host& /*host*/) {
    state.inner = nullptr;
    solve(state);
    if (!oil_.law.is_constant()) *inner = temperature_;
  }

  void inner_rate(const plugin::State& state, double* rate, const plugin::Host& /*host*/) {
    if (oil_.law.is_constant()) return;
    solve(state);
    *rate = state.inner == nullptr ? 0 : (aim(state) - *state.inner) / thermal_lag_;
  }

  void try_step(plugin::State state, const double* known, double weight, double* inner, plugin::Response& response,
                const plugin::Host& host) {
    state.inner = inner;
    if (!oil_.law.is_constant()) step_temperature(state, *known, weight / (weight + thermal_lag_), *inner);
    evaluate(state, response, host);
  }

  void finish_step(bool /*accepted*/) {}

  void thermal(const plugin::State& state, WhorlThermalNode* const* nodes, double* conductances,
               const plugin::Host& /*host*/) {
    solve(state);
    // In W/(m K). Only water and its mixtures have so large a specific heat.
    const double conductivity = oil_.specific_heat > 3000 ? 0.6 : 0.13;
    describe_film_nodes(nodes, conductances,
                        {heat(), conductivity * films_->totals().area_over_gap, cooling(), oil_.supply_temperature});
  }

 private:
  struct Request {
    Motion motion;
    std::optional<double> temperature;  ///< set if a thermal analysis or a time step prescribes it

    bool operator==(const Request&) const = default;
  };

  /// The flow through the restrictors. Without restrictors, it is the flow that the film pumps out over its edges.
  [[nodiscard]] double flow() const { return oil_.is_fed() ? films_->totals().feed : films_->totals().outflow; }
  [[nodiscard]] double pumping_power() const { return oil_.potentials.supply * films_->totals().feed; }
  [[nodiscard]] double heat() const { return films_->totals().friction + pumping_power(); }
  /// The heat capacity rate of the oil flow, in W/K.
  [[nodiscard]] double cooling() const {
    return oil_.density * oil_.specific_heat * (std::max(flow(), 0.0) + cooling_flow_);
  }
  [[nodiscard]] double largest_rise() const { return ViscosityLaw::hottest - oil_.supply_temperature; }
  /// The oil's temperature rise, in K, if it carries away all the heat. It is limited to the range of the viscosity
  /// laws.
  [[nodiscard]] double rise() const {
    if (heat() <= 0) return 0;
    return heat() < cooling() * largest_rise() ? heat() / cooling() : largest_rise();
  }

  static bool has_temperature(const plugin::State& state) {
    return state.temperatures != nullptr && state.temperature_count > 0;
  }
  /// Of the two walls.
  static double mean_temperature(const plugin::State& state) {
    return (state.temperatures[0] + state.temperatures[state.temperature_count - 1]) / 2;
  }
  /// The temperature, in K, towards which the solved film tends: that of the thermal node if given, or else that of the
  /// heat balance.
  [[nodiscard]] double aim(const plugin::State& state) const {
    return has_temperature(state) ? mean_temperature(state) : oil_.supply_temperature + rise();
  }

  /// Solves one implicit step of dT/dt = (aim - T) / thermal_lag by the secant method:
  ///   T = known + share (aim(T) - known),   share = weight / (weight + thermal_lag).
  /// `temperature` must be the variable that `state.inner` points to.
  void step_temperature(const plugin::State& state, double known, double share, double& temperature) {
    constexpr double tolerance = 3e-7;  // K, which changes the viscosity by about 1e-8
    double last_excess = 0;
    double step = 0;
    for (int iteration = 0; iteration < 60; ++iteration) {
      solve(state);
      const double excess = temperature - std::lerp(known, aim(state), share);
      if (std::abs(excess) < tolerance) return;
      step = -excess / (iteration == 0 ? 1 : std::max((excess - last_excess) / step, 0.5));
      temperature += step;
      last_excess = excess;
    }
    throw std::runtime_error("the oil's temperature did not converge in a time step; a shorter step may help");
  }

  void solve(const plugin::State& state) {
    Request request{motion_of(state, surface_), std::nullopt};
    if ((has_temperature(state) || state.inner != nullptr) && !oil_.law.is_constant())
      request.temperature = std::clamp(has_temperature(state) ? mean_temperature(state) : *state.inner,
                                       ViscosityLaw::coldest, ViscosityLaw::hottest);
    if (solved_ == request) return;
    solved_.reset();
    finer_is_solved_ = false;
    if (!films_) films_.emplace(surface_, oil_, [&](int division) { return recesses_.network(division); });
    if (request.temperature || oil_.law.is_constant())
      solve_at(request.temperature.value_or(oil_.supply_temperature), request.motion);
    else
      balance_energy(request.motion);
    solved_ = request;
  }

  /// The films that give stiffness and damping. A small cavity affects these far more than the force. If their error on
  /// the default grid reaches 2 %, they come from a grid twice as fine. The force always comes from the default grid,
  /// so that it does not jump.
  FilmSet& films_for_coefficients() {
    if (surface_.refinement > 1 || films_->grid_error() < 0.02) return *films_;
    if (!finer_) finer_.emplace(surface_, oil_, [&](int division) { return recesses_.network(2 * division); });
    if (!finer_is_solved_) finer_->solve(solved_->motion);
    finer_is_solved_ = true;
    return *finer_;
  }

  void solve_at(double temperature, const Motion& motion) {
    temperature_ = temperature;
    oil_.set_temperature(temperature);
    films_->solve(motion);
  }

  /// Solves the heat balance T = supply temperature + rise(T) by the secant method, with bisection whenever a step
  /// leaves the bracket. The first guess is extrapolated from the previous speed.
  void balance_energy(const Motion& motion) {
    constexpr double tolerance = 1e-6;  // K
    double low = oil_.supply_temperature;
    double high = ViscosityLaw::hottest;
    const double speed_step = motion.speed - last_speed_;
    const double start = temperature_;
    double trial = std::clamp(start + warming_rate_ * speed_step, low, high);
    double last_excess = 0;
    for (int iteration = 0; iteration < 60; ++iteration) {
      const double step = trial - temperature_;
      solve_at(trial, motion);
      const double outlet = oil_.supply_temperature + rise();
      const double excess = trial - outlet;
      if (std::abs(excess) < tolerance) {
        if (speed_step != 0) warming_rate_ = std::clamp((trial - start) / speed_step, -1.0, 1.0);
        last_speed_ = motion.speed;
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

  void report_pressures(const plugin::Host& host) const {
    double least = 0;
    double largest = 0;
    double cavitated_area = 0;
    double area = 0;
    for (const Film* film : films_->films()) {
      for (const Point& point : film->network().points) {
        least = std::min(least, film->pressure(point.node));
        largest = std::max(largest, film->pressure(point.node));
        cavitated_area += film->is_cavitated(point.node) ? point.area : 0;
        area += point.area;
      }
    }
    host.output("minimum_pressure_pa", oil_.ambient_pressure + least);
    host.output("maximum_pressure_pa", oil_.ambient_pressure + largest);
    host.output("cavitated_share", cavitated_area / area);
    if (oil_.ambient_pressure + least < -1) {
      host.warn("tension", "the film reaches a negative absolute pressure of " +
                               rounded(1e-6 * (oil_.ambient_pressure + least)) +
                               " MPa, which oil cannot sustain; set cavitation = \"reynolds\"");
    }
    if (largest > 3e7) {
      host.warn("pressure",
                "the film's pressure reaches " + rounded(1e-6 * largest) +
                    " MPa, which deforms the surfaces and raises the oil's viscosity; the model neglects both");
    }
    if (oil_.potentials.cavitation == 0 && largest < 1e-3 && cavitated_area == 0) {
      host.warn("unloaded",
                "the film carries no pressure, so its coefficients are those of a full film; any small motion makes "
                "part of the film cavitate, which roughly halves them");
    }
  }

  void report_regime(double speed, const plugin::Host& host) const {
    const double sliding = speed * surface_.outer_radius;
    const double gap = surface_.widest_gap(solved_->motion.displacement);
    host.output("reynolds_number", oil_.reynolds_number(surface_.clearance, sliding));
    const double depth = recesses_.is_shallow() ? recesses_.depth() : 0;
    if (depth > 0) host.output("recess_reynolds_number", oil_.reynolds_number(surface_.clearance + depth, sliding));
    if (const double largest = oil_.reynolds_number(gap + depth, sliding);
        !oil_.may_be_turbulent && largest > Oil::laminar_limit)
      host.warn("turbulence", "the film's Reynolds number reaches " + rounded(largest) + ", but turbulence is off");
    // In synchronous motion, the oil's inertia adds a force of about a tenth of the squeeze Reynolds number, rho Omega
    // c^2 / mu, times the damping force.
    if (oil_.reynolds_number(surface_.clearance, speed * surface_.clearance) > 1) {
      host.warn(
          "inertia",
          "at " + rounded(std::abs(speed) * 30 / pi) +
              " rpm and above, the oil's inertia adds more than 10 % to the damping force; the model neglects inertia");
    }
    for (const double pressure : films_->feed_pressures(0)) {
      if (const double reynolds = oil_.capillary_reynolds_number(pressure); reynolds > 2000)
        host.warn("capillary",
                  "a capillary's Reynolds number is " + rounded(reynolds) + ", but the model assumes laminar flow");
    }
  }

  void warn_of_heat(const plugin::State& state, const plugin::Host& host) const {
    const double celsius = temperature_ - 273.15;
    const bool overheats = rise() == largest_rise() && (oil_.law.is_constant() || !has_temperature(state));
    if (oil_.law.is_constant() && rise() > 10) {
      host.warn("warming", "the oil warms by " + rounded(rise()) + (overheats ? " K or more" : " K") +
                               ", but its viscosity is constant; give a viscosity that depends on the temperature");
    } else if (overheats) {
      host.danger(
          "overheating",
          "too little oil flows to carry away the heat; the model limits the oil's temperature to 250 degC, and "
          "results at that limit cannot be trusted; see cooling_flow");
    } else if (celsius > 120) {
      host.warn("hot", "the oil runs at " + rounded(celsius) +
                           " degC, where mineral oil ages fast; try more flow, a thinner oil or a larger clearance");
    }
  }

  Surface surface_;
  Oil oil_;
  Recesses recesses_;
  double cooling_flow_;
  double thermal_lag_;
  std::optional<FilmSet> films_;
  std::optional<FilmSet> finer_;
  bool finer_is_solved_ = false;
  std::optional<Request> solved_;
  double temperature_;
  // These three values from the last heat balance give the next one its first guess.
  double excess_slope_ = 1;
  double last_speed_ = 0;
  double warming_rate_ = 0;  ///< K per rad/s
};

}  // namespace
}  // namespace whorl::film

WHORL_EXPORT_BEARING(whorl::film::HydrostaticHybrid, "hydrostatic_hybrid",
                     "An oil journal bearing or thrust pad, with fed recesses, with grooves or plain.")
