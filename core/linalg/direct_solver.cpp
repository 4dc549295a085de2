#include "linalg/direct_solver.h"

#include <malloc.h>

#include "support/memory.h"
#include "support/mpi_comm.h"

namespace whorl {
namespace {

/// The largest share of any machine's memory that its ranks ask for together.
double share_of_memory(const Communicator& comm, double bytes) {
  MPI_Comm machine = MPI_COMM_NULL;
  MPI_Comm_split_type(mpi_comm(comm), MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  MPI_Allreduce(MPI_IN_PLACE, &bytes, 1, MPI_DOUBLE, MPI_SUM, machine);
  MPI_Comm_free(&machine);
  return comm.largest(bytes / machine_memory());
}

}  // namespace

DirectSolver::DirectSolver(const SparseMatrix& matrix, double memory_share)
    : matrix_(&matrix), exact_(std::in_place, matrix) {
  if (share_of_memory(matrix.comm(), exact_->expected_bytes()) <= memory_share) {
    exact_->factor();
    return;
  }
  exact_.reset();
  malloc_trim(0);  // memory is short, so what has been freed goes back to the system
  rough_.emplace(matrix).factor();
}

/// Single precision may be too little for a very slender body. The factor is then made again, in double precision.
Matrix DirectSolver::solve(const Matrix& loads) {
  constexpr Index batch = 16;  // the iteration holds four copies of its columns
  if (exact_) return exact_->solve(loads);
  Matrix responses(loads.rows(), loads.cols());
  for (Index first = 0; first < loads.cols(); first += batch) {
    const Index count = std::min(batch, loads.cols() - first);
    malloc_trim(0);
    if (iterate(loads.middleCols(first, count), responses.middleCols(first, count))) continue;
    rough_.reset();
    exact_.emplace(*matrix_).factor();
    return exact_->solve(loads);
  }
  return responses;
}

/// Conjugate gradients for each column, with the rough factor as the preconditioner. A step's energy norm is about the
/// error before it, and a step mostly gains a factor of thirty. So the last step leaves an error far below its own
/// size.
bool DirectSolver::iterate(Matrix residuals, Eigen::Ref<Matrix> responses) {
  const Communicator& comm = matrix_->comm();
  constexpr int max_steps = 30;
  constexpr double last_step = 1e-6;  // of the response, in the energy norm
  const auto quotients = [](const Vector& a, const Vector& b) -> Vector {
    return (b.array() != 0).select(a.cwiseQuotient(b), 0);
  };
  // Loads of unit length stay within the range of single precision.
  const Vector lengths = paired_products(comm, residuals, residuals).cwiseSqrt();
  residuals *= quotients(Vector::Ones(lengths.size()), lengths).asDiagonal();
  responses.setZero();
  Matrix directions = responses;
  Vector products = Vector::Zero(lengths.size());
  Vector energies = products;
  for (int step = 0; step < max_steps; ++step) {
    {
      const Matrix corrections = rough_->solve(residuals);
      const Vector before = std::exchange(products, paired_products(comm, residuals, corrections));
      directions = corrections + directions * quotients(products, before).asDiagonal();
    }
    const Matrix forces = multiply(*matrix_, directions);
    const Vector sizes = quotients(products, paired_products(comm, directions, forces));
    responses += directions * sizes.cwiseProduct(lengths).asDiagonal();
    residuals -= forces * sizes.asDiagonal();
    const Vector gained = sizes.cwiseProduct(products);
    energies += gained;
    if (!(products.array() >= 0).all()) break;  // round-off has made the factor indefinite
    if ((gained.array() <= last_step * last_step * energies.array()).all()) return true;
  }
  return false;
}

}  // namespace whorl
