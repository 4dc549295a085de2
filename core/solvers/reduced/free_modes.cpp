// Solves K x = w^2 M x for each group of degrees of freedom, as A x = (w^2 + shift) M x, by shift and invert with the
// shared factor of A. Rigid motions and known modes are deflated, so that each call finds the next modes up.
#include "solvers/reduced/free_modes.h"

#include <fmt/core.h>

#include <algorithm>
#include <random>

#include "linalg/petsc_solvers.h"
#include "linalg/runtime.h"
#include "support/errors.h"
#include "support/progress.h"

namespace whorl {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();
constexpr int max_modes = 1000;

/// The same in every run, so that results are too.
Matrix start_vectors(const Vector& mask, Index count, unsigned seed) {
  std::mt19937 random(seed);
  Matrix start(mask.size(), count);
  for (Index i = 0; i < start.size(); ++i)
    start(i) = mask[i % mask.size()] * (static_cast<double>(random()) / std::mt19937::max() - 0.5);
  return start;
}

}  // namespace

FreeModes::FreeModes(const Structure& structure, const ShiftedSolver& solver)
    : structure_(&structure), solver_(&solver) {
  for (int group = 0; group < std::ssize(structure.groups); ++group) {
    const DiscreteBody& body = *structure.bodies[structure.groups[group].body];
    if (body.elements == 0 || body.mass.mass == 0) continue;  // static responses describe such a body fully
    GroupModes& own = groups_.emplace_back();
    own.in_blocks = structure.groups[group].eigensolver == Eigensolver::block_lanczos && !has_petsc_options({"-eps_"});
    own.is_banded = structure.groups[group].eigensolver == Eigensolver::banded && !has_petsc_options({"-eps_", "-st_"});
    own.mask.resize(structure.local_dofs());
    for (Index i = 0; i < own.mask.size(); ++i) own.mask[i] = structure.group_of_dof[i] == group ? 1 : 0;
    const bool is_apart = structure.groups[group].eigensolver == Eigensolver::apart && structure.comm.size() == 1;
    for (Index i = 0; i < own.mask.size() && is_apart; ++i) {
      if (own.mask[i] != 0) own.apart.push_back(i);
    }
    own.is_twin = is_apart && structure.groups[group].is_twin;
    own.size = std::lround(structure.comm.sum(own.mask.sum()));
    own.shapes.resize(structure.local_dofs(), 0);
    for (const auto& motion : structure.rigid_motions.colwise()) {
      if (structure.comm.sum(motion.cwiseAbs().dot(own.mask)) > 0) append_columns(own.shapes, motion);
    }
    own.rigid_count = own.shapes.cols();
  }
}

double FreeModes::frequency_above(int count) {
  if (std::ranges::count(structure_->groups, Eigensolver::apart, &DofGroup::eigensolver) > 0) {
    // The modes are spread over many groups, so they are counted together.
    const int wanted = count + count / 3 + 2;
    for (;;) {
      std::vector<double> all;
      for (const GroupModes& own : groups_) all.insert(all.end(), own.frequencies.begin(), own.frequencies.end());
      std::ranges::sort(all);
      const double bound = std::ssize(all) > wanted ? all[wanted] : infinity;
      const auto least_known = std::ranges::min_element(groups_, {}, &GroupModes::known_below);
      if (least_known == groups_.end() || least_known->known_below >= bound) return 0.999 * bound;
      find_more(*least_known, 4);
    }
  }
  const int each = structure_->has_mixed_groups() ? count + count / 3 + 2 : (count + 1) / 2;  // two planes share them
  double lowest = infinity;
  for (GroupModes& own : groups_) {
    const auto found = static_cast<int>(own.frequencies.size());
    if (found <= each && own.known_below < infinity) find_more(own, each + 1 - found);
    std::vector<double> rising = own.frequencies;
    std::ranges::sort(rising);
    if (std::ssize(rising) > each) lowest = std::min(lowest, 0.999 * rising[each]);
  }
  return lowest;
}

