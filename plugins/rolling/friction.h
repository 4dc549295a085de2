#pragma once

#include "common/walther.h"
#include "rolling/ratings.h"

namespace whorl::rolling {

/// Friction torques in N m, by cause.
struct Torques {
  double viscous = 0;
  double load = 0;
  double spin = 0;

  [[nodiscard]] double total() const { return viscous + load + spin; }
};

/// Palmgren's friction, with the balls' spin on the inner ring as an option.
class Friction {
 public:
  static void declare(Schema& schema);
  /// Empty for a bearing that has neither a viscosity nor a `lubrication`.
  static std::optional<Friction> read(const Parameters& parameters, const RollingElement& element);

  /// In m^2/s. The oil is taken to be at the mean temperature of the raceways, which carry it.
  [[nodiscard]] double viscosity(const Temperatures& temperatures) const;
  [[nodiscard]] Torques torques(const Running& running, const Temperatures& temperatures, const Row& row,
                                const Ratings& ratings) const;

 private:
  Friction(const Parameters& parameters, const RollingElement& element);
  /// The viscous torque for f0 = 1. The viscosity is in mm^2/s, and the speed in rpm.
  [[nodiscard]] double viscous_torque(double viscosity, double speed) const;
  void read_viscosity(const Parameters& parameters);

  double pitch_diameter_;
  double viscous_factor_ = 0;
  /// The exponent of the factor for starvation, over viscosity and speed; 0 for plain Palmgren.
  double starvation_ = 0;
  double load_factor_;
  double load_exponent_;
  double axial_factor_;
  double spin_friction_;
  double viscosity_ = 0;  ///< m^2/s, unless it follows `walther_`
  std::optional<common::WaltherLaw> walther_;
};

}  // namespace whorl::rolling
