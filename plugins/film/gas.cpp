#include "film/gas.h"

namespace whorl::film {

void Gas::declare(plugin::Schema& schema) {
  Surface::declare(schema);
  declare_pressures(schema);
  schema.number("viscosity", "Pa s", "Dynamic viscosity of the gas.")
      .defaults_to("1.82e-5 Pa*s")
      .at_least(1e-6)
      .at_most(1e-3);
  schema.number("gas_constant", "J/(kg K)", "Specific gas constant.")
      .defaults_to("287.05 J/(kg*K)")
      .at_least(10)
      .at_most(1e4);
  schema.number("temperature", "K", "Temperature of the gas, in the supply and in the film.")
      .defaults_to("293.15 K")
      .above(0);
  schema.number("heat_capacity_ratio", "", "Ratio of the specific heats of the gas, cp / cv.")
      .defaults_to("1.4")
      .above(1)
      .at_most(2);
}

Gas::Gas(const plugin::Parameters& parameters, bool is_fed)
    : surface(parameters),
      ambient_pressure(parameters.number("ambient_pressure")),
      supply_pressure(is_fed ? read_supply_pressure(parameters) : ambient_pressure),
      viscosity(parameters.number("viscosity")),
      temperature(parameters.number("temperature")),
      pressure_per_density(parameters.number("gas_constant") * temperature),
      heat_capacity_ratio(parameters.number("heat_capacity_ratio")) {
  potentials.ambient = ambient_pressure * ambient_pressure;
  potentials.supply = supply_pressure * supply_pressure;
  potentials.vacuum = 0;
}

Sloped Gas::pressure(double potential) const {
  const double absolute = std::sqrt(potential);
  return {absolute - ambient_pressure, 0.5 / absolute};
}

Sloped Gas::content(double potential) const {
  const double density = std::sqrt(potential) / pressure_per_density;
  return {density, 0.5 * density / potential};
}

/// The Poiseuille mass flow per unit width is -h^3 / (24 mu R T) grad(p^2).
Sloped Gas::conductance(double gap, double /*sliding*/, bool /*along_sliding*/) const {
  const double factor = gap * gap / (24 * viscosity * pressure_per_density);
  return {factor * gap, 3 * factor};
}

}  // namespace whorl::film
