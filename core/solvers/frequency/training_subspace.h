#pragma once

#include "solvers/steady/linearised_model.h"

namespace whorl {

/// The few directions of a basis that span the mode shapes at some speeds, and so nearly those at the speeds between.
class TrainingSubspace {
 public:
  /// `shapes` are those of the modes at the `points`, as columns over the basis of about unit length. Their roots lie
  /// within the modulus `reach`, in rad/s.
  TrainingSubspace(const ReducedModel& reduced, const std::vector<const OperatingPoint*>& points, const Matrix& shapes,
                   double reach);

  [[nodiscard]] double reach() const { return reach_; }
  /// Not if a bearing is much softer than at any of its points, which could bring down a mode that it does not hold.
  [[nodiscard]] bool suits(const OperatingPoint& point) const;
  /// As columns over a block's coordinates. Empty where the block is so small that it is better solved whole.
  [[nodiscard]] Matrix within(const Block& block) const;

 private:
  const ReducedModel* reduced_;
  Matrix directions_;
  std::vector<int> groups_;  ///< of each direction
  double reach_;
  Vector least_stiffnesses_;
};

}  // namespace whorl
