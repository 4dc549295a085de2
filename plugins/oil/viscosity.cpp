#include "oil/viscosity.h"

#include <cmath>

#include "common/walther.h"
#include "film/basics.h"

namespace whorl::film {
namespace {

using common::centistokes;
using plugin::BadParameter;

constexpr double thinnest_mineral = 0.18e-3;  // Pa s

/// The viscosity of a mineral oil at t degC, from its viscosity mu40 at 40 degC:
///   mu = mu0 (mu40 / mu0)^e,   e = 159.558 (1 / (t + 95) - 0.00114009),   mu0 = 0.18 mPa s.
/// This is equation 12 of Yu, Wang and Wang, "Numerical analysis of dynamic characteristics in the ultra-high speed
/// grinding spindle system".
std::function<double(double)> mineral_oil(double at_40_celsius) {
  return [at_40_celsius](double temperature) {
    const double exponent = 159.5578737 * (1 / (temperature - 273.15 + 95) - 0.001140089);
    return thinnest_mineral * std::pow(at_40_celsius / thinnest_mineral, exponent);
  };
}

std::function<double(double)> through_two_points(const plugin::Parameters& parameters, double density) {
  const Vector viscosities = parameters.list("kinematic_viscosities");
  const Vector temperatures = parameters.list("viscosity_temperatures");
  if (viscosities.size() != 2) throw BadParameter("kinematic_viscosities", "it needs two values");
  if (temperatures.size() != 2) throw BadParameter("viscosity_temperatures", "it needs two values");
  if ((viscosities[1] - viscosities[0]) * (temperatures[1] - temperatures[0]) >= 0)
    throw BadParameter("kinematic_viscosities", "the viscosity must be lower at the higher temperature");
  const common::WaltherLaw law({viscosities[0], temperatures[0]}, {viscosities[1], temperatures[1]});
  return [=](double temperature) { return density * law.at(temperature); };
}

}  // namespace

void ViscosityLaw::declare(plugin::Schema& schema) {
  schema
      .number("viscosity", "Pa s",
              "Constant dynamic viscosity of the oil. Give one of `viscosity`, `viscosity_at_40c`, `iso_vg` and "
              "`kinematic_viscosities`.")
      .at_least(1e-5)
      .at_most(100);
  schema
      .number("viscosity_at_40c", "Pa s",
              "Dynamic viscosity of a mineral oil at 40 degC. The viscosity then follows the running temperature.")
      .above(thinnest_mineral)
      .at_most(10);
  schema.number("iso_vg", "", "ISO viscosity grade of a mineral oil: its kinematic viscosity at 40 degC, in cSt.")
      .at_least(2)
      .at_most(1500);
  schema
      .list("kinematic_viscosities", "m^2/s",
            "Kinematic viscosities of the oil at two temperatures, as in a data sheet.")
      .at_least(0.5 * centistokes)
      .at_most(0.1);
  schema.list("viscosity_temperatures", "K", "The two temperatures at which `kinematic_viscosities` are given.")
      .at_least(coldest)
      .at_most(hottest);
}

ViscosityLaw::ViscosityLaw(const plugin::Parameters& parameters, double density)
    : is_constant_(parameters.has("viscosity")) {
  std::string chosen;
  for (const char* key : {"viscosity", "viscosity_at_40c", "iso_vg", "kinematic_viscosities"}) {
    if (!parameters.has(key)) continue;
    if (!chosen.empty()) throw BadParameter(key, chosen + " already gives the viscosity");
    chosen = key;
  }
  if (chosen.empty())
    throw BadParameter("viscosity", "give one of viscosity, viscosity_at_40c, iso_vg and kinematic_viscosities");
  if (chosen == "kinematic_viscosities") {
    law_ = through_two_points(parameters, density);
    return;
  }
  if (parameters.has("viscosity_temperatures"))
    throw BadParameter("viscosity_temperatures", "it has no meaning without kinematic_viscosities");
  const double value = parameters.number(chosen);
  if (is_constant_)
    law_ = [value](double) { return value; };
  else
    law_ = mineral_oil(chosen == "iso_vg" ? value * centistokes * density : value);
}

}  // namespace whorl::film
