#pragma once

#include <map>
#include <stdexcept>

#include "mesh/mesher.h"

/// Turns a STEP file into Gmsh's current geometry.
namespace whorl {

/// An error whose message is already written for the user.
struct Refusal : std::runtime_error {
  using std::runtime_error::runtime_error;
};

using Entities = std::vector<std::pair<int, int>>;
/// For the tag of each volume, or of each face of a section, the names of its solid and of the assemblies around that.
using EntityNames = std::map<int, std::vector<std::string>>;

Entities entities_of(int dimension);
/// Makes touching parts share their boundaries. Returns the parts that each resulting tag lies in, by their index.
std::map<int, std::vector<int>> glue(const Entities& parts);

/// Reads the solids and joins them. Sets the mesh's `frame`, `volume` and `overlap_share`.
EntityNames import_step(const MeshRequest& request, SolidMesh& mesh);
/// Replaces the solids by their half section.
EntityNames cut_half_section(const EntityNames& solids, const SolidMesh& mesh, double scale);

}  // namespace whorl
