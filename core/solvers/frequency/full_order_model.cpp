#include "solvers/frequency/full_order_model.h"

#include <fmt/core.h>
#include <slepcpep.h>

#include <algorithm>

#include "linalg/petsc_dense.h"
#include "linalg/runtime.h"
#include "solvers/frequency/bordered_problem.h"
#include "support/conversions.h"

namespace whorl {
namespace {

/// The default, before the user's options: a direct solve. The border makes the matrix indefinite, so it needs
/// pivoting.
void choose_direct_solve(KSP solver) {
  PC factor = nullptr;
  check(KSPSetType(solver, KSPPREONLY));
  check(KSPGetPC(solver, &factor));
  check(PCSetType(factor, PCLU));
  check(PCFactorSetMatSolverType(factor, MATSOLVERMUMPS));
}

/// MUMPS's integer controls. The border's zero diagonal delays pivots, which takes 400 % more room than it sets aside
/// by itself (14). A free motion that no load acts on may give a pivot of exactly zero, which it should pass over (24).
constexpr std::array<std::pair<int, int>, 2> mumps_controls{{{14, 400}, {24, 1}}};

/// Null if LAPACK cannot reorder the Schur form, as can happen when the states of like bearings have equal roots.
Handle<PEP, PEPDestroy> solve_quadratic(const std::array<SparseMatrix, 3>& matrices, double shift, long count) {
  std::array<Mat, 3> raw{matrices[0], matrices[1], matrices[2]};
  Handle<PEP, PEPDestroy> eigen;
  ST transform = nullptr;
  KSP linear = nullptr;
  check(PEPCreate(mpi_comm_of(raw[0]), eigen.out()));
  check(PEPSetOperators(eigen, 3, raw.data()));
  check(PEPSetTarget(eigen, shift));
  check(PEPSetWhichEigenpairs(eigen, PEP_TARGET_MAGNITUDE));
  check(PEPSetScale(eigen, PEP_SCALE_SCALAR, 10 * shift, nullptr, nullptr, PETSC_DEFAULT, PETSC_DEFAULT));
  check(PEPSetDimensions(eigen, count, PETSC_DEFAULT, PETSC_DEFAULT));
  check(PEPSetTolerances(eigen, 1e-10, 100));
  check(PEPGetST(eigen, &transform));
  check(STSetType(transform, STSINVERT));
  check(STGetKSP(transform, &linear));
  choose_direct_solve(linear);
  for (const auto& [control, value] : mumps_controls) {
    const std::string option = fmt::format("-st_mat_mumps_icntl_{}", control);
    if (!has_petsc_option(option.c_str()))
      check(PetscOptionsSetValue(nullptr, option.c_str(), std::to_string(value).c_str()));
  }
  check(PEPSetFromOptions(eigen));
  const PetscErrorCode status = PEPSolve(eigen);
  if (status == PETSC_ERR_LIB) return {};  // every rank repeats the dense work, and so meets this too
  check(status);
  return eigen;
}

/// Solves with T(s), in its real form.
class ComplexSolver {
 public:
  ComplexSolver(const BorderedProblem& problem, const Communicator& comm, Complex s)
      : mpi_(mpi_comm(comm)), matrix_(problem.real_form(s)) {
    check(KSPCreate(mpi_, solver_.out()));
    check(KSPSetOperators(solver_, matrix_, matrix_));
    check(KSPSetTolerances(solver_, 1e-9, PETSC_DEFAULT, PETSC_DEFAULT, PETSC_DEFAULT));
    choose_direct_solve(solver_);
    if (!has_petsc_options({"-pc_type", "-pc_factor_mat_solver_type"})) {
      PC factor = nullptr;
      Mat factors = nullptr;
      check(KSPGetPC(solver_, &factor));
      check(PCFactorSetUpMatSolverType(factor));
      check(PCFactorGetMatrix(factor, &factors));
      for (const auto& [control, value] : mumps_controls) check(MatMumpsSetIcntl(factors, control, value));
    }
    check(KSPSetFromOptions(solver_));
  }

