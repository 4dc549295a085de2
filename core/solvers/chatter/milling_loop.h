#pragma once
#include <array>
#include <vector>

#include "solvers/chatter/cut.h"
#include "solvers/chatter/tip_response.h"

namespace whorl {

/// The loop of a milling cut for a unit depth, from the force on the tool through its motion back to the force. A
/// Floquet solution has the frequencies w_k = w + k W, where W is the cut's fundamental. The loop's 2 x 2 blocks are
///   L[k, l] = sum over teeth j of ((1 - exp(-i w_l delay_j)) P + i w_l C / V) E_j[k - l] G(w_l),
/// where E_j[m] is the Fourier coefficient in time of [in the cut] r r', averaged along the edge.
///
/// k runs from -harmonics to harmonics - 1, and G fades to zero over the last harmonic on each side. The frequencies
/// are then symmetric about zero both for w = 0 and for w = W / 2, where the loop must have real eigenvalues.
class MillingLoop {
 public:
  /// `tip` and `cut` must outlive it.
  MillingLoop(const TipResponse& tip, const Cut& cut, double spin, int harmonics);

  /// The length of the vectors: all harmonics of the force along x, then those along y.
  [[nodiscard]] Index size() const { return 2 * count_; }
  /// Sets the length of edge over which a helix is averaged. It is 0 at first.
  void set_depth(double depth);
  void set_frequency(double frequency);
  /// image = L forces
  void apply(const ComplexVector& forces, ComplexVector& image);
  /// The |w_k| at which these forces cause the largest motion.
  [[nodiscard]] double loudest_frequency(const ComplexVector& forces) const;

 private:
  using Pair = std::array<ComplexVector, 2>;         ///< along x and y
  using Directions = std::array<Eigen::ArrayXd, 3>;  ///< xx, xy and yy of a symmetric matrix, at samples in time

  [[nodiscard]] double frequency_of(Index harmonic) const;
  /// Adds `mix` times `directions` times the motion, whose harmonics are first multiplied by `factors`, to `in_time_`.
  void add_force(const ComplexVector& factors, const Directions& directions, const Eigen::Matrix2d& mix);

  const TipResponse* tip_;
  const Cut* cut_;
  double spin_;
  double fundamental_;
  Index count_;
  double frequency_ = 0;
  std::vector<Directions> directions_;  ///< for each tooth of the period, and last their sum
  /// On each harmonic of the motion: the chip of each tooth, and last the velocity.
  std::vector<ComplexVector> factors_;
  std::vector<Eigen::Matrix2cd> receptances_;
  Pair motions_;
  Pair in_time_;
  Pair scratch_;
  ComplexVector padded_;
};

}  // namespace whorl
