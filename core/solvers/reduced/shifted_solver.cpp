#include "solvers/reduced/shifted_solver.h"

#include <Eigen/SparseCholesky>

#include "linalg/direct_solver.h"
#include "linalg/petsc_solvers.h"
#include "linalg/runtime.h"
#include "support/errors.h"
#include "support/progress.h"

namespace whorl {
namespace {

/// Orthonormal, as multigrid wants them. No matrix joins two bodies, so six serve them all.
Matrix six_rigid_motions(const Structure& structure) {
  Matrix rigid = Matrix::Zero(structure.local_dofs(), 6);
  for (Index j = 0; j < structure.rigid_motions.cols(); ++j)
    rigid.col(structure.rigid_motion_numbers[j] % 6) += structure.rigid_motions.col(j);
  const auto [squares, directions] = symmetric_eigen(inner_products(structure.comm, rigid, rigid));
  return product(rigid, directions * squares.cwiseSqrt().cwiseInverse().asDiagonal());
}

/// Beams and sections are banded as they are numbered.
using BlockFactor = Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>, Eigen::Upper, Eigen::NaturalOrdering<int>>;

std::shared_ptr<const BlockFactor> factor_block(const SparseMatrix& matrix, Index first, Index rows) {
  Eigen::SparseMatrix<double> upper(rows, rows);
  for (Index column = 0; column < rows; ++column) {
    upper.startVec(column);
    matrix.for_each_in_row(first + column, [&](int other, double value) {
      if (other <= first + column) upper.insertBack(other - first, column) = value;
    });
  }
  upper.finalize();
  auto factor = std::make_shared<const BlockFactor>(upper);
  if (factor->info() != Eigen::Success || !factor->vectorD().allFinite())
    throw SolveError("the stiffness matrix cannot be factored");
  return factor;
}

}  // namespace

/// One of the three solvers is in use: PETSc's if the user has options for it, or else that of the kind of structure.
struct ShiftedSolver::Objects {
  SharedSparse matrix;
  std::shared_ptr<const DofBlocks> blocks;
  std::unique_ptr<PositiveSolver> chosen;
  std::optional<DirectSolver> direct;                             ///< for solids
  std::vector<std::shared_ptr<const BlockFactor>> block_factors;  ///< twins share one
};

ShiftedSolver::ShiftedSolver(const Structure& structure) : objects_(std::make_unique<Objects>()) {
  show_progress("factoring");
  auto& [sum, blocks, chosen, direct, block_factors] = *objects_;
  blocks = std::make_shared<DofBlocks>(structure);
  sum = add_scaled(*structure.matrices[Structure::stiffness].sparse, structure.shift,
                   *structure.matrices[Structure::full_mass].sparse);
  const bool is_banded = !structure.traits.distributed;
  if (has_petsc_options({"-ksp_", "-pc_", "-mat_"})) {
    chosen = petsc().positive_solver({*sum, is_banded, is_banded ? Matrix() : six_rigid_motions(structure)});
  } else if (!is_banded) {
    direct.emplace(*sum);
  } else {
    for (size_t k = 0; k < blocks->count(); ++k) {
      const bool is_twin = structure.groups[structure.group_of_dof[blocks->starts[k]]].is_twin;
      block_factors.push_back(is_twin ? block_factors.back() : factor_block(*sum, blocks->starts[k], blocks->rows(k)));
    }
  }
}

ShiftedSolver::~ShiftedSolver() = default;

const SparseMatrix& ShiftedSolver::matrix() const { return *objects_->matrix; }

Matrix ShiftedSolver::solve(const Matrix& loads) const {
  if (loads.cols() == 0) return loads;
  if (objects_->direct) return objects_->direct->solve(loads);
  if (objects_->chosen) return objects_->chosen->solve(loads);
  BlockVectors vectors(blocks(), loads);
  vectors.transform([&](size_t block, const Matrix& own) { return solve_block(block, own); });
  return vectors.dense();
}

bool ShiftedSolver::has_single_precision() const {
  return objects_->direct && objects_->direct->has_single_precision();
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