  /// Empty if the solver fails, as it does where T is singular.
  std::optional<ComplexVector> solve(const ComplexVector& load, double* residual = nullptr) const {
    Matrix vectors = Matrix::Zero(2 * load.size(), 3);
    vectors.col(0) = Vector::Map(reinterpret_cast<const double*>(load.data()), vectors.rows());
    const std::array views{view_column(mpi_, vectors, 0), view_column(mpi_, vectors, 1), view_column(mpi_, vectors, 2)};
    check(KSPSolve(solver_, views[0], views[1]));
    KSPConvergedReason reason{};
    check(KSPGetConvergedReason(solver_, &reason));
    if (reason < 0) return std::nullopt;
    if (residual != nullptr) {
      double size = 0;
      check(MatResidual(matrix_, views[0], views[1], views[2]));
      check(VecNorm(views[0], NORM_2, &size));
      check(VecNorm(views[2], NORM_2, residual));
      *residual /= std::max(size, 1e-300);
    }
    return ComplexVector::Map(reinterpret_cast<const Complex*>(vectors.col(1).data()), load.size());
  }

 private:
  MPI_Comm mpi_;
  SparseMatrix matrix_;
  Handle<KSP, KSPDestroy> solver_;
};

Complex distributed_dot(const Communicator& comm, const ComplexVector& a, const ComplexVector& b) {
  const Complex own = a.dot(b);
  return {comm.sum(own.real()), comm.sum(own.imag())};
}

ComplexVector sparse_times(const SparseMatrix& matrix, const ComplexVector& x) {
  Matrix parts(x.size(), 4);
  parts << x.real(), x.imag(), Matrix::Zero(x.size(), 2);
  MPI_Comm mpi = mpi_comm_of(matrix);
  for (const int part : {0, 1})
    check(MatMult(matrix, view_column(mpi, parts, part), view_column(mpi, parts, 2 + part)));
  return parts.col(2) + Complex(0, 1) * parts.col(3);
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
  const std::array<SparseMatrix, 3> matrices = problem_->quadratic(states);
  const auto [first, end] = owned_rows(matrices[0]);
  const long state_count = std::lround(structure_.comm.sum(static_cast<double>(end - first - problem_->local_size())));

  MPI_Comm mpi = mpi_comm(structure_.comm);
  PetscInt converged = 0;
  Handle<PEP, PEPDestroy> eigen;
  for (const double factor : {1.0, 2.7, 0.4, 7.0}) {  // another shift takes another path
    eigen = solve_quadratic(matrices, factor * shift, 2 * std::min<long>(count, structure_.dofs) + state_count);
    if (eigen != nullptr) check(PEPGetConverged(eigen, &converged));
    if (converged > 0) break;
  }
  if (converged == 0)
    throw SolveError("SLEPc did not converge on the full eigenproblem; check any -pep_ and -st_ options");
  std::vector<FullRoot> found;
  for (PetscInt i = 0; i < converged; ++i) {
    const Matrix parts = Matrix::Zero(end - first, 2);
    double real = 0;
    double imaginary = 0;
    check(PEPGetEigenpair(eigen, i, &real, &imaginary, view_column(mpi, parts, 0), view_column(mpi, parts, 1)));
    if (imaginary >= 0)
      found.push_back({{real, imaginary}, (parts.col(0) + Complex(0, 1) * parts.col(1)).head(problem_->local_size())});
  }
  std::ranges::stable_sort(found, {}, [](const FullRoot& root) { return std::abs(root.s); });
  return found;
}

/// Nonlinear inverse iteration, which is Newton's method:  T(s) v = T'(s) x,  s <- s - x' x / x' v,  x <- v.
bool FullOrderModel::refine(FullRoot& root) const {
  if (problem_->frequency_dependent().empty()) return true;
  constexpr int max_steps = 12;
  constexpr double last_step = 1e-5;  // of the root; the error after a step is about the square of the step
  const Communicator& comm = structure_.comm;
  const std::array<SparseMatrix, 3> matrices = problem_->quadratic();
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
    const std::optional<ComplexVector> next = ComplexSolver(*problem_, comm, s).solve(derivative_times());
    if (!next) return false;
    const Complex change = -distributed_dot(comm, x, x) / distributed_dot(comm, x, *next);
    s += change * std::min(1.0, 0.5 * std::abs(s) / std::abs(change));
    x = *next / std::sqrt(distributed_dot(comm, *next, *next).real());
    if (std::abs(change) < last_step * std::abs(s)) return s.imag() > 0;
  }
  return false;
}

FullResponse FullOrderModel::respond(double frequency, const ComplexMatrix& loads) const {
  const ComplexSolver solver(*problem_, structure_.comm, {0, frequency});
  FullResponse response{ComplexMatrix(loads.rows(), loads.cols()), ComplexMatrix(6, structure_.bearing_ends.size())};
  for (Index j = 0; j < loads.cols(); ++j) {
    double residual = 0;
    const std::optional<ComplexVector> x =
        solver.solve(padded(ComplexVector(loads.col(j)), problem_->local_size()), &residual);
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
