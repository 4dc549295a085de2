// Solves T(i w) y = f for each block by LU factorisation. Between the frequencies that were solved so, a Galerkin solve
// on their responses is tried first, and is kept if its residual is within the tolerance.
#include "solvers/frequency/harmonic.h"

#include <fmt/core.h>

#include "solvers/frequency/stability.h"
#include "support/conversions.h"

namespace whorl {

void KnownShapes::add(const ComplexMatrix& responses) {
  constexpr Index small_block = 40;
  if (responses.rows() <= small_block || 2 * shapes_.cols() > responses.rows()) return;
  for (const auto& response : responses.colwise()) append_columns(fresh_, parts_of(response.normalized()));
}

std::optional<ComplexMatrix> KnownShapes::solve(const Block& block, Complex s, const ComplexMatrix& loads) {
  if (fresh_.cols() > 0) {
    append_columns(shapes_, Matrix(fresh_.rows(), 0));
    // Inertia can magnify a part of a shape that is dropped a hundredfold in the residual.
    const double smallest_part = std::max(tolerance_ / 300, 1e-11);
    for (const double threshold : {smallest_part, 0.5}) {  // the second pass removes the round-off of the first
      subtract_product(fresh_, shapes_, inner_products(shapes_, fresh_));
      fresh_ = product(fresh_, orthonormal_combinations(inner_products(fresh_, fresh_), threshold));
    }
    for (const auto member : {&Quadratic::stiffness, &Quadratic::damping, &Quadratic::mass})
      append_columns(forces_.*member, product(block.quasi_static.*member, fresh_));
    append_columns(shapes_, std::exchange(fresh_, {}));
    restricted_ = block.restricted_to(shapes_, &forces_);
  }
  if (shapes_.cols() == 0) return std::nullopt;
  ComplexMatrix parts(shapes_.cols(), loads.cols());
  for (Index j = 0; j < loads.cols(); ++j) parts.col(j) = transposed_times(shapes_, ComplexVector(loads.col(j)));
  const std::optional<ComplexMatrix> mixes = solve_linear(restricted_.at(s), parts);
  if (!mixes) return std::nullopt;
  ComplexMatrix responses(loads.rows(), loads.cols());
  for (Index j = 0; j < loads.cols(); ++j) {
    const ComplexVector mix = mixes->col(j);
    responses.col(j) = times(shapes_, mix);
    if (loads.col(j).isZero(0)) continue;
    const ComplexVector unbalanced = times(forces_.stiffness, mix) + s * times(forces_.damping, mix) +
                                     s * s * times(forces_.mass, mix) + block.excess_times(s, responses.col(j)) -
                                     loads.col(j);
    if (!(unbalanced.norm() <= tolerance_ * std::sqrt(restricted_.check(s, mix).energy))) return std::nullopt;
  }
  return responses;
}

Harmonic solve_harmonic(const LinearisedModel& linearised, double frequency, const ComplexMatrix& loads, bool checked,
                        std::span<KnownShapes> known) {
  const ReducedModel& reduced = linearised.reduced();
  const Complex s(0, frequency);
  const auto fail = [&](const char* cause) {
    throw SolveError(fmt::format("the response at {:.6g} Hz is unbounded: {}", to_hz(frequency), cause));
  };
  Harmonic response{ComplexMatrix::Zero(reduced.size(), loads.cols())};
  std::vector<Block::Check> checks(checked ? loads.cols() : 0);
  for (const Block& block : linearised.blocks()) {
    const ComplexMatrix parts = loads(block.coordinates, Eigen::indexing::all);
    if (parts.isZero(0)) continue;
    const Matrix unheld =
        frequency == 0 ? unresisted_motions(reduced, block, {&block.quasi_static.stiffness}) : Matrix(parts.rows(), 0);
    Matrix free = block.idle;
    append_columns(free, unheld);
    for (Index j = 0; j < parts.cols() && free.cols() > 0; ++j) {
      if (transposed_times(free, ComplexVector(parts.col(j))).norm() > 1e-9 * parts.col(j).norm())
        fail("the load acts on a motion that nothing resists");
    }
    KnownShapes* own = known.empty() || frequency == 0 ? nullptr : &known[&block - linearised.blocks().data()];
    const bool may_mix = own != nullptr && (!checked || own->tolerance() <= reduced.tolerance);
    std::optional<ComplexMatrix> shapes = may_mix ? own->solve(block, s, parts) : std::nullopt;
    if (!shapes) {
      ComplexMatrix matrix = block.at(s);
      if (unheld.cols() > 0) matrix.real() += product(unheld, unheld.transpose());
      Complex log_determinant;
      shapes = solve_linear(std::move(matrix), parts, &log_determinant);
      response.log_determinant += log_determinant;
      if (!shapes) fail("that is a resonance without damping");
      if (own != nullptr) own->add(*shapes);
    }
    response.shapes(block.coordinates, Eigen::indexing::all) = *shapes;
    if (checked) block.collect_warnings(s, response.warnings);
    for (Index j = 0; j < std::ssize(checks); ++j) {
      if (parts.col(j).isZero(0)) continue;
      const Block::Check check = block.check(s, shapes->col(j), parts.col(j));
      checks[j] = {checks[j].energy + check.energy, std::max(checks[j].residual, check.residual)};
    }
  }
  std::vector<LinearisedModel::Motion> motions;
  motions.reserve(checks.size());
  for (Index j = 0; j < std::ssize(checks); ++j) motions.push_back({s, response.shapes.col(j), checks[j]});
  for (const double residual : linearised.residuals(motions, response.enrichment))
    response.residual = std::max(response.residual, residual);
  return response;
}

const OperatingPoint& Linearisation::settle(double spin) {
  if (revision_ == reduced_->revision && point_.speed == spin) return point_;
  point_ = equilibrium_.at(spin);
  if (std::exchange(revision_, reduced_->revision) != reduced_->revision) linearised_.reset();
  may_be_unstable_.reset();
  if (!point_.exists()) return point_;
  if (!linearised_ || !linearised_->change_speed(point_)) linearised_.emplace(*reduced_, point_, true);
  known_.assign(linearised_->blocks().size(), KnownShapes(shortcut_));
  return point_;
}

bool Linearisation::may_be_unstable() {
  if (!may_be_unstable_) may_be_unstable_ = whorl::may_be_unstable(*linearised_);
  return *may_be_unstable_;
}

ComplexMatrix motions_at_probes(const ReducedModel& reduced, const ComplexMatrix& shapes) {
  const std::vector<int>& stations = reduced.structure().probe_readings;
  ComplexMatrix motions(6 * std::ssize(stations), shapes.cols());
  for (Index i = 0; i < std::ssize(stations); ++i) {
    const Matrix rows = reduced.stations.middleRows(6 * stations[i], 6);
    for (Index j = 0; j < shapes.cols(); ++j)
      motions.col(j).segment(6 * i, 6) = times(rows, ComplexVector(shapes.col(j)));
  }
  return motions;
}

/// A mode above the cut-off is represented by its static response, which is close as long as it lies a quarter above
/// the frequency. The residual then takes care of the rest.
void cover_frequency(ReducedBasis& basis, double frequency, double spin) {
  const auto needed = [&] { return 1.25 * std::abs(frequency) + basis.reduced().spin_reach * std::abs(spin); };
  while (basis.reduced().cutoff < needed()) basis.raise_cutoff(needed());
}

}  // namespace whorl
