#pragma once

#include "mesh/solid_mesh.h"
#include "model/model.h"

namespace whorl {

/// Meshes a solid body's sections, with nodes on each plane of `cuts`, or reads its file. Throws InputError.
SolidMesh make_solid_mesh(const Body& body, const std::vector<double>& cuts);
/// The triangles of a body's 2-D mesh file, or of the half section of its STEP file. Throws std::runtime_error.
SolidMesh read_section_file(const Body& body);
/// What is doubtful about the solids of a STEP file.
Warnings warnings_of_file(const Body& body, const SolidMesh& mesh);
/// Whether the file is a Gmsh mesh, and not a STEP file.
bool is_mesh_file(const std::filesystem::path& file);

/// Throws InputError about the body's mesh, at the line that asked for it.
[[noreturn]] void reject_mesh(const Body& body, const std::string& cause);

}  // namespace whorl
