#pragma once

#include "solvers/dynamics.h"

namespace whorl {

/// The settled motion Re(shape exp(i frequency t)) under the load Re(load exp(i frequency t)).
struct Harmonic {
  ComplexVector shape{};
  double residual = 0;
  Shortfall shortfall{};
};

/// `load` is in the basis's coordinates, and must combine loads that the basis was given.
Harmonic solve_harmonic(const Dynamics& dynamics, double frequency, const ComplexVector& load);

/// How far up a basis needs the free modes, to respond at this frequency and spin.
double harmonic_cutoff(const Projection& projection, double frequency, double spin);

}  // namespace whorl
