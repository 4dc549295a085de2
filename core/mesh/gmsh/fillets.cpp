// Gmsh's own sizing follows the largest curvature in every direction. Around a shaft, a fillet of 0.25 mm then gets
// thousands of tiny elements, although it changes neither mass nor stiffness. Here each face gets one size: a fillet's
// follows the circle that it runs along, and that of any other face follows its curvature.
#include "mesh/gmsh/fillets.h"

#include <gmsh.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "mesh/gmsh/step_model.h"

namespace whorl {
namespace {

constexpr double angle_per_element = 2 * std::numbers::pi / 10;

struct FaceSize {
  double size = 0;
  bool is_fillet = false;
};

FaceSize size_of_face(int face, double size) {
  std::vector<double> low;
  std::vector<double> high;
  gmsh::model::getParametrizationBounds(2, face, low, high);
  std::vector<double> parameters;
  for (const double share : {0.2, 0.5, 0.8})
    parameters.insert(parameters.end(), {std::lerp(low[0], high[0], share), std::lerp(low[1], high[1], share)});
  std::array<std::vector<double>, 4> values;  // the two principal curvatures, and their directions
  gmsh::model::getPrincipalCurvatures(face, parameters, values[0], values[1], values[2], values[3]);
  double across = 0;
  double along = 0;
  for (size_t i = 0; i < values[0].size(); ++i) {
    across = std::max({across, std::abs(values[0][i]), std::abs(values[1][i])});
    along = std::max(along, std::min(std::abs(values[0][i]), std::abs(values[1][i])));
  }
  if (!(across * size > angle_per_element)) return {size};
  if (along < 1e-6 * across || along > across / 4) return {angle_per_element / across};
  // A chord of length h on a circle of radius R sags by h^2 / 8 R, which must stay well inside the fillet.
  return {std::min({size, angle_per_element / along, std::sqrt(2 / (along * across))}), true};
}

}  // namespace

bool size_for_fillets(double size) {
  std::map<std::pair<int, int>, double> sizes;
  bool any = false;
  for (const auto& face : entities_of(2)) {
    const FaceSize own = size_of_face(face.second, size);
    any = any || own.is_fillet;
    sizes[face] = own.size;
    Entities curves;
    gmsh::model::getBoundary({face}, curves, false, false);
    for (const auto& [dimension, curve] : curves) {
      double& least = sizes.try_emplace({1, std::abs(curve)}, size).first->second;
      least = std::min(least, own.size);
    }
  }
  if (!any) return false;
  gmsh::option::setNumber("Mesh.MeshSizeFromCurvature", 0);
  gmsh::option::setNumber("Mesh.MeshSizeExtendFromBoundary", 0);
  gmsh::model::mesh::setSizeCallback([sizes, size](int dimension, int tag, auto... /*place*/) {
    const auto found = sizes.find({dimension, tag});
    return found != sizes.end() ? found->second : size;
  });
  return true;
}

}  // namespace whorl
