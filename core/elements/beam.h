#pragma once

#include <array>
#include <vector>

#include "model/model.h"

/// A two-node Timoshenko beam element with six dofs at each node and eight internal dofs. The internal dofs make its
/// frequencies converge with the fourth power of its length. In each plane the deflection w is cubic, the shear strain
/// g is quadratic, and the section rotates by w' - g. Axial displacement and twist are quadratic.
namespace whorl::beam {

/// Dofs 0-5 and 6-11 are x y z rx ry rz of the two nodes. Dofs 12 and 13 are the bubbles of axial displacement and
/// twist. Three dofs for shear in the x-z plane and three in the y-z plane follow; an Euler-Bernoulli element lacks
/// these six.
inline constexpr int dofs = 20;
inline constexpr int dofs_without_shear = 14;

/// Groups of dofs that the stiffness and mass matrices do not couple.
enum Family : unsigned char { x_plane, y_plane, axial, torsional };
inline constexpr std::array<Family, dofs> families{x_plane, y_plane, axial,   y_plane, x_plane,   torsional, x_plane,
                                                   y_plane, axial,   y_plane, x_plane, torsional, axial,     torsional,
                                                   x_plane, x_plane, x_plane, y_plane, y_plane,   y_plane};

using Row = std::array<double, dofs>;
using Matrix = std::array<Row, dofs>;

/// Stiffnesses, and inertias per length, of concentric rings that deform together.
struct CrossSection {
  double stretching = 0;  ///< E A
  double bending = 0;     ///< E I
  double shearing = 0;    ///< kappa G A
  double twisting = 0;    ///< G J
  double mass = 0;
  double diametral_inertia = 0;
  double polar_inertia = 0;
};

struct Matrices {
  Matrix stiffness{};
  Matrix mass{};
  Matrix absent_mass{};  ///< what massless rings would add
  Matrix gyroscopic{};   ///< per unit spin
  Matrix damping{};      ///< internal damping of the material
  Matrix circulatory{};  ///< per unit spin: the skew stiffness from internal damping that rotates
};

/// Cowper's shear coefficient of a tube.
double shear_coefficient(double poisson_ratio, double diameter_ratio);

/// Sums the properties of the rings at `z`. The mass of massless rings is included.
CrossSection cross_section(const std::vector<const Section*>& rings, double z);

/// Returns the matrices of the element that starts at z = start. `rings` lists the section first, then its layers.
Matrices matrices(const std::vector<const Section*>& rings, double start, double length);
/// The first of those alone.
Matrix stiffness(const std::vector<const Section*>& rings, double start, double length);

/// Geometric stiffness from the axial force N that these displacements cause. Its energy per length is
/// N (x'^2 + y'^2) / 2, with N positive in tension.
Matrix geometric_stiffness(const std::vector<const Section*>& rings, double start, double length,
                           const Row& displacements);

/// Returns the shape functions of the six motions at a fraction of the element's length.
std::array<Row, 6> motions_at(const Section& section, double fraction, double length);

/// Returns the wavenumber of free bending waves at this frequency, in rad/m.
double bending_wavenumber(const CrossSection& section, double frequency);

}  // namespace whorl::beam
