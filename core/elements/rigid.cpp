#include "elements/rigid.h"

namespace whorl {

SixBySix rigid_mass_matrix(const MassProperties& body) {
  const Six diagonal{body.mass,         body.mass, body.mass, body.diametral_inertia, body.diametral_inertia,
                     body.polar_inertia};
  SixBySix matrix{};
  for (int i = 0; i < 6; ++i) matrix[7 * i] = diagonal[i];
  return matrix;
}

SixBySix rigid_gyroscopic_matrix(const MassProperties& body) {
  SixBySix matrix{};
  matrix[6 * motion::rx + motion::ry] = body.polar_inertia;
  matrix[6 * motion::ry + motion::rx] = -body.polar_inertia;
  return matrix;
}

SixBySix rigid_offset(double offset) {
  SixBySix matrix{};
  for (int i = 0; i < 6; ++i) matrix[7 * i] = 1;
  matrix[6 * motion::x + motion::ry] = offset;
  matrix[6 * motion::y + motion::rx] = -offset;
  return matrix;
}

}  // namespace whorl