Matrix FreeModes::between(double from, double to) {
  Matrix modes(structure_->local_dofs(), 0);
  for (GroupModes& own : groups_) {
    while (own.known_below < to)
      find_more(own, own.in_blocks ? 1 : std::max(4, static_cast<int>(own.frequencies.size()) / 2));
    for (Index i = 0; i < std::ssize(own.frequencies); ++i) {
      // Block Lanczos frequencies fall a little as they converge, and so could slip under `from` unseen.
      if (own.frequencies[i] >= (own.in_blocks ? 0.998 : 1) * from && own.frequencies[i] < to)
        append_columns(modes, own.shapes.col(own.rigid_count + i));
    }
  }
  return modes;
}

void FreeModes::find_more(GroupModes& own, int count) {
  if (own.shapes.cols() + count > max_modes) {
    throw SolveError(
        fmt::format("more than {} modes of the structure lie in the range asked for; ask for fewer modes, or lower "
                    "speeds or frequencies",
                    max_modes));
  }
  const int subspace = count + count / 2 + 10;
  if (own.size <= (own.in_blocks ? 10 : 1) * (own.shapes.cols() + 2 * subspace)) return find_all(own);
  if (!own.apart.empty()) return find_apart(own, count);
  if (own.is_banded && find_first(own, count)) return;
  // The tolerance is that of the last mode. The lower ones are far better by then, and a basis checks its own
  // residuals.
  const std::optional<LowestModes> modes =
      own.in_blocks ? run_lanczos(own, count, 8, 2e-3) : find_lowest(own, count, subspace);
  if (!modes) throw SolveError("the modes of the bare structure did not converge");
  if (own.in_blocks) {  // they come anew, and better
    own.frequencies.clear();
    own.shapes.conservativeResize(Eigen::NoChange, own.rigid_count);
  }
  own.frequencies.insert(own.frequencies.end(), modes->frequencies.begin(), modes->frequencies.end());
  append_columns(own.shapes, modes->shapes);
  own.known_below = modes->frequencies.back();
}

/// The known modes anew, and at least `count` more.
std::optional<LowestModes> FreeModes::run_lanczos(GroupModes& own, int count, Index block, double tolerance) const {
  if (!own.lanczos)
    own.lanczos.emplace(*structure_, *solver_, own.shapes, start_vectors(own.mask, block, structure_->comm.rank()),
                        tolerance);
  return own.lanczos->lowest(static_cast<int>(own.frequencies.size()) + count);
}

/// A beam's first few modes take a fraction of the time that SLEPc takes to load. For more, or if these do not
/// converge, this returns false and SLEPc goes on from the known ones: its restarts keep many modes both quick and
/// accurate.
bool FreeModes::find_first(GroupModes& own, int count) {
  constexpr Index most_modes = 24;
  const Index known = std::ssize(own.frequencies);
  const std::optional<LowestModes> modes =
      known + count <= most_modes ? run_lanczos(own, count, 2, 1e-7) : std::nullopt;
  own.is_banded = modes.has_value();
  if (!modes) return false;
  own.frequencies.insert(own.frequencies.end(), modes->frequencies.begin() + known, modes->frequencies.end());
  append_columns(own.shapes, modes->shapes.rightCols(modes->shapes.cols() - known));
  own.known_below = own.frequencies.back();
  return true;
}

