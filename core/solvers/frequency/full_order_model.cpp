#include "solvers/frequency/full_order_model.h"

#include <fmt/core.h>

#include <algorithm>

#include "linalg/runtime.h"
#include "solvers/frequency/bordered_problem.h"
#include "support/conversions.h"
#include "support/errors.h"

namespace whorl {
namespace {

/// Solves with T(s), in its real form. Empty if the solver fails, as it does where T is singular.
std::optional<ComplexVector> solve_real_form(GeneralMatrix& real_form, const ComplexVector& load,
                                             double* residual = nullptr) {
  const std::optional<GeneralMatrix::Solution> solution =
      real_form.solve(Vector::Map(reinterpret_cast<const double*>(load.data()), 2 * load.size()));
  if (!solution) return std::nullopt;
  if (residual != nullptr) *residual = solution->residual;
  return ComplexVector::Map(reinterpret_cast<const Complex*>(solution->x.data()), load.size());
}

Complex distributed_dot(const Communicator& comm, const ComplexVector& a, const ComplexVector& b) {
  const Complex own = a.dot(b);
  return {comm.sum(own.real()), comm.sum(own.imag())};
}

ComplexVector sparse_times(const std::unique_ptr<GeneralMatrix>& matrix, const ComplexVector& x) {
  return from_parts(matrix->times(parts_of(x)));
}

}  // namespace

FullOrderModel::FullOrderModel(const System& system, const OperatingPoint& point, bool damped)
    : structure_(system.structure()),
      spin_(point.speed),
      problem_(std::make_unique<BorderedProblem>(system, point, damped)) {}

FullOrderModel::~FullOrderModel() = default;

/// SLEPc's TOAR method on K + s C + s^2 M, shifted and inverted. The shift is real, as PETSc is, and lies a tenth of
/// the way to the first flexible mode. The states of the fitted impedances keep the problem quadratic.
std::vector<FullRoot> FullOrderModel::roots(int count, double reach) const {
  const double shift = std::sqrt(structure_.shift);
  std::vector<std::vector<BearingStates>> states;
  if (structure_.comm.rank() == structure_.comm.size() - 1) {
    for (const FrequencyDependentBearing& bearing : problem_->frequency_dependent()) {
      std::vector<BearingStates>& own = states.emplace_back();
      try {
        if (bearing.damped) own = fit_bearing_states(bearing, {shift, reach, spin_}).value_or(own);
      } catch (const SolveError&) {
        continue;  // the plugin refuses some frequency, so `refine` starts from its tangents
      }
    }
  }
  const QuadraticMatrices matrices = problem_->quadratic(states);
  const long state_count =
      std::lround(structure_.comm.sum(static_cast<double>(matrices[0]->rows() - problem_->local_size())));

  std::vector<FullRoot> found;
  for (const double factor : {1.0, 2.7, 0.4, 7.0}) {  // another shift takes another path
    const long wanted = 2 * std::min<long>(count, structure_.dofs) + state_count;
    for (const auto& [s, x] : petsc().quadratic_pairs(matrices, factor * shift, wanted))
      found.push_back({s, x.head(problem_->local_size())});
    if (!found.empty()) break;
  }
  if (found.empty())
    throw SolveError("SLEPc did not converge on the full eigenproblem; check any -pep_ and -st_ options");
  std::ranges::stable_sort(found, {}, [](const FullRoot& root) { return std::abs(root.s); });
  return found;
}

/// Nonlinear inverse iteration, which is Newton's method:  T(s) v = T'(s) x,  s <- s - x' x / x' v,  x <- v.
bool FullOrderModel::refine(FullRoot& root) const {
  if (problem_->frequency_dependent().empty()) return true;
  constexpr int max_steps = 12;
  constexpr double last_step = 1e-5;  // of the root; the error after a step is about the square of the step
  const Communicator& comm = structure_.comm;
  const QuadraticMatrices matrices = problem_->quadratic();
  auto& [s, x] = root;
  const auto derivative_times = [&] {
    const Complex step(0, 1e-5 * std::abs(root.s));
    return ComplexVector(sparse_times(matrices[1], root.x) + 2.0 * root.s * sparse_times(matrices[2], root.x) +
                         (problem_->excess_times(root.s + step, root.x) - problem_->excess_times(root.s, root.x)) /
                             step);
  };
  const auto forms = [&] {
    const Complex on_axis(0, root.s.imag());
    const ComplexVector forces =
        sparse_times(matrices[0], root.x) + problem_->excess_times(on_axis, root.x) +
        on_axis * (sparse_times(matrices[1], root.x) + on_axis * sparse_times(matrices[2], root.x));
    return std::pair(distributed_dot(comm, root.x, forces), distributed_dot(comm, root.x, derivative_times()));
  };
  if (is_bearing_relaxation(s, forms)) return false;
  for (int step = 0; step < max_steps; ++step) {
    const std::optional<ComplexVector> next = solve_real_form(*problem_->real_form(s), derivative_times());
    if (!next) return false;
    const Complex change = -distributed_dot(comm, x, x) / distributed_dot(comm, x, *next);
    s += change * std::min(1.0, 0.5 * std::abs(s) / std::abs(change));
    x = *next / std::sqrt(distributed_dot(comm, *next, *next).real());
    if (std::abs(change) < last_step * std::abs(s)) return s.imag() > 0;
  }
  return false;
}

FullResponse FullOrderModel::respond(double frequency, const ComplexMatrix& loads) const {
  const std::unique_ptr<GeneralMatrix> real_form = problem_->real_form({0, frequency});
  FullResponse response{ComplexMatrix(loads.rows(), loads.cols()), ComplexMatrix(6, structure_.bearing_ends.size())};
  for (Index j = 0; j < loads.cols(); ++j) {
    double residual = 0;
    const std::optional<ComplexVector> x =
        solve_real_form(*real_form, padded(ComplexVector(loads.col(j)), problem_->local_size()), &residual);
    if (!x)
      throw SolveError(fmt::format(
          "PETSc could not solve for the response at {:.6g} Hz; check any -ksp_ and -pc_ options", to_hz(frequency)));
    response.displacements.col(j) = x->head(loads.rows());
    response.residual = std::max(response.residual, residual);
    for (Index i = 0; j == 0 && i < response.sensed_motions.cols(); ++i)
      response.sensed_motions.col(i) = problem_->sensed_motions(i, *x);
  }
  return response;
}

}  // namespace whorl
