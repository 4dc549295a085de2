// From a body's rings or file to a graded mesh of its half section.
#include "mesh/section_source.h"

#include <fmt/core.h>

#include <map>
#include <numeric>

#include "mesh/delaunay.h"
#include "mesh/regions.h"
#include "mesh/solid_source.h"
#include "support/conversions.h"
#include "support/disjoint_sets.h"
#include "support/text.h"

namespace whorl {
namespace {

// These sizes put the natural frequencies of stepped shafts and thin wheels within 0.1 %.
constexpr double size_per_wall = 0.6;
constexpr double corner_per_wall = 0.015;
constexpr double size_per_distance = 0.65;  // away from a corner

/// The outlines and materials of a section, before it is meshed.
struct Profile {
  PlaneFigure figure;
  std::vector<SectionMesh::Zone> zones;
  double area = 0;
};

Profile profile_of_rings(const Body& body) {
  Profile profile;
  std::vector<Section> rings = body.sections;
  rings.insert(rings.end(), body.layers.begin(), body.layers.end());
  for (const Section& ring : rings) {
    const std::array<PlanePoint, 4> corners{{{ring.inner_diameter[0] / 2, ring.start},
                                             {ring.outer_diameter[0] / 2, ring.start},
                                             {ring.outer_diameter[1] / 2, ring.end()},
                                             {ring.inner_diameter[1] / 2, ring.end()}}};
    for (size_t k = 0; k < 4; ++k) profile.figure.lines.push_back({corners.at(k), corners.at((k + 1) % 4)});
    profile.zones.push_back(
        {ring.material, ring.stiffness_share, ring.massless, profile.zones.size() >= body.sections.size()});
    profile.area += ring.length * (corners[1][0] - corners[0][0] + corners[2][0] - corners[3][0]) / 2;
  }
  profile.figure.region_at = [rings](const PlanePoint& at) {
    const auto holder = std::ranges::find_if(rings, [&](const Section& ring) {
      return at[1] >= ring.start && at[1] <= ring.end() && at[0] >= ring.inner_radius(at[1]) &&
             at[0] <= ring.outer_radius(at[1]);
    });
    return holder == rings.end() ? -1 : static_cast<int>(holder - rings.begin());
  };
  return profile;
}

double area_of(const SectionMesh& mesh) {
  double area = 0;
  for (const SectionMesh::Triangle& triangle : mesh.triangles) {
    const ring::Sample centre = ring::sample_at(mesh.nodes_of(triangle), 1.0 / 3, 1.0 / 3);
    area += centre.volume / centre.r;
  }
  return area;
}

/// The outlines of the zones of a rough mesh. Sides in one straight line are joined.
Profile profile_of_mesh(const SectionMesh& rough) {
  std::map<std::array<int, 2>, int> next;  // for a zone and a node on its outline
  std::map<std::array<int, 3>, bool> sides;
  for (const auto& [nodes, zone] : rough.triangles) {
    for (size_t k = 0; k < 3; ++k) {
      if (sides.erase({zone, nodes.at((k + 1) % 3), nodes.at(k)}) == 0)
        sides[{zone, nodes.at(k), nodes.at((k + 1) % 3)}] = true;
    }
  }
  std::map<std::array<int, 2>, int> previous;
  for (const auto& [side, unused] : sides) {
    next[{side[0], side[1]}] = side[2];
    previous[{side[0], side[2]}] = side[1];
  }
  const auto is_straight = [&](int zone, int node) {
    const ring::Place& a = rough.nodes[previous.at({zone, node})];
    const ring::Place& b = rough.nodes[node];
    const ring::Place& c = rough.nodes[next.at({zone, node})];
    return std::abs(std::remainder(std::atan2(c[1] - b[1], c[0] - b[0]) - std::atan2(b[1] - a[1], b[0] - a[0]),
                                   2 * pi)) < 1e-7;
  };
  Profile profile{{}, rough.zones, area_of(rough)};
  std::vector<int> line_zones;
  for (const auto& [side, unused] : sides) {
    if (is_straight(side[0], side[1])) continue;
    int to = side[2];
    while (is_straight(side[0], to)) to = next.at({side[0], to});
    profile.figure.lines.push_back({rough.nodes[side[1]], rough.nodes[to]});
    line_zones.push_back(side[0]);
  }
  // A point is in the zone whose outline crosses a ray from it an odd number of times.
  profile.figure.region_at = [lines = profile.figure.lines, line_zones,
                              count = rough.zones.size()](const PlanePoint& at) {
    std::vector<int> crossings(count);
    for (size_t i = 0; i < lines.size(); ++i) {
      const auto& [from, to] = lines[i];
      if ((from[1] < at[1]) != (to[1] < at[1]) &&
          std::lerp(from[0], to[0], (at[1] - from[1]) / (to[1] - from[1])) > at[0])
        crossings[line_zones[i]] ^= 1;
    }
    const auto holder = std::ranges::find(crossings, 1);
    return holder == crossings.end() ? -1 : static_cast<int>(holder - crossings.begin());
  };
  return profile;
}

/// Element sizes from the thickness of the walls, and from the distance to places where the stress is singular.
class SizeField {
 public:
  SizeField(Profile& profile, const Body& body, const SectionDemands& demands)
      : profile_(profile), source_(body.solid) {
    std::vector<std::array<PlanePoint, 2>>& lines = profile.figure.lines;
    for (const auto& [from, to] : lines) {
      start_ = std::min(start_, from[1]);
      end_ = std::max(end_, from[1]);
      radius_ = std::max(radius_, from[0]);
    }
    nudge_ = 1e-6 * std::max(radius_, end_ - start_);
    largest_ = std::min(std::max(end_ - start_, 2 * radius_) / 20, source_.size.value_or(HUGE_VAL));
    for (const SectionMesh::Zone& zone : profile.zones)
      largest_ = std::min(largest_,
                          0.35 * std::sqrt(zone.material.youngs_modulus / zone.material.density) / demands.frequency);
    for (const auto& line : lines) {
      if (is_singular(line[0])) add_corner(line[0]);
    }
    std::vector<PlanePoint> marks;
    for (const SectionDemands::Band& band : demands.bands) mark_band(band, marks);
    for (const PlanePoint& mark : marks) lines.push_back({mark, mark});
  }

