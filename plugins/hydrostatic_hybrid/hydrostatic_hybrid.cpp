// An oil bearing that is hydrostatic, hydrodynamic or both. If the oil in its recesses is compressible, their gauge
// pressures are its inner states.
#include <algorithm>

#include "common/properties.h"
#include "fed_oil.h"
#include "oil/oil_bearing.h"
#include "recess_lag.h"
#include "recesses.h"

namespace whorl::film {
namespace {

class HydrostaticHybrid final : public OilBearing {
 public:
  static void declare(plugin::Schema& schema) {
    Surface::declare(schema);
    Recesses::declare(schema);
    FedOil::declare(schema);
    declare_heat(schema);
  }

  explicit HydrostaticHybrid(const plugin::Parameters& parameters)
      : OilBearing{parameters, Surface(parameters), std::make_unique<FedOil>(parameters)},
        recesses_(parameters, surface(), fed_oil().is_fed()) {
    if (!surface().is_journal && !fed_oil().is_fed())
      parameters.warn("a flat thrust pad without a feed carries no steady load unless it is tilted");
  }

  void properties(WhorlProperties& properties) const {
    OilBearing::properties(properties);
    if (common::has_later_properties(properties)) properties.has_constant_coefficients = is_compressible() ? 0 : 1;
  }

  plugin::Impedance impedance(const plugin::State& state, std::complex<double> s, const plugin::Host& /*host*/) {
    solve(state);
    const FilmSet::Tangents& own = films_for_coefficients().tangents();
    const RecessLag::Change change =
        is_compressible() && s != 0.0 ? lag().change_for(1.0 / (s * recesses_.capacity())) : RecessLag::Change();
    plugin::Impedance z{};
    for (size_t k = 0; k < z.size(); ++k) {
      if (own.stiffness[k] != 0 || own.damping[k] != 0) z[k] = change.stiffness[k] + s * change.damping[k];
      z[k] += own.stiffness[k] + s * (own.damping[k] + own.inertial_damping[k] + s * own.mass[k]);
    }
    return z;
  }

 private:
  [[nodiscard]] const FedOil& fed_oil() const { return static_cast<const FedOil&>(oil()); }
  [[nodiscard]] bool is_compressible() const { return recesses_.capacity() > 0; }
  [[nodiscard]] const Totals& totals() const override { return films_->totals(); }
  [[nodiscard]] std::vector<const Film*> films() const override { return films_->films(); }
  [[nodiscard]] size_t own_state_count() const override {
    return is_compressible() ? recesses_.count() * surface().sides.size() : 0;
  }

  void give_own_states(double* values, double* rates) const override {
    const Vector pressures = films_->feed_pressures(0);
    for (size_t k = 0; k < own_state_count(); ++k) {
      if (values != nullptr) values[k] = pressures[k];
      if (rates != nullptr) rates[k] = draws_.empty() ? 0 : draws_[k] / recesses_.capacity();
    }
  }

  RecessLag& lag() { return lag_ ? *lag_ : lag_.emplace(*films_); }

  void solve_films(const Request& request) override {
    Motion motion = request.motion;
    if (surface().least_gap(motion.displacement) + motion.growth < touching * surface().clearance)
      throw plugin::Contact();
    if (!films_)
      films_.emplace(surface(), oil(), [&](int division) { return recesses_.network(division, fed_oil().rim_loss); });
    finer_is_solved_ = false;
    draws_.resize(request.known.size());
    // Newton's method for the flows that the recesses store, from those of the last solution.
    const double stiffness = request.known.empty() ? 0 : request.weight / recesses_.capacity();
    for (int iteration = 0; iteration < 50; ++iteration) {
      motion.draws = draws_;
      lag_.reset();
      films_->solve(motion);
      if (draws_.empty()) return;
      Vector excess = films_->feed_pressures(0);
      for (size_t k = 0; k < excess.size(); ++k)
        excess[k] -= std::max(request.known[k] + stiffness * draws_[k], oil().potentials.cavitation);
      if (std::sqrt(dot(excess, excess)) < 1e-8 * oil().potentials.supply) return;
      add_scaled(draws_, iteration < 10 ? 1 : 0.5, lag().draws_for(excess, stiffness));
    }
    draws_.clear();
    throw std::runtime_error("the pressures in the recesses did not converge in a time step; a shorter step may help");
  }

