#pragma once
#include <complex>
#include <string>
#include <vector>

namespace whorl {

/// A motion over a force or moment, in SI units, as it is exchanged with measuring instruments.
struct Receptance {
  /// A place, by a number and perhaps a name, and one of the six motions; -1 where a file does not say which.
  struct End {
    int node = 0;
    int motion = -1;
    std::string name{};
  };

  End response{};
  End reference{};
  std::vector<double> frequencies{};  ///< rad/s, rising
  std::vector<std::complex<double>> values{};
};

}  // namespace whorl
