#include "elements/heat_transfer.h"

#include <algorithm>
#include <cmath>

#include "support/conversions.h"

namespace whorl {
namespace {

// Air near 40 degC.
constexpr double air_density = 1.13;
constexpr double air_viscosity = 1.9e-5;
constexpr double air_conductivity = 0.027;

double reynolds_number(const AirGap& air, double speed) {
  return air_density * std::abs(speed) * air.radius * air.gap / air_viscosity;
}

}  // namespace

double AirGap::windage(double speed) const {
  const double reynolds = reynolds_number(*this, speed);
  if (reynolds == 0) return 0;
  const double narrowness = std::pow(gap / radius, 0.3);
  // Laminar, with Taylor vortices, and turbulent; each holds where it is the largest.
  const double friction =
      std::max({2 / reynolds, 0.515 * narrowness / std::sqrt(reynolds), 0.0325 * narrowness / std::pow(reynolds, 0.2)});
  return friction * pi * air_density * std::pow(std::abs(speed), 3) * std::pow(radius, 4) * length;
}

double AirGap::conductance(double speed) const {
  const double taylor = std::pow(reynolds_number(*this, speed), 2) * gap / radius;
  const double nusselt = std::max(2.0, std::min(0.128 * std::pow(taylor, 0.367), 0.409 * std::pow(taylor, 0.241)));
  return nusselt * air_conductivity / (2 * gap) * 2 * pi * radius * length;
}

double CoolantChannel::conductance() const {
  constexpr double laminar_below = 2300;
  constexpr double turbulent_above = 1e4;
  const double reynolds = 4 * density * flow / (pi * diameter * viscosity);
  const double turbulent = 0.023 * std::pow(std::max(reynolds, turbulent_above), 0.8) *
                           std::pow(viscosity * specific_heat / conductivity, 0.4);
  const double nusselt =
      std::lerp(3.66, turbulent, std::clamp((reynolds - laminar_below) / (turbulent_above - laminar_below), 0.0, 1.0));
  const double stream = density * flow * specific_heat;  // it warms as it passes, which caps what it takes
  return -stream * std::expm1(-nusselt * conductivity * pi * length / stream);
}

}  // namespace whorl
