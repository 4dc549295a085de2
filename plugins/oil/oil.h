#pragma once

#include "film/fluid.h"
#include "oil/viscosity.h"

namespace whorl::film {

/// An incompressible oil at one temperature throughout the film. Without the keys for cavitation, it ruptures at the
/// ambient pressure.
class Oil : public Fluid {
 public:
  static void declare(plugin::Schema& schema, bool needs_density);
  static void declare_cavitation(plugin::Schema& schema);
  explicit Oil(const plugin::Parameters& parameters);

  [[nodiscard]] Sloped pressure(double potential) const override { return {potential, 1}; }
  [[nodiscard]] Sloped content(double /*potential*/) const override { return {1, 0}; }
  [[nodiscard]] Sloped conductance(double gap, double sliding, bool along_sliding) const override;
  [[nodiscard]] double shear(double gap, double sliding) const override;
  [[nodiscard]] Flow flow_through(const Passage& /*passage*/, double /*from*/, double /*to*/,
                                  double /*gap*/) const override {
    return {};
  }

  void set_temperature(double temperature) { viscosity_ = law.at(temperature); }
  [[nodiscard]] double viscosity() const { return viscosity_; }
  [[nodiscard]] double reynolds_number(double gap, double sliding) const {
    return density * std::abs(sliding) * gap / viscosity_;
  }

  /// Only water and its mixtures have so large a specific heat.
  [[nodiscard]] bool is_water() const { return specific_heat > 3000; }

  static constexpr double laminar_limit = 1000;  ///< the film's Reynolds number at which turbulence starts

  double density;
  double specific_heat;
  double supply_temperature;
  double ambient_pressure;
  bool may_be_turbulent;
  ViscosityLaw law;

 private:
  /// The turbulent term factor Re^power, and its derivative with respect to ln Re. The term is blended in as Re goes
  /// from one to two times `laminar_limit`.
  [[nodiscard]] Sloped turbulent_excess(double gap, double sliding, double factor, double power) const;

  double viscosity_;
};

}  // namespace whorl::film
