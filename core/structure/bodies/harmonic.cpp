#include "structure/bodies/harmonic.h"

#include "structure/bodies/section_seats.h"

namespace whorl {

/// A node belongs to a clamp if its seat covers most of an edge through it.
std::vector<SectionClamp> clamps_on_section(const SectionMesh& mesh, const Model& model, int body) {
  std::vector<SectionClamp> clamps;
  std::vector<bool> is_taken(mesh.nodes.size());
  for (const Support& support : model.supports) {
    if (!support.clamps || support.place.body != body) continue;
    SectionClamp& clamp = clamps.emplace_back(SectionClamp{&support});
    const std::vector<SurfaceSample> surface =
        seat_surface(mesh, {support.place.z, &support, support.seat_width}, true);
    const double deepest =
        std::ranges::max(surface, {}, [](const SurfaceSample& sample) { return sample.weights[2]; }).weights[2];
    for (const SurfaceSample& sample : surface) {
      if (sample.weights[2] > 0.95 * deepest)
        clamp.nodes.insert(clamp.nodes.end(), sample.nodes.begin(), sample.nodes.end());
    }
    std::ranges::sort(clamp.nodes);
    clamp.nodes.erase(std::unique(clamp.nodes.begin(), clamp.nodes.end()), clamp.nodes.end());
    for (const int node : clamp.nodes) {
      if (is_taken[node])
        throw InputError(support.where, "the seat of \"" + support.name + "\" overlaps that of another clamp");
      is_taken[node] = true;
    }
  }
  return clamps;
}

FourierHarmonic::FourierHarmonic(const SectionMesh& mesh, const std::vector<SectionClamp>& clamps, int order)
    : mesh_(&mesh), order_(order) {
  std::vector<bool> is_clamped(mesh.nodes.size());
  for (const SectionClamp& clamp : clamps) {
    for (const int node : clamp.nodes) is_clamped[node] = true;
  }
  std::vector<Eigen::Triplet<double>> entries;
  int count = 0;
  for (int node = 0; node < std::ssize(mesh.nodes); ++node) {
    for (int k = 0; k < 3 && !is_clamped[node]; ++k) {
      if (mesh.nodes[node][0] > 0 || ring::waves_of(order).at(k) == 0) entries.emplace_back(3 * node + k, count++, 1);
    }
  }
  first_clamp_dof_ = count;
  for (size_t i = 0; i < clamps.size() && order < 2; ++i) {
    clamp_places_.push_back(clamps[i].part->place.z);
    for (const int which : {0, 1}) {
      for (const int node : clamps[i].nodes) {
        const Eigen::Vector3d unknowns =
            rigid_unknowns(which, mesh.nodes[node][0], mesh.nodes[node][1] - clamp_places_.back());
        for (int k = 0; k < 3; ++k) {
          if (unknowns[k] != 0) entries.emplace_back(3 * node + k, count, unknowns[k]);
        }
      }
      ++count;
    }
  }
  expansion_.resize(3 * std::ssize(mesh.nodes), count);
  expansion_.setFromTriplets(entries.begin(), entries.end());

  entries.clear();
  for (const SectionMesh::Triangle& triangle : mesh.triangles) {
    for (const int a : triangle.nodes) {
      for (const int b : triangle.nodes) entries.emplace_back(a, b, 1);
    }
  }
  neighbours_.resize(std::ssize(mesh.nodes), std::ssize(mesh.nodes));
  neighbours_.setFromTriplets(entries.begin(), entries.end());
  masses_.fill(Vector::Zero(neighbours_.nonZeros()));
  for (const SectionMesh::Triangle& triangle : mesh.triangles) {
    Eigen::Matrix<double, 6, 6> volumes = Eigen::Matrix<double, 6, 6>::Zero();
    for (const ring::Sample& at : ring::quadrature(mesh.nodes_of(triangle)))
      volumes += ring::circumference_factor(order) * at.volume * at.value.lazyProduct(at.value.transpose());
    for (int k = 0; k < 36; ++k) {
      const Index entry = entry_of(triangle.nodes.at(k / 6), triangle.nodes.at(k % 6));
      masses_[0][entry] += mesh.zones[triangle.zone].true_density() * volumes(k);
      masses_[1][entry] += mesh.zones[triangle.zone].material.density * volumes(k);
    }
  }
  stiffness_ = integrate_stiffness(false);
}

/// A shift along x has U = 1 and V = -1, and a turn about y has U = -V = z and W = -r.
Eigen::Vector3d FourierHarmonic::rigid_unknowns(int which, double radius, double arm) const {
  if (order_ == 0) return which == 0 ? Eigen::Vector3d(0, 0, 1) : Eigen::Vector3d(0, radius, 0);
  return which == 0 ? Eigen::Vector3d(0, std::sqrt(2.0), 0) : Eigen::Vector3d(0, std::sqrt(2.0) * arm, -radius);
}

Vector FourierHarmonic::rigid_motion(int which, double centre) const {
  Vector dofs = Vector::Zero(size());
  for (Index row = 0; row < expansion_.rows(); ++row) {
    const auto& [radius, z] = mesh_->nodes[row / 3];
    const Sparse::InnerIterator entry(expansion_, row);
    if (entry && entry.col() < first_clamp_dof_) dofs[entry.col()] = rigid_unknowns(which, radius, z - centre)[row % 3];
  }
  for (size_t i = 0; i < clamp_places_.size(); ++i) {
    dofs[clamp_dof(i) + which] = 1;
    if (order_ == 1 && which == 1) dofs[clamp_dof(i)] = clamp_places_[i] - centre;
  }
  return dofs;
}

Index FourierHarmonic::entry_of(int a, int b) const {
  const int* columns = neighbours_.innerIndexPtr();
  const int* row = neighbours_.outerIndexPtr() + a;
  return std::lower_bound(columns + row[0], columns + row[1], b) - columns;
}

/// Free unknowns keep their order, so their entries go straight into place. Only those of clamps need summing.
template <class Value>
FourierHarmonic::Sparse FourierHarmonic::on_dofs(const Value& value) const {
  Sparse free(size(), size());
  free.reserve(9 * neighbours_.nonZeros());
  std::vector<Eigen::Triplet<double>> of_clamps;
  const auto add = [&](const Sparse::InnerIterator& row, int unknown, double amount) {
    if (amount == 0) return;
    for (Sparse::InnerIterator column(expansion_, unknown); column; ++column) {
      if (std::max(row.col(), column.col()) < first_clamp_dof_)
        free.insertBack(row.col(), column.col()) = amount;
      else
        of_clamps.emplace_back(row.col(), column.col(), row.value() * amount * column.value());
    }
  };
  const int* starts = neighbours_.outerIndexPtr();
  for (int unknown = 0; unknown < expansion_.rows(); ++unknown) {
    for (Sparse::InnerIterator row(expansion_, unknown); row; ++row) {
      if (row.col() < first_clamp_dof_) free.startVec(row.col());
      for (int entry = starts[unknown / 3]; entry < starts[unknown / 3 + 1]; ++entry) {
        for (int k = 0; k < 3; ++k) add(row, 3 * neighbours_.innerIndexPtr()[entry] + k, value(entry, unknown % 3, k));
      }
    }
  }
  free.finalize();
  if (of_clamps.empty()) return free;
  Sparse clamped(size(), size());
  clamped.setFromTriplets(of_clamps.begin(), of_clamps.end());
  return free + clamped;
}

FourierHarmonic::Sparse FourierHarmonic::integrate(
    const std::function<void(size_t, size_t, const ring::Sample&, ring::ElementMatrix&)>& integrand) const {
  std::vector<Eigen::Matrix3d> blocks(neighbours_.nonZeros(), Eigen::Matrix3d::Zero());
  for (size_t t = 0; t < mesh_->triangles.size(); ++t) {
    const SectionMesh::Triangle& triangle = mesh_->triangles[t];
    ring::ElementMatrix matrix = ring::ElementMatrix::Zero();
    size_t point = 0;
    for (ring::Sample& at : ring::quadrature(mesh_->nodes_of(triangle))) {
      at.volume *= ring::circumference_factor(order_);
      integrand(t, point++, at, matrix);
    }
    for (Index a = 0; a < 6; ++a) {
      for (Index b = 0; b < 6; ++b)
        blocks[entry_of(triangle.nodes.at(a), triangle.nodes.at(b))] += matrix.block<3, 3>(3 * a, 3 * b);
    }
  }
  return on_dofs([&](int entry, int i, int j) { return blocks[entry](i, j); });
}

FourierHarmonic::Sparse FourierHarmonic::integrate_stiffness(bool viscous) const {
  return integrate([&](size_t triangle, size_t /*point*/, const ring::Sample& at, ring::ElementMatrix& matrix) {
    const SectionMesh::Zone& zone = mesh_->zones[mesh_->triangles[triangle].zone];
    const double factor = at.volume * (viscous ? zone.material.viscous_damping : 1);
    if (factor == 0) return;
    const Eigen::Matrix<double, 6, 18> strains = ring::strain_matrix(at, order_);
    const Eigen::Matrix<double, 6, 18> stresses = factor * zone.elasticity().lazyProduct(strains);
    matrix += strains.transpose().lazyProduct(stresses);
  });
}

FourierHarmonic::Sparse FourierHarmonic::mass(const Eigen::Matrix3d& factors, bool full) const {
  if (factors.isZero(0)) return {size(), size()};
  const Vector& masses = masses_.at(full ? 1 : 0);
  return on_dofs([&](int entry, int i, int j) { return masses[entry] * factors(i, j); });
}

/// For an unknown with m waves: the integral of grad N' stress grad N + m^2 (hoop stress / r^2 - density) N' N.
FourierHarmonic::Sparse FourierHarmonic::stress_stiffness(const StressField& stresses, bool softening) const {
  const std::array<int, 3> waves = ring::waves_of(order_);
  return integrate([&](size_t triangle, size_t point, const ring::Sample& at, ring::ElementMatrix& matrix) {
    const ring::Stress& stress = stresses[triangle][point];
    const double around =
        stress[1] / (at.r * at.r) - (softening ? mesh_->zones[mesh_->triangles[triangle].zone].true_density() : 0);
    for (int a = 0; a < 6; ++a) {
      for (int b = 0; b < 6; ++b) {
        const double in_plane = at.by_r[a] * (stress[0] * at.by_r[b] + stress[3] * at.by_z[b]) +
                                at.by_z[a] * (stress[3] * at.by_r[b] + stress[2] * at.by_z[b]);
        for (int k = 0; k < 3; ++k)
          matrix(3 * a + k, 3 * b + k) +=
              at.volume * (in_plane + waves.at(k) * waves.at(k) * around * at.value[a] * at.value[b]);
      }
    }
  });
}

ring::ElementVector FourierHarmonic::gather(const Vector& unknowns, const SectionMesh::Triangle& triangle) {
  ring::ElementVector own;
  for (Index a = 0; a < 6; ++a) own.segment<3>(3 * a) = unknowns.segment<3>(3 * triangle.nodes.at(a));
  return own;
}

FourierHarmonic::StressField FourierHarmonic::stresses(const Vector& dofs) const {
  const Vector unknowns = expansion_ * dofs;
  StressField field;
  for (const SectionMesh::Triangle& triangle : mesh_->triangles) {
    std::vector<ring::Stress>& own = field.emplace_back();
    for (const ring::Sample& at : ring::quadrature(mesh_->nodes_of(triangle))) {
      const ring::Stress strain = ring::strain_matrix(at, order_).lazyProduct(gather(unknowns, triangle));
      own.emplace_back(mesh_->zones[triangle.zone].elasticity().lazyProduct(strain));
    }
  }
  return field;
}

}  // namespace whorl