  [[nodiscard]] double at(const PlanePoint& place) const {
    double size = std::min(largest_, size_per_wall * wall_near(place));
    for (const auto& [corner, own] : corners_)
      size = std::min(size, own + size_per_distance * std::hypot(place[0] - corner[0], place[1] - corner[1]));
    return size;
  }
  [[nodiscard]] double smallest() const {
    double size = largest_;
    for (const auto& corner : corners_) size = std::min(size, corner.second);
    return size;
  }

 private:
  /// The coordinates at which outlines cross the line through a place along r (0) or z (1), rising.
  [[nodiscard]] std::vector<double> crossings(const PlanePoint& place, size_t along) const {
    const size_t across = 1 - along;
    std::vector<double> found;
    for (const auto& [from, to] : profile_.figure.lines) {
      if ((from.at(across) < place.at(across)) != (to.at(across) < place.at(across)))
        found.push_back(std::lerp(from.at(along), to.at(along),
                                  (place.at(across) - from.at(across)) / (to.at(across) - from.at(across))));
    }
    std::ranges::sort(found);
    return found;
  }

  /// The shorter of the two chords of material through a place inside it.
  [[nodiscard]] double wall_at(const PlanePoint& place) const {
    double wall = HUGE_VAL;
    for (const size_t along : {0, 1}) {
      const std::vector<double> stops = crossings(place, along);
      std::array chord{-HUGE_VAL, HUGE_VAL};
      for (size_t k = 0; k <= stops.size() && !stops.empty(); ++k) {
        const double from = k > 0 ? stops[k - 1] : stops.front() - 4 * nudge_;
        const double to = k < stops.size() ? stops[k] : stops.back() + 4 * nudge_;
        PlanePoint middle = place;
        middle.at(along) = (from + to) / 2;
        if (to - from < nudge_ || profile_.figure.region_at(middle) >= 0) continue;
        if (middle.at(along) < place.at(along))
          chord[0] = to;
        else
          chord[1] = std::min(chord[1], from);
      }
      wall = std::min(wall, chord[1] - chord[0]);
    }
    return wall;
  }

  /// The thinnest wall that touches a place. The tip of a wedge counts as a wall of some thickness.
  [[nodiscard]] double wall_near(const PlanePoint& place) const {
    double wall = HUGE_VAL;
    for (const double r : {-nudge_, nudge_}) {
      for (const double z : {-nudge_, nudge_}) {
        const PlanePoint beside{place[0] + r, place[1] + z};
        if (profile_.figure.region_at(beside) >= 0) wall = std::min(wall, wall_at(beside));
      }
    }
    return std::max(wall, 0.004 * radius_);
  }

