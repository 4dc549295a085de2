#pragma once

#include <map>

#include "analyses/frequency/response.h"

/// How a harmonic response appears in results.
namespace whorl {

/// How a response is named and drawn.
struct ResponseLabels {
  std::string range_heading;  ///< such as "speed_rpm"
  std::string range_label;
  std::string range_unit;
  std::string amplitude_key;  ///< such as "amplitude_m"
  std::string plotted_unit;   ///< a millionth of the SI unit
};

/// `probes`, orbits.csv, response.csv and Bode plots. The plots of amplitude also pass through the points `between`, by
/// their place in the range. `headlines` gets the largest amplitude of each probe.
void add_response(const System& system, const std::vector<double>& range, const std::vector<ResponsePoint>& points,
                  const ResponseLabels& labels, Results& results, const std::map<double, ResponsePoint>& between = {});

}  // namespace whorl
