#pragma once

#include <tuple>

#include "analyses/common/analysis.h"
#include "solvers/frequency/harmonic.h"
#include "solvers/reduced/reduced_basis.h"

/// What `unbalance` and `frf` share: a harmonic response over a range.
namespace whorl {

struct ResponsePoint {
  Outcome outcome = Outcome::balanced;
  std::vector<Complex> probes{};         ///< six motions each, for each load in turn; empty without an equilibrium
  std::vector<double> bearing_forces{};  ///< for each bearing, the largest radial force in a cycle
  std::vector<double> force_reserves{};  ///< how much it can give beyond its steady force
  double residual = 0;
  bool may_be_unstable = false;
  Complex log_determinant{};  ///< of the loaded equations; comparable only within one revision of the basis
  int revision = 0;
  Warnings warnings{};
  EnrichmentRequest enrichment{};

  /// The longer half-axis of a probe's orbit under the first load; NaN without an equilibrium.
  [[nodiscard]] double major_radius(size_t probe) const;
  auto members() {
    return std::tie(outcome, probes, bearing_forces, force_reserves, residual, may_be_unstable, log_determinant,
                    revision, warnings, enrichment);
  }
};

struct Excitation {
  double spin = 0;
  double frequency = 0;
  Complex factor = 1;  ///< on the load
};

/// Per squared speed: the force is amount * (cos(spin t + angle), sin(spin t + angle)).
Matrix unbalance_load(const System& system);

/// The response at a list of excitations to each column of `loads` times `mix`.
class ResponseSolver {
 public:
  /// Collective: solves them all.
  ResponseSolver(System& system, const Matrix& loads, ComplexMatrix mix, const std::vector<Excitation>& excitations,
                 const SolveSettings& settings, Warnings& warnings);

  [[nodiscard]] const std::vector<ResponsePoint>& points() const { return points_; }
  [[nodiscard]] ReducedBasis& basis() { return basis_; }
  /// A further excitation within the range of the list, in the basis as it stands. Its stability is not checked.
  ResponsePoint respond(const Excitation& excitation);
  /// Collective: the response from the full model, about the same operating points.
  std::vector<ResponsePoint> respond_in_full(const std::vector<Excitation>& excitations);
  /// Collective: warns if the rotor is unstable at any speed of the list, and returns those speeds.
  std::vector<double> check_stability(Warnings& warnings);

 private:
  [[nodiscard]] ResponsePoint respond_in_full(const Excitation& excitation, const OperatingPoint& point) const;

  System* system_;
  Matrix loads_;
  ReducedBasis basis_;
  Linearisation linearisation_;
  ComplexMatrix mix_;
  std::vector<ResponsePoint> points_;
  std::vector<double> suspect_speeds_;
};

}  // namespace whorl