  /// An inside corner, or a place where materials of different stiffness meet.
  [[nodiscard]] bool is_singular(const PlanePoint& place) const {
    constexpr int directions = 24;
    std::vector<double> moduli;
    for (int k = 0; k < directions; ++k) {
      const double angle = 2 * pi * (k + 0.5) / directions;
      const int zone =
          profile_.figure.region_at({place[0] + nudge_ * std::cos(angle), place[1] + nudge_ * std::sin(angle)});
      if (zone >= 0)
        moduli.push_back(profile_.zones[zone].stiffness_share * profile_.zones[zone].material.youngs_modulus);
    }
    if (moduli.empty() || place[0] < nudge_) return false;
    return (moduli.size() > directions / 2 + 1 && moduli.size() < directions) ||
           std::ranges::max(moduli) > 1.3 * std::ranges::min(moduli);
  }

  void add_corner(const PlanePoint& place) {
    const double usual =
        std::min(corner_per_wall * wall_near(place), corner_per_wall / size_per_wall * source_.size.value_or(HUGE_VAL));
    corners_.emplace_back(place, source_.corner_size.value_or(usual));
  }

  /// A mark that is very near a corner is left out, since it would call for tiny elements.
  void mark_band(const SectionDemands::Band& band, std::vector<PlanePoint>& marks) {
    const auto surface_at = [&](double z) {
      const std::vector<double> radii = crossings({0, std::clamp(z, start_ + nudge_, end_ - nudge_)}, 0);
      return radii.empty() ? 0 : band.in_bore ? radii.front() : radii.back();
    };
    const bool is_end_face = band.width == 0 && std::min(band.middle - start_, end_ - band.middle) < 1e-6;
    if (is_end_face) {
      for (const auto& line : profile_.figure.lines) {
        if (band.is_clamp && std::abs(line[0][1] - band.middle) < 1e-6 && line[0][0] > nudge_) add_corner(line[0]);
      }
      return;
    }
    const double half = (band.width > 0 ? band.width : surface_at(band.middle)) / 2;
    for (const double z : {band.middle - half, band.middle + half}) {
      const PlanePoint mark{surface_at(z), z};
      if (z < start_ + nudge_ || z > end_ - nudge_ || mark[0] < nudge_) continue;
      const double wall = wall_near(mark);
      if (band.is_clamp)
        add_corner(mark);
      else
        corners_.emplace_back(mark, std::min(0.3 * wall, half));
      const auto is_near = [&](const PlanePoint& other) {
        return std::hypot(other[0] - mark[0], other[1] - z) < (band.is_clamp ? 1e-3 : 0.1) * wall;
      };
      if (std::ranges::none_of(marks, is_near) &&
          std::ranges::none_of(profile_.figure.lines, [&](const auto& line) { return is_near(line[0]); }))
        marks.push_back(mark);
    }
  }

