// Heat flow over the half section of a body of revolution, C = integral of rho c N' N and H = integral of k grad N'
// grad N. Its growth u solves K u = integral of B' D alpha (T - T_assembly), on the same mesh.
#include <fmt/core.h>

#include <Eigen/SparseCholesky>
#include <map>

#include "mesh/solid_source.h"
#include "model/geometry.h"
#include "structure/bodies/body_types.h"
#include "structure/bodies/harmonic.h"
#include "structure/bodies/section_seats.h"
#include "support/conversions.h"

namespace whorl {
namespace {

using NodeWeights = std::vector<std::pair<int, double>>;

/// A solid has no section of its own. That of a 3-D mesh is its silhouette, which knows only one material.
std::shared_ptr<const SectionMesh> section_of_solid(const Model& model, int index) {
  Body body = model.bodies[index];
  body.solid.size = body.solid.corner_size = std::nullopt;
  const bool takes_outline = body.is_from_file() && is_mesh_file(body.solid.file);
  if (takes_outline) {
    if (body.solid.material.empty() || !body.solid.group_materials.empty()) {
      throw SolveError(fmt::format(
          R"(the heat in "{}" is solved on the outline of its 3-D mesh, which needs one `material` for all of it; or give a 2-D mesh of its section)",
          body.name));
    }
    for (Section& ring : body.sections) ring.material = model.materials.at(body.solid.material);
    body.solid.file.clear();
  }
  SectionMesh mesh = make_section_mesh(model, body, demands_of_parts(model, index, {}));
  if (takes_outline) {
    mesh.warnings.add(fmt::format(
        R"(the heat in "{}" is solved on its outline, as if it were round and had no cavity but its bore)", body.name));
  }
  return std::make_shared<const SectionMesh>(std::move(mesh));
}

class SectionThermalBody final : public ThermalBody {
 public:
  SectionThermalBody(const Model& model, int index, std::shared_ptr<const SectionMesh> mesh)
      : model_(model),
        mesh_(std::move(mesh)),
        axial_(*mesh_, clamps_on_section(*mesh_, model, index), 0),
        own_(size()) {
    for (const SectionMesh::Zone& zone : mesh_->zones) {
      if (zone.material.has_thermal_data()) continue;
      throw SolveError(fmt::format(
          "temperature calculations need conductivity, specific_heat and thermal_expansion in [materials.{}]",
          zone.material.name));
    }
    add_elements();
    add_ambient_air(index);
    // A spring on each rigid motion makes K regular. Expansion is in balance, and so does not strain it.
    Eigen::SparseMatrix<double> stiffness = axial_.stiffness();
    for (const int which : {0, 1}) {
      Index dof = 0;
      axial_.rigid_motion(which, 0).maxCoeff(&dof);
      stiffness.coeffRef(dof, dof) *= 2;
    }
    stiffness_.compute(stiffness);
    const Support* holder = axial_holder(model, index);
    fixed_weights_ = holder != nullptr ? reading_weights(*mesh_, {holder->place.z, holder, holder->seat_width}, true)
                                       : mass_weights();
  }

  [[nodiscard]] Index size() const override { return std::ssize(mesh_->nodes); }
  [[nodiscard]] const SectionMesh* section() const override { return mesh_.get(); }

  void assemble(HeatBalance& balance, Index first) const override {
    for (const auto& [from, to, conductance] : own_.links) balance.link(first + from, first + to, conductance);
    for (const auto& [from, to, capacity] : own_.shared_capacities)
      balance.shared_capacities.push_back({first + from, first + to, capacity});
    balance.capacity.segment(first, size()) = own_.capacity;
    balance.sink_conductance.segment(first, size()) += own_.sink_conductance;
    balance.sink_load.segment(first, size()) += own_.sink_load;
  }

  [[nodiscard]] std::vector<NodeShare> seat(const Seat& seat) const override {
    return shares_of(reading_weights(*mesh_, seat, true));
  }

  [[nodiscard]] std::vector<NodeShare> surface(double z, double length, bool in_bore) const override {
    std::vector<SurfaceSample> samples = surface_between(*mesh_, z, z + length);
    std::erase_if(samples, [&](const SurfaceSample& sample) {
      return std::abs(sample.normal[0]) < 0.1 || lies_in_bore(*mesh_, sample) != in_bore;
    });
    return samples.empty() ? seat({.z = z + length / 2, .width = length, .in_bore = in_bore})
                           : shares_of(mean_weights(samples));
  }

