#include "elements/beam.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "support/conversions.h"
#include "support/quadrature.h"

namespace whorl::beam {
namespace {

/// The shape functions for bending in one plane: each row gives a quantity in terms of the element's dofs.
struct Plane {
  Row deflection{};
  Row turn{};  ///< rotation of the section, positive like the deflection's slope
  Row curvature{};
  Row shear{};
};

/// Shape functions of a slender element at t = z / length: Hermite cubics for the deflection w and a quadratic for the
/// shear strain g. The section rotates by w' - g. `sense` relates the nodal rotation to the slope: ry is dx/dz, but rx
/// is -dy/dz.
Plane slender_plane_at(double t, double length, int translation, int rotation, double sense, int first_shear) {
  // Hermite's cubics for the two deflections and the two slopes, with their first and second derivatives in z.
  const std::array shape{1 - t * t * (3 - 2 * t), length * t * (1 - t) * (1 - t), t * t * (3 - 2 * t),
                         length * t * t * (t - 1)};
  const std::array slope{6 * t * (t - 1) / length, (1 - t) * (1 - 3 * t), 6 * t * (1 - t) / length, t * (3 * t - 2)};
  const std::array bend{(12 * t - 6) / (length * length), (6 * t - 4) / length, (6 - 12 * t) / (length * length),
                        (6 * t - 2) / length};
  Plane plane;
  const auto add = [&](int unknown, int cubic, double sign) {
    plane.deflection[unknown] = sign * shape[cubic];
    plane.turn[unknown] = sign * slope[cubic];
    plane.curvature[unknown] = sign * bend[cubic];
  };
  for (const int node : {0, 1}) {
    add(6 * node + translation, 2 * node, 1);
    add(6 * node + rotation, 2 * node + 1, sense);
    add(first_shear + node, 2 * node + 1, 1);  // the slope at a node is its turn plus the shear strain there
  }
  const std::array strain{1 - t, t, 4 * t * (1 - t)};
  const std::array strain_slope{-1 / length, 1 / length, 4 * (1 - 2 * t) / length};
  for (int i = 0; i < 3; ++i) {
    plane.shear[first_shear + i] = strain[i];
    plane.turn[first_shear + i] -= strain[i];
    plane.curvature[first_shear + i] -= strain_slope[i];
  }
  return plane;
}

/// Shape functions of an element that is shorter than its diameter. They span the same polynomials in a hierarchical
/// basis: linear functions plus bubbles, for the deflection and for the rotation. With the Hermite basis, the shear
/// stiffness would be the difference of bending terms thousands of times larger, and would lose digits.
Plane stubby_plane_at(double t, double length, int translation, int rotation, double sense, int first_own) {
  Plane plane;
  const auto deflects = [&](int unknown, double value, double slope) {
    plane.deflection[unknown] = value;
    plane.shear[unknown] = slope;
  };
  const auto turns = [&](int unknown, double value, double slope) {
    plane.turn[unknown] = value;
    plane.shear[unknown] = -value;
    plane.curvature[unknown] = slope;
  };
  deflects(translation, 1 - t, -1 / length);
  deflects(6 + translation, t, 1 / length);
  deflects(first_own, length * t * (1 - t), 1 - 2 * t);
  deflects(first_own + 1, length * t * (1 - t) * (1 - 2 * t), 1 - 6 * t * (1 - t));
  turns(rotation, sense * (1 - t), -sense / length);
  turns(6 + rotation, sense * t, sense / length);
  turns(first_own + 2, 4 * t * (1 - t), 4 * (1 - 2 * t) / length);
  return plane;
}

/// The shape functions for axial displacement or for twist: two linear functions and a quadratic bubble.
struct Rod {
  Row value{};
  Row strain{};
};

Rod rod_at(double t, double length, int nodal, int inner) {
  Rod rod;
  rod.value[nodal] = 1 - t;
  rod.value[6 + nodal] = t;
  rod.value[inner] = 4 * t * (1 - t);
  rod.strain[nodal] = -1 / length;
  rod.strain[6 + nodal] = 1 / length;
  rod.strain[inner] = 4 * (1 - 2 * t) / length;
  return rod;
}

struct Point {
  Plane x;
  Plane y;
  Rod stretch;
  Rod twist;
};

Point point_at(const Section& section, double t, double length) {
  const bool stubby =
      !section.euler_bernoulli && length < std::max(section.outer_diameter[0], section.outer_diameter[1]);
  const auto plane_at = stubby ? stubby_plane_at : slender_plane_at;
  return {plane_at(t, length, motion::x, motion::ry, 1, 14), plane_at(t, length, motion::y, motion::rx, -1, 17),
          rod_at(t, length, motion::z, 12), rod_at(t, length, motion::rz, 13)};
}

/// Each row has only the few entries of one plane, or of the rod.
void add_product(Matrix& matrix, double factor, const Row& left, const Row& right) {
  if (factor == 0) return;
  std::array<int, dofs> columns{};
  size_t count = 0;
  for (int j = 0; j < dofs; ++j) {
    if (right[j] != 0) columns[count++] = j;
  }
  for (int i = 0; i < dofs; ++i) {
    if (left[i] == 0) continue;
    for (size_t k = 0; k < count; ++k) matrix[i][columns[k]] += factor * (left[i] * right[columns[k]]);
  }
}

void add_skew(Matrix& matrix, double factor, const Row& x, const Row& y) {
  add_product(matrix, factor, x, y);
  add_product(matrix, -factor, y, x);
}

void add_stiffness(Matrix& matrix, const Point& at, const CrossSection& section, double weight) {
  for (const Plane* plane : {&at.x, &at.y}) {
    add_product(matrix, weight * section.bending, plane->curvature, plane->curvature);
    add_product(matrix, weight * section.shearing, plane->shear, plane->shear);
  }
  add_product(matrix, weight * section.stretching, at.stretch.strain, at.stretch.strain);
  add_product(matrix, weight * section.twisting, at.twist.strain, at.twist.strain);
}

void add_mass(Matrix& matrix, const Point& at, const CrossSection& section, double weight) {
  for (const Plane* plane : {&at.x, &at.y}) {
    add_product(matrix, weight * section.mass, plane->deflection, plane->deflection);
    add_product(matrix, weight * section.diametral_inertia, plane->turn, plane->turn);
  }
  add_product(matrix, weight * section.mass, at.stretch.value, at.stretch.value);
  add_product(matrix, weight * section.polar_inertia, at.twist.value, at.twist.value);
}

/// Returns the shear coefficient of bonded rings. They shear as one tube, from the smallest bore to the largest outer
/// radius of the rings that carry load.
double common_shear_coefficient(const std::vector<const Section*>& rings, double z) {
  double inner = std::numeric_limits<double>::infinity();
  double outer = 0;
  for (const Section* ring : rings) {
    if (ring->stiffness_share == 0) continue;
    inner = std::min(inner, ring->inner_radius(z));
    outer = std::max(outer, ring->outer_radius(z));
  }
  return shear_coefficient(rings.front()->material.poisson_ratio, inner / outer);
}

CrossSection ring_section(const Section& ring, const std::vector<const Section*>& rings, double z) {
  const double outer = ring.outer_radius(z);
  const double inner = ring.inner_radius(z);
  const double area = pi * (outer * outer - inner * inner);
  const double moment = area * (outer * outer + inner * inner) / 4;
  const double e = ring.stiffness_share * ring.material.youngs_modulus;
  const double g = ring.stiffness_share * ring.material.shear_modulus();
  const double kappa = ring.shear_coefficient.value_or(common_shear_coefficient(rings, z));
  const double density = ring.material.density;
  const double rotary = rings.front()->euler_bernoulli ? 0 : density * moment;
  return {e * area, e * moment, kappa * g * area, 2 * g * moment, density * area, rotary, 2 * density * moment};
}

}  // namespace

/// Cowper's formula, with m the ratio of inner to outer diameter:
/// kappa = 6 (1 + nu) (1 + m^2)^2 / ((7 + 6 nu) (1 + m^2)^2 + (20 + 12 nu) m^2).
double shear_coefficient(double poisson_ratio, double diameter_ratio) {
  const double m2 = diameter_ratio * diameter_ratio;
  const double square = (1 + m2) * (1 + m2);
  return 6 * (1 + poisson_ratio) * square / ((7 + 6 * poisson_ratio) * square + (20 + 12 * poisson_ratio) * m2);
}

CrossSection cross_section(const std::vector<const Section*>& rings, double z) {
  CrossSection sum;
  for (const Section* ring : rings) {
    const CrossSection part = ring_section(*ring, rings, z);
    for (const auto member :
         {&CrossSection::stretching, &CrossSection::bending, &CrossSection::shearing, &CrossSection::twisting,
          &CrossSection::mass, &CrossSection::diametral_inertia, &CrossSection::polar_inertia}) {
      sum.*member += part.*member;
    }
  }
  if (rings.front()->euler_bernoulli) sum.shearing = std::numeric_limits<double>::infinity();
  return sum;
}

/// Integrates by Gauss quadrature. The strain energy per length is (EI r'^2 + kappa GA g^2) / 2 in
/// each plane, for the section's rotation r and shear strain g, plus (EA u'^2 + GJ phi'^2) / 2 for stretch and twist.
Matrix stiffness(const std::vector<const Section*>& rings, double start, double length) {
  Matrix element{};
  for (const auto [fraction, share] : gauss_points) {
    const Point at = point_at(*rings.front(), fraction, length);
    for (const Section* ring : rings)
      add_stiffness(element, at, ring_section(*ring, rings, start + fraction * length), share * length);
  }
  return element;
}

/// The mass matrix is consistent.
Matrices matrices(const std::vector<const Section*>& rings, double start, double length) {
  Matrices element;
  for (const auto [fraction, share] : gauss_points) {
    const Point at = point_at(*rings.front(), fraction, length);
    const double weight = share * length;
    for (const Section* ring : rings) {
      const CrossSection section = ring_section(*ring, rings, start + fraction * length);
      add_stiffness(element.stiffness, at, section, weight);
      add_mass(ring->massless ? element.absent_mass : element.mass, at, section, weight);
      if (!ring->massless) add_skew(element.gyroscopic, 2 * weight * section.diametral_inertia, at.x.turn, at.y.turn);
      // Seen from the spinning body, a strain (ex, ey) changes at the rate (ex' + spin ey, ey' - spin ex).
      const double viscous = weight * ring->material.viscous_damping;
      add_stiffness(element.damping, at, section, viscous);
      add_skew(element.circulatory, viscous * section.bending, at.x.curvature, at.y.curvature);
      add_skew(element.circulatory, viscous * section.shearing, at.x.shear, at.y.shear);
    }
  }
  return element;
}

Matrix geometric_stiffness(const std::vector<const Section*>& rings, double start, double length,
                           const Row& displacements) {
  Matrix matrix{};
  for (const auto [fraction, share] : gauss_points) {
    const Point at = point_at(*rings.front(), fraction, length);
    const double force = cross_section(rings, start + fraction * length).stretching *
                         std::inner_product(displacements.begin(), displacements.end(), at.stretch.strain.begin(), 0.0);
    for (const Plane* plane : {&at.x, &at.y}) {
      Row slope{};
      for (int i = 0; i < dofs; ++i) slope[i] = plane->turn[i] + plane->shear[i];
      add_product(matrix, share * length * force, slope, slope);
    }
  }
  return matrix;
}

std::array<Row, 6> motions_at(const Section& section, double fraction, double length) {
  const Point at = point_at(section, fraction, length);
  Row about_x = at.y.turn;
  for (double& weight : about_x) weight = -weight;
  return {at.x.deflection, at.y.deflection, at.stretch.value, about_x, at.x.turn, at.twist.value};
}

/// Solves Timoshenko's dispersion relation, (k^2 - s) (k^2 - r) = w^2 rho A / EI, for its larger root k. Here
/// s = w^2 rho A / (kappa GA) and r = w^2 rho I / EI.
double bending_wavenumber(const CrossSection& section, double frequency) {
  const double w2 = frequency * frequency;
  const double shear = w2 * section.mass / section.shearing;
  const double rotary = w2 * section.diametral_inertia / section.bending;
  return std::sqrt((shear + rotary) / 2 +
                   std::sqrt(std::pow((shear - rotary) / 2, 2) + w2 * section.mass / section.bending));
}

}  // namespace whorl::beam
