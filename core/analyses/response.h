#pragma once

#include <functional>
#include <tuple>

#include "analyses/analysis.h"
#include "solvers/basis.h"
#include "solvers/equilibrium.h"

/// What `unbalance` and `frf` share: a harmonic response over a range, and how it appears in results.
namespace whorl {

struct ResponsePoint {
  Outcome outcome = Outcome::balanced;
  std::vector<Complex> probes{};         ///< six motions each, for each load in turn; empty without an equilibrium
  std::vector<double> bearing_forces{};  ///< for each bearing, the largest radial force in a cycle
  double residual = 0;
  Warnings warnings{};
  Shortfall shortfall{};

  auto members() { return std::tie(outcome, probes, bearing_forces, residual, warnings, shortfall); }
};

struct Excitation {
  double spin = 0;
  double frequency = 0;
  Complex factor = 1;  ///< on the load
};

/// Per squared speed: the force is amount * (cos(spin t + angle), sin(spin t + angle)).
Matrix unbalance_load(const System& system);

/// Collective: an unstable rotor never settles into a response. This looks at the first, middle and last speed.
void warn_if_unstable(const Projection& projection, const std::vector<double>& spins, Warnings& warnings);

/// Collective: the response at each excitation to each column of `loads` times `mix`.
std::vector<ResponsePoint> sweep_response(System& system, const Matrix& loads, const ComplexMatrix& mix,
                                          const std::vector<Excitation>& excitations, const SolveSettings& settings,
                                          Warnings& warnings);

/// How a response is named and drawn.
struct ResponseLabels {
  std::string range_heading;  ///< such as "speed_rpm"
  std::string range_label;
  std::string range_unit;
  std::string amplitude_key;  ///< such as "amplitude_m"
  std::string plotted_unit;   ///< a millionth of the SI unit
};

/// `probes`, response.csv, Bode plots and each probe's peak.
void add_response(const System& system, const std::vector<double>& range, const std::vector<ResponsePoint>& points,
                  const ResponseLabels& labels, Results& results);

}  // namespace whorl
