// A rotation about the line through p along c moves the point x by c x (x - p), and slides a surface of revolution
// along itself. So its normals n satisfy c . (x x n) + b . n = 0 with b = p x c, which is linear in c and b and is
// fitted by least squares. Keyways, flats and holes do not satisfy it, and lose their weight as the fit is repeated.
#include "mesh/axis_frame.h"

#include <fmt/core.h>

#include <Eigen/Geometry>
#include <map>

#include "linalg/dense.h"
#include "support/conversions.h"

namespace whorl {
namespace {

using Eigen::Matrix3d;
using Eigen::Vector3d;
using Surface = std::vector<SurfaceSample3d>;

constexpr double flat_roughness = 0.15;  // rad; with it, the middle of each side of a prism counts as turned

struct AxisLine {
  Vector3d point = Vector3d::Zero();
  Vector3d direction = Vector3d::UnitZ();
};

Vector3d vector_of(const Point& point) { return {point[0], point[1], point[2]}; }

/// The part of the normal that points around the axis.
double misfit_of(const SurfaceSample3d& sample, const AxisLine& line) {
  const Vector3d around = line.direction.cross(vector_of(sample.position) - line.point);
  return around.norm() > 0 ? around.dot(vector_of(sample.normal)) / around.norm() : 0;
}

/// The Geman-McClure weight: 1 for a turned piece, and near 0 for one whose misfit is well above the roughness.
double turned_weight(const SurfaceSample3d& sample, const AxisLine& line, double roughness) {
  const double spread = 1 + std::pow(misfit_of(sample, line) / roughness, 2);
  return 1 / (spread * spread);
}

/// End faces are left out, since every parallel axis suits them.
double turned_area(const Surface& surface, const AxisLine& line, double roughness) {
  double area = 0;
  for (const SurfaceSample3d& sample : surface)
    area += sample.area * turned_weight(sample, line, roughness) *
            (1 - std::pow(line.direction.dot(vector_of(sample.normal)), 2));
  return area;
}

struct Extent {
  double area = 0;
  Vector3d centre = Vector3d::Zero();
  Matrix3d spread = Matrix3d::Zero();  ///< second moments per area