  const Profile& profile_;
  const SolidSource& source_;
  double start_ = HUGE_VAL;
  double end_ = -HUGE_VAL;
  double radius_ = 0;
  double nudge_ = 0;
  double largest_ = 0;
  std::vector<std::pair<PlanePoint, double>> corners_;  ///< each with its size
};

SectionMesh mesh_profile(Profile profile, const Body& body, const SectionDemands& demands) {
  constexpr size_t max_points = 30000;
  const SizeField sizes(profile, body, demands);
  profile.figure.size_at = [&](const PlanePoint& place) { return sizes.at(place); };
  profile.figure.smallest_size = sizes.smallest();
  const Triangulation linear = triangulate(profile.figure, max_points);
  SectionMesh mesh;
  mesh.nodes = linear.points;
  mesh.zones = profile.zones;
  std::map<std::pair<int, int>, int> middles;
  for (const auto& [corners, region] : linear.triangles) {
    SectionMesh::Triangle& triangle =
        mesh.triangles.emplace_back(SectionMesh::Triangle{{corners[0], corners[1], corners[2]}, region});
    for (size_t k = 0; k < 3; ++k) {
      const auto [from, to] = std::minmax(corners.at(k), corners.at((k + 1) % 3));
      const auto [middle, is_new] = middles.try_emplace({from, to}, mesh.nodes.size());
      if (is_new)
        mesh.nodes.push_back(
            {(linear.points[from][0] + linear.points[to][0]) / 2, (linear.points[from][1] + linear.points[to][1]) / 2});
      triangle.nodes.at(3 + k) = middle->second;
    }
  }
  mesh.finish();
  for (const SectionMesh::Triangle& triangle : mesh.triangles) {
    const ring::Sample centre = ring::sample_at(mesh.nodes_of(triangle), 1.0 / 3, 1.0 / 3);
    if (!(centre.volume > 1e-14 * centre.r * profile.area))
      throw std::runtime_error(fmt::format(
          "its section has an edge that is too sharp to mesh, near z = {:.6g} mm; give that edge some thickness",
          1e3 * centre.z));
  }
  if (std::abs(area_of(mesh) / profile.area - 1) > 1e-4)
    throw std::runtime_error(
        "the mesh of its section does not match its outline; look for walls or steps of a few micrometres");
  return mesh;
}

/// The radius is x. The axis is z, or y for a mesh that is flat in z.
SectionMesh section_of_file(const Model& model, const Body& body, const SolidMesh& file) {
  SectionMesh mesh;
  const auto spread = [&](size_t axis) {
    const auto [low, high] = std::ranges::minmax(file.nodes, {}, [&](const Point& node) { return node.at(axis); });
    return high.at(axis) - low.at(axis);
  };
  const size_t along = spread(2) > spread(1) ? 2 : 1;
  if (spread(3 - along) > 1e-6 * spread(along) || std::ranges::min(file.nodes)[0] < -1e-6 * spread(0))
    throw std::runtime_error(
        "expected a half section in the plane of x and y, or of x and z, with the radius along +x");
  for (const Point& node : file.nodes) mesh.nodes.push_back({node[0], node.at(along)});
  for (const std::string& name : materials_of_file(model, body, file)) mesh.zones.push_back({model.materials.at(name)});
  for (const SolidCell& cell : file.cells) {
    const auto& n = cell.nodes;
    SectionMesh::Triangle triangle{{n[0], n[1], n[2], n[3], n[4], n[5]}, cell.region};
    if (ring::sample_at(mesh.nodes_of(triangle), 1.0 / 3, 1.0 / 3).volume < 0)
      triangle.nodes = {n[0], n[2], n[1], n[5], n[4], n[3]};
    if (std::ranges::any_of(ring::quadrature(mesh.nodes_of(triangle)),
                            [](const ring::Sample& at) { return !(at.volume > 0); }))
      throw std::runtime_error(fmt::format("its element {} is inverted or flat", cell.tag));
    mesh.triangles.push_back(triangle);
  }
  mesh.finish();
  return mesh;
}

/// A part that is not round has a volume that differs from that of its revolved section.
void check_roundness(const Body& body, const SolidMesh& file, SectionMesh& mesh) {
  double revolved = 0;
  for (const SectionMesh::Triangle& triangle : mesh.triangles) {
    for (const ring::Sample& at : ring::quadrature(mesh.nodes_of(triangle))) revolved += 2 * pi * at.volume;
  }
  const double misfit = std::abs(revolved / file.volume - 1);
  if (misfit < 0.003 && file.frame.unturned_share == 0) return;
  const std::string text = fmt::format(
      "is not a body of revolution: {} % of its surface is not turned, and its section, revolved, differs "
      "from it by "
      "{} % in volume; model = \"solid\" tells how much its two bending stiffnesses differ",
      with_figures(100 * file.frame.unturned_share, 2), with_figures(100 * misfit, 2));
  if (misfit > 0.1) throw std::runtime_error("it " + text);
  mesh.warnings.add("\"" + body.name + "\" " + text);
}

/// Parts that do not touch would move freely against each other.
void require_one_piece(const SectionMesh& mesh) {
  DisjointSets parts(mesh.nodes.size());
  for (const SectionMesh::Triangle& triangle : mesh.triangles) {
    for (const size_t k : {4, 5}) parts.join(triangle.nodes.at(k), triangle.nodes[3]);
  }
  for (const SectionMesh::Triangle& triangle : mesh.triangles) {
    if (parts.root_of(triangle.nodes[3]) != parts.root_of(mesh.triangles.front().nodes[3]))
      throw std::runtime_error(fmt::format("it falls into parts that do not touch, one of them near z = {:.6g} mm",
                                           1e3 * mesh.nodes[triangle.nodes[0]][1]));
  }
}

SectionMesh mesh_of(const Model& model, const Body& body, const SectionDemands& demands) {
  if (!body.is_from_file()) return mesh_profile(profile_of_rings(body), body, demands);
  const SolidMesh file = read_section_file(body);
  SectionMesh given = section_of_file(model, body, file);
  if (file.volume == 0) return given;
  SectionMesh mesh = mesh_profile(profile_of_mesh(given), body, demands);
  check_roundness(body, file, mesh);
  mesh.warnings.merge(warnings_of_file(body, file));
  mesh.axis = file.frame.text();
  return mesh;
}

}  // namespace

SectionMesh make_section_mesh(const Model& model, const Body& body, const SectionDemands& demands) {
  try {
    SectionMesh mesh = mesh_of(model, body, demands);
    require_one_piece(mesh);
    return mesh;
  } catch (const InputError&) {
    throw;
  } catch (const SolveError&) {
    throw;
  } catch (const std::runtime_error& error) {
    reject_mesh(body, error.what());
  }
}

}  // namespace whorl
