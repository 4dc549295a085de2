#pragma once

#include <array>

namespace whorl {

/// The six motions of a station (m and rad), or the forces and moments along them (N and N m).
using Six = std::array<double, 6>;
/// A 6 x 6 matrix over the motions, row by row.
using SixBySix = std::array<double, 36>;

inline constexpr std::array<const char*, 6> motion_names{"x", "y", "z", "rx", "ry", "rz"};
inline constexpr std::array<const char*, 6> load_names{"x", "y", "z", "mx", "my", "mz"};

namespace motion {
enum : int { x, y, z, rx, ry, rz };
}

}  // namespace whorl