  explicit Extent(const Surface& surface) {
    for (const SurfaceSample3d& sample : surface) {
      area += sample.area;
      centre += sample.area * vector_of(sample.position);
    }
    centre /= area;
    for (const SurfaceSample3d& sample : surface) {
      const Vector3d arm = vector_of(sample.position) - centre;
      spread += sample.area / area * arm.lazyProduct(arm.transpose());
    }
  }
};

/// With A, B and C the sums of m m', m n' and n n' for m = x x n, the best b is -C^+ B' c, and c is the least
/// eigenvector of A - B C^+ B'. What the normals leave open stays at `start`.
template <class Weight>
AxisLine fit_line(const Surface& surface, const AxisLine& start, bool keeps_direction, const Weight& weight_of) {
  Eigen::Matrix<double, 6, 6> sums = Eigen::Matrix<double, 6, 6>::Zero();
  for (const SurfaceSample3d& sample : surface) {
    Eigen::Matrix<double, 6, 1> row;
    row << (vector_of(sample.position) - start.point).cross(vector_of(sample.normal)), vector_of(sample.normal);
    sums += sample.area * weight_of(sample) * row.lazyProduct(row.transpose());
  }
  const auto [values, vectors] = symmetric_eigen(sums.bottomRightCorner<3, 3>());
  Matrix3d inverse = Matrix3d::Zero();
  for (Index i = 0; i < 3; ++i) {
    if (values[i] > 1e-10 * values[2]) inverse += vectors.col(i).lazyProduct(vectors.col(i).transpose()) / values[i];
  }
  const Matrix3d to_offset = -inverse.lazyProduct(sums.bottomLeftCorner<3, 3>());
  AxisLine line = start;
  if (!keeps_direction) {
    const auto [misfits, directions] =
        symmetric_eigen(sums.topLeftCorner<3, 3>() + sums.topRightCorner<3, 3>().lazyProduct(to_offset));
    if (misfits[1] > 1e-9 * sums.topLeftCorner<3, 3>().trace())
      line.direction = directions.col(0);  // a sphere has none
  }
  line.point += line.direction.cross(to_offset.lazyProduct(line.direction));
  return line;
}

AxisLine refine(const Surface& surface, AxisLine line, bool keeps_direction, double from, double roughness) {
  for (int step = 0, settled = 0; settled < 3; ++step) {
    const double scale = std::max(roughness, from * std::pow(0.5, step));
    line = fit_line(surface, line, keeps_direction,
                    [&](const SurfaceSample3d& sample) { return turned_weight(sample, line, scale); });
    settled += scale == roughness ? 1 : 0;
  }
  return line;
}

/// The file's directions and the principal ones through the centre, then the axes of the whole and of its largest
/// faces.
std::vector<AxisLine> candidate_lines(const Surface& surface, const Extent& extent, const AxisSearch& search) {
  constexpr size_t tried_faces = 40;
  const bool named = search.named.has_value();
  const AxisLine first{extent.centre, Vector3d::Unit(search.named.value_or(2))};
  std::vector<AxisLine> lines{first};
  const Matrix principal = symmetric_eigen(extent.spread).vectors;
  for (Index i = 0; i < 3 && !named; ++i) {
    if (i < 2) lines.push_back({extent.centre, Vector3d::Unit(i)});
    lines.push_back({extent.centre, principal.col(i)});
  }
  for (AxisLine& line : lines) line = refine(surface, line, true, 2 * flat_roughness, search.roughness);
  std::map<int, Surface> by_face;
  for (const SurfaceSample3d& sample : surface) by_face[sample.face].push_back(sample);
  std::multimap<double, const Surface*, std::greater<>> curved;
  for (const auto& [number, face] : by_face) {
    const auto is_bent = [normal = vector_of(face.front().normal)](const SurfaceSample3d& sample) {
      return normal.cross(vector_of(sample.normal)).norm() > 1e-3;
    };
    if (std::ranges::any_of(face, is_bent)) curved.emplace(Extent(face).area, &face);
  }
  for (auto face = curved.begin(); face != curved.end() && lines.size() < tried_faces; ++face) {
    const AxisLine own = fit_line(*face->second, first, named, [](const SurfaceSample3d& /*sample*/) { return 1.0; });
    lines.push_back(by_face.size() > 1 ? own : refine(surface, own, named, 2 * flat_roughness, search.roughness));
  }
  return lines;
}

/// Takes out the tilt and the offset that are within the noise of the fit, so that a part drawn on an axis stays on it.
AxisLine without_noise(const Surface& surface, const Extent& extent, AxisLine line, double roughness) {
  double squares = 0;
  for (const SurfaceSample3d& sample : surface)
    squares +=
        sample.area / extent.area * turned_weight(sample, line, roughness) * std::pow(misfit_of(sample, line), 2);
  const double noise = 1e-7 + std::max(0.1, 3 / std::sqrt(static_cast<double>(surface.size()))) * std::sqrt(squares);
  line.direction = (line.direction.array().abs() > noise).select(line.direction, 0).matrix().normalized();
  line = refine(surface, line, true, roughness, roughness);
  line.point -= line.point.dot(line.direction) * line.direction;
  const double radius =
      std::sqrt(extent.spread.trace() - line.direction.dot(extent.spread.lazyProduct(line.direction)));
  line.point = (line.point.array().abs() > noise * radius).select(line.point, 0);
  return line;
}

/// For an axis along x the body's x and y are the file's y and z, and for one along y they are its z and x.
AxisFrame frame_on(const Surface& surface, const Extent& extent, AxisLine line, double roughness) {
  Index nearest = 0;
  line.direction.cwiseAbs().maxCoeff(&nearest);
  if (line.direction[nearest] < 0) line.direction = Vector3d::Zero() - line.direction;
  const Vector3d x = Vector3d::Unit((nearest + 2) % 3).cross(line.direction).normalized();
  const Vector3d y = line.direction.cross(x);
  const auto point_of = [](const Vector3d& vector) { return Point{vector[0], vector[1], vector[2]}; };
  AxisFrame frame{point_of(line.point), {point_of(x), point_of(y), point_of(line.direction)}};
  std::map<int, std::pair<double, bool>> faces;
  for (const SurfaceSample3d& sample : surface) {
    auto& [area, strays] = faces[sample.face];
    area += sample.area;
    strays = strays || std::abs(misfit_of(sample, line)) > 10 * roughness;
  }
  for (const auto& [number, face] : faces)
    frame.unturned_share += face.second && faces.size() > 1 ? face.first / extent.area : 0;
  return frame;
}

}  // namespace

AxisFrame find_axis(const Surface& surface, const AxisSearch& search) {
  constexpr double least_turned_share = 0.02;
  // A candidate wins over an earlier one only by this factor, or on a CAD model by any.
  constexpr double clear_lead = 1.2;
  const Extent extent(surface);
  AxisSearch used = search;
  AxisLine best;
  double most = 0;
  for (;;) {
    most = -1;
    for (const AxisLine& line : candidate_lines(surface, extent, used)) {
      const double area = turned_area(surface, line, used.roughness);
      if (area > (used.roughness > 0.01 ? clear_lead : 1.001) * most) std::tie(best, most) = std::pair(line, area);
    }
    if (search.keeps_z && search.named.value_or(2) == 2) {
      const double share = used.roughness > 0.01 ? 0.5 : 0.1;  // flat facets look partly turned about any axis
      if (most < least_turned_share * extent.area || turned_area(surface, {}, used.roughness) > share * most)
        return frame_on(surface, extent, {}, search.roughness);
    }
    if (most > least_turned_share * extent.area || used.roughness >= flat_roughness) break;
    used.roughness = flat_roughness;
  }
  best = refine(surface, best, search.named.has_value(), used.roughness, used.roughness);
  return frame_on(surface, extent, without_noise(surface, extent, best, used.roughness), search.roughness);
}

Point AxisFrame::to_body(const Point& in_file) const {
  const Vector3d arm = vector_of(in_file) - vector_of(origin);
  return {arm.dot(vector_of(directions[0])), arm.dot(vector_of(directions[1])), arm.dot(vector_of(directions[2]))};
}

std::string AxisFrame::text() const {
  const Point& along = directions[2];
  const auto nearest = static_cast<size_t>(std::ranges::max_element(along) - along.begin());
  const auto name = [](size_t axis) { return static_cast<char>('x' + axis % 3); };
  const auto millimetres = [&](size_t axis) { return std::round(1e7 * origin.at(axis % 3)) / 1e4 + 0.0; };
  if (along.at(nearest) < 1)
    return fmt::format("tilted by {:.3g} deg from {}, along ({:.5f}, {:.5f}, {:.5f}) through ({:g}, {:g}, {:g}) mm",
                       180 / pi * std::acos(along.at(nearest)), name(nearest), along[0], along[1], along[2],
                       millimetres(0), millimetres(1), millimetres(2));
  return fmt::format("along {}, through {} = {:g} mm and {} = {:g} mm", name(nearest), name(nearest + 1),
                     millimetres(nearest + 1), name(nearest + 2), millimetres(nearest + 2));
}

}  // namespace whorl
