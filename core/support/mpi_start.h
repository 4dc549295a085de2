#pragma once

/// Starting and stopping MPI. A lone process starts it only when a solver library needs it.
namespace whorl {

[[nodiscard]] bool mpi_is_running();
/// False only if it is certain that no launcher, such as mpirun, started this process.
[[nodiscard]] bool may_have_other_ranks();
/// Does nothing if MPI is running.
void start_mpi();
/// Does nothing unless `start_mpi` started it. MPI cannot be started again.
void stop_mpi();

}  // namespace whorl
