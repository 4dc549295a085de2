#include "solvers/frequency/bordered_problem.h"

#include "linalg/runtime.h"

namespace whorl {

struct BorderedProblem::Entries {
  bool in_real_form = false;
  Triplets triplets{};

  void add(long row, long column, Complex value) {
    if (!in_real_form) return add_real(row, column, value.real());
    for (const int part : {0, 1}) {
      add_real(2 * row + part, 2 * column + part, value.real());
      if (value.imag() != 0) add_real(2 * row + part, 2 * column + 1 - part, part == 0 ? -value.imag() : value.imag());
    }
  }

  void add(const Weights& forces, const Weights& motions, Complex value) {
    for (const auto& [row, left] : forces) {
      for (const auto& [column, right] : motions) {
        if (value != 0.0) add(row, column, left * value * right);
      }
    }
  }

  void add_real(long row, long column, double value) {
    triplets.rows.push_back(static_cast<int>(row));
    triplets.columns.push_back(static_cast<int>(column));
    triplets.values.push_back(value);
  }
};

BorderedProblem::BorderedProblem(const System& system, const OperatingPoint& point, bool damped)
    : structure_(system.structure()),
      conditions_(point.conditions(damped)),
      force_scale_(structure_.shift * std::max(structure_.mass, 1e-3)) {
  for (size_t i = 0; i < point.responses.size(); ++i) {
    tangents_.push_back(bearing_tangents(system, point, i, damped));
    const Bearing& bearing = system.bearings()[i];
    if (bearing.depends_on_frequency())
      frequency_dependent_.push_back(
          {i, &bearing, point.states[i], point.responses[i], Matrix::Identity(6, 6), Matrix::Identity(6, 6), damped});
  }
  list_slots(system);
}

void BorderedProblem::list_slots(const System& system) {
  for (const Operator& matrix : structure_.matrices) {
    for (const StationBlock& block : matrix.blocks) {
      for (int i = 0; i < 6; ++i) slots_.insert({{6 * block.station + i, {}}, {6 * block.moved + i, {}}});
    }
  }
  for (size_t bearing = 0; bearing < tangents_.size(); ++bearing) {
    const BearingEnds& ends = structure_.bearing_ends[bearing];
    for (int i = 0; i < 6; ++i) {
      // Between two bodies, scaling either end would hide the motion that they share.
      const double stiffness = ends.other_station ? 0 : std::abs(tangents_[bearing].stiffness(i, i));
      slots_[6 * ends.station + i].scale = std::sqrt(force_scale_ / std::max(force_scale_, 1e-6 * stiffness));
      if (ends.other_station) slots_.try_emplace(6 * *ends.other_station + i);
      for (const std::optional<int> station : {ends.sensor_station, ends.other_sensor_station}) {
        if (station) slots_.try_emplace(6 * *station + i);
      }
    }
  }
  for (size_t support = 0; support < structure_.support_stations.size(); ++support) {
    for (int i = 0; i < 6; ++i) {
      if (system.model().supports[support].fixed[i]) slots_[6 * structure_.support_stations[support] + i].held = true;
    }
  }
  long index = structure_.dofs;
  for (auto& [row, slot] : slots_) slot.index = std::exchange(index, index + 2);
}

Index BorderedProblem::local_size() const {
  return structure_.local_dofs() + (holds_border() ? 2 * std::ssize(slots_) : 0);
}

BorderedProblem::Weights BorderedProblem::weights_of(int station, int motion, double sign) const {
  const Slot& slot = slots_.at(6 * station + motion);
  return {{slot.index, sign * slot.scale}};
}

BorderedProblem::Weights BorderedProblem::weights_of(const BearingEnds& ends, int motion) const {
  Weights weights = weights_of(ends.station, motion);
  if (ends.other_station) weights.push_back(weights_of(*ends.other_station, motion, -1).front());
  return weights;
}

void BorderedProblem::add_sparse(int matrix, Complex factor, Entries& entries) const {
  const SharedSparse& sparse = structure_.matrices[matrix].sparse;
  if (!sparse || factor == 0.0) return;
  for (int row = 0; row < sparse->rows(); ++row) {
    sparse->for_each_in_row(
        row, [&](int column, double value) { entries.add(sparse->first_row() + row, column, factor * value); });
  }
}

void BorderedProblem::add_constraints(Complex factor, Entries& entries) const {
  const long first = structure_.comm.exclusive_scan(structure_.local_dofs());
  const SparseRows& stations = structure_.stations;
  const Complex scale = factor * force_scale_;
  for (const auto& [station_row, slot] : slots_) {
    const long force = slot.index + 1;
    for (int k = stations.starts[station_row]; k < stations.starts[station_row + 1]; ++k) {
      entries.add(first + stations.columns[k], force, scale * stations.values[k]);
      entries.add(force, first + stations.columns[k], scale * stations.values[k]);
    }
    if (!holds_border()) continue;
    entries.add(force, slot.index, slot.held ? 0.0 : -scale * slot.scale);
    entries.add(slot.index, force, slot.held ? 0.0 : -scale * slot.scale);
    entries.add(slot.index, slot.index, slot.held ? scale : 0.0);
    entries.add(force, force, 0.0);  // PETSc's factorisations want every diagonal entry to exist
  }
}

void BorderedProblem::add_bearing(size_t bearing, const ComplexMatrix& matrix, Entries& entries) const {
  const BearingEnds& ends = structure_.bearing_ends[bearing];
  for (int k = 0; k < 36 && holds_border(); ++k)
    entries.add(weights_of(ends, k / 6), weights_of(ends.at_sensor(), k % 6), matrix(k / 6, k % 6));
}

void BorderedProblem::add_order(int order, Complex factor, Entries& entries) const {
  for (const Term& term : structure_.terms) {
    if (term.order != order) continue;
    const Complex own = factor * conditions_.factor_of(term);
    add_sparse(term.matrix, own, entries);
    for (const StationBlock& block : structure_.matrices[term.matrix].blocks) {
      for (int k = 0; k < 36 && holds_border(); ++k)
        entries.add(weights_of(block.station, k / 6), weights_of(block.moved, k % 6), own * block.matrix[k]);
    }
  }
  for (size_t i = 0; i < tangents_.size(); ++i) {
    const Quadratic& q = tangents_[i];
    add_bearing(i, factor * (order == 0 ? q.stiffness : order == 1 ? q.damping : q.mass), entries);
  }
  if (order > 0) return;
  add_constraints(factor, entries);
  // A motion without mass or stiffness would make the matrix singular. This holds it, and moves other roots by 1e-12.
  add_sparse(Structure::full_mass, factor * 1e-12 * structure_.shift, entries);
}

/// The states are stored over the square root of `force_scale_`, which makes them of the size of displacements.
void BorderedProblem::add_states(size_t bearing, const BearingStates& states, long first, int order,
                                 Entries& entries) const {
  const auto& [motions, model] = states;
  const auto state = [&](Index k) { return Weights{{first + k, std::sqrt(force_scale_)}}; };
  const auto motion = [&](Index i) {
    return weights_of(structure_.bearing_ends[bearing], static_cast<int>(states.motions[i]));
  };
  const auto sensed = [&](Index i) {
    return weights_of(structure_.bearing_ends[bearing].at_sensor(), static_cast<int>(states.motions[i]));
  };
  const Index count = model.state_matrix.rows();
  for (Index k = 0; k < count; ++k) {
    if (order == 1) entries.add(state(k), state(k), -1.0);
    for (Index j = 0; j < count && order == 0; ++j) entries.add(state(k), state(j), model.state_matrix(k, j));
  }
  for (Index i = 0; i < std::ssize(motions); ++i) {
    for (Index k = 0; k < count && order == 0; ++k) entries.add(state(k), sensed(i), -model.inputs(k, i));
    for (Index k = 0; k < count && order == 1; ++k) entries.add(motion(i), state(k), model.outputs(i, k));
    for (Index j = 0; j < std::ssize(motions) && order == 1; ++j) entries.add(motion(i), sensed(j), model.direct(i, j));
  }
}

QuadraticMatrices BorderedProblem::quadratic(const std::vector<std::vector<BearingStates>>& states) const {
  QuadraticMatrices matrices;
  for (int order = 0; order < 3; ++order) {
    Entries entries;
    add_order(order, 1, entries);
    long added = 0;
    for (size_t i = 0; i < states.size() && holds_border(); ++i) {
      for (const BearingStates& set : states[i]) {
        add_states(frequency_dependent_[i].index, set, structure_.dofs + 2 * std::ssize(slots_) + added, order,
                   entries);
        added += set.model.state_matrix.rows();
      }
    }
    matrices.at(order) = petsc().assemble(structure_.comm, local_size() + added, entries.triplets);
  }
  return matrices;
}

std::unique_ptr<GeneralMatrix> BorderedProblem::real_form(Complex s) const {
  Entries entries{.in_real_form = true};
  add_order(0, 1, entries);
  add_order(1, s, entries);
  add_order(2, s * s, entries);
  structure_.comm.throw_on_all([&] {
    for (const FrequencyDependentBearing& bearing : frequency_dependent_)
      add_bearing(bearing.index, bearing.excess(s), entries);
  });
  return petsc().assemble(structure_.comm, 2 * local_size(), entries.triplets);
}

ComplexVector BorderedProblem::sensed_motions(size_t bearing, const ComplexVector& x) const {
  ComplexVector motions = ComplexVector::Zero(6);
  for (int i = 0; i < 6 && holds_border(); ++i) {
    for (const auto& [index, weight] : weights_of(structure_.bearing_ends[bearing].at_sensor(), i))
      motions[i] += weight * x[index - structure_.dofs + structure_.local_dofs()];
  }
  structure_.comm.sum(std::span(reinterpret_cast<double*>(motions.data()), 12));
  return motions;
}

ComplexVector BorderedProblem::excess_times(Complex s, const ComplexVector& x) const {
  ComplexVector sum = ComplexVector::Zero(x.size());
  for (const FrequencyDependentBearing& bearing : frequency_dependent_) {
    const ComplexVector motions = sensed_motions(bearing.index, x);
    ComplexVector forces;
    structure_.comm.throw_on_all([&] { forces = bearing.excess(s).lazyProduct(motions); });
    for (int i = 0; i < 6 && holds_border(); ++i) {
      for (const auto& [index, weight] : weights_of(structure_.bearing_ends[bearing.index], i))
        sum[index - structure_.dofs + structure_.local_dofs()] += weight * forces[i];
    }
  }
  return sum;
}

}  // namespace whorl
