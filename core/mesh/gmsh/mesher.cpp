// Meshes a solid with Gmsh, or reads a mesh file with it.
#include "mesh/mesher.h"

#include <gmsh.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <stdexcept>
#include <unordered_map>

#include "mesh/gmsh/corners.h"
#include "mesh/gmsh/fillets.h"
#include "mesh/gmsh/msh2_groups.h"
#include "mesh/gmsh/step_model.h"

namespace whorl {
namespace {

namespace model = gmsh::model;
namespace occ = gmsh::model::occ;

struct Session {
  Session() {
    gmsh::initialize(0, nullptr, false);  // without the user's configuration files, which are scripts
    gmsh::option::setNumber("General.Terminal", 0);
    gmsh::option::setNumber("General.NumThreads", 1);  // so that a mesh is the same in every run
  }
  ~Session() { gmsh::finalize(); }
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
};

/// Returns the index of the ring of each volume.
std::map<int, int> revolve_rings(const MeshRequest& request) {
  gmsh::vectorpair parts;
  for (const auto& polygon : request.rings) {
    std::vector<int> corners;
    std::vector<int> edges;
    corners.reserve(polygon.size());
    edges.reserve(polygon.size());
    for (const auto& [radius, z] : polygon)
      corners.push_back(occ::addPoint(radius / request.scale, 0, z / request.scale));
    for (size_t i = 0; i < corners.size(); ++i)
      edges.push_back(occ::addLine(corners[i], corners[(i + 1) % corners.size()]));
    const int profile = occ::addPlaneSurface({occ::addCurveLoop(edges)});
    gmsh::vectorpair revolved;
    occ::revolve({{2, profile}}, 0, 0, 0, 0, 0, 1, 2 * std::numbers::pi, revolved);
    occ::remove({{2, profile}}, true);
    parts.push_back(*std::ranges::find(revolved, 3, &std::pair<int, int>::first));
  }
  std::map<int, int> rings;
  for (const auto& [tag, sharers] : glue(parts)) rings[tag] = sharers.back();
  return rings;
}

void generate(const MeshRequest& request, SolidMesh& mesh) {
  double volume = 0;
  for (const auto& [dimension, tag] : entities_of(3)) {
    double part = 0;
    occ::getMass(dimension, tag, part);
    volume += std::abs(part);
  }
  std::array<double, 6> box{};
  model::getBoundingBox(-1, -1, box[0], box[1], box[2], box[3], box[4], box[5]);
  const double extent = std::max({box[3] - box[0], box[4] - box[1], box[5] - box[2]});
  MeshSizes sizes;
  try {
    sizes = request.choose_sizes(volume * std::pow(request.scale, 3), extent * request.scale);
  } catch (const std::exception& error) {
    throw Refusal(error.what());
  }
  const double size = sizes.overall / request.scale;
  const double corner_size = sizes.at_corners / request.scale;
  gmsh::option::setNumber("Mesh.MeshSizeMax", size);
  gmsh::option::setNumber("Mesh.MeshSizeMin", std::min(size / 5, corner_size));
  gmsh::option::setNumber("Mesh.MeshSizeFromPoints", 0);
  gmsh::option::setNumber("Mesh.MeshSizeFromCurvature", 10);  // elements in a full turn, at least
  mesh.has_fillets = request.source == MeshRequest::Source::step_file && size_for_fillets(size);
  request.report_stage("finding inside corners");
  if (corner_size < size) refine_inside_corners(size, corner_size);
  request.report_stage("meshing the faces");
  model::mesh::generate(2);
  request.report_stage("meshing the volume");
  model::mesh::generate(3);
  request.report_stage("curving the elements");
  model::mesh::setOrder(2);
  if (request.untangle) model::mesh::optimize("HighOrder");
}

SolidKind kind_of(int gmsh_type) {
  using enum SolidKind;
  const std::map<int, SolidKind> kinds{
      {4, tetrahedron4}, {11, tetrahedron10}, {5, hexahedron8}, {17, hexahedron20}, {12, hexahedron27}};
  if (kinds.contains(gmsh_type)) return kinds.at(gmsh_type);
  std::string name;
  std::array<int, 4> unused{};
  std::vector<double> coordinates;
  model::mesh::getElementProperties(gmsh_type, name, unused[0], unused[1], unused[2], coordinates, unused[3]);
  throw Refusal("it has elements of type \"" + name +
                "\"; Whorl takes tetrahedra of 4 or 10 nodes and hexahedra of 8, 20 or 27");
}

/// Returns the names of an entity's physical groups. A group without a name is known by its number.
std::vector<std::string> groups_of(int dimension, int entity, const EntityGroups& separated) {
  std::vector<int> tags;
  if (const auto found = separated.find({dimension, entity}); found != separated.end())
    tags.assign(found->second.begin(), found->second.end());
  else
    model::getPhysicalGroupsForEntity(dimension, entity, tags);
  std::vector<std::string> names(tags.size());
  for (size_t i = 0; i < tags.size(); ++i) {
    model::getPhysicalName(dimension, std::abs(tags[i]), names[i]);
    if (names[i].empty()) names[i] = std::to_string(std::abs(tags[i]));
  }
  return names;
}

struct Elements {
  std::vector<int> types;
  std::vector<std::vector<size_t>> tags;
  std::vector<std::vector<size_t>> nodes;

