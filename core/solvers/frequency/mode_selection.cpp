#include "solvers/frequency/mode_selection.h"

#include <algorithm>

namespace whorl {
namespace {

constexpr size_t reserve_count = 4;  // two pairs, for branches that may enter the list at the next speed

/// The candidates rise in frequency. Meshes couple kinds by about 1e-4 of a frequency, and so mix none beyond this.
void unmix_kinds(std::vector<Candidate>& candidates, const ModeClassifier& classifier, Index size) {
  constexpr double mixing_distance = 2e-3;
  for (size_t first = 0, last = 0; first < candidates.size(); first = last) {
    std::vector<ComplexVector> shapes;
    const Complex root = candidates[first].mode.root;
    for (; last < candidates.size() && std::abs(candidates[last].mode.root - root) <= mixing_distance * std::abs(root);
         ++last)
      shapes.push_back(candidates[last].block->within(size, candidates[last].root.shape));
    if (shapes.size() < 2 || !candidates[first].mode.oscillates()) continue;
    const std::vector<ComplexVector> pure = classifier.unmixed(shapes);
    for (size_t i = 0; i < pure.size(); ++i) candidates[first + i].pure_shape = pure[i];
  }
}

}  // namespace

bool Selection::lies_below(double horizon) const {
  const auto is_below = [&](const Candidate* candidate) { return 1.1 * std::abs(candidate->root.s) < horizon; };
  return std::isinf(horizon) || (std::ranges::all_of(listed, is_below) && !reserve_modes.empty() &&
                                 reserve_modes.front()->mode.frequency() < horizon);
}

std::pair<double, double> creep_times(const Model& model, bool damped) {
  if (!damped) return {0, 0};
  double least = model.materials.empty() ? 0 : HUGE_VAL;
  double largest = 0;
  for (const auto& [name, material] : model.materials) {
    least = std::min(least, material.viscous_damping);
    largest = std::max(largest, material.viscous_damping);
  }
  return {model.damping.bearing_factor() + least, model.damping.stiffness_factor + largest};
}

bool wants_another(const ModeRequest& request, size_t listed, double frequency) {
  return std::cmp_less(listed, request.count) || (frequency <= request.up_to && listed < max_listed_modes);
}

Selection select_modes(std::vector<Candidate>& candidates, const ModeRequest& request, const ModeClassifier& classifier,
                       const LinearisedModel& linearised) {
  const Index size = linearised.reduced().size();
  std::ranges::stable_sort(candidates, {},
                           [](const Candidate& c) { return std::pair(c.root.s.imag(), std::abs(c.root.s)); });
  if (linearised.reduced().structure().has_mixed_groups()) unmix_kinds(candidates, classifier, size);
  const auto describe = [&](Candidate& candidate) {
    const ComplexVector shape = candidate.block->within(size, candidate.root.shape);
    candidate.mode.shape = candidate.pure_shape.size() > 0 ? candidate.pure_shape : shape;
    classifier.set_kind(candidate.mode);
    candidate.mode.shape = shape;
    return request.kinds.at(static_cast<size_t>(candidate.mode.kind));
  };
  Selection chosen;
  double frequency = 0;
  double modulus = 0;
  for (Candidate& candidate : candidates) {
    if (!candidate.mode.oscillates() || chosen.reserve_modes.size() == reserve_count || !describe(candidate)) continue;
    // Equal roots stay together, so that they can be separated by whirl before the list is cut.
    if (!wants_another(request, chosen.listed.size(), candidate.mode.frequency()) &&
        candidate.mode.frequency() > frequency * (1 + 1e-5 + classifier.degeneracy_tolerance(linearised.spin()))) {
      chosen.reserve_modes.push_back(&candidate);
      continue;
    }
    chosen.listed.push_back(&candidate);
    frequency = candidate.mode.frequency();
    modulus = std::max(modulus, std::abs(candidate.mode.root));
  }
  if (chosen.listed.empty()) frequency = modulus = std::numeric_limits<double>::infinity();
  // Damping b K leaves every high mode a root just beyond -1 / b. These tell of the material, and not of the rotor.
  modulus = std::min(modulus, 0.9 / creep_times(linearised.reduced().system->model(), request.damped).second);
  for (Candidate& candidate : candidates) {
    const Mode& mode = candidate.mode;
    const bool unstable = mode.is_unstable() && mode.frequency() <= frequency;
    const bool overdamped = !mode.oscillates() && std::abs(mode.root) <= modulus;
    if ((!unstable && !overdamped) || std::ranges::count(chosen.listed, &candidate) > 0) continue;
    if (describe(candidate) || unstable) chosen.other_roots.push_back(&candidate);
  }
  return chosen;
}

}  // namespace whorl
