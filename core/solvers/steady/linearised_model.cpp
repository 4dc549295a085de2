// Builds T(s) = K + s C + s^2 M + sum of B' (Z(s) - tangents) S in the reduced coordinates, where K, C and M include
// the bearings' quasi-static tangents, B is a bearing's motion and S that at its sensor. It splits it into blocks that
// nothing couples.
#include "solvers/steady/linearised_model.h"

#include <algorithm>
#include <numeric>

namespace whorl {
namespace {

constexpr std::array quadratic_parts{&Quadratic::stiffness, &Quadratic::damping, &Quadratic::mass};

/// The symmetric part, without what couples the x-z plane to the y-z plane.
Matrix without_cross_coupling(const Matrix& matrix) {
  Matrix part = (matrix + matrix.transpose()) / 2;
  for (int i = 0; i < 6; ++i) {
    for (int j = 0; j < 6; ++j) {
      if (family::of_motions[i] == family::x_plane && family::of_motions[j] == family::y_plane)
        part(i, j) = part(j, i) = 0;
    }
  }
  return part;
}

/// Neighbouring coordinates of one group.
struct Run {
  int group = 0;
  Index first = 0;
  Index size = 0;
};

std::vector<Run> runs_of(const std::vector<int>& groups) {
  std::vector<Run> runs;
  for (Index i = 0; i < std::ssize(groups); ++i) {
    if (i == 0 || groups[i] != groups[i - 1]) runs.push_back({groups[i], i});
    ++runs.back().size;
  }
  return runs;
}

/// For each group, the lowest group to which the matrices couple it.
std::vector<int> connect_groups(const ReducedModel& reduced, const Quadratic& whole) {
  std::vector<int> leaders(reduced.structure().groups.size());
  std::iota(leaders.begin(), leaders.end(), 0);
  const std::vector<Run> runs = runs_of(reduced.groups);
  Vector reach(reduced.size());
  for (const Run& columns : runs) {
    reach.setZero();
    for (Index j = columns.first; j < columns.first + columns.size; ++j)
      reach += whole.stiffness.col(j).cwiseAbs() + whole.damping.col(j).cwiseAbs() + whole.mass.col(j).cwiseAbs();
    for (const Run& rows : runs) {
      const int a = leaders[rows.group];
      const int b = leaders[columns.group];
      if (a != b && reach.segment(rows.first, rows.size).sum() != 0)
        std::replace(leaders.begin(), leaders.end(), std::max(a, b), std::min(a, b));
    }
  }
  return leaders;
}

/// These rows and columns of a matrix.
Matrix principal_part(const Matrix& matrix, const std::vector<Index>& kept) {
  Matrix part(kept.size(), kept.size());
  double* entry = part.data();
  for (const Index j : kept) {
    const double* column = matrix.col(j).data();
    for (const Index i : kept) *entry++ = column[i];
  }
  return part;
}

/// In one product for each matrix, over the motions along which some bearing gives a force.
void add_bearings(const ReducedModel& reduced, const std::vector<Quadratic>& tangents, Quadratic& whole) {
  for (const auto member : quadratic_parts) {
    std::vector<std::pair<size_t, int>> acting;
    for (size_t i = 0; i < tangents.size(); ++i) {
      for (int row = 0; row < 6; ++row) {
        if (!(tangents[i].*member).row(row).isZero(0)) acting.emplace_back(i, row);
      }
    }
    Matrix motions(acting.size(), reduced.size());
    Matrix forces(acting.size(), reduced.size());
    for (Index k = 0; k < motions.rows(); ++k) {
      const auto [bearing, row] = acting[k];
      motions.row(k) = reduced.bearing_motions[bearing].row(row);
      forces.row(k) = transposed_times(reduced.sensed(bearing), Vector((tangents[bearing].*member).row(row)));
    }
    add_inner_products(whole.*member, motions, forces);
  }
}

void pin_idle_motions(const ReducedModel& reduced, Block& block) {
  const auto& bodies = reduced.structure().bodies;
  block.idle.resize(std::ssize(block.coordinates), 0);
  if (std::ranges::none_of(bodies, [](const auto& body) { return body->has_massless_parts; })) return;
  block.idle = unresisted_motions(
      reduced, block, {&block.quasi_static.stiffness, &block.quasi_static.damping, &block.quasi_static.mass});
  block.quasi_static.stiffness += product(block.idle, block.idle.transpose());
}

}  // namespace

Quadratic Quadratic::restricted_to(const Matrix& columns) const {
  Quadratic part;
  for (const auto member : quadratic_parts) part.*member = inner_products(columns, product(this->*member, columns));
  return part;
}

ComplexMatrix FrequencyDependentBearing::excess(Complex s, Warnings* warnings) const {
  const Complex at = damped ? s : Complex(0, std::abs(s.imag()));
  const Impedance raw = bearing->impedance(state, tangents, at, warnings);
  ComplexMatrix extra(6, 6);
  for (int k = 0; k < 36; ++k) {
    extra(k / 6, k % 6) = raw[k] - tangents.stiffness[k] - at * (tangents.damping[k] + at * tangents.mass[k]);
  }
  return damped ? extra : without_cross_coupling(extra.real()).cast<Complex>();
}

void Block::collect_warnings(Complex s, Warnings& warnings) const {
  for (const FrequencyDependentBearing& film : frequency_dependent_) std::ignore = film.excess(s, &warnings);
}

ComplexVector Block::excess_times(Complex s, const ComplexVector& y) const {
  ComplexVector sum = ComplexVector::Zero(y.size());
  for (const FrequencyDependentBearing& film : frequency_dependent_)
    sum += transposed_times(film.motions, ComplexVector(film.excess(s).lazyProduct(times(film.sensed, y))));
  return sum;
}

ComplexMatrix Block::at(Complex s) const {
  ComplexMatrix matrix = quadratic_at(s, quasi_static.stiffness, quasi_static.damping, quasi_static.mass);
  if (frequency_dependent_.empty()) return matrix;
  // All films in one product: motions' (excess motions).
  Matrix motions(6 * std::ssize(frequency_dependent_), matrix.cols());
  Matrix forces(motions.rows(), 2 * matrix.cols());
  for (Index k = 0; k < std::ssize(frequency_dependent_); ++k) {
    const ComplexMatrix extra = frequency_dependent_[k].excess(s);
    motions.middleRows(6 * k, 6) = frequency_dependent_[k].motions;
    forces.middleRows(6 * k, 6) << product(extra.real(), frequency_dependent_[k].sensed),
        product(extra.imag(), frequency_dependent_[k].sensed);
  }
  const Matrix parts = inner_products(motions, forces);
  matrix.real() += parts.leftCols(matrix.cols());
  matrix.imag() += parts.rightCols(matrix.cols());
  return matrix;
}

ComplexVector Block::slope_times(Complex s, const ComplexVector& y) const {
  ComplexVector slope = times(quasi_static.damping, y) + 2.0 * s * times(quasi_static.mass, y);
  if (frequency_dependent_.empty()) return slope;
  const Complex step(0, 1e-5 * std::abs(s));
  return slope + (excess_times(s + step, y) - excess_times(s, y)) / step;
}

Block Block::restricted_to(const Matrix& columns, const Quadratic* forces) const {
  Block part;
  for (const auto member : quadratic_parts) {
    part.quasi_static.*member =
        inner_products(columns, forces != nullptr ? forces->*member : product(quasi_static.*member, columns));
  }
  part.damped_ = damped_;
  part.frequency_dependent_ = frequency_dependent_;
  for (FrequencyDependentBearing& film : part.frequency_dependent_) {
    film.motions = product(film.motions, columns);
    film.sensed = product(film.sensed, columns);
  }
  return part;
}

Quadratic Block::frozen_at(double frequency) const {
  const ComplexMatrix matrix = at(Complex(0, frequency));
  return {matrix.real() + frequency * frequency * quasi_static.mass, matrix.imag() / frequency, quasi_static.mass};
}

Block::Check Block::Check::of(Complex elastic, Complex dissipative, Complex inertial, const ComplexVector& unbalanced) {
  const double energy = (std::abs(elastic) + std::abs(dissipative) + std::abs(inertial)) / 2;
  return {energy, energy == 0 ? 0 : unbalanced.norm() / std::sqrt(energy)};
}

Block::Check Block::check(Complex s, const ComplexVector& y, const ComplexVector& load) const {
  const ComplexVector elastic = times(quasi_static.stiffness, y);
  const ComplexVector dissipative = s * times(quasi_static.damping, y) + excess_times(s, y);
  const ComplexVector inertial = s * s * times(quasi_static.mass, y);
  ComplexVector unbalanced = elastic + dissipative + inertial;
  if (load.size() > 0) unbalanced -= load;
  return Check::of(y.dot(elastic), y.dot(dissipative), y.dot(inertial), unbalanced);
}

ComplexVector Block::within(Index size, const ComplexVector& part) const {
  ComplexVector whole = ComplexVector::Zero(size);
  whole(coordinates) = part;
  return whole;
}

Matrix turning_stiffness(const Matrix& damping) {
  // In a joint that spins, a motion (x, y) changes at the rate (x' + spin y, y' - spin x).
  Matrix stiffness = Matrix::Zero(6, 6);
  for (const int x : {motion::x, motion::rx}) {
    stiffness.col(x + 1) = damping.col(x);
    stiffness.col(x) = -damping.col(x + 1);
  }
  return stiffness;
}

Quadratic bearing_tangents(const System& system, const OperatingPoint& point, size_t bearing, bool damped) {
  const BearingResponse& response = point.responses[bearing];
  Quadratic tangents{to_matrix(response.stiffness), to_matrix(response.damping), to_matrix(response.mass)};
  if (!damped)
    return {without_cross_coupling(tangents.stiffness), Matrix::Zero(6, 6), without_cross_coupling(tangents.mass)};
  const Matrix own_damping = tangents.damping;
  tangents.damping +=
      system.model().damping.bearing_factor() * (tangents.stiffness + tangents.stiffness.transpose()) / 2;
  if (system.structure().bearing_ends[bearing].turns_along)
    tangents.stiffness += point.speed * turning_stiffness(own_damping);
  return tangents;
}

Matrix unresisted_motions(const ReducedModel& reduced, const Block& block, const std::vector<const Matrix*>& matrices) {
  const Index size = std::ssize(block.coordinates);
  const Index rigid = std::ranges::count_if(block.coordinates, [&](Index i) { return i < reduced.rigid_count; });
  Matrix stacked(size * std::ssize(matrices), rigid);
  for (Index k = 0; k < std::ssize(matrices); ++k) {
    stacked.middleRows(k * size, size) =
        matrices[k]->leftCols(rigid) / std::max(matrices[k]->leftCols(rigid).norm(), 1e-300);
  }
  const Matrix found = null_space(stacked, 1e-13);
  Matrix motions = Matrix::Zero(size, found.cols());
  motions.topRows(rigid) = found;
  return motions;
}

LinearisedModel::LinearisedModel(const ReducedModel& reduced, const OperatingPoint& point, bool damped)
    : reduced_(&reduced), conditions_(point.conditions(damped)) {
  const std::vector<Bearing>& bearings = reduced.system->bearings();
  Quadratic whole{reduced.sum_terms(0, conditions_), reduced.sum_terms(1, conditions_),
                  reduced.sum_terms(2, conditions_)};
  for (size_t i = 0; i < point.responses.size(); ++i)
    tangents_.push_back(bearing_tangents(*reduced.system, point, i, damped));
  add_bearings(reduced, tangents_, whole);
  const std::vector<int> leaders = connect_groups(reduced, whole);
  for (int group = 0; group < std::ssize(leaders); ++group) {
    Block block;
    for (Index i = 0; i < reduced.size(); ++i) {
      if (leaders[reduced.groups[i]] == group) block.coordinates.push_back(i);
    }
    if (block.coordinates.empty()) continue;
    for (const auto member : quadratic_parts)
      block.quasi_static.*member = principal_part(whole.*member, block.coordinates);
    block.damped_ = damped;
    for (size_t i = 0; i < bearings.size(); ++i) {
      if (!bearings[i].depends_on_frequency()) continue;
      const Matrix motions = reduced.bearing_motions[i](Eigen::indexing::all, block.coordinates);
      const Matrix acting =
          to_matrix(point.responses[i].stiffness).cwiseAbs() + to_matrix(point.responses[i].damping).cwiseAbs();
      const Matrix sensed = reduced.sensed(i)(Eigen::indexing::all, block.coordinates);
      if (!product(acting, sensed.cwiseAbs()).isZero(0))
        block.frequency_dependent_.push_back(
            {i, &bearings[i], point.states[i], point.responses[i], motions, sensed, damped});
    }
    pin_idle_motions(reduced, block);
    blocks_.push_back(std::move(block));
  }
}

/// At rest the blocks are others, since nothing gyroscopic joins them.
bool LinearisedModel::change_speed(const OperatingPoint& point) {
  const TermConditions next = point.conditions(conditions_.damped);
  const auto is_plain = [](const Block& block) { return !block.depends_on_frequency() && block.idle.size() == 0; };
  if (spin() == 0 || next.spin == 0 || !std::ranges::equal(next.prestress, conditions_.prestress) ||
      !std::ranges::all_of(blocks_, is_plain))
    return false;
  for (size_t i = 0; i < tangents_.size(); ++i) {
    const Quadratic own = bearing_tangents(*reduced_->system, point, i, next.damped);
    if (std::ranges::any_of(quadratic_parts, [&](auto member) { return own.*member != tangents_[i].*member; }))
      return false;
  }
  for (const Term& term : reduced_->structure().terms) {
    const double change = next.factor_of(term) - conditions_.factor_of(term);
    for (size_t k = 0; k < blocks_.size() && change != 0; ++k) {
      Matrix& part = parts_[{k, term.matrix}];
      if (part.size() == 0) part = principal_part(reduced_->matrices[term.matrix], blocks_[k].coordinates);
      add_multiple(blocks_[k].quasi_static.*quadratic_parts.at(term.order), change, part);
    }
  }
  conditions_ = next;
  return true;
}

std::vector<double> LinearisedModel::residuals(const std::vector<Motion>& motions,
                                               EnrichmentRequest& enrichment) const {
  std::vector<ComplexVector> loads;
  loads.reserve(motions.size());
  for (const auto& [s, y, check] : motions) {
    const double scale = check.energy == 0 ? 0 : 1 / std::sqrt(check.energy);
    loads.emplace_back(scale * reduced_->residual_load(y, s, conditions_));
  }
  std::vector<double> sizes = reduced_->norms_of(loads);
  for (size_t i = 0; i < motions.size(); ++i) {
    if (sizes[i] > 0.99 * reduced_->tolerance) enrichment.residual_loads.push_back(loads[i]);
    sizes[i] = motions[i].check.energy == 0 ? 0 : std::hypot(sizes[i], motions[i].check.residual);
  }
  return sizes;
}

}  // namespace whorl
