#pragma once

#include <mpi.h>

#include "support/parallel.h"

namespace whorl {

inline MPI_Comm communicator(const Team& team) { return team.is_everyone() ? MPI_COMM_WORLD : MPI_COMM_SELF; }

}  // namespace whorl
