#pragma once
#include <vector>

#include "linalg/dense.h"

namespace whorl {

/// The force of a cut on a vibrating tool. With u the tip's x and y, a the depth of cut and W the spin,
///   F = -sum over teeth j of integral from 0 to a of
///       [in the cut] (P r r' (u - u(t - p_j / |W|)) + (C / V) r r' du/dt) dz.
/// The edge of tooth j at the height z points along r. Its angle from the feed, in the sense of the spin, is
/// |W| t - (p_1 + ... + p_j) - lag z. In turning, r is along x and the one edge always cuts.
struct Cut {
  bool turning = false;
  double tangential = 0;  ///< Pa: force over chip area
  double radial = 0;
  std::vector<double> pitches{};  ///< p_j in rad: the angle by which each tooth follows the one before
  /// The angles at which an edge enters and leaves the cut.
  double entry = 0;
  double exit = 0;
  double feed_angle = 0;       ///< from x towards y
  double lag = 0;              ///< rad/m: 2 tan(helix angle) / diameter
  double process_damping = 0;  ///< C in N/m
  double diameter = 0;         ///< of the tool, or of the workpiece in turning; 0 if unknown

  /// P, which turns r into the radial and tangential force for a unit of chip area.
  [[nodiscard]] Eigen::Matrix2d force_matrix(double spin) const;
  /// C / V in N s/m^2, where V is the cutting speed.
  [[nodiscard]] double damping_per_depth(double spin) const;
  /// The Fourier coefficient of [in the cut] r r' that multiplies exp(i order angle).
  [[nodiscard]] Eigen::Matrix2cd direction_harmonic(int order, double spin) const;
  /// The fewest teeth after which the pitches repeat.
  [[nodiscard]] int teeth_in_period() const;
  /// In rad/s: 2 pi over the period of the force.
  [[nodiscard]] double fundamental(double spin) const;
  [[nodiscard]] double longest_delay(double spin) const;
  /// In Pa: no regenerative force is larger than this, times the depth and the amplitude of the vibration.
  [[nodiscard]] double largest_gain() const;
};

}  // namespace whorl