/// The lowest modes that are not yet among the group's.
LowestModes FreeModes::find_lowest(const GroupModes& own, int count, int subspace) const {
  const Communicator& comm = structure_->comm;
  const Matrix momenta = multiply(*structure_->matrices[Structure::full_mass].sparse, own.shapes);
  const Matrix masses = inner_products(comm, own.shapes, momenta);
  // Their products with a vector give its content of each known shape.
  const Matrix duals = product(momenta, *solve_linear(masses, Matrix(Matrix::Identity(masses.rows(), masses.cols()))));
  const auto without_known = [&](Matrix vector) {
    subtract_product(vector, own.shapes, inner_products(comm, duals, vector));
    return vector;
  };
  int steps = 0;
  const auto inverse = [&](const Vector& load) {
    show_progress(fmt::format("modes of the bare structure, step {}", ++steps));
    return Vector(without_known(solver_->solve(load.cwiseProduct(own.mask))));
  };
  const Matrix start = without_known(start_vectors(own.mask, 1, own.shapes.cols() + 1000 * comm.rank()));
  const auto [values, shapes] = petsc().lowest_pairs(
      {solver_->matrix(), *structure_->matrices[Structure::full_mass].sparse, inverse, start}, count, subspace);
  std::vector<double> frequencies;
  for (const double value : values) frequencies.push_back(std::sqrt(std::max(value - structure_->shift, 0.0)));
  return {frequencies, shapes};
}

/// SLEPc on the group's own rows and columns, for all its modes up to `count` more. Its twin gets the same shapes.
void FreeModes::find_apart(GroupModes& own, int count) {
  const Index total = own.shapes.cols() + count;
  const DofBlocks& blocks = *solver_->blocks();
  const size_t block = blocks.holding(own.apart.front());
  std::vector<Index> in_block = own.apart;
  for (Index& row : in_block) row -= blocks.starts[block];
  int steps = 0;
  const auto inverse = [&](const Vector& load) {
    show_progress(fmt::format("modes of the bare structure, step {}", ++steps));
    Matrix loads = Matrix::Zero(blocks.rows(block), 1);
    loads(in_block, 0) = load;
    return Vector(solver_->solve_block(block, loads)(in_block, 0));
  };
  const auto [values, shapes] = petsc().lowest_pairs(
      {solver_->matrix(), *structure_->matrices[Structure::full_mass].sparse, inverse, {}, own.apart}, total,
      2 * total + 6);
  // The rigid motions come first, and a pair with one eigenvalue may show only one of its shapes.
  std::vector<Index> flexible;
  std::vector<double> frequencies;
  for (Index i = 0; i < total; ++i) {
    if (i < own.rigid_count && values[i] < 1.01 * structure_->shift) continue;
    flexible.push_back(i);
    frequencies.push_back(std::sqrt(std::max(values[i] - structure_->shift, 0.0)));
  }
  GroupModes* first = own.is_twin ? &own - 1 : &own;
  for (GroupModes* each = first; each == first || (each != groups_.data() + groups_.size() && each->is_twin); ++each) {
    each->shapes.conservativeResize(Eigen::NoChange, each->rigid_count + std::ssize(flexible));
    each->shapes.rightCols(flexible.size()).setZero();
    each->shapes(each->apart, Eigen::seqN(each->rigid_count, flexible.size())) = shapes(Eigen::indexing::all, flexible);
    each->frequencies = frequencies;
    each->known_below = frequencies.back();
  }
}

/// A group with few degrees of freedom leaves no room for a Krylov space, and goes to LAPACK whole.
void FreeModes::find_all(GroupModes& own) {
  const Communicator& comm = structure_->comm;
  Matrix dofs = Matrix::Zero(structure_->local_dofs(), own.size);
  Index column = comm.exclusive_scan(std::lround(own.mask.sum()));
  for (Index i = 0; i < own.mask.size(); ++i) {
    if (own.mask[i] != 0) dofs(i, column++) = 1;
  }
  const auto project = [&](const SparseMatrix& matrix) { return inner_products(comm, dofs, multiply(matrix, dofs)); };
  const auto [inverse_squares, vectors] =
      symmetric_eigen(project(*structure_->matrices[Structure::full_mass].sparse), project(solver_->matrix()));
  for (Index i = own.size - 1 - own.shapes.cols(); i >= 0; --i) {
    own.frequencies.push_back(std::sqrt(std::max(1 / std::max(inverse_squares[i], 1e-300) - structure_->shift, 0.0)));
    append_columns(own.shapes, product(dofs, vectors.col(i)));
  }
  own.known_below = infinity;
}

}  // namespace whorl
