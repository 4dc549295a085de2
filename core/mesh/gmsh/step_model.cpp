#include "mesh/gmsh/step_model.h"

#include <gmsh.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <sstream>

namespace whorl {
namespace {

namespace cad = gmsh::model::occ;

double size_of(int dimension, int tag) {
  double size = 0;
  cad::getMass(dimension, tag, size);
  return std::abs(size);
}

Entities read_solids(const MeshRequest& request) {
  Entities shapes;
  cad::importShapes(request.file, shapes, true, "step");
  std::erase_if(shapes, [](const auto& shape) { return shape.first != 3; });
  if (shapes.empty()) throw Refusal("it holds no solid, only surfaces or curves; export it as a solid body");
  cad::synchronize();
  return shapes;
}

/// Gmsh labels a solid with its path, such as "Shapes/spindle/sleeve". The innermost name comes first here.
std::vector<std::string> names_of_solid(int tag) {
  std::string path;
  gmsh::model::getEntityName(3, tag, path);
  std::vector<std::string> names;
  std::istringstream words(path);
  for (std::string word; std::getline(words, word, '/');) {
    const bool is_automatic = word.empty() || word == "Shapes" || word == "SOLID" || word == "COMPOUND" ||
                              word.starts_with("=>") || word.starts_with("Open CASCADE");
    if (!is_automatic && std::ranges::count(names, word) == 0) names.insert(names.begin(), word);
  }
  return names;
}

/// A grid over each face's parameters. Some points may lie where the face is trimmed away, but on the same surface.
std::vector<SurfaceSample3d> sample_faces(const Entities& solids, double scale) {
  constexpr int side = 6;
  Entities faces;
  gmsh::model::getBoundary(solids, faces, false, false);
  std::vector<SurfaceSample3d> samples;
  for (const auto& [dimension, signed_tag] : faces) {
    const int face = std::abs(signed_tag);
    std::vector<double> low;
    std::vector<double> high;
    gmsh::model::getParametrizationBounds(2, face, low, high);
    std::vector<double> parameters;
    for (int k = 0; k < side * side; ++k) {
      const int row = k / side;
      parameters.insert(parameters.end(), {std::lerp(low[0], high[0], (row + 0.5) / side),
                                           std::lerp(low[1], high[1], (k % side + 0.5) / side)});
    }
    std::vector<double> xyz;
    std::vector<double> normals;
    gmsh::model::getValue(2, face, parameters, xyz);
    gmsh::model::getNormal(face, parameters, normals);
    const double area = scale * scale * size_of(2, face) / (side * side);
    for (size_t k = 0; k < xyz.size() && area > 0; k += 3) {
      if (std::isfinite(normals[k] + normals[k + 1] + normals[k + 2]))
        samples.push_back({{scale * xyz[k], scale * xyz[k + 1], scale * xyz[k + 2]},
                           {normals[k], normals[k + 1], normals[k + 2]},
                           area,
                           face});
    }
  }
  if (samples.empty()) throw Refusal("its solids have no faces");
  return samples;
}

/// The mean square of the radius about an axis of this direction through the solid's centre.
double gyration_of(int solid, const Point& direction) {
  std::vector<double> inertia;
  cad::getMatrixOfInertia(3, solid, inertia);
  double polar = 0;
  for (size_t k = 0; k < 9; ++k) polar += direction.at(k / 3) * inertia.at(k) * direction.at(k % 3);
  return std::abs(polar) / size_of(3, solid);
}

/// A part that is drawn with its interference overlaps its seat in a shell too thin to mesh. So each outer part is
/// bored out to the inner ones that it overlaps. Returns the pieces that are left, each with the index of its solid.
std::pair<Entities, std::vector<int>> bore_out(const Entities& solids, const std::vector<std::vector<int>>& overlaps,
                                               const Point& direction) {
  std::vector<double> gyrations;
  for (const auto& [dimension, tag] : solids) gyrations.push_back(gyration_of(tag, direction));
  std::vector<Entities> inner(solids.size());
  for (const std::vector<int>& sharers : overlaps) {
    for (const int a : sharers) {
      for (const int b : sharers) {
        if (std::pair(gyrations[b], b) < std::pair(gyrations[a], a) && std::ranges::count(inner[a], solids[b]) == 0)
          inner[a].push_back(solids[b]);
      }
    }
  }
  std::pair<Entities, std::vector<int>> pieces;
  Entities replaced;
  for (size_t i = 0; i < solids.size(); ++i) {
    Entities left{solids[i]};
    if (!inner[i].empty()) {
      std::vector<Entities> unused;
      cad::cut({solids[i]}, inner[i], left, unused, -1, false, false);
      if (std::ranges::count(left, solids[i]) == 0) replaced.push_back(solids[i]);
    }
    pieces.first.insert(pieces.first.end(), left.begin(), left.end());
    pieces.second.resize(pieces.first.size(), static_cast<int>(i));
  }
  cad::remove(replaced, true);
  return pieces;
}

/// A rectangle in the half plane at this angle about the axis, which reaches beyond the solids.
Entities half_plane(const AxisFrame& frame, double scale, double angle) {
  std::array<double, 6> box{};
  gmsh::model::getBoundingBox(-1, -1, box[0], box[1], box[2], box[3], box[4], box[5]);
  const double reach = 2 * std::hypot(box[3] - box[0], box[4] - box[1], box[5] - box[2]);
  const auto& [x, y, z] = frame.directions;
  const double middle = box[0] * z[0] + box[1] * z[1] + box[2] * z[2];
  std::vector<int> corners;
  for (const auto& [radius, along] : {std::pair{0.0, -reach}, {reach, -reach}, {reach, reach}, {0.0, reach}}) {
    Point at{};
    for (size_t k = 0; k < 3; ++k)
      at.at(k) = frame.origin.at(k) / scale + (middle + along) * z.at(k) +
                 radius * (std::cos(angle) * x.at(k) + std::sin(angle) * y.at(k));
    corners.push_back(cad::addPoint(at[0], at[1], at[2]));
  }
  std::vector<int> edges(corners.size());
  for (size_t i = 0; i < corners.size(); ++i) edges[i] = cad::addLine(corners[i], corners[(i + 1) % corners.size()]);
  return {{2, cad::addPlaneSurface({cad::addCurveLoop(edges)})}};
}

/// The faces in which the half plane meets each solid, with the tags of those solids.
std::pair<Entities, std::vector<int>> section_at(const EntityNames& solids, const AxisFrame& frame, double scale,
                                                 double angle) {
  const Entities plane = half_plane(frame, scale, angle);
  std::pair<Entities, std::vector<int>> section;
  for (const auto& [solid, names] : solids) {
    Entities faces;
    std::vector<Entities> unused;
    cad::intersect(plane, {{3, solid}}, faces, unused, -1, false, false);
    std::ranges::copy_if(faces, std::back_inserter(section.first),
                         [](const auto& entity) { return entity.first == 2; });
    section.second.resize(section.first.size(), solid);
  }
  cad::remove(plane, true);
  return section;
}

}  // namespace

Entities entities_of(int dimension) {
  Entities found;
  gmsh::model::getEntities(found, dimension);
  return found;
}

std::map<int, std::vector<int>> glue(const Entities& parts) {
  std::vector<Entities> pieces{parts};
  Entities all;
  if (parts.size() > 1) cad::fragment(parts, {}, all, pieces);
  cad::synchronize();
  std::map<int, std::vector<int>> origins;
  for (size_t part = 0; part < pieces.size(); ++part) {
    for (const auto& [dimension, tag] : pieces[part]) origins[tag].push_back(static_cast<int>(part));
  }
  return origins;
}

EntityNames import_step(const MeshRequest& request, SolidMesh& mesh) {
  request.report_stage("reading the STEP file");
  const Entities solids = read_solids(request);
  std::vector<std::vector<std::string>> names;
  std::vector<double> volumes;
  for (const auto& [dimension, tag] : solids) {
    names.push_back(names_of_solid(tag));
    volumes.push_back(size_of(3, tag));
  }
  mesh.frame = request.find_axis(sample_faces(solids, request.scale));

  request.report_stage("joining the solids");
  std::map<int, std::vector<int>> origins = glue(solids);
  std::vector<std::vector<int>> overlaps;
  for (const auto& [tag, sharers] : origins) {
    if (sharers.size() < 2) continue;
    overlaps.push_back(sharers);
    for (const int solid : sharers) mesh.overlap_share = std::max(mesh.overlap_share, size_of(3, tag) / volumes[solid]);
  }
  if (!overlaps.empty()) {
    gmsh::clear();
    const auto [pieces, owners] = bore_out(read_solids(request), overlaps, mesh.frame.directions[2]);
    origins = glue(pieces);
    for (auto& [tag, sharers] : origins) sharers = {owners.at(sharers.front())};
  }
  EntityNames named;
  for (const auto& [tag, sharers] : origins) {
    named[tag] = names.at(sharers.front());
    mesh.volume += std::pow(request.scale, 3) * size_of(3, tag);
  }
  return named;
}

/// A part with keyways or holes is cut where its section, revolved, comes nearest to its volume. The angles avoid the
/// seams of the faces, and the features at whole fractions of a turn.
EntityNames cut_half_section(const EntityNames& solids, const SolidMesh& mesh, double scale) {
  constexpr double golden_angle = 2.39996;
  constexpr int tried_angles = 7;
  const AxisFrame& frame = mesh.frame;
  double best_angle = golden_angle;
  double least_misfit = HUGE_VAL;
  for (int k = 1; k <= tried_angles && frame.unturned_share > 0; ++k) {
    const Entities faces = section_at(solids, frame, scale, k * golden_angle).first;
    double volume = 0;  // by Pappus's theorem
    for (const auto& [dimension, face] : faces) {
      Point centre{};
      cad::getCenterOfMass(2, face, centre[0], centre[1], centre[2]);
      double square = 0;
      for (const Point& across : {frame.directions[0], frame.directions[1]}) {
        double part = 0;
        for (size_t i = 0; i < 3; ++i) part += (scale * centre.at(i) - frame.origin.at(i)) * across.at(i);
        square += part * part;
      }
      volume += 2 * std::numbers::pi * std::sqrt(square) * scale * scale * size_of(2, face);
    }
    cad::remove(faces, true);
    if (const double misfit = std::abs(volume / mesh.volume - 1); misfit < least_misfit - 1e-9)
      std::tie(least_misfit, best_angle) = std::pair(misfit, k * golden_angle);
  }
  const auto [faces, owners] = section_at(solids, frame, scale, best_angle);
  if (faces.empty()) throw Refusal("it has no material around its axis");
  cad::remove(entities_of(3), true);
  EntityNames named;
  for (const auto& [tag, sharers] : glue(faces)) named[tag] = solids.at(owners.at(sharers.front()));
  return named;
}

}  // namespace whorl
