#include "rolling/friction.h"

#include <algorithm>

#include "rolling/root.h"

namespace whorl::rolling {
namespace {

using common::centistokes;

std::string read_lubrication(const Parameters& parameters) {
  if (parameters.has("lubrication")) return parameters.choice("lubrication");
  return parameters.number("air_flow") > 0 ? "oil_air" : "grease";
}

}  // namespace

void Friction::declare(Schema& schema) {
  schema.choice(
      "lubrication", "grease oil_air oil_bath oil_jet",
      "How the bearing is lubricated. Friction is computed only if this or a viscosity is given. The default is "
      "`oil_air` with an `air_flow`, and otherwise `grease`.");
  schema
      .list("kinematic_viscosity", "m^2/s",
            "Kinematic viscosity of the oil: one constant value, or two with `viscosity_temperatures`. The default is "
            "that of a usual spindle grease's oil: 25 cSt at 40 degC, and 5 cSt at 100 degC.")
      .at_least(0.5 * centistokes)
      .at_most(0.1);
  schema.list("viscosity_temperatures", "K", "The two temperatures at which the two viscosities hold.").above(0);
  schema
      .number("viscous_factor", "",
              "Palmgren's f0, if you have calibrated it. It then applies at all speeds. The default depends on "
              "`lubrication`, and is reduced at high speed.")
      .at_least(0);
  schema
      .number("load_factor", "", "The factor z in the load torque z (P0 / C0)^y P1 dm. The default is 0.001 for balls.")
      .at_least(0);
  schema
      .number("load_exponent", "",
              "The exponent y in the load torque. The default is 0.33 for balls, and 0 for rollers.")
      .at_least(0)
      .at_most(1);
  schema.number("axial_factor", "", "Factor on the axial load in P1. The default is 1 for balls.").at_least(0);
  schema
      .choice(
          "heat_estimate", "usual cool hot",
          "Which defaults to take for friction and conductance: the usual ones, or the ends of their published range.")
      .defaults_to("usual");
  schema.number("spin_friction", "", "Friction coefficient of the balls' spin on the inner ring; 0 leaves it out.")
      .defaults_to("0")
      .at_least(0)
      .at_most(1);
}

std::optional<Friction> Friction::read(const Parameters& parameters, const RollingElement& element) {
  if (parameters.has("kinematic_viscosity") || parameters.has("lubrication")) return Friction(parameters, element);
  refuse_without(
      parameters, "kinematic_viscosity or lubrication",
      {"viscosity_temperatures", "viscous_factor", "load_factor", "load_exponent", "axial_factor", "spin_friction"});
  return std::nullopt;
}

Friction::Friction(const Parameters& parameters, const RollingElement& element)
    : pitch_diameter_(element.layout().pitch_diameter),
      load_factor_(parameters.number_or("load_factor", element.friction_law().load_factor)),
      load_exponent_(parameters.number_or("load_exponent", element.friction_law().load_exponent)),
      axial_factor_(parameters.number_or("axial_factor", element.friction_law().axial_factor.chosen(parameters))),
      spin_friction_(parameters.number("spin_friction")) {
  read_viscosity(parameters);
  const FrictionLaw law = element.friction_law();
  const std::string lubrication = read_lubrication(parameters);
  const size_t supply = lubrication == "grease" ? 0 : lubrication == "oil_air" ? 1 : 2;
  viscous_factor_ = parameters.number_or(
      "viscous_factor", law.viscous_factors.at(supply).chosen(parameters) * (lubrication == "oil_jet" ? 2 : 1));
  if (parameters.has("viscous_factor") || supply == 2 || parameters.choice("heat_estimate") == "hot") return;
  const double bore = 1e3 * element.layout().bore;
  const double outside = 1e3 * element.layout().outer_diameter;
  starvation_ = 6e-8 * (bore + outside) * std::sqrt(law.starvation_shape / (2 * (outside - bore)));
}

void Friction::read_viscosity(const Parameters& parameters) {
  if (!parameters.has("kinematic_viscosity")) {
    refuse_without(parameters, "kinematic_viscosity", {"viscosity_temperatures"});
    walther_ = common::WaltherLaw({25 * centistokes, 313.15}, {5 * centistokes, 373.15});
    parameters.note(
        "its oil is assumed to have 25 cSt at 40 degC and 5 cSt at 100 degC; give kinematic_viscosity if you know it");
    return;
  }
  const std::vector<double> values = parameters.list("kinematic_viscosity");
  const bool varies = parameters.has("viscosity_temperatures");
  if (values.size() != (varies ? 2U : 1U))
    throw BadParameter("kinematic_viscosity", "give one value, or two values and their viscosity_temperatures");
  viscosity_ = values[0];
  if (!varies) return;
  const std::vector<double> at = parameters.list("viscosity_temperatures");
  if (at.size() != 2 || at[0] == at[1]) throw BadParameter("viscosity_temperatures", "give two different temperatures");
  walther_ = common::WaltherLaw({values[0], at[0]}, {values[1], at[1]});
  if (walther_->thickens_with_heat())
    throw BadParameter("kinematic_viscosity", "an oil's viscosity falls as its temperature rises");
}

double Friction::viscosity(const Temperatures& temperatures) const {
  return walther_ ? walther_->at((temperatures[inner_ring] + temperatures[outer_ring]) / 2) : viscosity_;
}

/// Palmgren's fit, with the pitch diameter in mm. Its floor of 160 takes over where viscosity times speed is near 2000.
///
/// It is for contacts that are full of oil at the bearing's temperature. At a spindle's speed they are not: shear heats
/// the oil in the inlet, and little oil flows back into the track between two elements. SKF's friction model has a
/// factor for each, 1 / (1 + heating) and exp(-starvation). With them the torque would fall again for a very thick oil.
/// No contact has less friction for a thicker oil, so the viscosity is limited to that of the largest torque.
double Friction::viscous_torque(double viscosity, double speed) const {
  const double pitch = 1e3 * pitch_diameter_;
  const auto palmgren = [&](double factor) {
    return 1e-10 * std::max(factor * std::pow(viscosity * speed, 2.0 / 3), 160.0) * std::pow(pitch, 3);
  };
  if (starvation_ == 0 || speed == 0) return palmgren(1);
  const auto heating = [&](double thickness) {
    return 1.84e-9 * std::pow(speed * pitch, 1.28) * std::pow(thickness, 0.64);
  };
  const auto fall = [&](double thickness) {  // minus the slope of ln torque over ln viscosity, and its derivative
    const double share = heating(thickness) / (1 + heating(thickness));
    return std::pair(starvation_ * thickness * speed + 0.64 * share - 2.0 / 3,
                     starvation_ * speed + 0.64 * 0.64 * share * (1 - share) / thickness);
  };
  if (fall(viscosity).first > 0) viscosity = rising_root(fall, 0, viscosity, viscosity / 2, 1e-10);
  return palmgren(std::exp(-starvation_ * viscosity * speed) / (1 + heating(viscosity)));
}

Torques Friction::torques(const Running& running, const Temperatures& temperatures, const Row& row,
                          const Ratings& ratings) const {
  Torques torques;
  torques.viscous = viscous_factor_ * viscous_torque(viscosity(temperatures) / centistokes, running.speed / rpm);
  const Loads loads = row.element().friction_loads(running.elements, running.net_loads());
  const double load = std::max(axial_factor_ * loads.axial - 0.1 * loads.radial, loads.radial);
  torques.load = load_factor_ * std::pow(ratings.static_usage(loads), load_exponent_) * load * pitch_diameter_;
  if (spin_friction_ == 0 || running.speed == 0) return torques;
  for (const ElementLoad& element : running.elements) {
    const double moment = spin_friction_ * element.contact.inner.load * row.element().patches(element).inner.spin_arm;
    torques.spin += moment * row.element().spin_speed(element, running.speed) / running.speed;
  }
  return torques;
}

}  // namespace whorl::rolling
