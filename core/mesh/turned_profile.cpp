#include "mesh/turned_profile.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

namespace whorl {
namespace {

constexpr double same_length = 1e-7;  // m; above the tolerance of a CAD kernel

using Track = std::vector<Section>;

/// For each region, the sides of its triangles that no other of them shares.
std::vector<std::vector<std::array<Point, 2>>> outlines_of_regions(const SolidMesh& mesh) {
  std::vector<std::set<std::pair<int, int>>> sides(mesh.region_groups.size());
  for (const SolidCell& cell : mesh.cells) {
    for (size_t k = 0; k < 3; ++k) {
      const std::pair<int, int> side = std::minmax(cell.nodes.at(k), cell.nodes.at((k + 1) % 3));
      if (sides[cell.region].erase(side) == 0) sides[cell.region].insert(side);
    }
  }
  std::vector<std::vector<std::array<Point, 2>>> outlines(sides.size());
  for (size_t region = 0; region < sides.size(); ++region) {
    for (const auto& [from, to] : sides[region]) outlines[region].push_back({mesh.nodes[from], mesh.nodes[to]});
  }
  return outlines;
}

/// The rings between two planes with no corner between them, from the axis outwards.
Track rings_between(const SolidMesh& mesh, const std::vector<std::vector<std::array<Point, 2>>>& outlines, double from,
                    double to) {
  Track rings;
  for (size_t region = 0; region < outlines.size(); ++region) {
    std::vector<std::array<double, 2>> diameters;
    for (const auto& [a, b] : outlines[region]) {
      if ((a[2] < (from + to) / 2) == (b[2] < (from + to) / 2)) continue;
      diameters.push_back({2 * std::lerp(a[0], b[0], (from - a[2]) / (b[2] - a[2])),
                           2 * std::lerp(a[0], b[0], (to - a[2]) / (b[2] - a[2]))});
    }
    std::ranges::sort(diameters, {}, [](const auto& ends) { return ends[0] + ends[1]; });
    for (size_t k = 1; k < diameters.size(); k += 2) {
      Section& ring = rings.emplace_back();
      ring.name = mesh.region_groups[region].empty() ? "" : mesh.region_groups[region].front();
      ring.start = from;
      ring.length = to - from;
      ring.inner_diameter = diameters[k - 1];
      ring.outer_diameter = diameters[k];
    }
  }
  std::ranges::sort(rings, {}, [](const Section& ring) { return ring.inner_diameter[0] + ring.inner_diameter[1]; });
  for (size_t k = 1; k < rings.size(); ++k) {
    const double gap = rings[k].inner_radius((from + to) / 2) - rings[k - 1].outer_radius((from + to) / 2);
    if (gap > 10 * same_length || rings[k - 1].stiffness_share == 0) rings[k].stiffness_share = 0;
  }
  return rings;
}

bool is_tube(const Section& ring) {
  return std::abs(ring.outer_diameter[1] - ring.outer_diameter[0]) +
             std::abs(ring.inner_diameter[1] - ring.inner_diameter[0]) <
         same_length;
}

/// The largest radial distance of a piece's surfaces from those of the ring that would stand for it.
double deviation_of(const Section& piece, const Section& ring) {
  double largest = 0;
  for (const double z : {piece.start, piece.end()})
    largest = std::max({largest, std::abs(piece.outer_radius(z) - ring.outer_radius(z)),
                        std::abs(piece.inner_radius(z) - ring.inner_radius(z))});
  return largest;
}

/// A detail may be left out if its area in the section is below that of a square with 3 % of the diameter as its side,
/// such as a chamfer of 1 mm on 40 mm, and is small against the wall too.
double negligible_area(const Section& ring) {
  const double wall = ring.outer_radius(ring.start + ring.length / 2) - ring.inner_radius(ring.start + ring.length / 2);
  return std::pow(std::min(0.03 * std::min(ring.outer_diameter[0], ring.outer_diameter[1]), 0.3 * wall), 2);
}

/// One ring in place of two neighbours, if one can stand for them. No surface moves further than `reach`.
std::optional<Section> merged(const Section& a, const Section& b, double reach) {
  if (a.name != b.name || std::abs(b.start - a.end()) > same_length) return std::nullopt;
  Section ring = a;
  ring.length = a.length + b.length;
  ring.outer_diameter[1] = b.outer_diameter[1];
  ring.inner_diameter[1] = b.inner_diameter[1];
  const double bend = std::max(deviation_of(a, ring), deviation_of(b, ring));
  if (bend < same_length && a.stiffness_share == b.stiffness_share) return ring;

  const auto& [detail, main] = a.length < b.length ? std::tie(a, b) : std::tie(b, a);
  if (is_tube(main) && deviation_of(detail, main) < reach && detail.length < 0.1 * main.outer_diameter[0] &&
      detail.length * deviation_of(detail, main) < negligible_area(main)) {
    Section longer = main;
    longer.start = ring.start;
    longer.length = ring.length;
    return longer;
  }
  const bool is_curve = !is_tube(a) && !is_tube(b) && a.stiffness_share == b.stiffness_share;
  return is_curve && std::isinf(reach) && ring.length * bend < negligible_area(ring) / 2 ? std::optional(ring)
                                                                                         : std::nullopt;
}

/// Pieces in line are joined first, so that a long tube can then take in the details at its ends. The reach grows in
/// steps, so that a detail between two tubes goes to the nearer in diameter, and their shoulder stays in place.
void simplify(Track& track) {
  for (const double reach : {0.0, 1e-4, 2e-4, 5e-4, 1e-3, 2e-3, 5e-3, 1.0, HUGE_VAL}) {
    for (size_t i = 0; i + 1 < track.size();) {
      const std::optional<Section> ring = merged(track[i], track[i + 1], reach);
      if (!ring) {
        ++i;
        continue;
      }
      track[i] = *ring;
      track.erase(track.begin() + i + 1);
      i -= i > 0 ? 1 : 0;
    }
  }
}

/// A ring needs some wall at both its ends, which the edge of a groove or a taper that runs out lacks.
void blunt_edges(Section& ring) {
  constexpr double thinnest = 2e-5;  // m, of the difference in diameter
  for (const size_t end : {0, 1})
    ring.outer_diameter.at(end) = std::max(ring.outer_diameter.at(end), ring.inner_diameter.at(end) + thinnest);
}

}  // namespace

Body rings_of_section(const SolidMesh& half_section) {
  const auto outlines = outlines_of_regions(half_section);
  std::vector<double> planes;
  for (const auto& outline : outlines) {
    for (const auto& [from, to] : outline) planes.insert(planes.end(), {from[2], to[2]});
  }
  std::ranges::sort(planes);
  planes.erase(std::unique(planes.begin(), planes.end(), [](double a, double b) { return b - a < 10 * same_length; }),
               planes.end());
  std::vector<Track> tracks;
  for (size_t i = 1; i < planes.size(); ++i) {
    const Track rings = rings_between(half_section, outlines, planes[i - 1], planes[i]);
    if (rings.empty())
      throw std::runtime_error(
          fmt::format("it falls into parts that do not touch, with a gap at {:.6g} mm", 1e3 * planes[i - 1]));
    tracks.resize(std::max(tracks.size(), rings.size()));
    for (size_t k = 0; k < rings.size(); ++k) tracks[k].push_back(rings[k]);
  }
  Body body;
  body.start = planes.front();
  for (Track& track : tracks) {
    simplify(track);
    std::ranges::for_each(track, blunt_edges);
    std::ranges::copy(track, std::back_inserter(&track == &tracks.front() ? body.sections : body.layers));
  }
  return body;
}

}  // namespace whorl
