#include "linalg/mumps.h"

#include <dmumps_c.h>
#include <fmt/core.h>
#include <smumps_c.h>

#include <numeric>

#include "support/errors.h"
#include "support/mpi_comm.h"

namespace whorl {
namespace {

enum MumpsJob { job_end = -2, job_start = -1, job_analyse = 1, job_factor = 2, job_solve = 3 };

/// The numbers of ICNTL in MUMPS's manual.
enum MumpsControl {
  error_stream = 1,
  statistics_stream = 3,
  ordering = 7,
  spare_workspace = 14,
  node_blocks = 15,
  spread_matrix = 18,
  spread_loads = 20,
  spread_solution = 21,
  loads_at_once = 27
};

/// MPICH before 4.0 can hang on distributed right-hand sides, so with it they are gathered on the first rank.
#if defined(MPICH_NUMVERSION) && MPICH_NUMVERSION < 40000101
constexpr bool can_spread_loads = false;
#else
constexpr bool can_spread_loads = true;
#endif

void call_mumps(DMUMPS_STRUC_C& mumps) { dmumps_c(&mumps); }
void call_mumps(SMUMPS_STRUC_C& mumps) { smumps_c(&mumps); }

Matrix in_double_precision(Matrix values) { return values; }
Matrix in_double_precision(const Eigen::MatrixXf& values) { return values.cast<double>(); }

Matrix gather_rows(const Communicator& comm, const Matrix& own, Index rows) {
  Matrix all = Matrix::Zero(rows, own.cols());
  all.middleRows(comm.exclusive_scan(own.rows()), own.rows()) = own;
  comm.sum(std::span(all.data(), all.size()));
  return all;
}

/// This rank's rows of the upper triangle, in coordinate format with indices from 1, as MUMPS takes them.
template <class Real>
struct UpperTriangle {
  explicit UpperTriangle(const SparseMatrix& matrix) {
    const auto expected = static_cast<size_t>(0.55 * matrix.entry_count());
    rows.reserve(expected);
    columns.reserve(expected);
    values.reserve(expected);
    for (int own = 0, row = matrix.first_row(); own < matrix.rows(); ++own, ++row) {
      matrix.for_each_in_row(own, [&](int column, double value) {
        if (column < row) return;
        rows.push_back(row + 1);
        columns.push_back(column + 1);
        values.push_back(static_cast<Real>(value));
      });
    }
  }

  std::vector<MUMPS_INT> rows;
  std::vector<MUMPS_INT> columns;
  std::vector<Real> values;
};

}  // namespace

template <class Real>
struct MumpsFactor<Real>::Instance {
  using Values = Eigen::Matrix<Real, Eigen::Dynamic, Eigen::Dynamic>;

  explicit Instance(const SparseMatrix& matrix) : comm(matrix.comm()), source(&matrix) {
    mumps.sym = mumps.par = 1;  // positive definite, and the first rank works too
    // MUMPS picks its own message tags, which must not meet those of PETSc or Whorl.
    MPI_Comm_dup(mpi_comm(comm), &own_communicator);
    mumps.comm_fortran = MPI_Comm_c2f(own_communicator);
    run(job_start);
    control(error_stream) = control(statistics_stream) = 0;
    own_rows.resize(matrix.rows());
    std::iota(own_rows.begin(), own_rows.end(), matrix.first_row() + 1);
    mumps.n = matrix.total_rows();
  }
  ~Instance() {
    attempt(job_end);
    MPI_Comm_free(&own_communicator);
  }
  Instance(const Instance&) = delete;
  Instance& operator=(const Instance&) = delete;

  MUMPS_INT& control(MumpsControl number) { return mumps.icntl[number - 1]; }

  /// Runs a job and returns its status, which is the same on all ranks, and negative for an error.
  int attempt(MumpsJob job) {
    mumps.job = job;
    call_mumps(mumps);
    return mumps.infog[0];
  }

  /// Runs a job that reads the matrix, whose copy is not kept, to save memory.
  int attempt_with_matrix(MumpsJob job) {
    UpperTriangle<Real> entries(*source);
    mumps.nnz = mumps.nnz_loc = std::ssize(entries.values);
    mumps.irn = mumps.irn_loc = entries.rows.data();
    mumps.jcn = mumps.jcn_loc = entries.columns.data();
    mumps.a = mumps.a_loc = entries.values.data();
    return attempt(job);
  }

