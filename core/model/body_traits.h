#pragma once

#include <array>

#include "model/model.h"

namespace whorl {

/// What is known of a kind of body before it is meshed. Solvers and analyses ask for these, and never for the kind.
struct BodyTraits {
  const char* name = "";      ///< the value of the key `model`
  bool distributed = false;   ///< its degrees of freedom are many, and are spread over the MPI ranks
  bool deforms = false;       ///< it has elastic modes, and not only rigid motions
  double tolerance = 0;       ///< the default limit on a relative residual; it suits the mesh's own error
  double mesh_asymmetry = 0;  ///< how far, in proportion, its mesh departs from a body of revolution
};

/// In the order of `BodyKind`.
inline constexpr auto body_traits = std::to_array<BodyTraits>({
    {.name = "beam", .deforms = true, .tolerance = 1e-5},
    {.name = "rigid", .tolerance = 1e-5},
    {.name = "solid", .distributed = true, .deforms = true, .tolerance = 5e-4, .mesh_asymmetry = 1e-4},
    {.name = "axisymmetric", .deforms = true, .tolerance = 5e-4},
});

inline const BodyTraits& traits_of(const Body& body) { return body_traits.at(static_cast<size_t>(body.kind)); }

/// The largest value of each trait among the model's bodies.
inline BodyTraits traits_of(const Model& model) {
  BodyTraits all{.tolerance = std::ranges::min(body_traits, {}, &BodyTraits::tolerance).tolerance};
  for (const Body& body : model.bodies) {
    const BodyTraits& own = traits_of(body);
    all = {"", all.distributed || own.distributed, all.deforms || own.deforms, std::max(all.tolerance, own.tolerance),
           std::max(all.mesh_asymmetry, own.mesh_asymmetry)};
  }
  return all;
}

}  // namespace whorl
