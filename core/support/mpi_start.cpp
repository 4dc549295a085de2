#include "support/mpi_start.h"

#include <mpi.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <string_view>
#include <utility>

namespace whorl {
namespace {

bool started_mpi = false;

bool started_by_launcher() {
  const auto is_set = [](const char* name) { return std::getenv(name) != nullptr; };
  return std::ranges::any_of(std::array{"OMPI_COMM_WORLD_SIZE", "PMI_RANK", "PMIX_RANK", "SLURM_STEP_ID"}, is_set);
}

/// A lone process needs no network and no helper daemon; looking for them takes longer than a small solve.
void shorten_serial_start() {
  setenv("OMPI_MCA_pml", "ob1", 0);
  setenv("OMPI_MCA_btl", "self", 0);
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  setenv("OMPI_MCA_orte_create_session_dirs", "0", 0);  // all lone runs would share one, and remove it under each other
  setenv("OMPI_MCA_coll", "^sm,tuned,monitoring,adapt,sync,inter,han", 0);
  setenv("OMPI_MCA_osc", "^monitoring,rdma,ucx", 0);
  setenv("OMPI_MCA_op", "^avx", 0);
  setenv("OMPI_MCA_reachable", "^netlink", 0);
  setenv("HWLOC_COMPONENTS", "-opencl,-gl,-cuda,-nvml,-pci,-linuxio,-x86", 0);
  setenv("HWLOC_PLUGINS_PATH", "", 0);
}

/// Nor do ranks that all share one machine need a network, whose drivers take a quarter of a second to give up.
void shorten_local_start() {
  const char* all = std::getenv("OMPI_COMM_WORLD_SIZE");
  const char* here = std::getenv("OMPI_COMM_WORLD_LOCAL_SIZE");
  if (all == nullptr || here == nullptr || std::string_view(all) != here) return;
  setenv("OMPI_MCA_pml", "ob1", 0);
  setenv("OMPI_MCA_btl", "^tcp,ofi,openib,uct,usnic", 0);
}

}  // namespace

bool mpi_is_running() {
  int running = 0;
  MPI_Initialized(&running);
  return running != 0;
}

bool may_have_other_ranks() {
#ifdef OPEN_MPI
  return started_by_launcher();
#else
  return true;  // other libraries have launchers that set none of the known variables
#endif
}

void start_mpi() {
  if (mpi_is_running()) return;
  if (started_by_launcher())
    shorten_local_start();
  else
    shorten_serial_start();
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);  // the mesher has a thread of its own
  started_mpi = true;
}

void stop_mpi() {
  if (std::exchange(started_mpi, false)) MPI_Finalize();
}

}  // namespace whorl
