#pragma once

#include <memory>

#include "film/film_set.h"
#include "oil/oil.h"

namespace whorl::film {

/// What every oil bearing does: it finds the oil's temperature from the friction and pumping losses, steps that in
/// time, and reports the oil's state. A type of bearing derives from it, and solves its films.
///
/// The inner state is the type's own, followed by the film's temperature if the viscosity depends on that. Without a
/// thermal lag, the viscosity would follow each vibration.
class OilBearing {
 public:
  virtual ~OilBearing() = default;

  void evaluate(const plugin::State& state, plugin::Response& response, const plugin::Host& host);
  void report(const plugin::State& state, const plugin::Host& host);
  void properties(WhorlProperties& properties) const;
  void steady_inner(plugin::State state, double* inner, const plugin::Host& host);
  void inner_rate(const plugin::State& state, double* rate, const plugin::Host& host);
  void try_step(plugin::State state, const double* known, double weight, double* inner, plugin::Response& response,
                const plugin::Host& host);
  void thermal(const plugin::State& state, WhorlThermalNode* const* nodes, double* conductances,
               const plugin::Host& host);

 protected:
  /// In time, the type's own states are `known` + `weight` times their rates, and the rates are to be found.
  struct Request {
    Motion motion;
    bool in_time = false;
    Vector known{};
    double weight = 0;
    std::optional<double> temperature{};  ///< set if a thermal analysis or a time step prescribes it

    bool operator==(const Request&) const = default;
  };

  static void declare_heat(plugin::Schema& schema);
  OilBearing(const plugin::Parameters& parameters, Surface surface, std::unique_ptr<Oil> oil);

  /// At the oil's present temperature. Throws Contact.
  virtual void solve_films(const Request& request) = 0;
  // These are for the last solution.
  [[nodiscard]] virtual const Totals& totals() const = 0;
  [[nodiscard]] virtual std::vector<const Film*> films() const = 0;
  virtual void respond(plugin::Response& response) = 0;
  virtual void report_own(const plugin::Host& host) = 0;
  [[nodiscard]] virtual size_t own_state_count() const { return 0; }
  /// Fills either of the two that is not null.
  virtual void give_own_states(double* /*values*/, double* /*rates*/) const {}

  /// Solves for the state, unless that was the last.
  void solve(const plugin::State& state, double weight = 0);
  [[nodiscard]] const Request& solved() const { return *solved_; }
  [[nodiscard]] const Surface& surface() const { return surface_; }
  [[nodiscard]] const Oil& oil() const { return *oil_; }
  /// For a film whose inertia is left out.
  void warn_of_inertia(const std::string& advice, const plugin::Host& host) const;

 private:
  /// The flow through the restrictors. Without any, it is the flow that the film pumps out over its edges.
  [[nodiscard]] double flow() const { return oil_->potentials.supply > 0 ? totals().feed : totals().outflow; }
  [[nodiscard]] double pumping_power() const { return oil_->potentials.supply * totals().feed; }
  [[nodiscard]] double heat() const { return totals().friction + pumping_power(); }
  /// The heat capacity rate of the oil flow, in W/K.
  [[nodiscard]] double cooling() const {
    return oil_->density * oil_->specific_heat * (std::max(flow(), 0.0) + cooling_flow_);
  }
  [[nodiscard]] double largest_rise() const { return ViscosityLaw::hottest - oil_->supply_temperature; }
  [[nodiscard]] double rise() const;
  [[nodiscard]] double aim(const plugin::State& state) const;
  void step_temperature(const plugin::State& state, double known, double weight, double& temperature);
  void solve_at(double temperature, const Request& request);
  void balance_energy(const Request& request);
  void report_pressures(const plugin::Host& host) const;
  void report_turbulence(const plugin::Host& host) const;
  void warn_of_heat(const plugin::State& state, const plugin::Host& host) const;

  Surface surface_;
  std::unique_ptr<Oil> oil_;
  double cooling_flow_;
  double thermal_lag_;
  std::optional<Request> solved_;
  double temperature_;
  // These give the next heat balance its first guess.
  double excess_slope_ = 1;
  std::optional<std::pair<double, double>> last_balance_;  ///< its speed and temperature
  Trend warming_;
};

}  // namespace whorl::film
