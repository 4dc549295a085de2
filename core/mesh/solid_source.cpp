#include "mesh/solid_source.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <thread>

#include "linalg/runtime.h"
#include "mesh/mesher_call.h"
#include "mesh/solid_checks.h"
#include "support/communicator.h"
#include "support/memory.h"
#include "support/progress.h"
#include "support/scratch_folder.h"
#include "support/text.h"

namespace whorl {
namespace {

constexpr double millimetre = 1e-3;  // the unit that Gmsh's geometry kernel and its tolerances are made for

double available_bytes() {
  return machine_memory() * std::max(1.0, std::floor(Communicator::world().size() /
                                                     std::max<double>(1, std::thread::hardware_concurrency())));
}

bool keeps_factor_in_memory() { return !has_petsc_option("-pc_type") && !has_petsc_option("-mat_mumps_icntl_22"); }

/// Rejects a model that cannot fit in memory. The factor of a 3-D mesh under nested dissection grows as dofs^(4/3). The
/// estimate is below what runs of 40,000 to a million dofs take, so that no model that fits is rejected.
void require_memory(double dofs, double available, bool keeps_factor, const std::string& subject,
                    const std::string& remedy) {
  const double bytes = 5e3 * dofs + (keeps_factor ? 50 * std::pow(dofs, 4.0 / 3) : 0);
  if (bytes <= available && dofs < 2e9) return;
  throw std::runtime_error(
      fmt::format("{} about {:.2g} unknowns, which need at least {:.3g} GB of memory; only {:.3g} GB are available. {}",
                  subject, dofs, bytes / 1e9, available / 1e9, remedy));
}

void require_likely_size(double extent) {
  if (extent >= 2e-3 && extent <= 20) return;
  throw std::runtime_error(
      fmt::format("it is {:.4g} m across, which suggests the wrong length_unit; expected 2 mm to 20 m", extent));
}

/// Adds the profile of a ring, split into polygons at the cuts.
void add_polygons(const Section& ring, std::vector<double> cuts, MeshRequest& request) {
  std::erase_if(cuts, [&](double z) { return z < ring.start + 1e-6 || z > ring.end() - 1e-6; });
  cuts.insert(cuts.end(), {ring.start, ring.end()});
  std::ranges::sort(cuts);
  cuts.erase(std::unique(cuts.begin(), cuts.end()), cuts.end());
  for (size_t i = 1; i < cuts.size(); ++i) {
    const double from = cuts[i - 1];
    const double to = cuts[i];
    request.rings.push_back({{ring.inner_radius(from), from},
                             {ring.outer_radius(from), from},
                             {ring.outer_radius(to), to},
                             {ring.inner_radius(to), to}});
  }
}

/// Returns the length unit that a STEP file declares, in m. Gmsh converts from that unit to millimetres.
double declared_step_unit(const std::filesystem::path& file) {
  std::ifstream stream(file);
  double unit = millimetre;
  for (std::string entity; std::getline(stream, entity, ';');) {
    if (entity.find("LENGTH_UNIT") == std::string::npos) continue;
    std::erase_if(entity, [](char c) { return c == ' ' || c == '\n' || c == '\r'; });
    if (lower_case(entity).find("'inch'") != std::string::npos) return 0.0254;
    for (const auto& [mark, size] :
         {std::pair{"($,.METRE.)", 1.0}, std::pair{"(.CENTI.,.METRE.)", 1e-2}, std::pair{"(.MICRO.,.METRE.)", 1e-6}}) {
      if (entity.find(mark) != std::string::npos) unit = size;
    }
  }
  return unit;
}

/// Gmsh runs as a script any file whose format it does not know, and any NAME.opt beside a file. So the format is
/// checked here, and Gmsh sees a copy under a fixed name in an empty folder.
void use_file(const SolidSource& source, const ScratchFolder& scratch, MeshRequest& request) {
  const std::filesystem::path copy = scratch / "copy";
  std::filesystem::copy_file(source.file, copy);
  std::filesystem::permissions(copy, std::filesystem::perms::owner_write, std::filesystem::perm_options::add);
  std::string start(12, '\0');
  std::ifstream(copy, std::ios::binary).read(start.data(), std::ssize(start));
  if (start.starts_with("$MeshFormat")) {
    if (!source.length_unit)
      throw std::runtime_error("a mesh file has no unit of its own; give length_unit, such as \"mm\"");
    if (source.size || source.corner_size)
      throw std::runtime_error(
          fmt::format("it is a finished mesh, so {} cannot apply", source.size ? "mesh_size" : "corner_size"));
    request.source = MeshRequest::Source::mesh_file;
    request.file = scratch / "body.msh";
    request.scale = *source.length_unit;
  } else if (start == "ISO-10303-21") {
    request.source = MeshRequest::Source::step_file;
    request.file = scratch / "body.step";
    if (source.length_unit) request.scale *= *source.length_unit / declared_step_unit(copy);
  } else {
    throw std::runtime_error(
        "it is neither a Gmsh mesh, which starts with $MeshFormat, nor a STEP file, which starts with ISO-10303-21");
  }
  std::filesystem::rename(copy, request.file);
}

/// A CAD face is exact, but a turned one may have been saved as a spline.
constexpr double cad_roughness = 1e-3;

auto cad_axis_finder(const Body& body) {
  return [search = AxisSearch{cad_roughness, body.solid.axis, !body.spinning}](
             const std::vector<SurfaceSample3d>& surface) { return find_axis(surface, search); };
}

/// Where an element that spans a fillet comes out inverted, its edges are made straight.
void straighten_inverted(SolidMesh& mesh) {
  constexpr int rounds = 10;
  constexpr std::array<std::array<int, 2>, 6> edges{{{0, 1}, {1, 2}, {2, 0}, {3, 0}, {3, 2}, {3, 1}}};
  for (int round = 0; round < rounds; ++round) {
    const std::vector<long> inverted = inverted_cells(mesh);
    if (inverted.empty()) return;
    for (const long index : inverted) {
      const auto& nodes = mesh.cells[index].nodes;
      for (size_t k = 0; k < 3 * edges.size(); ++k) {
        double& middle = mesh.nodes[nodes.at(4 + k / 3)].at(k % 3);
        const double straight =
            (mesh.nodes[nodes.at(edges.at(k / 3)[0])].at(k % 3) + mesh.nodes[nodes.at(edges.at(k / 3)[1])].at(k % 3)) /
            2;
        middle = round < rounds / 2 ? (middle + straight) / 2 : straight;
      }
    }
  }
}

SolidMesh mesh_or_read(const Body& body, const std::vector<double>& cuts) {
  const SolidSource& source = body.solid;
  MeshRequest request{.scale = millimetre, .raise_order = source.raise_order, .find_axis = cad_axis_finder(body)};
  request.choose_sizes = [source, available = available_bytes(), keeps_factor = keeps_factor_in_memory()](
                             double volume, double extent) {
    if (!source.file.empty()) require_likely_size(extent);
    const double size = source.size.value_or(std::cbrt(volume / 1500));
    require_memory(unknowns_for(volume, size), available, keeps_factor,
                   fmt::format("a mesh_size of {:.3g} mm gives", 1e3 * size), "Use a larger mesh_size");
    return MeshSizes{size, source.corner_size.value_or(source.size ? size : size / 5)};
  };
  const ScratchFolder scratch;
  std::vector<int> ring_of_region;
  if (!source.file.empty()) use_file(source, scratch, request);
  for (size_t i = 0; source.file.empty() && i < body.sections.size() + body.layers.size(); ++i) {
    add_polygons(i < body.sections.size() ? body.sections[i] : body.layers[i - body.sections.size()], cuts, request);
    ring_of_region.resize(request.rings.size(), static_cast<int>(i));
  }

  SolidMesh mesh = call_mesher(request, source.time_limit);
  if (mesh.has_fillets) straighten_inverted(mesh);
  if (request.source != MeshRequest::Source::mesh_file && !inverted_cells(mesh).empty()) {
    request.untangle = true;
    try {
      mesh = call_mesher(request, source.time_limit);
    } catch (const std::runtime_error&) {
      throw std::runtime_error(
          "its elements are too large for its curves and thin walls, and some come out inverted; use a smaller "
          "mesh_size");
    }
  }
  if (mesh.cells.empty())
    throw std::runtime_error(
        "it has no volume elements, only surfaces or curves; mesh it in 3-D, and put the volumes in a physical group "
        "if there are any groups");
  for (SolidCell& cell : mesh.cells) cell.region = source.file.empty() ? ring_of_region.at(cell.region) : cell.region;
  if (!source.file.empty()) require_likely_size(extent_of(mesh));
  if (request.source == MeshRequest::Source::mesh_file) mesh.frame = find_mesh_axis(body, mesh);
  for (Point& node : mesh.nodes) node = mesh.frame.to_body(node);
  require_memory(3.0 * static_cast<double>(mesh.nodes.size()), available_bytes(), keeps_factor_in_memory(), "it has",
                 "Use a coarser mesh");
  return mesh;
}

}  // namespace

bool is_mesh_file(const std::filesystem::path& file) {
  std::string start;
  std::ifstream(file) >> start;
  return start.starts_with("$MeshFormat");
}

SolidMesh read_section_file(const Body& body) {
  MeshRequest request{.scale = millimetre, .section = true, .find_axis = cad_axis_finder(body)};
  const ScratchFolder scratch;
  use_file(body.solid, scratch, request);
  SolidMesh mesh = call_mesher(request, body.solid.time_limit);
  if (mesh.cells.empty()) throw std::runtime_error("it has no triangles or quadrilaterals");
  require_likely_size(extent_of(mesh));
  if (request.source == MeshRequest::Source::mesh_file) {
    if (body.solid.axis) throw std::runtime_error("it is a half section already, so axis cannot apply");
    return mesh;
  }
  for (Point& node : mesh.nodes) {
    const auto [x, y, z] = mesh.frame.to_body(node);
    node = {std::hypot(x, y) > position_tolerance ? std::hypot(x, y) : 0, 0, z};
  }
  return mesh;
}

Warnings warnings_of_file(const Body& body, const SolidMesh& mesh) {
  // Of a part's volume. A thin sleeve with a heavy interference has about half of it.
  constexpr double largest_fit = 0.02;
  Warnings warnings;
  if (mesh.overlap_share > largest_fit)
    warnings.add(fmt::format(
        R"(two solids of "{}" overlap in {:.2g} % of the volume of one, which is more than a shrink fit; the inner one keeps that space)",
        body.name, 100 * mesh.overlap_share));
  return warnings;
}

void reject_mesh(const Body& body, const std::string& cause) {
  const std::string subject =
      body.solid.file.empty() ? fmt::format("the body \"{}\"", body.name) : body.solid.file.filename().string();
  throw InputError(body.solid.where, subject + ": " + cause);
}

SolidMesh make_solid_mesh(const Body& body, const std::vector<double>& cuts) {
  show_progress("meshing");
  try {
    return mesh_or_read(body, cuts);
  } catch (const InputError&) {
    throw;
  } catch (const SolveError&) {
    throw;
  } catch (const std::runtime_error& error) {
    reject_mesh(body, error.what());
  }
}

}  // namespace whorl