  /// Runs a job, and retries with a doubled workspace margin if MUMPS runs short. Before a solve is repeated, `restore`
  /// puts back what the failed solve may have overwritten.
  void run(MumpsJob job, const std::function<void()>& restore = {}) {
    constexpr std::array short_of_workspace{-8, -9, -11, -14, -17, -20};  // -11 and -14 arise in a solve
    constexpr std::array out_of_memory{-5, -7, -13};
    int status = job == job_analyse || job == job_factor ? attempt_with_matrix(job) : attempt(job);
    for (int retry = 0; retry < 3 && job >= job_factor && std::ranges::count(short_of_workspace, status) > 0; ++retry) {
      control(spare_workspace) *= 2;
      status = attempt_with_matrix(job_factor);  // the factorisation also allocates the solves' workspace
      if (status >= 0 && job == job_solve) {
        restore();
        status = attempt(job);
      }
    }
    if (status >= 0) return;
    throw SolveError(std::ranges::count(out_of_memory, status) > 0
                         ? "the sparse solver is out of memory; use a coarser mesh, or put the factor on disk"
                         : fmt::format("the sparse solver failed (MUMPS error {}, {})", status, mumps.infog[1]));
  }

  /// Sends each row of a solution to the rank that owns it. MUMPS leaves it on the rank that has its pivot.
  Matrix send_home(const Matrix& solution, const std::vector<MUMPS_INT>& rows) {
    if (comm.largest(rows != solved_rows ? 1 : 0) > 0) {
      solved_rows = rows;
      std::vector<int> targets(rows.begin(), rows.end());
      for (int& target : targets) --target;
      way_home.emplace(comm, source->rows(), std::move(targets));
    }
    return way_home->send_home(solution);
  }

  Communicator comm;
  const SparseMatrix* source;
  MPI_Comm own_communicator = MPI_COMM_NULL;
  std::conditional_t<std::is_same_v<Real, float>, SMUMPS_STRUC_C, DMUMPS_STRUC_C> mumps{};
  std::vector<MUMPS_INT> own_rows;
  std::vector<MUMPS_INT> solved_rows;
  std::optional<RowExchange> way_home;
};

template <class Real>
MumpsFactor<Real>::MumpsFactor(const SparseMatrix& matrix) : instance_(std::make_unique<Instance>(matrix)) {
  constexpr int small_model = 60000;  // unknowns; below this, nested dissection costs more than it saves
  constexpr int minimum_fill = 2;
  const auto size = instance_->mumps.n;
  if (size < small_model) instance_->control(ordering) = minimum_fill;
  if (size % 3 == 0) instance_->control(node_blocks) = -3;  // ordering nodes, not unknowns, is twice as quick
  instance_->control(loads_at_once) = 64;                   // each batch reads the whole factor, and the default is 32
  if (matrix.comm().size() > 1) {
    instance_->control(spread_matrix) = 3;
    instance_->control(spread_loads) = can_spread_loads ? 10 : 0;
    instance_->control(spread_solution) = 1;
  }
  instance_->run(job_analyse);
}

template <class Real>
MumpsFactor<Real>::~MumpsFactor() = default;

template <class Real>
double MumpsFactor<Real>::expected_bytes() const {
  constexpr int expected_megabytes = 14;  // of INFO, from 0
  return 1e6 * instance_->mumps.info[expected_megabytes];
}

template <class Real>
void MumpsFactor<Real>::factor() {
  instance_->run(job_factor);
}

template <class Real>
Matrix MumpsFactor<Real>::solve(const Matrix& loads) {
  using Values = typename Instance::Values;
  constexpr int pivots_on_this_rank = 22;  // of INFO, from 0
  auto& mumps = instance_->mumps;
  mumps.nrhs = loads.cols();
  mumps.lrhs = mumps.n;
  Values values = loads.cast<Real>();
  if (instance_->comm.size() == 1) {
    mumps.rhs = values.data();
    instance_->run(job_solve, [&] { values = loads.cast<Real>(); });
    return in_double_precision(std::move(values));
  }
  mumps.nloc_rhs = mumps.lrhs_loc = loads.rows();
  mumps.irhs_loc = instance_->own_rows.data();
  mumps.rhs_loc = values.data();
  Values gathered =
      can_spread_loads ? Values() : Values(gather_rows(instance_->comm, loads, mumps.n).template cast<Real>());
  mumps.rhs = gathered.data();
  std::vector<MUMPS_INT> rows;
  Values solution;
  const auto make_room = [&] {  // a new factorisation may distribute its pivots differently
    rows.resize(mumps.info[pivots_on_this_rank]);
    solution.resize(std::ssize(rows), loads.cols());
    mumps.lsol_loc = solution.rows();
    mumps.isol_loc = rows.data();
    mumps.sol_loc = solution.data();
  };
  make_room();
  instance_->run(job_solve, make_room);
  return instance_->send_home(in_double_precision(std::move(solution)), rows);
}

template class MumpsFactor<float>;
template class MumpsFactor<double>;

}  // namespace whorl
