#pragma once

#include <complex>

#include "film/film_set.h"

namespace whorl::film {

/// How the films respond to the flows Q that the recesses store as their oil is compressed, Q = capacity dp/dt. Near a
/// solution, the recesses' pressures change by -(X q + Y q' + G Q), and the force by -Y^T Q beside its usual tangents.
/// G is symmetric, so its eigenvectors part this into first-order lags, each with the time capacity * eigenvalue.
class RecessLag {
 public:
  explicit RecessLag(FilmSet& films);

  /// What the storage adds to the stiffness and to the damping, if a change p of the pressures stores p / `stiffness`.
  /// In a time step, that stiffness is weight / capacity, and in a vibration it is 1 / (s capacity).
  struct Change {
    plugin::Impedance stiffness{};
    plugin::Impedance damping{};
  };
  [[nodiscard]] Change change_for(std::complex<double> stiffness) const;
  /// What it adds to the damping of a slow motion.
  [[nodiscard]] SixBySix slow_damping(double capacity) const;
  /// Solves (G + stiffness) Q = excess.
  [[nodiscard]] Vector draws_for(const Vector& excess, double stiffness) const;
  /// The largest eigenvalue of G, in Pa s/m^3.
  [[nodiscard]] double largest_resistance() const;

 private:
  struct Term {
    double resistance;
    Vector shape;  ///< over all recesses
    Six by_displacement{};
    Six by_velocity{};
  };
  std::vector<Term> terms_;
};

}  // namespace whorl::film
