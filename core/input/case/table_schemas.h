#pragma once

#include "input/case/case_schema.h"

namespace whorl {

/// What is plausible for a machine.
namespace plausible {
inline constexpr double longest = 100;       // m
inline constexpr double shortest = 1e-6;     // m
inline constexpr double widest = 20;         // m
inline constexpr double heaviest = 1e7;      // kg
inline constexpr double fastest_rate = 1e8;  // rad/s
}  // namespace plausible

/// The tables of a body's sections, and of what is attached to it.
std::vector<Schema> part_schemas();
/// The tables of the thermal model.
std::vector<Schema> heat_schemas();

}  // namespace whorl
