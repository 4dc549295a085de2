#pragma once

#include <map>
#include <vector>

#include "solvers/steady/equilibrium.h"

namespace whorl {

/// K + s C + s^2 M
struct Quadratic {
  Matrix stiffness{};
  Matrix damping{};
  Matrix mass{};

  [[nodiscard]] Quadratic restricted_to(const Matrix& columns) const;
};

/// A bearing whose plugin gives an impedance Z(s), such as a gas film, at an operating point.
struct FrequencyDependentBearing {
  size_t index;
  const Bearing* bearing;
  BearingState state;
  BearingResponse tangents;
  Matrix motions;  ///< its six motions for each coordinate
  Matrix sensed;   ///< those that it responds to
  bool damped;     ///< otherwise only the real, symmetric part of Z(i w) counts

  /// Z(s) - (K + s C + s^2 M): what the impedance adds to the quasi-static tangents.
  [[nodiscard]] ComplexMatrix excess(Complex s, Warnings* warnings = nullptr) const;
};

/// Coordinates that nothing couples to any others, with their equation T(s) y = f for small motions y exp(s t).
class Block {
 public:
  std::vector<Index> coordinates;
  Quadratic quasi_static;  ///< with each bearing's tangents for slow motion
  /// Rigid motions with no stiffness, damping or inertia, such as the twist of a massless shaft. `quasi_static` pins
  /// them.
  Matrix idle;

  /// Whether T(s) is more than `quasi_static`.
  [[nodiscard]] bool depends_on_frequency() const { return !frequency_dependent_.empty(); }
  [[nodiscard]] ComplexMatrix at(Complex s) const;
  /// The part of T(s) y that `quasi_static` lacks.
  [[nodiscard]] ComplexVector excess_times(Complex s, const ComplexVector& y) const;
  /// dT/ds y
  [[nodiscard]] ComplexVector slope_times(Complex s, const ComplexVector& y) const;
  /// The same equation for motions that combine these columns. `forces`, if known, is `quasi_static` times them.
  [[nodiscard]] Block restricted_to(const Matrix& columns, const Quadratic* forces = nullptr) const;
  /// The quadratic that equals T at s = i frequency.
  [[nodiscard]] Quadratic frozen_at(double frequency) const;

  /// Of a motion under a load: its energy, and the forces that it leaves unbalanced.
  struct Check {
    double energy = 0;
    double residual = 0;  ///< over the square root of the energy

    /// From the work y' F of each of the three forces F, and what is left of their sum and the load.
    static Check of(Complex elastic, Complex dissipative, Complex inertial, const ComplexVector& unbalanced);
  };
  [[nodiscard]] Check check(Complex s, const ComplexVector& y, const ComplexVector& load = {}) const;

  [[nodiscard]] ComplexVector within(Index size, const ComplexVector& part) const;

  [[nodiscard]] const std::vector<FrequencyDependentBearing>& frequency_dependent() const {
    return frequency_dependent_;
  }
  /// Adds the warnings that the films give for a result at s.
  void collect_warnings(Complex s, Warnings& warnings) const;
  [[nodiscard]] bool is_damped() const { return damped_; }

 private:
  friend class LinearisedModel;

  std::vector<FrequencyDependentBearing> frequency_dependent_;
  bool damped_ = true;
};

/// Small motions about an operating point.
class LinearisedModel {
 public:
  /// Without `damped`, damping and cross-coupled stiffness are left out.
  LinearisedModel(const ReducedModel& reduced, const OperatingPoint& point, bool damped);

  /// Becomes the model at another point in the same basis, if nothing but the speed differs, and says whether it did.
  /// That is several times as quick as building it anew.
  bool change_speed(const OperatingPoint& point);

  [[nodiscard]] const ReducedModel& reduced() const { return *reduced_; }
  [[nodiscard]] double spin() const { return conditions_.spin; }
  [[nodiscard]] const TermConditions& conditions() const { return conditions_; }
  /// Of each bearing, as `bearing_tangents` gives them.
  [[nodiscard]] const std::vector<Quadratic>& tangents() const { return tangents_; }
  [[nodiscard]] const std::vector<Block>& blocks() const { return blocks_; }

  /// The motion y exp(s t), and its check within the basis.
  struct Motion {
    Complex s;
    ComplexVector y;
    Block::Check check;
  };
  /// The relative residual of each motion in the full structure. If what lies outside the basis is too large, it goes
  /// into `enrichment`.
  std::vector<double> residuals(const std::vector<Motion>& motions, EnrichmentRequest& enrichment) const;

 private:
  const ReducedModel* reduced_;
  TermConditions conditions_;
  std::vector<Quadratic> tangents_;
  std::vector<Block> blocks_;
  std::map<std::pair<size_t, int>, Matrix> parts_;  ///< of the matrices that depend on speed, by block and matrix
};

/// Per unit spin, the stiffness that a 6 x 6 damping adds where it turns with the rotor.
Matrix turning_stiffness(const Matrix& damping);
/// The tangents of one bearing as an analysis uses them, with Rayleigh damping and the effect of a spinning joint.
Quadratic bearing_tangents(const System& system, const OperatingPoint& point, size_t bearing, bool damped);

/// Orthonormal rigid motions, as columns over a block's coordinates, on which none of these matrices acts.
Matrix unresisted_motions(const ReducedModel& reduced, const Block& block, const std::vector<const Matrix*>& matrices);

}  // namespace whorl
