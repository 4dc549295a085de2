#pragma once

#include <memory>
#include <vector>

#include "solvers/steady/equilibrium.h"

namespace whorl {

class BorderedProblem;

/// A root of T(s) x = 0 on or above the real axis.
struct FullRoot {
  Complex s;
  ComplexVector x;  ///< this rank's degrees of freedom, followed by whatever else the solver has there
};

struct FullResponse {
  ComplexMatrix displacements;   ///< over this rank's degrees of freedom, with a column for each load
  ComplexMatrix sensed_motions;  ///< under the first load, with a column for each bearing
  double residual = 0;           ///< |T x - load| / |load|
};

/// Small motions about an operating point, over all degrees of freedom and without a reduced basis. SLEPc finds the
/// roots and PETSc the responses, and both take the user's options. Every call is collective over the structure.
class FullOrderModel {
 public:
  /// The system must outlive it, and the point must exist.
  FullOrderModel(const System& system, const OperatingPoint& point, bool damped);
  ~FullOrderModel();

  /// About the `count` roots nearest to the origin, by rising modulus. A bearing's impedance is fitted up to the
  /// frequency `reach`, to about 0.1 %, so with such a bearing they need `refine`.
  [[nodiscard]] std::vector<FullRoot> roots(int count, double reach) const;
  /// Takes a root to that of the bearings' true impedances. False if there is none nearby, or if it is a relaxation of
  /// a bearing and no mode.
  [[nodiscard]] bool refine(FullRoot& root) const;

  /// Solves T(i frequency) x = load for each column of `loads`.
  [[nodiscard]] FullResponse respond(double frequency, const ComplexMatrix& loads) const;

 private:
  const Structure& structure_;
  double spin_;
  std::unique_ptr<BorderedProblem> problem_;
};

}  // namespace whorl
