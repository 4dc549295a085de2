#include <algorithm>
#include <cmath>

#include "elements/beam.h"
#include "elements/rigid.h"
#include "elements/section_loads.h"
#include "model/geometry.h"
#include "model/outline.h"
#include "structure/bodies/body_types.h"

namespace whorl {
namespace {

static_assert(std::equal(family::of_motions.begin(), family::of_motions.end(), beam::families.begin()));

/// Unknowns run along the shaft, each node's followed by those of the next element, so that matrices are banded.
class BeamBody final : public DiscreteBody {
 public:
  BeamBody(const Body& body, BeamMesh mesh)
      : body_(body),
        nodes_(std::move(mesh.nodes)),
        element_dofs_(body.sections.front().euler_bernoulli ? beam::dofs_without_shear : beam::dofs) {
    mass = section_mass(body);
    has_massless_parts =
        std::ranges::any_of(body.sections, &Section::massless) || std::ranges::any_of(body.layers, &Section::massless);
    elements = static_cast<int>(nodes_.size()) - 1;
    axis_samples = std::clamp(elements, axis_samples, 400);
    first_frequency = frequency_of_half_waves(body, 1);
    resolved_frequency = mesh.resolved_frequency;
  }

  [[nodiscard]] std::vector<int> dof_groups() const override {
    std::vector<int> families(dofs());
    for (int element = 0; element < elements; ++element) {
      for (int i = 0; i < element_dofs_; ++i) families[index(element, i)] = beam::families[i];
    }
    return families;
  }

  [[nodiscard]] BodyMatrices assemble(int first) const override {
    std::vector<beam::Matrices> parts;
    for (int element = 0; element < elements; ++element) {
      const double start = nodes_[element];
      const double length = nodes_[element + 1] - start;
      parts.push_back(beam::matrices(rings_at(body_, start + length / 2), start, length));
    }
    const auto sum = [&](std::initializer_list<beam::Matrix beam::Matrices::*> members) {
      std::vector<std::vector<SparseRows::Entry>> rows(dofs());
      for (int element = 0; element < elements; ++element) {
        for (const auto member : members) scatter(parts[element].*member, element, first, rows);
      }
      SparseRows matrix;
      for (auto& row : rows) matrix.add_row(std::move(row));
      return matrix;
    };
    using Parts = beam::Matrices;
    BodyMatrices matrices{.stiffness = sum({&Parts::stiffness}),
                          .full_mass = sum({&Parts::mass, &Parts::absent_mass}),
                          .damping = sum({&Parts::damping})};
    if (has_massless_parts) matrices.mass = sum({&Parts::mass});
    if (body_.spinning) {
      matrices.gyroscopic = sum({&Parts::gyroscopic});
      matrices.circulatory = sum({&Parts::circulatory});
    }
    return matrices;
  }

  [[nodiscard]] SparseRows station(const Seat& seat) const override {
    const double z = seat.z;
    const int element =
        std::clamp(static_cast<int>(std::ranges::upper_bound(nodes_, z) - nodes_.begin()) - 1, 0, elements - 1);
    const double length = nodes_[element + 1] - nodes_[element];
    double fraction = (z - nodes_[element]) / length;
    if (std::abs(fraction - std::round(fraction)) * length < 2 * position_tolerance) fraction = std::round(fraction);
    SparseRows rows;
    for (const beam::Row& weights :
         beam::motions_at(*rings_at(body_, nodes_[element] + length / 2).front(), fraction, length)) {
      std::vector<SparseRows::Entry> entries(element_dofs_);
      for (int i = 0; i < element_dofs_; ++i) entries[i] = {index(element, i), weights[i]};
      rows.add_row(entries);
    }
    return rows;
  }

  [[nodiscard]] std::vector<double> rigid_motion(int motion, double centre) const override {
    std::vector<double> values(dofs());
    for (int node = 0; node <= elements; ++node) {
      const SixBySix offset = rigid_offset(nodes_[node] - centre);
      for (int i = 0; i < 6; ++i) values[index(node, i)] = offset[6 * i + motion];
    }
    return values;
  }

  [[nodiscard]] std::vector<double> strain_work(const double* a, const double* b,
                                                const std::vector<double>& cuts) const override {
    std::vector<double> work(cuts.size() - 1);
    for (int element = 0; element < elements; ++element) {
      const double length = nodes_[element + 1] - nodes_[element];
      const double middle = nodes_[element] + length / 2;
      const beam::Matrix stiffness = beam::stiffness(rings_at(body_, middle), nodes_[element], length);
      for (int i = 0; i < element_dofs_; ++i) {
        for (int j = 0; j < element_dofs_; ++j)
          work[stretch_of(cuts, middle)] += a[index(element, i)] * stiffness[i][j] * b[index(element, j)];
      }
    }
    return work;
  }

  [[nodiscard]] SparseRows geometric_stiffness(int first, const double* displacements) const override {
    std::vector<std::vector<SparseRows::Entry>> rows(dofs());
    for (int element = 0; element < elements; ++element) {
      const double length = nodes_[element + 1] - nodes_[element];
      scatter(beam::geometric_stiffness(rings_at(body_, nodes_[element] + length / 2), nodes_[element], length,
                                        gather(displacements, element)),
              element, first, rows);
    }
    SparseRows matrix;
    for (auto& row : rows) matrix.add_row(std::move(row));
    return matrix;
  }

  [[nodiscard]] std::vector<SectionLoads> section_loads(const SteadyDeflection& state) const override {
    std::vector<SectionLoads> loads;
    for (int element = 0; element < elements; ++element) {
      const double length = nodes_[element + 1] - nodes_[element];
      const beam::LoadedElement loaded{rings_at(body_, nodes_[element] + length / 2),
                                       nodes_[element],
                                       length,
                                       gather(state.dofs, element),
                                       state.gravity,
                                       body_.spinning ? state.spin : 0,
                                       body_.stress_stiffening};
      std::ranges::copy(beam::section_loads(loaded), std::back_inserter(loads));
    }
    return loads;
  }

 private:
  [[nodiscard]] int dofs() const { return elements * (element_dofs_ - 6) + 6; }

  [[nodiscard]] int index(int element, int dof) const {
    const int stride = element_dofs_ - 6;
    return element * stride + (dof < 6 ? dof : dof < 12 ? stride + dof - 6 : dof - 6);
  }

  [[nodiscard]] beam::Row gather(const double* values, int element) const {
    beam::Row own{};
    for (int i = 0; i < element_dofs_; ++i) own[i] = values[index(element, i)];
    return own;
  }

  void scatter(const beam::Matrix& matrix, int element, int first,
               std::vector<std::vector<SparseRows::Entry>>& rows) const {
    for (int i = 0; i < element_dofs_; ++i) {
      for (int j = 0; j < element_dofs_; ++j) {
        if (matrix[i][j] != 0) rows[index(element, i)].emplace_back(first + index(element, j), matrix[i][j]);
      }
    }
  }

  const Body& body_;
  std::vector<double> nodes_;
  int element_dofs_;
};

}  // namespace

std::unique_ptr<DiscreteBody> make_beam_body(const BodyRequest& request) {
  const Body& body = request.model.bodies[request.index];
  return std::make_unique<BeamBody>(body,
                                    mesh_beam(body, part_positions(request.model, request.index), request.resolution));
}

}  // namespace whorl