  /// A cross-section without length is a thin slice.
  [[nodiscard]] std::vector<NodeShare> volume(double z, double length, bool in_layers) const override {
    const double margin = length > 0 ? 0 : 1e-6;
    std::map<int, double> weights;
    double whole = 0;
    for (const SectionMesh::Triangle& triangle : mesh_->triangles) {
      if (in_layers && !mesh_->zones[triangle.zone].is_layer) continue;
      for (const ring::Sample& at :
           ring::quadrature_between(mesh_->nodes_of(triangle), z - margin, z + length + margin)) {
        whole += at.volume;
        for (int a = 0; a < 6; ++a) weights[triangle.nodes.at(a)] += at.volume * at.value[a];
      }
    }
    // A layer that only touches the stretch at its end does not count.
    if (in_layers && whole < 1e-7 * std::pow(mesh_->outer_radius, 2) * (length + margin))
      return volume(z, length, false);
    if (whole == 0)
      throw SolveError(fmt::format("the heat at z = {:.6g} mm lies beyond the ends of its body", 1e3 * z));
    for (auto& entry : weights) entry.second /= whole;
    return shares_of({weights.begin(), weights.end()});
  }

  /// A place outside the material takes the temperature of the nearest node.
  [[nodiscard]] double temperature(double radius, double z, const double* temperatures) const override {
    const auto distance = [&](const ring::Place& node) {
      return (node[0] - radius) * (node[0] - radius) + (node[1] - z) * (node[1] - z);
    };
    const auto [known, is_new] = readings_.try_emplace({static_cast<float>(radius), static_cast<float>(z)});
    if (is_new) known->second = mesh_->weights_at({radius, z});
    if (known->second.empty())
      known->second = {{std::ranges::min_element(mesh_->nodes, {}, distance) - mesh_->nodes.begin(), 1}};
    double sum = 0;
    for (const auto& [node, weight] : known->second) sum += weight * temperatures[node];
    return sum;
  }

  /// Each growth is a linear function w' K^-1 F (T - T_assembly) of the temperatures, which is worked out once.
  [[nodiscard]] Growth growth(const Seat& seat, const double* temperatures) const override {
    const auto [known, is_new] = influences_.try_emplace({seat.z, seat.width, seat.inner_diameter, seat.outer_diameter,
                                                          seat.in_bore ? 1.0 : 0.0, seat.radius.value_or(-1)});
    if (is_new) {
      Matrix gauges = Matrix::Zero(3 * size(), 2);
      for (const auto& [node, weight] : reading_weights(*mesh_, seat, true)) gauges(3 * node + 2, 0) += weight;
      for (const auto& [node, weight] : fixed_weights_) gauges(3 * node + 2, 0) -= weight;
      for (const auto& [node, weight] : reading_weights(*mesh_, seat, false)) gauges(3 * node, 1) += weight;
      const Matrix responses = stiffness_.solve(Matrix(axial_.expansion().transpose() * gauges));
      known->second = thermal_loads_.transpose() * Matrix(axial_.expansion() * responses);
    }
    const Vector rise = Vector::Map(temperatures, size()).array() - model_.surroundings.assembly_temperature;
    return {known->second.col(0).dot(rise), known->second.col(1).dot(rise)};
  }

 private:
  [[nodiscard]] std::vector<NodeShare> shares_of(const NodeWeights& weights) const {
    std::vector<NodeShare> shares;
    shares.reserve(weights.size());
    for (const auto& [node, weight] : weights) shares.push_back({node, weight, mesh_->nodes[node][1]});
    return shares;
  }

  [[nodiscard]] NodeWeights mass_weights() const {
    Vector masses = Vector::Zero(size());
    for (const SectionMesh::Triangle& triangle : mesh_->triangles) {
      for (const ring::Sample& at : ring::quadrature(mesh_->nodes_of(triangle))) {
        for (int a = 0; a < 6; ++a)
          masses[triangle.nodes.at(a)] += mesh_->zones[triangle.zone].material.density * at.volume * at.value[a];
      }
    }
    masses /= masses.sum();
    NodeWeights weights(size());
    for (int node = 0; node < size(); ++node) weights[node] = {node, masses[node]};
    return weights;
  }

