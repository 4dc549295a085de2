#include "solvers/reduced/shifted_solver.h"

#include <petscksp.h>

#include <Eigen/SparseCholesky>

#include "linalg/direct_solver.h"
#include "linalg/petsc_dense.h"
#include "linalg/runtime.h"
#include "support/progress.h"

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
void prepare_for_multigrid(const Structure& structure, Mat matrix, KSP solver) {
  check(KSPSetTolerances(solver, 1e-9, PETSC_DEFAULT, PETSC_DEFAULT, 2000));
  if (!has_petsc_option("-pc_type")) return;
  if (structure.comm.largest(structure.local_dofs() % 3) == 0) check(MatSetBlockSize(matrix, 3));
  // A few nodes in a line cannot show all six motions, and leave rows of zeros in the coarse matrices.
  constexpr const char* shift = "-mg_levels_pc_sor_diagonal_shift";
  if (!has_petsc_option(shift)) check(PetscOptionsSetValue(nullptr, shift, "1e-6"));
  Matrix rigid = Matrix::Zero(structure.local_dofs(), 6);  // no matrix joins two bodies, so six serve them all
  for (Index j = 0; j < structure.rigid_motions.cols(); ++j)
    rigid.col(structure.rigid_motion_numbers[j] % 6) += structure.rigid_motions.col(j);
  const auto [squares, directions] = symmetric_eigen(inner_products(structure.comm, rigid, rigid));
  const Matrix motions = product(rigid, directions * squares.cwiseSqrt().cwiseInverse().asDiagonal());
  MPI_Comm mpi = mpi_comm(structure.comm);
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

/// Beams and sections are banded as they are numbered.
using BlockFactor = Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>, Eigen::Upper, Eigen::NaturalOrdering<int>>;

std::shared_ptr<const BlockFactor> factor_block(Mat matrix, Index first, Index rows) {
  Eigen::SparseMatrix<double> upper(rows, rows);
  for (Index column = 0; column < rows; ++column) {
    upper.startVec(column);
    const MatrixRow row(matrix, first + column);
    for (PetscInt k = 0; k < row.count && row.columns[k] <= first + column; ++k)
      upper.insertBack(row.columns[k] - first, column) = row.values[k];
  }
  upper.finalize();
  auto factor = std::make_shared<const BlockFactor>(upper);
  if (factor->info() != Eigen::Success) throw SolveError("the stiffness matrix cannot be factored");
  return factor;
}

}  // namespace

struct ShiftedSolver::Objects {
  SharedSparse matrix;
  std::optional<DirectSolver> direct;  ///< for solids, unless the user's options are for PETSc's solver
  Handle<KSP, KSPDestroy> solver;
  std::shared_ptr<const DofBlocks> blocks;
  /// For a structure of several blocks, unless the user's options are for PETSc's solver. Twins share a factor.
  std::vector<std::shared_ptr<const BlockFactor>> block_factors;
};

ShiftedSolver::ShiftedSolver(const Structure& structure) : objects_(std::make_unique<Objects>()) {
  show_progress("factoring");
  auto& [sum, direct, solver, blocks, block_factors] = *objects_;
  blocks = std::make_shared<DofBlocks>(structure);
  sum = add_scaled(structure.comm, *structure.matrices[Structure::stiffness].sparse, structure.shift,
                   *structure.matrices[Structure::full_mass].sparse);
  const SparseMatrix& matrix = *sum;
  const bool is_default = !has_petsc_options({"-ksp_", "-pc_", "-mat_"});
  if (structure.traits.distributed && is_default) {
    direct.emplace(structure.comm, matrix);
    return;
  }
  if (blocks->count() > 1 && is_default) {
    for (size_t k = 0; k < blocks->count(); ++k) {
      const bool is_twin = structure.groups[structure.group_of_dof[blocks->starts[k]]].is_twin;
      block_factors.push_back(is_twin ? block_factors.back()
                                      : factor_block(matrix, blocks->starts[k], blocks->rows(k)));
    }
    return;
  }
  check(MatSetOption(matrix, MAT_SPD, PETSC_TRUE));
  check(KSPCreate(mpi_comm(structure.comm), solver.out()));
  check(KSPSetOperators(solver, matrix, matrix));
  check(KSPSetType(solver, KSPPREONLY));
  PC factor = nullptr;
  check(KSPGetPC(solver, &factor));
  check(PCSetType(factor, PCCHOLESKY));
  if (structure.traits.distributed) {
    check(PCFactorSetMatSolverType(factor, MATSOLVERMUMPS));
    check(KSPSetMatSolveBatchSize(solver, 64));  // MUMPS gathers each batch on one rank
    // MUMPS then orders nodes, not degrees of freedom, which is twice as quick.
    if (structure.dofs % 3 == 0 && !has_petsc_option("-pc_type") && !has_petsc_option("-pc_factor_mat_solver_type")) {
      Mat factors = nullptr;
      check(PCFactorSetUpMatSolverType(factor));
      check(PCFactorGetMatrix(factor, &factors));
      check(MatMumpsSetIcntl(factors, 15, -3));
    }
    prepare_for_multigrid(structure, matrix, solver);
  } else {
    check(PCFactorSetMatSolverType(factor, MATSOLVERPETSC));
    check(PCFactorSetMatOrderingType(factor, MATORDERINGNATURAL));  // beams are banded as they are numbered
    check(PCFactorSetZeroPivot(factor, 1e-30));
  }
  check(KSPSetFromOptions(solver));
  check(KSPSetUp(solver));
  require_solved(solver);
}

ShiftedSolver::~ShiftedSolver() = default;

const SparseMatrix& ShiftedSolver::matrix() const { return *objects_->matrix; }

Matrix ShiftedSolver::solve(const Matrix& loads) const {
  if (loads.cols() == 0) return loads;
  if (objects_->direct) return objects_->direct->solve(loads);
  if (!objects_->block_factors.empty()) {
    BlockVectors vectors(blocks(), loads);
    vectors.transform(
        [&](size_t block, const Matrix& own) { return objects_->block_factors[block]->solve(own).eval(); });
    return vectors.dense();
  }
  Matrix result = Matrix::Zero(loads.rows(), loads.cols());
  MPI_Comm mpi = mpi_comm_of(matrix());
  check(KSPMatSolve(objects_->solver, view_columns(mpi, loads), view_columns(mpi, result)));

  require_solved(objects_->solver);
  return result;
}

const std::shared_ptr<const DofBlocks>& ShiftedSolver::blocks() const { return objects_->blocks; }

Matrix ShiftedSolver::solve_block(size_t block, const Matrix& loads) const {
  if (!objects_->block_factors.empty()) return objects_->block_factors[block]->solve(loads);
  if (blocks()->count() == 1) return solve(loads);
  Matrix whole = Matrix::Zero(blocks()->starts.back(), loads.cols());
  whole.middleRows(blocks()->starts[block], loads.rows()) = loads;
  return solve(whole).middleRows(blocks()->starts[block], loads.rows());
}

}  // namespace whorl
