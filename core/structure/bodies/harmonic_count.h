#pragma once

#include "mesh/beam_mesh.h"
#include "structure/bodies/harmonic.h"

namespace whorl {

struct HarmonicCount {
  int highest = 1;
  double complete_below = HUGE_VAL;     ///< rad/s; no mode of a higher harmonic lies below it at any of the speeds
  std::vector<FourierHarmonic> made{};  ///< the harmonics from 0 on that the search set up, for the body to keep
};

/// Finds how many harmonics hold all the modes that the analyses list. `shift` is in 1/s^2, and is below the square of
/// the first natural frequency.
HarmonicCount count_harmonics(const SectionMesh& mesh, const std::vector<SectionClamp>& clamps,
                              const Resolution& resolution, bool spins, double shift);

/// Per squared spin speed, on the degrees of freedom of the harmonic 0.
Vector centrifugal_load_of(const SectionMesh& mesh, const FourierHarmonic& axial);

}  // namespace whorl
