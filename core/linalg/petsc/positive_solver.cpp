// A positive definite system, solved as the user's options say. The default is a Cholesky factorisation.
#include <petscksp.h>

#include "linalg/petsc/solvers.h"
#include "linalg/petsc/views.h"

namespace whorl {
namespace {

void require_solved(KSP solver) {
  KSPConvergedReason reason{};
  check(KSPGetConvergedReason(solver, &reason));
  if (reason < 0) {
    throw SolveError(std::string("the sparse solver failed (") + KSPConvergedReasons[reason] +
                     "); check any PETSc options, and the memory that is free");
  }
}

/// What an iterative solver needs, should PETSc's options choose one: the rigid motions, and a tight tolerance.
void prepare_for_multigrid(const PositiveSystem& system, Mat matrix, KSP solver) {
  check(KSPSetTolerances(solver, 1e-9, PETSC_DEFAULT, PETSC_DEFAULT, 2000));
  if (!is_option_given("-pc_type")) return;
  const Communicator& comm = system.matrix.comm();
  if (comm.largest(system.matrix.rows() % 3) == 0) check(MatSetBlockSize(matrix, 3));
  // A few nodes in a line cannot show all six motions, and leave rows of zeros in the coarse matrices.
  constexpr const char* shift = "-mg_levels_pc_sor_diagonal_shift";
  if (!is_option_given(shift)) check(PetscOptionsSetValue(nullptr, shift, "1e-6"));
  const Matrix& motions = system.rigid_motions;
  MPI_Comm mpi = mpi_comm(comm);
  std::vector<PetscVector> copies(motions.cols());
  for (Index j = 0; j < motions.cols(); ++j) {
    check(MatCreateVecs(matrix, copies[j].out(), nullptr));
    check(VecCopy(view_column(mpi, motions, j), copies[j]));
  }
  const std::vector<Vec> raw(copies.begin(), copies.end());
  Handle<MatNullSpace, MatNullSpaceDestroy> near_null;
  check(MatNullSpaceCreate(mpi, PETSC_FALSE, motions.cols(), raw.data(), near_null.out()));
  check(MatSetNearNullSpace(matrix, near_null));
}

class KspSolver final : public PositiveSolver {
 public:
  explicit KspSolver(const PositiveSystem& system) : matrix_(system.matrix) {
    check(MatSetOption(matrix_, MAT_SPD, PETSC_TRUE));
    check(KSPCreate(mpi_comm(system.matrix.comm()), solver_.out()));
    check(KSPSetOperators(solver_, matrix_, matrix_));
    check(KSPSetType(solver_, KSPPREONLY));
    PC factor = nullptr;
    check(KSPGetPC(solver_, &factor));
    check(PCSetType(factor, PCCHOLESKY));
    if (!system.is_banded) {
      check(PCFactorSetMatSolverType(factor, MATSOLVERMUMPS));
      check(KSPSetMatSolveBatchSize(solver_, 64));  // MUMPS gathers each batch on one rank
      // MUMPS then orders nodes, not degrees of freedom, which is twice as quick.
      if (system.matrix.total_rows() % 3 == 0 && !is_option_given("-pc_type") &&
          !is_option_given("-pc_factor_mat_solver_type")) {
        Mat factors = nullptr;
        check(PCFactorSetUpMatSolverType(factor));
        check(PCFactorGetMatrix(factor, &factors));
        check(MatMumpsSetIcntl(factors, 15, -3));
      }
      prepare_for_multigrid(system, matrix_, solver_);
    } else {
      check(PCFactorSetMatSolverType(factor, MATSOLVERPETSC));
      check(PCFactorSetMatOrderingType(factor, MATORDERINGNATURAL));
      check(PCFactorSetZeroPivot(factor, 1e-30));
    }
    check(KSPSetFromOptions(solver_));
    check(KSPSetUp(solver_));
    require_solved(solver_);
  }

  [[nodiscard]] Matrix solve(const Matrix& loads) const override {
    Matrix result = Matrix::Zero(loads.rows(), loads.cols());
    MPI_Comm mpi = mpi_comm_of(matrix_);
    check(KSPMatSolve(solver_, view_columns(mpi, loads), view_columns(mpi, result)));
    require_solved(solver_);
    return result;
  }

 private:
  SparseView matrix_;
  Handle<KSP, KSPDestroy> solver_;
};

}  // namespace

std::unique_ptr<PositiveSolver> Solvers::positive_solver(const PositiveSystem& system) {
  return std::make_unique<KspSolver>(system);
}

}  // namespace whorl
