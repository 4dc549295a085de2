#pragma once

#include <map>

#include "analyses/frequency/response.h"

namespace whorl {

/// A maximum over speed of the major radius of a probe's orbit.
struct UnbalancePeak {
  size_t probe = 0;
  double speed = 0;
  double amplitude = 0;             ///< infinite where the resonance has no damping
  double amplification_factor = 0;  ///< the speed over the half-power width; NaN unless both its ends are in the range
};

struct UnbalancePeaks {
  std::vector<UnbalancePeak> peaks;         ///< by probe, then by rising speed
  std::map<double, ResponsePoint> between;  ///< what was solved beyond the list, by speed in rpm
};

inline Excitation unbalance_at(double speed) { return {speed, speed, speed * speed}; }

/// Collective: all peaks between the lowest and the highest of the sweep's speeds, however narrow they are.
UnbalancePeaks find_unbalance_peaks(ResponseSolver& solver, const std::vector<double>& speeds, Warnings& warnings);

}  // namespace whorl
