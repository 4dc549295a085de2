#pragma once

#include "film/film_set.h"

namespace whorl::film {

/// Selects the network that a film needs at a given gap.
struct NetworkChoice {
  bool nearly_axisymmetric = false;  ///< a few columns around the axis are enough
  bool sideways_flow = false;        ///< the gas spreads along the wall behind the film

  auto operator<=>(const NetworkChoice&) const = default;
};

/// An isothermal ideal gas in a laminar film. Each bearing type adds its feed.
class Gas : public Fluid {
 public:
  /// Declares the keys of the surface, the pressures and the gas.
  static void declare(plugin::Schema& schema);
  Gas(const plugin::Parameters& parameters, bool is_fed);

  [[nodiscard]] Sloped pressure(double potential) const final;
  [[nodiscard]] Sloped content(double potential) const final;
  [[nodiscard]] Sloped conductance(double gap, double sliding, bool along_sliding) const final;
  [[nodiscard]] double shear(double gap, double sliding) const final { return viscosity * sliding / gap; }

  [[nodiscard]] virtual NetworkChoice network_for(const Motion& /*motion*/) const { return {}; }
  [[nodiscard]] virtual Network network(int division, const NetworkChoice& choice) const = 0;
  /// The network for a transient analysis. It stays the same for the whole run, whatever the displacement.
  [[nodiscard]] virtual Network network_in_time(int division) const { return network(division, {}); }
  /// Warns if `network_in_time` does not suit a run that reaches this motion.
  virtual void check_in_time(const Motion& /*motion*/, const plugin::Host& /*host*/) const {}
  /// Whether the flow through each passage is proportional to the drop of potential across it.
  [[nodiscard]] virtual bool has_linear_passages() const { return false; }
  /// Reports the outputs and warnings that belong to this kind of feed.
  virtual void report(const FilmSet& /*films*/, const Motion& /*motion*/, const plugin::Host& /*host*/) const {}

  Surface surface;
  double ambient_pressure;
  double supply_pressure;
  double viscosity;
  double temperature;
  double pressure_per_density;  ///< the gas constant times the temperature
  double heat_capacity_ratio;
};

}  // namespace whorl::film
