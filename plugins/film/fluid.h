#pragma once

#include <cmath>
#include <limits>

#include "film/network.h"

namespace whorl::film {

/// A function's value and its derivative.
struct Sloped {
  double value;
  double slope;
};

/// A flow, and its derivatives by the potential at each end and by the gap.
struct Flow {
  double value = 0;
  double by_from = 0;
  double by_to = 0;
  double by_gap = 0;
};

/// The lubricant and its feed. The unknown at a node is a potential in which a film at rest is linear: the square of
/// the pressure for a gas, whose flows are of mass, and the gauge pressure for a liquid, whose flows are of volume.
class Fluid {
 public:
  virtual ~Fluid() = default;

  /// Above ambient, by the potential.
  [[nodiscard]] virtual Sloped pressure(double potential) const = 0;
  /// What a unit of volume holds of the quantity that flows, by the potential.
  [[nodiscard]] virtual Sloped content(double potential) const = 0;
  /// Flow per width and per gradient of potential, by the gap. `sliding` is the rotor's surface speed.
  [[nodiscard]] virtual Sloped conductance(double gap, double sliding, bool along_sliding) const = 0;
  /// Pa, from sliding alone.
  [[nodiscard]] virtual double shear(double gap, double sliding) const = 0;
  [[nodiscard]] virtual Flow flow_through(const Passage& passage, double from, double to, double gap) const = 0;

  struct Potentials {
    double ambient = 0;
    double supply = 0;
    double cavitation = -std::numeric_limits<double>::infinity();  ///< the film ruptures rather than go below it
    double vacuum = -std::numeric_limits<double>::infinity();      ///< the equations hold only above it
    double scale = 0;                                              ///< the least size against which changes are judged
    double centrifugal = 0;  ///< the rise that the spin sustains, per square of the sliding speed
  };
  Potentials potentials;
};

/// sign(x) sqrt(|x|), the law of an orifice, with its infinite slope at zero rounded off over `width`.
inline Sloped signed_root(double x, double width) {
  const double square = x * x + width * width;
  const double factor = 1 / std::sqrt(std::sqrt(square));
  return {x * factor, factor * (1 - x * x / (2 * square))};
}

}  // namespace whorl::film
