#pragma once

#include <Eigen/SparseCore>
#include <functional>

#include "mesh/section_mesh.h"

namespace whorl {

/// A seat whose nodes move as one rigid body.
struct SectionClamp {
  const Part* part = nullptr;
  std::vector<int> nodes{};
};

std::vector<SectionClamp> clamps_on_section(const SectionMesh& mesh, const Model& model, int body);

/// The degrees of freedom and matrices of one Fourier harmonic of a body of revolution. With the amplitudes
/// a = a_cos - i a_sin of its two twins, its equation is
///   M a'' + 2 i spin S a' + (K + spin^2 K2) a + eta K (a' + i n spin a) = f.
/// On the axis, each unknown that has waves is held. A clamp's nodes follow two degrees of freedom of its own: z and rz
/// for n = 0, or x and ry for n = 1.
class FourierHarmonic {
 public:
  using Sparse = Eigen::SparseMatrix<double, Eigen::RowMajor>;
  /// For each triangle, the stress at its points of quadrature.
  using StressField = std::vector<std::vector<ring::Stress>>;

  /// The mesh must outlive it.
  FourierHarmonic(const SectionMesh& mesh, const std::vector<SectionClamp>& clamps, int order);

  [[nodiscard]] int order() const { return order_; }
  [[nodiscard]] Index size() const { return expansion_.cols(); }
  /// The first of the two degrees of freedom of a clamp.
  [[nodiscard]] Index clamp_dof(size_t clamp) const { return first_clamp_dof_ + 2 * static_cast<Index>(clamp); }
  /// From the degrees of freedom to the three unknowns of each node.
  [[nodiscard]] const Sparse& expansion() const { return expansion_; }
  /// The degrees of freedom for a shift (0) or a turn (1) about the point z = `centre`. They are z and rz for n = 0,
  /// and x and ry for n = 1.
  [[nodiscard]] Vector rigid_motion(int which, double centre) const;
  /// A node's unknowns for that motion, at this radius and this distance along z from the centre.
  [[nodiscard]] Eigen::Vector3d rigid_unknowns(int which, double radius, double arm) const;

  /// K, and eta K.
  [[nodiscard]] const Sparse& stiffness() const { return stiffness_; }
  [[nodiscard]] Sparse viscous_stiffness() const { return integrate_stiffness(true); }
  /// M with a factor on each of a node's unknowns. With `full`, massless zones count too.
  [[nodiscard]] Sparse mass(const Eigen::Matrix3d& factors, bool full) const;
  /// The geometric stiffness of an axisymmetric stress. With `softening`, this is K2 for the stress at 1 rad/s.
  [[nodiscard]] Sparse stress_stiffness(const StressField& stresses, bool softening) const;
  [[nodiscard]] StressField stresses(const Vector& dofs) const;
  /// A triangle's part of the unknowns of all nodes.
  [[nodiscard]] static ring::ElementVector gather(const Vector& unknowns, const SectionMesh::Triangle& triangle);

 private:
  /// Adds what `integrand` gives at each point of quadrature of each triangle, by their indices.
  [[nodiscard]] Sparse integrate(
      const std::function<void(size_t, size_t, const ring::Sample&, ring::ElementMatrix&)>& integrand) const;

  [[nodiscard]] Sparse integrate_stiffness(bool viscous) const;
  /// The number of the entry of `neighbours_` for two nodes of a triangle.
  [[nodiscard]] Index entry_of(int a, int b) const;
  /// Builds a matrix on the degrees of freedom from `value(entry, i, j)`, which gives it for an entry of `neighbours_`
  /// and one unknown of each of the two nodes.
  template <class Value>
  [[nodiscard]] Sparse on_dofs(const Value& value) const;

  const SectionMesh* mesh_;
  int order_;
  Sparse expansion_;
  Sparse neighbours_;             ///< has an entry for each two nodes that share a triangle
  std::array<Vector, 2> masses_;  ///< for each of those entries, without and with the massless zones
  Index first_clamp_dof_ = 0;
  Sparse stiffness_;
  std::vector<double> clamp_places_;
};

}  // namespace whorl
