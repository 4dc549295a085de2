#pragma once

#include <algorithm>
#include <vector>

#include "model/model.h"

namespace whorl {

/// What the analyses of a case ask of its mesh.
struct Resolution {
  int bending_modes = 0;
  int rod_modes = 0;          ///< axial or torsional
  double frequency = 0;       ///< rad/s; the highest that is excited
  double mode_frequency = 0;  ///< rad/s; all modes below it are wanted, up to the limit on their number
  bool spins = false;
  int all_modes = 0;     ///< the number of modes that are listed with any number of nodal diameters
  double top_speed = 0;  ///< rad/s; the highest at which they are listed

  bool operator==(const Resolution&) const = default;
  void cover(const Resolution& other) {
    bending_modes = std::max(bending_modes, other.bending_modes);
    rod_modes = std::max(rod_modes, other.rod_modes);
    frequency = std::max(frequency, other.frequency);
    mode_frequency = std::max(mode_frequency, other.mode_frequency);
    spins = spins || other.spins;
    all_modes = std::max(all_modes, other.all_modes);
    top_speed = std::max(top_speed, other.top_speed);
  }
};

struct BeamMesh {
  std::vector<double> nodes;      ///< z, rising
  double resolved_frequency = 0;  ///< rad/s; below it, the mesh's error in a frequency is under about 0.2 %
};

/// Places nodes at the body's steps and at `stations`, and subdivides the spans between them according to the bending
/// wavelength.
BeamMesh mesh_beam(const Body& body, const std::vector<double>& stations, const Resolution& resolution);

/// The frequency at which the body holds this many half waves of bending.
double frequency_of_half_waves(const Body& body, double half_waves);

}  // namespace whorl
