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

/// A flow, and its derivatives with respect to the potential at each end and to the gap.
struct Flow {
  double value = 0;
  double by_from = 0;
  double by_to = 0;
  double by_gap = 0;
};

/// The lubricant and its feed. The unknown at each node is a potential, chosen so that the Reynolds equation is linear
/// in it when nothing moves. For a gas it is the square of the absolute pressure, and flows are mass flows. For a
/// liquid it is the gauge pressure, and flows are volume flows.
class Fluid {
 public:
  virtual ~Fluid() = default;

  /// Gauge pressure, and its derivative with respect to the potential.
  [[nodiscard]] virtual Sloped pressure(double potential) const = 0;
  /// The conserved quantity per unit volume (the density of a gas, 1 for a liquid), and its derivative with respect to
  /// the potential.
  [[nodiscard]] virtual Sloped content(double potential) const = 0;
  /// Poiseuille flow per unit width and unit gradient of potential, and its derivative with respect to the gap.
  /// `sliding` is the rotor's surface speed.
  [[nodiscard]] virtual Sloped conductance(double gap, double sliding, bool along_sliding) const = 0;
  /// Shear stress of the Couette flow, in Pa.
  [[nodiscard]] virtual double shear(double gap, double sliding) const = 0;
  /// The density with which the pressure-driven flow resists acceleration; 0 where that is left out.
  [[nodiscard]] virtual double inertia(double /*gap*/, double /*sliding*/) const { return 0; }
  /// Flow through a restrictor or a piece of porous wall, for the potentials `from` and `to` at its ends.
  [[nodiscard]] virtual Flow flow_through(const Passage& passage, double from, double to, double gap) const = 0;

  struct Potentials {
    double ambient = 0;
    double supply = 0;
    double cavitation = -std::numeric_limits<double>::infinity();  ///< the film ruptures rather than go below it
    double vacuum = -std::numeric_limits<double>::infinity();      ///< the equations hold only above it
    double scale = 0;                                              ///< lower bound of the scale for tolerances
    double centrifugal = 0;  ///< centrifugal rise of the potential, divided by the square of the sliding speed
  };
  Potentials potentials;
};

/// The orifice law sign(x) sqrt(|x|), regularised as x / (x^2 + width^2)^(1/4) so that its slope at zero is finite.
inline Sloped signed_root(double x, double width) {
  const double square = x * x + width * width;
  const double factor = 1 / std::sqrt(std::sqrt(square));
  return {x * factor, factor * (1 - x * x / (2 * square))};
}

}  // namespace whorl::film
