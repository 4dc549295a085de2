#pragma once

#include <mpi.h>

#include "support/communicator.h"
#include "support/mpi_start.h"

namespace whorl {

/// Starts MPI, if a lone process has not needed it so far.
inline MPI_Comm mpi_comm(const Communicator& comm) {
  start_mpi();
  if (comm.handle() == Communicator::world_handle) return MPI_COMM_WORLD;
  return comm.handle() == Communicator::self_handle ? MPI_COMM_SELF : MPI_Comm_f2c(comm.handle());
}

}  // namespace whorl
