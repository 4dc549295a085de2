#pragma once
#include <optional>

#include "analyses/common/analysis.h"
#include "model/drive.h"

/// The keys of the `transient` analysis.
namespace whorl {

/// One motion of a probe at time 0, beyond its motion at the start's position.
struct InitialMotion {
  size_t probe = 0;
  int motion = 0;
  double displacement = 0;
  double velocity = 0;
};

struct TransientSettings {
  Drive drive;
  double duration = 0;
  bool centred = false;
  std::vector<InitialMotion> initial{};
  bool is_explicit = false;
  double radius = 0;
  double step_tolerance = 0;
  std::optional<double> time_step{};
  std::optional<double> sample_interval{};
  double excitation = 0;         ///< rad/s; the highest of the spin and the loads
  double highest_frequency = 0;  ///< rad/s; up to which the mesh and the basis hold
  int revolutions = 0;
  int frames = 0;
  std::optional<double> frame_interval{};
  SolveSettings solve{};
  Warnings warnings{};  ///< about its files
};

Schema transient_schema();
TransientSettings read_transient_settings(const Fields& fields, const Model& model);

}  // namespace whorl
