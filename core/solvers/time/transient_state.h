#pragma once
#include <vector>

#include "linalg/grouped_matrix.h"
#include "model/drive.h"
#include "solvers/steady/linearised_model.h"

namespace whorl {

/// The structure at one time, in the coordinates of a basis.
struct TransientState {
  struct AtBearing {
    BearingState state;
    std::vector<double> inner_before{};  ///< one step earlier
    Six force{};
    double gap = 0;
  };

  Instant instant{};
  Vector position{};
  Vector velocity{};
  Vector acceleration{};
  std::vector<AtBearing> bearings{};

  // What a scheme carries from step to step.
  double last_step = 0;
  Vector lagging_acceleration{};
  Vector jerk{};
};

/// mass y'' + damping y' + stiffness y = load + the bearings' forces. The basis's last loads must be the unbalances'
/// two, then one for each of the drive's.
class MotionEquation {
 public:
  /// `start` gives the bearings' temperatures, and any part of the steady load that nothing holds.
  MotionEquation(const ReducedModel& reduced, const Drive& drive, const OperatingPoint& start);

  /// Brings the speed and the load to this time.
  void set_time(double time);
  /// What is taken from the bearings' steady tangents follows the speed: their mass, and their Rayleigh damping.
  void follow_speed(const TransientState& motion);
  /// Gives the bearings' states the time that is set, and the motion's position and velocity.
  void place_bearings(TransientState& motion) const;
  /// The load and the bearings' forces, less all but the inertia.
  [[nodiscard]] Vector net_force(const TransientState& motion) const;
  /// That, less the inertia too.
  [[nodiscard]] Vector unbalanced_force(const TransientState& motion) const;
  /// What the net force gives; none where there is no mass.
  [[nodiscard]] Vector acceleration_of(const TransientState& motion) const;
  /// The matrices with these tangents of the bearings.
  [[nodiscard]] Quadratic linearised(const std::vector<BearingResponse>& responses) const;
  /// The largest displacement in m that coordinates give at a probe, a bearing or a few places on each axis.
  [[nodiscard]] double size_of(const Vector& coordinates) const;

  [[nodiscard]] const Drive& drive() const { return *drive_; }
  [[nodiscard]] const ReducedModel& reduced() const { return *reduced_; }
  [[nodiscard]] const std::vector<Bearing>& bearings() const { return reduced_->system->bearings(); }
  [[nodiscard]] const Matrix& mass() const { return mass_; }
  [[nodiscard]] const Matrix& gauges() const { return gauges_; }
  /// Counts the changes that `follow_speed` made.
  [[nodiscard]] int revision() const { return revision_; }

 private:
  void take_tangents();

  const ReducedModel* reduced_;
  const Drive* drive_;
  std::array<std::vector<Matrix>, 2> powers_;  ///< stiffness and damping, by the power of the spin; empty for zero
  Matrix gauges_;
  std::vector<Six> offsets_;
  std::vector<bool> ignores_velocity_;
  std::vector<BearingResponse> responses_;  ///< each bearing's latest steady one
  Matrix mass_;
  Matrix resting_damping_;
  // The same matrices, for the products of each step.
  std::array<std::array<GroupedMatrix, 3>, 2> grouped_powers_;
  GroupedMatrix grouped_mass_;
  GroupedMatrix grouped_gauges_;
  GroupedMatrix motions_;  ///< that the bearings respond to
  GroupedMatrix spread_;   ///< from their forces to loads
  Vector unheld_;
  double followed_speed_ = 0;
  int revision_ = 0;
  Instant instant_;
  Vector load_;
};

}  // namespace whorl
