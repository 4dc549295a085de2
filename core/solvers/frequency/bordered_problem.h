#pragma once

#include <map>

#include "linalg/petsc_solvers.h"
#include "solvers/frequency/bearing_states.h"

namespace whorl {

/// The equation of small motions about an operating point, over all degrees of freedom q, as sparse matrices.
///
/// A station may average over thousands of degrees of freedom, and a matrix on it would fill a dense block. So each
/// station motion u that something acts on becomes an unknown, with the force f there:
///   T(s) q + B' f = load,   B q - u = 0,   Z(s) u - f = 0,   or u = 0 at a support.
/// The last rank holds this border, after its own degrees of freedom. Every call is collective over the structure.
class BorderedProblem {
 public:
  /// The system must outlive it.
  BorderedProblem(const System& system, const OperatingPoint& point, bool damped);

  [[nodiscard]] Index local_size() const;
  [[nodiscard]] const std::vector<FrequencyDependentBearing>& frequency_dependent() const {
    return frequency_dependent_;
  }

  /// K, C and M, with the bearings' quasi-static tangents, and with these states of each frequency-dependent bearing as
  /// further unknowns after the border.
  [[nodiscard]] QuadraticMatrices quadratic(const std::vector<std::vector<BearingStates>>& states = {}) const;
  /// T(s) with the bearings' true impedances. PETSc is real, so each entry a + i b is a block (a -b; b a).
  [[nodiscard]] std::unique_ptr<GeneralMatrix> real_form(Complex s) const;
  /// What the frequency-dependent bearings add to (K + s C + s^2 M) x.
  [[nodiscard]] ComplexVector excess_times(Complex s, const ComplexVector& x) const;
  /// The six motions of a bearing's body against its other end.
  [[nodiscard]] ComplexVector sensed_motions(size_t bearing, const ComplexVector& x) const;

 private:
  struct Entries;
  /// A border unknown u, and its weight in one of a bearing's motions.
  using Weights = std::vector<std::pair<long, double>>;

  void list_slots(const System& system);
  [[nodiscard]] bool holds_border() const { return structure_.comm.rank() == structure_.comm.size() - 1; }
  [[nodiscard]] Weights weights_of(int station, int motion, double sign = 1) const;
  [[nodiscard]] Weights weights_of(const BearingEnds& ends, int motion) const;
  void add_order(int order, Complex factor, Entries& entries) const;
  void add_sparse(int matrix, Complex factor, Entries& entries) const;
  void add_constraints(Complex factor, Entries& entries) const;
  void add_bearing(size_t bearing, const ComplexMatrix& matrix, Entries& entries) const;
  void add_states(size_t bearing, const BearingStates& states, long first, int order, Entries& entries) const;

  struct Slot {
    long index = 0;    ///< of u among all unknowns; its force f follows it
    double scale = 1;  ///< u is stored over this, so that a rigid bearing's entry is of the size of the rest
    bool held = false;
  };

  const Structure& structure_;
  TermConditions conditions_;
  double force_scale_;  ///< N/m; f is stored over this, which brings the border to the size of the rest
  std::vector<Quadratic> tangents_;
  std::vector<FrequencyDependentBearing> frequency_dependent_;
  std::map<int, Slot> slots_;  ///< by row of the stations
};

}  // namespace whorl