  /// The capacity is consistent, since its row sums are zero or negative at the corners of a quadratic triangle.
  void add_elements() {
    std::map<std::pair<int, int>, std::array<double, 2>> pairs;  // conductance and capacity
    std::vector<Eigen::Triplet<double>> loads;
    for (const SectionMesh::Triangle& triangle : mesh_->triangles) {
      const SectionMesh::Zone& zone = mesh_->zones[triangle.zone];
      const Material& material = zone.material;
      const ring::Stress restrained = *material.thermal_expansion * zone.elasticity().leftCols<3>().rowwise().sum();
      Eigen::Matrix<double, 6, 6> conduction = Eigen::Matrix<double, 6, 6>::Zero();
      Eigen::Matrix<double, 6, 6> capacity = conduction;
      Eigen::Matrix<double, 18, 6> load = Eigen::Matrix<double, 18, 6>::Zero();
      for (const ring::Sample& at : ring::quadrature(mesh_->nodes_of(triangle))) {
        const double volume = 2 * pi * at.volume;
        conduction += volume * *material.conductivity *
                      (at.by_r.lazyProduct(at.by_r.transpose()) + at.by_z.lazyProduct(at.by_z.transpose()));
        capacity += volume * material.density * *material.specific_heat * at.value.lazyProduct(at.value.transpose());
        const ring::ElementVector forces = volume * ring::strain_matrix(at, 0).transpose().lazyProduct(restrained);
        load += forces.lazyProduct(at.value.transpose());
      }
      for (int a = 0; a < 6; ++a) {
        own_.capacity[triangle.nodes.at(a)] += capacity(a, a);
        for (int b = 0; b < a; ++b) {
          std::array<double, 2>& sums = pairs[std::minmax(triangle.nodes.at(a), triangle.nodes.at(b))];
          sums = {sums[0] - conduction(a, b), sums[1] + capacity(a, b)};
        }
        for (int i = 0; i < 18; ++i)
          loads.emplace_back(3 * triangle.nodes.at(i / 3) + i % 3, triangle.nodes.at(a), load(i, a));
      }
    }
    for (const auto& [nodes, sums] : pairs) {
      own_.link(nodes.first, nodes.second, sums[0]);
      own_.shared_capacities.push_back({nodes.first, nodes.second, sums[1]});
    }
    thermal_loads_.resize(3 * size(), size());
    thermal_loads_.setFromTriplets(loads.begin(), loads.end());
  }

  /// The air reaches neither a bore nor a surface that another body surrounds.
  void add_ambient_air(int index) {
    const Surroundings& air = model_.surroundings;
    for (const SurfaceSample& sample : surface_between(*mesh_, mesh_->start, mesh_->end)) {
      const double z = sample.z + 1e-6 * sample.normal[1];
      const auto encloses = [&](const Body& other) {
        return &other != &model_.bodies[index] && z > other.start && z < other.end() &&
               outer_radius_at(other, z) > sample.r;
      };
      if (lies_in_bore(*mesh_, sample) || std::ranges::any_of(model_.bodies, encloses)) continue;
      for (size_t a = 0; a < 3; ++a)
        own_.cool(sample.nodes.at(a), air.ambient_coefficient * sample.area * sample.weights.at(a),
                  air.ambient_temperature);
    }
  }

  const Model& model_;
  std::shared_ptr<const SectionMesh> mesh_;
  FourierHarmonic axial_;
  HeatBalance own_;
  Eigen::SparseMatrix<double> thermal_loads_;  ///< on the unknowns of all nodes, for 1 K at each node
  Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> stiffness_;
  NodeWeights fixed_weights_;  ///< of the place from which growth along z counts
  mutable std::map<std::array<double, 6>, Matrix> influences_;
  mutable std::map<std::array<float, 2>, NodeWeights> readings_;
};

}  // namespace

std::unique_ptr<ThermalBody> make_section_thermal_body(const Model& model, int index, const DiscreteBody& body) {
  return std::make_unique<SectionThermalBody>(model, index,
                                              body.section ? body.section : section_of_solid(model, index));
}

}  // namespace whorl
