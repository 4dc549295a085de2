#pragma once

#include "film/film_set.h"
#include "film/moving_set.h"

namespace whorl::film {

/// An isothermal ideal gas in a laminar film. Each bearing type adds its feed.
class Gas : public Fluid {
 public:
  /// The keys of the surface, the pressures and the gas.
  static void declare(plugin::Schema& schema);
  Gas(const plugin::Parameters& parameters, bool is_fed);

  [[nodiscard]] Sloped pressure(double potential) const final;
  [[nodiscard]] Sloped content(double potential) const final;
  [[nodiscard]] Sloped conductance(double gap, double sliding, bool along_sliding) const final;
  [[nodiscard]] double shear(double gap, double sliding) const final { return viscosity * sliding / gap; }

  /// Whether a few columns around the axis are enough at this displacement.
  [[nodiscard]] virtual bool is_nearly_axisymmetric(const Six& /*displacement*/) const { return false; }
  [[nodiscard]] virtual Network network(int division, bool nearly_axisymmetric) const = 0;
  /// The one grid of a whole run in time, whatever its displacements.
  [[nodiscard]] virtual Network network_in_time(int division) const { return network(division, false); }
  /// Whether each passage's flow is a constant times its drop of potential.
  [[nodiscard]] virtual bool has_linear_passages() const { return false; }
  /// The feed's own outputs and warnings.
  virtual void report(const FilmSet& /*films*/, const plugin::Host& /*host*/) const {}

  Surface surface;
  double ambient_pressure;
  double supply_pressure;
  double viscosity;
  double temperature;
  double pressure_per_density;  ///< the gas constant times the temperature
  double heat_capacity_ratio;
};

/// What the gas bearing types offer Whorl.
class GasBearing {
 public:
  explicit GasBearing(std::unique_ptr<const Gas> gas) : gas_(std::move(gas)) {}

  void evaluate(const plugin::State& state, plugin::Response& response, const plugin::Host& host);
  plugin::Impedance impedance(const plugin::State& state, std::complex<double> s, const plugin::Host& host);
  void report(const plugin::State& state, const plugin::Host& host);
  void properties(WhorlProperties& properties);
  void thermal(const plugin::State& state, WhorlThermalNode* const* nodes, double* conductances,
               const plugin::Host& host);

  void steady_inner(const plugin::State& state, double* inner, const plugin::Host& host);
  void inner_rate(const plugin::State& state, double* rate, const plugin::Host& host);
  void try_step(const plugin::State& state, const double* known, double weight, double* inner,
                plugin::Response& response, const plugin::Host& host);
  void finish_step(bool accepted);

 private:
  /// Made on first use, since steady analyses do without.
  MovingSet& moving();
  /// The steady films at this state, which cost nothing if it is the last one.
  FilmSet& films_at(const plugin::State& state);
  void warn_of_limits(const Motion& motion, FilmSet& films, const plugin::Host& host) const;

  std::unique_ptr<const Gas> gas_;
  std::array<std::optional<FilmSet>, 2> films_;  ///< on the full grid, and on the nearly axisymmetric one
  std::optional<Motion> solved_;
  FilmSet* current_ = nullptr;
  std::optional<MovingSet> moving_;
  std::optional<size_t> inner_count_;
};

}  // namespace whorl::film
