#pragma once

#include "film/fluid.h"
#include "viscosity.h"

namespace whorl::film {

/// An incompressible oil at one temperature throughout the film, and the restrictors that feed it.
class Oil final : public Fluid {
 public:
  static void declare(plugin::Schema& schema);
  explicit Oil(const plugin::Parameters& parameters);

  [[nodiscard]] Sloped pressure(double potential) const override { return {potential, 1}; }
  [[nodiscard]] Sloped content(double /*potential*/) const override { return {1, 0}; }
  [[nodiscard]] Sloped conductance(double gap, double sliding, bool along_sliding) const override;
  [[nodiscard]] double shear(double gap, double sliding) const override;
  [[nodiscard]] Flow flow_through(const Passage& passage, double from, double to, double gap) const override;

  void set_temperature(double temperature) { viscosity_ = law.at(temperature); }
  [[nodiscard]] double viscosity() const { return viscosity_; }
  [[nodiscard]] double reynolds_number(double gap, double sliding) const {
    return density * std::abs(sliding) * gap / viscosity_;
  }
  [[nodiscard]] bool is_fed() const { return restrictor_ != Restrictor::none; }
  /// In a capillary that feeds this gauge pressure; 0 for other restrictors.
  [[nodiscard]] double capillary_reynolds_number(double recess_pressure) const;

  static constexpr double laminar_limit = 1000;  ///< of the film's Reynolds number

  double density;
  double specific_heat;
  double supply_temperature;
  double ambient_pressure;
  bool may_be_turbulent;
  ViscosityLaw law;

 private:
  enum class Restrictor { none, orifice, capillary };

  /// factor Re^power, ramped in between one and two times the laminar limit; and its derivative by log Re.
  [[nodiscard]] Sloped turbulent_excess(double gap, double sliding, double factor, double power) const;

  double viscosity_;
  Restrictor restrictor_ = Restrictor::none;
  double restrictor_diameter_ = 0;
  double restrictor_gain_ = 0;  ///< flow per pressure drop for a capillary, per its square root for an orifice
};

}  // namespace whorl::film
