#pragma once

#include "mesh/solid_mesh.h"
#include "model/model.h"

/// The materials of the regions of a mesh.
namespace whorl {

/// For each region of a mesh from a file, the name of its material.
std::vector<std::string> materials_of_file(const Model& model, const Body& body, const SolidMesh& mesh);

/// The material properties of one region of the mesh.
struct Region {
  double density = 0;
  double youngs_modulus = 0;
  double poisson_ratio = 0;
  double viscous_damping = 0;
  bool massless = false;

  [[nodiscard]] Material material() const {
    Material material;
    material.youngs_modulus = youngs_modulus;
    material.poisson_ratio = poisson_ratio;
    return material;
  }
  [[nodiscard]] double true_density() const { return massless ? 0 : density; }
};
std::vector<Region> regions_of(const Model& model, const Body& body, const SolidMesh& mesh);

}  // namespace whorl
