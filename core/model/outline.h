#pragma once

#include <array>
#include <string>
#include <vector>

#include "model/model.h"

namespace whorl {

/// A ring to draw. Disks, bearings and bodies given by their mass have no shape in a case, and get a likely one.
struct Outline {
  enum class Kind { section, layer, disk, bearing };

  Kind kind = Kind::section;
  int body = 0;
  int part = 0;  ///< which of the model's disks or bearings
  std::string name;
  std::array<double, 2> z{};
  std::array<double, 2> inner_radius{};  ///< at either end
  std::array<double, 2> outer_radius{};
};

std::vector<Outline> outlines_of(const Model& model);

/// Every z at which a part sits on this body.
std::vector<double> part_positions(const Model& model, int body);

/// From where to where a body reaches along z.
std::array<double, 2> extent_of(const Model& model, int body);

}  // namespace whorl
