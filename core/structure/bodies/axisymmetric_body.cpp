#include "structure/bodies/axisymmetric_body.h"

#include "mesh/mesh_partition.h"
#include "structure/bodies/body_types.h"
#include "structure/bodies/harmonic_count.h"
#include "structure/bodies/section_seats.h"
#include "support/conversions.h"

namespace whorl {
namespace {

/// Where each of a station's six motions comes from. The sine twin is the cosine twin turned by a quarter turn, so its
/// tilt is -rx.
struct MotionSource {
  size_t twin;
  int which;
  double sign;
};
constexpr std::array<MotionSource, 6> motion_sources{
    {{1, 0, 1}, {2, 0, 1}, {0, 0, 1}, {2, 1, -1}, {1, 1, 1}, {0, 1, 1}}};

MassProperties mass_of_section(const SectionMesh& mesh, double& volume) {
  std::array<double, 4> sums{};  // of 1, z, z^2 and r^2
  double middle = 0;
  for (const SectionMesh::Triangle& triangle : mesh.triangles) {
    for (const ring::Sample& at : ring::quadrature(mesh.nodes_of(triangle))) {
      const double mass = 2 * pi * at.volume * mesh.zones[triangle.zone].true_density();
      sums = {sums[0] + mass, sums[1] + mass * at.z, sums[2] + mass * at.z * at.z, sums[3] + mass * at.r * at.r};
      volume += 2 * pi * at.volume;
      middle += 2 * pi * at.volume * at.z;
    }
  }
  const double centre = sums[0] > 0 ? sums[1] / sums[0] : middle / volume;
  return {sums[0], sums[3], sums[3] / 2 + sums[2] - sums[0] * centre * centre, centre};
}

MeshSummary silhouette_of(const SectionMesh& mesh) {
  constexpr int slices = 400;
  MeshSummary summary;
  summary.start = mesh.start;
  summary.end = mesh.end;
  summary.axis = mesh.axis;
  for (int k = 0; k < slices; ++k) {
    const std::vector<double> radii = mesh.surface_radii(std::lerp(mesh.start, mesh.end, (k + 0.5) / slices));
    summary.slices.push_back({radii.size() % 2 == 0 ? radii.front() : 0, radii.back()});
  }
  return summary;
}

}  // namespace

AxisymmetricBody::AxisymmetricBody(const Model& model, int index, SectionMesh mesh, const Resolution& resolution)
    : spinning_(model.bodies[index].spinning) {
  section = std::make_shared<const SectionMesh>(std::move(mesh));
  clamps_ = clamps_on_section(*section, model, index);
  double volume = 0;
  mass = mass_of_section(*section, volume);
  has_spin_stress = spinning_ && resolution.spins;
  draws_itself = true;
  axis_samples = 40;
  has_massless_parts = std::ranges::any_of(section->zones, &SectionMesh::Zone::massless);
  elements = static_cast<int>(section->triangles.size());
  double wave_speed = HUGE_VAL;
  for (const SectionMesh::Zone& zone : section->zones)
    wave_speed = std::min(wave_speed, std::sqrt(zone.material.youngs_modulus / zone.material.density));
  first_frequency = rough_first_frequency(wave_speed, section->end - section->start, section->outer_radius, volume);
  resolved_frequency = 0.8 * wave_speed / section->longest_side;  // about five of the largest elements to a shear wave

  const std::optional<int> given = model.bodies[index].harmonics;
  HarmonicCount count =
      given ? HarmonicCount{*given}
            : count_harmonics(*section, clamps_, resolution, spinning_, 1e-2 * first_frequency * first_frequency);
  complete_frequency = count.complete_below;
  harmonics_ = std::move(count.made);
  while (std::ssize(harmonics_) > count.highest + 1) harmonics_.pop_back();
  groups = {{family::mixed, Eigensolver::apart}, {family::torsional, Eigensolver::apart}};
  for (int order = 0; order <= count.highest; ++order) {
    if (order == std::ssize(harmonics_)) harmonics_.emplace_back(*section, clamps_, order);
    for (int twin = 0; twin < (order == 0 ? 1 : 2); ++twin) {
      twins_.push_back({order, twin == 1, dofs_});
      dofs_ += static_cast<int>(harmonics_[order].size());
      if (order > 0)
        groups.push_back({order > 1   ? family::mixed
                          : twin == 0 ? family::x_plane
                                      : family::y_plane,
                          Eigensolver::apart, twin == 1});
    }
  }
  for (const SectionMesh::Edge& edge : section->edges)
    surface_nodes_.insert(surface_nodes_.end(), edge.begin(), edge.end());
  std::ranges::sort(surface_nodes_);
  surface_nodes_.erase(std::unique(surface_nodes_.begin(), surface_nodes_.end()), surface_nodes_.end());
}

Warnings AxisymmetricBody::check(const Body& /*body*/) const { return section->warnings; }

std::vector<int> AxisymmetricBody::dof_groups() const {
  std::vector<int> all;
  for (size_t k = 0; k < twins_.size(); ++k)
    all.resize(all.size() + harmonic_of(twins_[k]).size(), k == 0 ? 0 : static_cast<int>(k) + 1);
  const FourierHarmonic::Sparse& expansion = harmonics_.front().expansion();
  for (Index row = 1; row < expansion.rows(); row += 3) {
    if (const FourierHarmonic::Sparse::InnerIterator twist(expansion, row); twist) all[twist.col()] = 1;
  }
  return all;
}

Vector AxisymmetricBody::unknowns_of(const Twin& twin, const double* dofs) const {
  return harmonic_of(twin).expansion() * Vector::Map(dofs + twin.first, harmonic_of(twin).size());
}

SparseRows AxisymmetricBody::for_twins(
    int first, bool skew, const std::function<FourierHarmonic::Sparse(const FourierHarmonic&)>& matrix_of) const {
  std::vector<FourierHarmonic::Sparse> matrices(harmonics_.size());
  std::ranges::transform(harmonics_, matrices.begin(), matrix_of);
  size_t entries = 0;
  for (const Twin& twin : twins_) entries += matrices[twin.order].nonZeros();
  SparseRows rows;
  rows.columns.reserve(entries);
  rows.values.reserve(entries);
  for (const Twin& twin : twins_) {
    const FourierHarmonic::Sparse& matrix = matrices[twin.order];
    const int size = static_cast<int>(harmonic_of(twin).size());
    const int shift = first + twin.first + (!skew || twin.order == 0 ? 0 : twin.is_sine ? -size : size);
    for (Index row = 0; row < size; ++row) {
      for (FourierHarmonic::Sparse::InnerIterator entry(matrix, row); entry; ++entry) {
        rows.columns.push_back(shift + static_cast<int>(entry.col()));
        rows.values.push_back(skew && twin.is_sine ? -entry.value() : entry.value());
      }
      rows.starts.push_back(static_cast<int>(rows.columns.size()));
    }
  }
  return rows;
}

BodyMatrices AxisymmetricBody::assemble(int first) const {
  const auto masses = [&](bool skew, bool full, const std::function<Eigen::Matrix3d(int)>& factors) {
    return for_twins(first, skew,
                     [&](const FourierHarmonic& harmonic) { return harmonic.mass(factors(harmonic.order()), full); });
  };
  const auto diagonal = [](double a, double b, double c) -> Eigen::Matrix3d {
    return Eigen::Vector3d(a, b, c).asDiagonal();
  };
  const auto unit = [&](int /*order*/) { return diagonal(1, 1, 1); };
  BodyMatrices matrices{
      .stiffness = for_twins(first, false, [](const FourierHarmonic& harmonic) { return harmonic.stiffness(); }),
      .full_mass = masses(false, true, unit),
      .nodal_diameter_matrix = masses(false, true, [&](int n) { return diagonal(n * n, n * n, n * n); }),
      .axial_torsion_matrix =
          masses(false, true, [&](int n) { return n == 0 ? diagonal(0, -1, 1) : diagonal(0, 0, 0); })};
  if (has_massless_parts) matrices.mass = masses(false, false, unit);
  const bool is_viscous = std::ranges::any_of(
      section->zones, [](const SectionMesh::Zone& zone) { return zone.material.viscous_damping > 0; });
  if (is_viscous)
    matrices.damping =
        for_twins(first, false, [](const FourierHarmonic& harmonic) { return harmonic.viscous_stiffness(); });
  if (!has_spin_stress) return matrices;
  matrices.gyroscopic = masses(true, false, [&](int n) {
    // For n = 0 the Coriolis force couples the radial motion with the twist.
    return n > 0 ? diagonal(2 * (n + 1), 2 * (n - 1), 2 * n)
                 : (Eigen::Matrix3d() << 0, -2, 0, 2, 0, 0, 0, 0, 0).finished();
  });
  if (is_viscous) {
    matrices.circulatory = for_twins(first, true, [](const FourierHarmonic& harmonic) -> FourierHarmonic::Sparse {
      return harmonic.order() * harmonic.viscous_stiffness();
    });
  }
  return matrices;
}

/// Least squares over the surface, for the two rigid motions of the harmonic 0 and of the harmonic 1 in turn.
SparseRows AxisymmetricBody::station(const Seat& seat) const {
  const auto clamp = std::ranges::find(clamps_, seat.part, &SectionClamp::part);
  const std::vector<SurfaceSample> surface = seat_surface(*section, seat, true);
  SparseRows rows;
  for (const MotionSource& source : motion_sources) {
    std::vector<SparseRows::Entry> entries;
    if (source.twin >= twins_.size()) {
      rows.add_row({});
      continue;
    }
    const Twin& twin = twins_[source.twin];
    const FourierHarmonic& harmonic = harmonic_of(twin);
    if (clamp != clamps_.end()) {
      rows.add_row({{twin.first + harmonic.clamp_dof(clamp - clamps_.begin()) + source.which, source.sign}});
      continue;
    }
    const auto motion_at = [&](const SurfaceSample& at, int which) {
      return harmonic.rigid_unknowns(which, at.r, at.z - seat.z);
    };
    // The products of this motion with itself and with the other, and of the other with itself.
    std::array<double, 3> fit{};
    for (const SurfaceSample& at : surface) {
      const Eigen::Vector3d own = motion_at(at, source.which);
      const Eigen::Vector3d other = motion_at(at, 1 - source.which);
      fit = {fit[0] + at.area * own.squaredNorm(), fit[1] + at.area * own.dot(other),
             fit[2] + at.area * other.squaredNorm()};
    }
    for (const SurfaceSample& at : surface) {
      const Eigen::Vector3d dual = source.sign * at.area *
                                   (fit[2] * motion_at(at, source.which) - fit[1] * motion_at(at, 1 - source.which)) /
                                   (fit[0] * fit[2] - fit[1] * fit[1]);
      for (int k = 0; k < 9; ++k) {
        for (FourierHarmonic::Sparse::InnerIterator entry(harmonic.expansion(), 3 * at.nodes.at(k / 3) + k % 3); entry;
             ++entry)
          entries.emplace_back(twin.first + entry.col(), at.weights.at(k / 3) * dual[k % 3] * entry.value());
      }
    }
    rows.add_row(std::move(entries));
  }
  return rows;
}

std::vector<double> AxisymmetricBody::rigid_motion(int motion, double centre) const {
  std::vector<double> values(dofs_);
  const auto [twin, which, sign] = motion_sources.at(motion);
  if (twin >= twins_.size()) return values;
  const Vector own = sign * harmonic_of(twins_[twin]).rigid_motion(which, centre);
  std::ranges::copy(own, values.begin() + twins_[twin].first);
  return values;
}

std::vector<double> AxisymmetricBody::strain_work(const double* a, const double* b,
                                                  const std::vector<double>& cuts) const {
  std::vector<double> work(cuts.size() - 1);
  for (const Twin& twin : twins_) {
    const Vector moved = unknowns_of(twin, a);
    if (moved.isZero(0)) continue;
    const FourierHarmonic::StressField stresses =
        harmonic_of(twin).stresses(Vector::Map(b + twin.first, harmonic_of(twin).size()));
    for (size_t t = 0; t < section->triangles.size(); ++t) {
      auto stress = stresses[t].begin();
      for (const ring::Sample& at : ring::quadrature(section->nodes_of(section->triangles[t]))) {
        const ring::Stress strain =
            ring::strain_matrix(at, twin.order).lazyProduct(FourierHarmonic::gather(moved, section->triangles[t]));
        work[stretch_of(cuts, at.z)] += ring::circumference_factor(twin.order) * at.volume * strain.dot(*stress++);
      }
    }
  }
  return work;
}

SparseRows AxisymmetricBody::geometric_stiffness(int first, const double* displacements) const {
  const FourierHarmonic::StressField stresses =
      harmonics_.front().stresses(Vector::Map(displacements, harmonics_.front().size()));
  return for_twins(first, false,
                   [&](const FourierHarmonic& harmonic) { return harmonic.stress_stiffness(stresses, false); });
}

SparseRows AxisymmetricBody::spin_stiffness(int first, const double* growth) const {
  const FourierHarmonic::StressField stresses =
      harmonics_.front().stresses(Vector::Map(growth, harmonics_.front().size()));
  return for_twins(first, false,
                   [&](const FourierHarmonic& harmonic) { return harmonic.stress_stiffness(stresses, true); });
}

std::vector<double> AxisymmetricBody::centrifugal_load() const {
  if (!has_spin_stress) return {};
  const Vector load = centrifugal_load_of(*section, harmonics_.front());
  return {load.begin(), load.end()};
}

std::optional<double> AxisymmetricBody::radial_growth(const Seat& seat, const double* dofs) const {
  const Vector unknowns = unknowns_of(twins_.front(), dofs);
  double growth = 0;
  for (const auto& [node, weight] : reading_weights(*section, seat, false)) growth += weight * unknowns[3 * node];
  return growth;
}

std::unique_ptr<DiscreteBody> make_axisymmetric_body(const BodyRequest& request) {
  SectionDemands demands = demands_of_parts(request.model, request.index, request.footprints);
  demands.frequency = request.resolution.frequency;
  auto body = std::make_unique<AxisymmetricBody>(
      request.model, request.index, make_section_mesh(request.model, request.model.bodies[request.index], demands),
      request.resolution);
  if (request.model.bodies[request.index].is_from_file())
    complete_from_mesh(request.model, request.index, silhouette_of(*body->section));
  for (const Probe& probe : request.model.probes) {
    if (probe.place.body == request.index)
      reading_weights(*body->section, seat_of(probe), true);  // it refuses a circle outside the material
  }
  return body;
}

}  // namespace whorl
