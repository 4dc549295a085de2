#pragma once

/// Customary engineering correlations for the heat flows around a spindle. SI units.
namespace whorl {

/// Air between a spinning cylinder and one at rest around it.
struct AirGap {
  double radius = 0;
  double gap = 0;
  double length = 0;

  /// W, from the air's shear.
  [[nodiscard]] double windage(double speed) const;
  /// W/K from wall to wall.
  [[nodiscard]] double conductance(double speed) const;
};

/// Coolant in a round channel.
struct CoolantChannel {
  double flow = 0;
  double diameter = 0;
  double length = 0;
  double density = 0;
  double specific_heat = 0;
  double conductivity = 0;
  double viscosity = 0;

  /// W/K against the inlet temperature.
  [[nodiscard]] double conductance() const;
};

}  // namespace whorl
