#pragma once

#include <cmath>
#include <initializer_list>
#include <whorl/plugin.hpp>

#include "units.h"

namespace whorl::ball_bearing {

using plugin::BadParameter;
using plugin::Host;
using plugin::Parameters;
using plugin::Schema;

/// The same thing at the inner and at the outer ring.
template <class T>
struct Sides {
  T inner{};
  T outer{};
};

/// The bearing as made: cold, unmounted and unloaded. SI units.
struct Design {
  static void declare(Schema& schema);
  explicit Design(const Parameters& parameters);

  int balls;
  double ball_diameter;
  double pitch_diameter;
  double contact_angle;
  Sides<double> conformity;
  WhorlMaterial ring_material;
  WhorlMaterial ball_material;
  double bore;
  double outer_diameter;
  double width;
  bool envelope_given;  ///< otherwise bore, outer diameter and width are in part estimated from the ball's size

  [[nodiscard]] double diameter_ratio() const { return ball_diameter / pitch_diameter; }
  [[nodiscard]] double ball_mass() const { return ball_material.density * pi / 6 * std::pow(ball_diameter, 3); }
  /// Between the two grooves' centres of curvature, when a ball just touches both.
  [[nodiscard]] double groove_distance() const { return (conformity.inner + conformity.outer - 1) * ball_diameter; }
  /// Radii of the circles on which the grooves' centres of curvature lie.
  [[nodiscard]] Sides<double> groove_centre_radius() const {
    const double radial = ball_diameter * std::cos(contact_angle);
    return {pitch_diameter / 2 + (conformity.inner - 0.5) * radial,
            pitch_diameter / 2 - (conformity.outer - 0.5) * radial};
  }
  /// At the bottom of each groove.
  [[nodiscard]] Sides<double> raceway_diameter() const {
    return {pitch_diameter - ball_diameter, pitch_diameter + ball_diameter};
  }
};

/// Refuses any of `keys` that the user wrote, because without `needed` it would have no effect.
void refuse_without(const Parameters& parameters, const std::string& needed, std::initializer_list<const char*> keys);

/// One of a material's optional properties. Throws, naming the property and the material's key, if it is absent.
double thermal_property(double value, const char* property, const char* key);

}  // namespace whorl::ball_bearing
