// Frequencies do not rise with the number of nodal diameters: those of a thin tube fall at first, and at speed the
// backward wave of a wheel passes through zero. So the lowest wave of each harmonic is estimated in turn, until one
// lies above both that of the harmonic before it and all the modes that are listed.
#include "structure/bodies/harmonic_count.h"

#include <Eigen/SparseCholesky>

#include "support/conversions.h"

namespace whorl {
namespace {

using ShiftedFactor = Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>, Eigen::Lower, Eigen::NaturalOrdering<int>>;

/// The lowest modes at rest, to about 1 %, by subspace iteration. The values are squared frequencies.
SymmetricEigen rough_modes(const FourierHarmonic& harmonic, Index count, double shift) {
  const FourierHarmonic::Sparse mass = harmonic.mass(Eigen::Matrix3d::Identity(), true);
  const ShiftedFactor factor(harmonic.stiffness() + shift * mass);
  SymmetricEigen modes{
      {}, Matrix::NullaryExpr(harmonic.size(), std::min(count + 2, harmonic.size() / 2), [](Index i, Index j) {
        return std::sin(1e3 * std::sqrt(1.0 + i + 7919.5 * j));
      })};
  for (int iteration = 0; iteration < 4; ++iteration) {
    const Matrix loads = mass * modes.vectors;
    const Matrix shapes = factor.solve(loads);
    const Matrix combinations = orthonormal_combinations(inner_products(shapes, Matrix(mass * shapes)), 0);
    const SymmetricEigen small =
        symmetric_eigen(inner_products(combinations, product(inner_products(shapes, loads), combinations)));
    modes = {small.values.array() - shift, product(shapes, product(combinations, small.vectors))};
  }
  return modes;
}

}  // namespace

Vector centrifugal_load_of(const SectionMesh& mesh, const FourierHarmonic& axial) {
  Vector load = Vector::Zero(3 * std::ssize(mesh.nodes));
  for (const SectionMesh::Triangle& triangle : mesh.triangles) {
    for (const ring::Sample& at : ring::quadrature(mesh.nodes_of(triangle))) {
      for (int a = 0; a < 6; ++a)
        load[3 * triangle.nodes.at(a)] +=
            2 * pi * at.volume * mesh.zones[triangle.zone].true_density() * at.r * at.value[a];
    }
  }
  return axial.expansion().transpose() * load;
}

/// With the shape that a mode has at rest, its two waves have the frequencies sqrt(w^2 + spin^2 (k + s^2)) +- spin s,
/// where k and s are its modal values of K2 and S.
HarmonicCount count_harmonics(const SectionMesh& mesh, const std::vector<SectionClamp>& clamps,
                              const Resolution& resolution, bool spins, double shift) {
  constexpr int most = 24;
  constexpr double margin = 1.1;  // for the roughness of the estimates
  if (resolution.all_modes == 0) return {};
  const double speed = spins ? resolution.top_speed : 0;
  FourierHarmonic::StressField spin_stress;
  std::vector<FourierHarmonic> made;
  made.reserve(most + 2);
  const FourierHarmonic& axial = made.emplace_back(mesh, clamps, 0);
  if (speed > 0) {
    spin_stress =
        axial.stresses(ShiftedFactor(axial.stiffness() + shift * axial.mass(Eigen::Matrix3d::Identity(), true))
                           .solve(centrifugal_load_of(mesh, axial)));
  }
  // Bearings and supports raise the free modes, and the rigid motions that they turn into modes make up for that.
  std::vector<double> listed;
  for (const double square :
       rough_modes(made.emplace_back(mesh, clamps, 1), resolution.all_modes / 2 + 2, shift).values) {
    if (square > shift) listed.insert(listed.end(), {std::sqrt(square), std::sqrt(square) + speed});
  }
  double before = HUGE_VAL;
  for (int order = 2;; ++order) {
    const FourierHarmonic& harmonic = made.emplace_back(mesh, clamps, order);
    const SymmetricEigen modes = rough_modes(harmonic, 2, shift);
    const Vector shape = modes.vectors.col(0);
    const Eigen::Matrix3d waves = Eigen::Vector3d(order + 1, order - 1, order).asDiagonal();
    const double s = speed > 0 ? shape.dot(harmonic.mass(waves, false) * shape) : 0;
    const double k = speed > 0 ? shape.dot(harmonic.stress_stiffness(spin_stress, true) * shape) : 0;
    const double mean = std::sqrt(std::max(modes.values[0] + speed * speed * (k + s * s), 0.0));
    const double lowest = std::min(std::sqrt(modes.values[0]), mean - speed * s);
    std::ranges::sort(listed);
    const double needed =
        std::max(resolution.mode_frequency,
                 std::ssize(listed) >= resolution.all_modes ? listed[resolution.all_modes - 1] : HUGE_VAL);
    const bool is_beyond = lowest > before && lowest > margin * needed;
    if (is_beyond && before > margin * needed && order == 3)
      return {1, before, std::move(made)};  // as in a plain shaft
    if (is_beyond || order > most) return {order - 1, std::max(lowest, 0.0), std::move(made)};
    listed.insert(listed.end(), {std::max(std::sqrt(modes.values[0]), std::abs(lowest)), mean + speed * s});
    before = lowest;
  }
}

}  // namespace whorl
