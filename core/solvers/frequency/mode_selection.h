#pragma once

#include "solvers/frequency/mode_finder.h"

namespace whorl {

/// A root of one block, which may become a mode.
struct Candidate {
  const Block* block;
  Root root;
  Mode mode;
  bool refined = false;
  ComplexVector pure_shape{};  ///< tells its kind, where a mesh has mixed it with others
};

/// The candidates to report, the reserve modes, and the other roots.
struct Selection {
  std::vector<Candidate*> listed;
  std::vector<Candidate*> reserve_modes;
  std::vector<Candidate*> other_roots;

  /// Whether no root above this frequency could belong to it, with a margin for how far roots move between two counts.
  [[nodiscard]] bool lies_below(double horizon) const;
};

/// Sorts the candidates by frequency, and sets the kinds of those that it looks at.
Selection select_modes(std::vector<Candidate>& candidates, const ModeRequest& request, const ModeClassifier& classifier,
                       const LinearisedModel& linearised);

/// Whether a list of this length is to have the next mode too, which has this frequency.
bool wants_another(const ModeRequest& request, size_t listed, double frequency);
/// In s: the least and the largest b of the damping b K, from Rayleigh's factor and the materials.
std::pair<double, double> creep_times(const Model& model, bool damped);

}  // namespace whorl
