#include "oil/oil.h"

#include <algorithm>

namespace whorl::film {
namespace {

/// max(x, 0), with its corner replaced by a parabola so that the slope is continuous. A sharp corner in the transition
/// to turbulence would make the stiffness jump with speed.
Sloped rounded_corner(double x) {
  constexpr double reach = 0.05;
  if (std::abs(x) >= reach) return x > 0 ? Sloped{x, 1} : Sloped{0, 0};
  return {(x + reach) * (x + reach) / (4 * reach), (x + reach) / (2 * reach)};
}

}  // namespace

void Oil::declare_cavitation(plugin::Schema& schema) {
  schema
      .choice("cavitation", "reynolds none",
              "Cavitation model. With `reynolds` the film ruptures at `cavitation_pressure`; with `none` it sustains "
              "any tension.")
      .defaults_to("reynolds");
  schema
      .number("cavitation_pressure", "Pa",
              "Absolute pressure at which the film ruptures; the ambient pressure when absent.")
      .at_least(0);
}

void Oil::declare(plugin::Schema& schema, bool needs_density) {
  ViscosityLaw::declare(schema);
  plugin::Declared& density = schema.number("density", "kg/m^3", "Density of the oil.").at_least(300).at_most(20000);
  if (needs_density)
    density.required();
  else
    density.defaults_to("860 kg/m^3");
  schema.number("specific_heat", "J/(kg K)", "Specific heat capacity of the oil.")
      .defaults_to("2000 J/(kg*K)")
      .at_least(100);
  schema.number("supply_temperature", "K", "Temperature of the oil at the supply.")
      .defaults_to("40 degC")
      .at_least(ViscosityLaw::coldest)
      .below(ViscosityLaw::hottest);
  schema.flag("turbulence", "Whether the film becomes turbulent above a Reynolds number of 1000.").defaults_to("true");
}

Oil::Oil(const plugin::Parameters& parameters)
    : density(parameters.number("density")),
      specific_heat(parameters.number("specific_heat")),
      supply_temperature(parameters.number("supply_temperature")),
      ambient_pressure(parameters.number("ambient_pressure")),
      may_be_turbulent(parameters.flag("turbulence")),
      law(parameters, density),
      viscosity_(law.at(supply_temperature)) {
  potentials.scale = 1e3;
  // With a linear velocity profile across the gap, dp/dr = 0.3 rho Omega^2 r, so p rises by 0.15 rho (Omega r)^2.
  potentials.centrifugal = 0.15 * density;
  if (!parameters.has("cavitation") || parameters.choice("cavitation") == "reynolds") {
    potentials.cavitation = parameters.number_or("cavitation_pressure", ambient_pressure) - ambient_pressure;
    if (potentials.cavitation > 0)
      throw plugin::BadParameter("cavitation_pressure", "it must not be above the ambient pressure");
  }
}

Sloped Oil::turbulent_excess(double gap, double sliding, double factor, double power) const {
  const double reynolds = reynolds_number(gap, sliding);
  const double ratio = reynolds / laminar_limit;
  const Sloped onset = rounded_corner(ratio - 1);
  if (!may_be_turbulent || onset.value == 0) return {0, 0};
  const Sloped end = rounded_corner(ratio - 2);
  const double share = onset.value - end.value;
  const double full = factor * std::pow(reynolds, power);
  return {share * full, (share * power + (onset.slope - end.slope) * ratio) * full};
}

/// The conductance is h^3 / (k mu). Laminar flow has k = 12. The customary fits for turbulent flow add 0.0136 Re^0.90
/// to k in the direction of sliding, and 0.0043 Re^0.96 across it.
Sloped Oil::conductance(double gap, double sliding, bool along_sliding) const {
  const Sloped excess =
      along_sliding ? turbulent_excess(gap, sliding, 0.0136, 0.90) : turbulent_excess(gap, sliding, 0.0043, 0.96);
  const double resistance = 12 + excess.value;
  const double per_gap = gap * gap / (resistance * viscosity_);
  return {per_gap * gap, per_gap * (3 - excess.slope / resistance)};
}

/// The Couette shear stress is mu U / h, multiplied by 1 + 0.0012 Re^0.94 in turbulent flow.
double Oil::shear(double gap, double sliding) const {
  return viscosity_ * sliding / gap * (1 + turbulent_excess(gap, sliding, 0.0012, 0.94).value);
}

}  // namespace whorl::film
