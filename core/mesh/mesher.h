#pragma once

#include <filesystem>
#include <functional>

#include "mesh/solid_mesh.h"

/// The interface of the module that links Gmsh. It is loaded only for solids and geometry files, since Gmsh slows every
/// start.
namespace whorl {

/// Element sizes, in m.
struct MeshSizes {
  double overall = 0;
  double at_corners = 0;  ///< along inside corners, where the stress is singular
};

struct MeshRequest {
  enum class Source { rings, step_file, mesh_file };

  Source source = Source::rings;
  std::vector<std::vector<std::array<double, 2>>> rings{};  ///< polygons of (radius, z) in m, to revolve
  std::filesystem::path file{};                             ///< alone in its folder, and of a checked format
  double scale = 1;                                         ///< metres in one unit of what Gmsh reads
  /// Asks for six-node triangles in place of solid cells: those of a 2-D mesh, or a rough mesh of the half section
  /// of a STEP file.
  bool section = false;
  bool raise_order = false;
  bool untangle = false;  ///< whether to optimise curved elements, which is slow, so that none is inverted
  /// Gives the element sizes for a geometry of this volume and largest extent, or throws.
  std::function<MeshSizes(double volume, double extent)> choose_sizes{};
  /// Gives the axis of a STEP file. The nodes still come back in the file's coordinates.
  std::function<AxisFrame(const std::vector<SurfaceSample3d>&)> find_axis{};
  /// Is told what is about to be done, in a text that stays valid.
  std::function<void(const char*)> report_stage{};
};

/// Throws std::runtime_error with the cause.
using MakeMesh = void (*)(const MeshRequest&, SolidMesh&);
inline constexpr const char* mesher_entry = "whorl_make_mesh";

}  // namespace whorl
