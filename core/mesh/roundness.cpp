// The boundary is cut by planes across the axis. By Green's theorem, each piece of a cut adds its share to the
// section's area and its first and second moments.
#include "mesh/roundness.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <complex>
#include "support/text.h"

namespace whorl {
namespace {

using PlaneVector = std::complex<double>;

/// The integrals of 1, w, w^2 and |w|^2 over a section, with w = x + i y.
struct SectionMoments {
  double area = 0;
  PlaneVector first;
  PlaneVector square;
  double polar = 0;

  /// Adds the triangle between the axis and a piece of the outline that has the material on its left.
  void add(PlaneVector a, PlaneVector b) {
    const double own = (std::conj(a) * b).imag() / 2;
    area += own;
    first += own * (a + b) / 3.0;
    square += own * (a * a + a * b + b * b) / 6.0;
    polar += own * (std::norm(a) + (std::conj(a) * b).real() + std::norm(b)) / 6;
  }
  /// About the centroid: the mean of the two principal second moments, and their difference with twice its direction.
  [[nodiscard]] double mean() const { return (polar - std::norm(first) / area) / 2; }
  [[nodiscard]] PlaneVector difference() const { return square - first * first / area; }
};

/// The nodes around a side, with those in the middle of its edges.
std::vector<int> rim_of(const SolidShape& shape, const SolidShape::Side& side) {
  std::vector<int> rim;
  for (size_t k = 0; k < side.corners.size(); ++k) {
    rim.push_back(side.corners[k]);
    Point middle{};
    for (size_t i = 0; i < 3; ++i)
      middle.at(i) = (shape.reference_nodes[side.corners[k]].at(i) +
                      shape.reference_nodes[side.corners[(k + 1) % side.corners.size()]].at(i)) /
                     2;
    const auto found = std::ranges::find(shape.reference_nodes, middle);
    if (found != shape.reference_nodes.end()) rim.push_back(static_cast<int>(found - shape.reference_nodes.begin()));
  }
  return rim;
}

/// Flat triangles through the nodes of a face, counter-clockwise from outside.
std::vector<std::array<Point, 3>> triangles_of(const SolidMesh& mesh, const BoundaryFace& face) {
  const solid::Element element = mesh.cells[face.cell].element(mesh.nodes);
  const SolidShape::Side& side = element.shape->sides[face.side];
  std::vector<Point> rim;
  for (const int node : rim_of(*element.shape, side)) rim.push_back(element.nodes.at(node));
  const Point normal = solid::map_side_sample(element, side, side.samples[side.samples.size() / 2]).normal;
  double turning = 0;
  for (size_t k = 0; k < 3 * rim.size(); ++k) {
    const Point& a = rim[k / 3];
    const Point& b = rim[(k / 3 + 1) % rim.size()];
    turning += normal.at(k % 3) * (a.at((k + 1) % 3) * b.at((k + 2) % 3) - a.at((k + 2) % 3) * b.at((k + 1) % 3));
  }
  if (turning < 0) std::reverse(rim.begin() + 1, rim.end());
  std::vector<std::array<Point, 3>> triangles;
  if (rim.size() > side.corners.size()) {
    std::vector<Point> middles;
    for (size_t k = 1; k < rim.size(); k += 2) {
      triangles.push_back({rim[k], rim[(k + 1) % rim.size()], rim[(k + 2) % rim.size()]});
      middles.push_back(rim[k]);
    }
    rim = middles;
  }
  for (size_t k = 2; k < rim.size(); ++k) triangles.push_back({rim[0], rim[k - 1], rim[k]});
  return triangles;
}

/// With the material on its left, the cut runs from the edge that falls through the plane to the one that rises.
void add_cut(const std::array<Point, 3>& triangle, double z, SectionMoments& moments) {
  std::array<PlaneVector, 2> ends{};
  for (size_t k = 0; k < 3; ++k) {
    const Point& a = triangle.at(k);
    const Point& b = triangle.at((k + 1) % 3);
    if ((a[2] < z) == (b[2] < z)) continue;
    const double share = (z - a[2]) / (b[2] - a[2]);
    ends.at(a[2] < z ? 1 : 0) = {std::lerp(a[0], b[0], share), std::lerp(a[1], b[1], share)};
  }
  moments.add(ends[0], ends[1]);
}

}  // namespace

Roundness roundness_of(const SolidMesh& mesh, const std::vector<BoundaryFace>& boundary, double start, double end) {
  constexpr int planes = 101;
  const double step = (end - start) / planes;
  std::vector<SectionMoments> sections(planes);
  for (const BoundaryFace& face : boundary) {
    for (const std::array<Point, 3>& triangle : triangles_of(mesh, face)) {
      const auto [low, high] = std::minmax({triangle[0][2], triangle[1][2], triangle[2][2]});
      for (int k = std::max(0, static_cast<int>((low - start) / step) - 1); k < planes && start + k * step < high; ++k)
        add_cut(triangle, start + (k + 0.5) * step, sections[k]);
    }
  }
  Roundness roundness;
  double flexibility = 0;
  PlaneVector difference;
  for (int k = 0; k < planes; ++k) {
    const SectionMoments& section = sections[k];
    if (!(section.area > 0 && section.mean() > 0)) continue;
    flexibility += 1 / section.mean();
    difference += section.difference() / std::pow(section.mean(), 2);
    if (std::abs(section.difference()) <= roundness.largest_difference * section.mean()) continue;
    roundness.largest_difference = std::abs(section.difference()) / section.mean();
    roundness.largest_at = start + (k + 0.5) * step;
  }
  roundness.mean_difference = flexibility > 0 ? std::abs(difference) / flexibility : 0;
  return roundness;
}

/// A shaft whose two stiffnesses differ by the share d is unstable between its two critical speeds, unless its damping
/// ratio exceeds d / 4.
std::string describe_roundness(const std::string& body, const Roundness& roundness) {
  constexpr double notable_difference = 0.02;  // a bare steel rotor has a damping ratio of about 0.5 %
  constexpr double mesh_noise = 0.01;
  const auto percent = [](double share) { return with_figures(100 * share, 2) + " %"; };
  std::string text = fmt::format("\"{}\" is not a body of revolution: {} of its surface is not turned, and ", body,
                                 percent(roundness.unturned_share));
  text += roundness.largest_difference < mesh_noise
              ? "its bending stiffness is the same in all directions, to 1 %"
              : fmt::format("the two bending stiffnesses of a section differ by up to {}, at {:.4g} mm",
                            percent(roundness.largest_difference), 1e3 * roundness.largest_at);
  text += ". Its results at speed assume a round body";
  if (roundness.unbalance > 0)
    text +=
        fmt::format(", and leave out its own unbalance of about {} g mm", with_figures(1e6 * roundness.unbalance, 2));
  if (roundness.mean_difference < notable_difference) return text;
  return text +
         fmt::format(
             ". Over its length the two stiffnesses differ by {}, which matters at speed: it can be unstable near a "
             "bending critical speed if the damping ratio is below {}, and a side load shakes it at twice the speed. "
             "Whorl computes neither",
             percent(roundness.mean_difference), percent(roundness.mean_difference / 4));
}

}  // namespace whorl
