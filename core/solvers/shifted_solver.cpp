#include "solvers/shifted_solver.h"

#include <petscksp.h>

#include "support/petsc_dense.h"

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

}  // namespace

struct ShiftedSolver::Objects {
  SparseMatrix matrix;
  Handle<KSP, KSPDestroy> solver;
};

ShiftedSolver::ShiftedSolver(const Structure& structure) : objects_(std::make_unique<Objects>()) {
  auto& [matrix, solver] = *objects_;
  check(MatDuplicate(*structure.matrices[Structure::stiffness].sparse, MAT_COPY_VALUES, matrix.out()));
  check(MatAXPY(matrix, structure.shift, *structure.matrices[Structure::full_mass].sparse, DIFFERENT_NONZERO_PATTERN));
  check(MatSetOption(matrix, MAT_SPD, PETSC_TRUE));
  check(KSPCreate(communicator(structure.team), solver.out()));
  check(KSPSetOperators(solver, matrix, matrix));
  check(KSPSetType(solver, KSPPREONLY));
  PC factor = nullptr;
  check(KSPGetPC(solver, &factor));
  check(PCSetType(factor, PCCHOLESKY));
  check(PCFactorSetMatSolverType(factor, MATSOLVERPETSC));
  check(PCFactorSetMatOrderingType(factor, MATORDERINGNATURAL));  // beams are banded as they are numbered
  check(PCFactorSetZeroPivot(factor, 1e-30));
  check(KSPSetFromOptions(solver));
  check(KSPSetUp(solver));
  require_solved(solver);
}

ShiftedSolver::~ShiftedSolver() = default;

const SparseMatrix& ShiftedSolver::matrix() const { return objects_->matrix; }

Matrix ShiftedSolver::solve(const Matrix& loads) const {
  Matrix result = Matrix::Zero(loads.rows(), loads.cols());
  if (loads.cols() == 0) return result;
  MPI_Comm comm = communicator_of(objects_->matrix);
  check(KSPMatSolve(objects_->solver, view_columns(comm, loads), view_columns(comm, result)));
  require_solved(objects_->solver);
  return result;
}

}  // namespace whorl
