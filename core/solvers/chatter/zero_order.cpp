// The zero-order method. With E the mean of [in the cut] r r' over a revolution, the loop for a unit depth is
//   L(w) = sum over teeth j of ((1 - exp(-i w delay_j)) P + i w C / V) E G(w).
#include "solvers/chatter/eigenloci.h"
#include "solvers/chatter/lobes.h"

namespace whorl {
namespace {

Eigen::Vector2cd eigenvalues_of(const Eigen::Matrix2cd& matrix) {
  const Complex mean = matrix.trace() / 2.0;
  const Complex spread = std::sqrt(mean * mean - matrix(0, 0) * matrix(1, 1) + matrix(0, 1) * matrix(1, 0));
  return {mean + spread, mean - spread};
}

}  // namespace

/// The search starts shallow and goes deeper in stages, since a shallow one can ignore most of the frequencies.
DepthLimit zero_order_limit(const TipResponse& tip, const Cut& cut, double spin, double deepest) {
  const Eigen::Matrix2cd mean = cut.direction_harmonic(0, spin);
  const Eigen::Matrix2cd regeneration = cut.force_matrix(spin).cast<Complex>().lazyProduct(mean);
  const Eigen::Matrix2cd damping = cut.damping_per_depth(spin) * cut.pitches.size() * mean;
  const auto eigenvalues = [&](double frequency, double /*depth*/) -> ComplexVector {
    Complex chips = 0;
    for (const double pitch : cut.pitches) chips += 1.0 - std::polar(1.0, -frequency * pitch / std::abs(spin));
    const Eigen::Matrix2cd stiffness = chips * regeneration + Complex(0, frequency) * damping;
    return eigenvalues_of(stiffness.lazyProduct(tip.at(frequency)));
  };
  if (tip.largest() == 0) return {};
  const double gain = 2 * regeneration.norm() * cut.pitches.size();
  const double shallowest = 1 / (gain * tip.largest());
  // Beyond this depth the cut is a million times as stiff as the tip, and the model means nothing.
  const double last = std::min(deepest, 1e6 * shallowest);
  for (double depth = shallowest; depth < last;) {
    depth = std::min(8 * depth, last);
    const double negligible = 0.5 / (gain * depth);
    const double highest = std::min(tip.falls_below(negligible), tip.end());
    const Eigenloci loci{eigenvalues, tip.grid(highest, {widest_delay_step / cut.longest_delay(spin), negligible}),
                         3e-3};
    if (const std::optional<Crossing> crossing = loci.first_crossing(depth))
      return {crossing->depth, crossing->frequency, Instability::hopf};
  }
  return {.searched = std::isinf(deepest) ? deepest : last};
}

/// With m an eigenvalue of teeth P E G(w), the limit at the worst delay is -1 / (2 Re m).
double lobe_envelope(const TipResponse& tip, const Cut& cut, double spin) {
  const Eigen::Matrix2cd regeneration =
      cut.pitches.size() * cut.force_matrix(spin).cast<Complex>().lazyProduct(cut.direction_harmonic(0, spin));
  double strongest = 0;
  for (const Eigen::Matrix2cd& value : tip.samples().values) {
    const Eigen::Vector2cd eigenvalues = eigenvalues_of(regeneration.lazyProduct(value));
    const double real = -eigenvalues.real().minCoeff();
    if (real > 1e-9 * eigenvalues.norm()) strongest = std::max(strongest, real);
  }
  return 0.5 / strongest;
}

}  // namespace whorl