  Elements(int dimension, int entity) { model::mesh::getElements(types, tags, nodes, dimension, entity); }
};

/// Adds a triangle, or the two halves of a nine-node quadrilateral.
void add_triangles(int type, const SolidCell& cell, SolidMesh& mesh) {
  if (type != 9 && type != 10) throw Refusal("Whorl takes triangles of 3 or 6 nodes and quadrilaterals of 4, 8 or 9");
  const auto& n = cell.nodes;
  mesh.cells.push_back(cell);
  if (type == 9) return;
  mesh.cells.back().nodes = {n[0], n[1], n[2], n[4], n[5], n[8]};
  mesh.cells.emplace_back(cell).nodes = {n[0], n[2], n[3], n[8], n[6], n[7]};
}

/// Copies the cells from Gmsh, with the nodes that they use. Each volume that is not in `regions` becomes its own
/// region.
void extract(const MeshRequest& request, const std::map<int, int>& regions, const EntityGroups& separated,
             const EntityNames& names, SolidMesh& mesh) {
  std::vector<size_t> node_tags;
  std::vector<double> coordinates;
  std::vector<double> unused;
  model::mesh::getNodes(node_tags, coordinates, unused, -1, -1, false, false);
  std::unordered_map<size_t, size_t> places;
  for (size_t i = 0; i < node_tags.size(); ++i) places[node_tags[i]] = 3 * i;
  std::unordered_map<size_t, int> indices;
  const auto index_of = [&](size_t tag) {
    const auto [entry, added] = indices.try_emplace(tag, mesh.nodes.size());
    const double* xyz = &coordinates[places.at(tag)];
    if (added) mesh.nodes.push_back({request.scale * xyz[0], request.scale * xyz[1], request.scale * xyz[2]});
    return entry->second;
  };

  gmsh::vectorpair parts;
  model::getEntities(parts, request.section ? 2 : 3);
  for (const auto& [dimension, part] : parts) {
    const Elements elements(dimension, part);
    if (request.section && elements.types.empty()) continue;
    const int region = regions.contains(part) ? regions.at(part) : static_cast<int>(mesh.region_groups.size());
    mesh.region_groups.push_back(names.contains(part) ? names.at(part) : groups_of(dimension, part, separated));
    for (size_t t = 0; t < elements.types.size(); ++t) {
      const SolidKind kind = request.section ? SolidKind() : kind_of(elements.types[t]);
      for (size_t e = 0; e < elements.tags[t].size(); ++e) {
        const size_t count = elements.nodes[t].size() / elements.tags[t].size();
        SolidCell cell{kind, region, static_cast<long>(elements.tags[t][e])};
        for (size_t a = 0; a < count; ++a) cell.nodes.at(a) = index_of(elements.nodes[t][count * e + a]);
        if (request.section)
          add_triangles(elements.types[t], cell, mesh);
        else
          mesh.cells.push_back(cell);
      }
    }
  }

  gmsh::vectorpair surfaces;
  model::getEntities(surfaces, 2);
  for (const auto& [dimension, surface] : surfaces) {
    for (const std::string& name : groups_of(2, surface, separated)) {
      std::vector<int>& group = mesh.surface_groups[name];
      for (const std::vector<size_t>& tags : Elements(2, surface).nodes) {
        for (const size_t tag : tags) {
          if (indices.contains(tag)) group.push_back(indices.at(tag));
        }
      }
    }
  }
}

/// The section of a STEP file is meshed with straight sides that follow each curve in small steps.
void make_section(const MeshRequest& request, SolidMesh& mesh) {
  EntityGroups separated;
  EntityNames names;
  if (request.source == MeshRequest::Source::step_file) {
    const EntityNames solids = import_step(request, mesh);
    request.report_stage("cutting the half section");
    names = cut_half_section(solids, mesh, request.scale);
    gmsh::option::setNumber("Mesh.MeshSizeFromCurvature", 32);
    gmsh::option::setNumber("Mesh.SecondOrderLinear", 1);
    model::mesh::generate(2);
  } else {
    separated = separate_physical_groups(request.file);
    gmsh::merge(request.file);
    std::vector<int> types;
    model::mesh::getElementTypes(types, 3);
    if (!types.empty())
      throw Refusal("it is a 3-D mesh; an axisymmetric body needs a 2-D mesh of the half section, or a STEP file");
  }
  std::vector<int> types;
  model::mesh::getElementTypes(types, 2);
  if (std::ranges::any_of(types, [](int type) { return type != 9 && type != 10; })) model::mesh::setOrder(2);
  extract(request, {}, separated, names, mesh);
}

void make_mesh(const MeshRequest& request, SolidMesh& mesh) {
  std::map<int, int> regions;
  EntityGroups separated;
  EntityNames names;
  if (request.source == MeshRequest::Source::mesh_file) {
    separated = separate_physical_groups(request.file);
    gmsh::merge(request.file);
    gmsh::option::setNumber("Mesh.SecondOrderIncomplete", 1);
    gmsh::option::setNumber("Mesh.SecondOrderLinear", 1);
    std::vector<int> types;
    model::mesh::getElementTypes(types, 3);
    const auto first_order = [](int type) { return type == 4 || type == 5; };
    if (request.raise_order && std::ranges::all_of(types, first_order)) model::mesh::setOrder(2);
  } else {
    if (request.source == MeshRequest::Source::rings)
      regions = revolve_rings(request);
    else
      names = import_step(request, mesh);
    gmsh::option::setNumber("Mesh.SecondOrderLinear", 0);
    generate(request, mesh);
  }
  extract(request, regions, separated, names, mesh);
}

}  // namespace
}  // namespace whorl

extern "C" void whorl_make_mesh(const whorl::MeshRequest& request, whorl::SolidMesh& mesh) {
  const whorl::Session session;
  try {
    (request.section ? whorl::make_section : whorl::make_mesh)(request, mesh);
  } catch (const whorl::Refusal&) {
    throw;
  } catch (...) {  // what Gmsh throws differs between its releases
    std::string cause;
    gmsh::logger::getLastError(cause);
    throw std::runtime_error("Gmsh cannot read or mesh it" + (cause.empty() ? "" : ": " + cause));
  }
}
