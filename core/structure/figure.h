#pragma once

#include <memory>
#include <vector>

#include "model/outline.h"
#include "structure/picture.h"
#include "structure/structure.h"

namespace whorl {

/// The structure as a 3-D shape that can move. Solids are their meshes. Beams, rigid bodies, disks and bearings are
/// revolved, and each circle of their points moves rigidly with a station.
class Figure {
 public:
  Figure(const Model& model, const Structure& structure);

  [[nodiscard]] std::shared_ptr<const Picture> picture() const { return picture_; }
  /// Collective: x y z for each of the picture's points.
  [[nodiscard]] std::vector<float> displacement(const Vector& unknowns) const;
  /// Collective: xx yy zz xy yz xz for each point; zero but in solids.
  [[nodiscard]] std::vector<float> stress(const Vector& unknowns) const;

 private:
  struct Circle {
    double z;
    double radius;
    int station;  ///< -1 for the ground
    double station_z;
  };
  using Face = std::vector<Circle>;

  void add_face(const Face& face, const Outline& outline);
  [[nodiscard]] Face outer_face(const Model& model, const Outline& outline) const;

  const Structure* structure_;
  std::shared_ptr<Picture> picture_;
  std::vector<Circle> circles_;
};

}  // namespace whorl
