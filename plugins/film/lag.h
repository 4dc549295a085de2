#pragma once

#include <complex>

#include "film/film.h"

namespace whorl::film {

/// The part of a gas film's impedance that lags behind the motion, Z(s) - K, as a sum of first-order lags. It comes
/// from a projection on a rational Krylov basis, which grows until Z settles at all frequencies up to 160 kHz.
class Lag {
 public:
  /// Throws if Z does not settle.
  explicit Lag(const LinearFilm& film);

  /// Adds weight (Z(s) - K) to `z`.
  void add_to(plugin::Impedance& z, double weight, std::complex<double> s) const;

  /// s outputs inputs' / (1 + s time), over the film's own motions.
  struct Term {
    std::complex<double> time;
    std::array<std::complex<double>, 4> outputs;
    std::array<std::complex<double>, 4> inputs;
  };

 private:
  std::vector<int> motions_;
  std::vector<Term> terms_;
};

}  // namespace whorl::film