  void respond(plugin::Response& response) override {
    // An equilibrium search or a time step needs only the derivatives of the force that it is given, so it uses the
    // same grid as the force.
    const Six& velocity = solved().motion.velocity;
    const bool is_search = (response.wanted & WHORL_WANT_DAMPING) == 0 || solved().in_time || velocity != Six{};
    FilmSet& source = is_search ? *films_ : films_for_coefficients();
    source.respond(response);
    std::ranges::copy(totals().force, response.force);
    // Whorl adds the force of the mass.
    for (size_t k = 0; k < 36 && velocity != Six{} && fed_oil().has_inertia; ++k)
      response.force[k / 6] -= source.tangents().inertial_damping[k] * velocity[k % 6];
    if (response.wanted == 0) return;
    std::ranges::copy(source.tangents().mass, response.mass);
    if (is_compressible()) add_storage(response);
    for (size_t k = 0; k < 36; ++k) response.damping[k] += source.tangents().inertial_damping[k];
  }

  void add_storage(plugin::Response& response) {
    const RecessLag::Change change = lag().change_for(solved().weight / recesses_.capacity());
    const SixBySix slow = lag().slow_damping(recesses_.capacity());
    for (size_t k = 0; k < 36; ++k) {
      if (response.stiffness[k] == 0 && response.damping[k] == 0) continue;  // symmetry parts these two motions
      if (solved().in_time) response.stiffness[k] += change.stiffness[k].real();
      response.damping[k] += solved().in_time ? change.damping[k].real() : slow[k];
    }
  }

  /// The films that give stiffness and damping. A small cavity affects these far more than the force. If their error on
  /// the default grid reaches 2 %, they come from a grid twice as fine. The force always comes from the default grid,
  /// so that it does not jump.
  FilmSet& films_for_coefficients() {
    if (surface().refinement > 1 || films_->grid_error() < 0.02) return *films_;
    if (!finer_)
      finer_.emplace(surface(), oil(),
                     [&](int division) { return recesses_.network(2 * division, fed_oil().rim_loss); });
    if (!finer_is_solved_) finer_->solve(solved().motion);
    finer_is_solved_ = true;
    return *finer_;
  }

  void report_own(const plugin::Host& host) override {
    const double speed = solved().motion.speed;
    host.output("recess_pressures_pa", films_->feed_pressures(oil().ambient_pressure));
    films_->report(host, oil().ambient_pressure);
    films_for_coefficients().report_accuracy(host);
    host.output("pumping_power_w", oil().potentials.supply * totals().feed);
    if (recesses_.is_shallow())
      host.output("recess_reynolds_number",
                  oil().reynolds_number(surface().clearance + recesses_.depth(), speed * surface().outer_radius));
    if (is_compressible()) host.output("recess_lag_s", recesses_.capacity() * lag().largest_resistance());
    if (fed_oil().has_inertia)
      warn_of_convection(speed, host);
    else
      warn_of_inertia("the case leaves it out with inertia = false", host);
    for (const double pressure : films_->feed_pressures(0)) {
      if (const double reynolds = fed_oil().capillary_reynolds_number(pressure); reynolds > 2000)
        host.warn("capillary",
                  "a capillary's Reynolds number is " + rounded(reynolds) + ", but the model assumes laminar flow");
    }
  }

  /// The oil that a journal carries round would take the stiffness M (speed / 2)^2 from its film, which is left out.
  void warn_of_convection(double speed, const plugin::Host& host) {
    const FilmSet::Tangents& own = films_for_coefficients().tangents();
    const double stiffness = std::hypot(own.stiffness[0] + own.stiffness[7], own.stiffness[1] - own.stiffness[6]);
    const double share = (own.mass[0] + own.mass[7]) * speed * speed / 4 / stiffness;
    if (!(share > 0.1)) return;
    const std::string text =
        "at " + rounded(std::abs(speed) * 30 / pi) +
        " rpm, the inertia of the oil that the journal carries round would lower the stiffness by " +
        rounded(100 * share) + " % of its size; the model has only the inertia of a vibration";
    if (share > 0.3)
      host.warn("convection", text);
    else
      host.note("convection", text);
  }

  Recesses recesses_;
  std::optional<FilmSet> films_;
  std::optional<FilmSet> finer_;
  bool finer_is_solved_ = false;
  std::optional<RecessLag> lag_;  ///< of `films_`
  Vector draws_;                  ///< empty in a steady state
};

}  // namespace
}  // namespace whorl::film

WHORL_EXPORT_BEARING(whorl::film::HydrostaticHybrid, "hydrostatic_hybrid",
                     "An oil journal bearing or thrust pad, with fed recesses, with grooves or plain.")
