// Gmsh cannot be stopped and does not report progress, so it runs on a thread of its own while this one watches the
// clock.
#include "mesh/mesher_call.h"

#include <fmt/core.h>
#include <unistd.h>

#include <atomic>
#include <cstdio>
#include <future>
#include <thread>

#include "support/modules.h"
#include "support/progress.h"

namespace whorl {
namespace {

constexpr double least_time_limit = 120;   // s
constexpr double time_per_unknown = 1e-3;  // s; about twenty times what a plain part needs

MakeMesh load_mesher() {
  return reinterpret_cast<MakeMesh>(load_module("gmsh_mesher", mesher_entry, "solids need Gmsh"));
}

/// Gmsh has one state for the whole process, which an abandoned call still uses.
bool& is_abandoned() {
  static bool abandoned = false;
  return abandoned;
}

/// The process then ends without the libraries' destructors, which would pull that state from under the thread.
void abandon_mesher() {
  is_abandoned() = true;
  on_exit(
      [](int status, void* /*unused*/) {
        std::fflush(nullptr);
        _exit(status);
      },
      nullptr);
}

struct MesherWatch {
  std::atomic<const char*> stage = "reading the mesh";
  std::atomic<double> time_limit = least_time_limit;
};

}  // namespace

SolidMesh call_mesher(MeshRequest request, std::optional<double> time_limit) {
  if (is_abandoned()) throw std::runtime_error("the mesher is still busy with a part that ran out of time");
  const auto watch = std::make_shared<MesherWatch>();
  if (request.source == MeshRequest::Source::mesh_file) watch->time_limit = HUGE_VAL;
  request.report_stage = [watch](const char* stage) { watch->stage = stage; };
  request.choose_sizes = [watch, choose = request.choose_sizes](double volume, double extent) {
    const MeshSizes sizes = choose(volume, extent);
    watch->time_limit = least_time_limit + time_per_unknown * unknowns_for(volume, sizes.overall);
    return sizes;
  };
  std::packaged_task<SolidMesh()> task([request, make_mesh = load_mesher()] {
    SolidMesh mesh;
    make_mesh(request, mesh);
    return mesh;
  });
  std::future<SolidMesh> result = task.get_future();
  std::thread worker(std::move(task));
  const auto start = std::chrono::steady_clock::now();
  while (result.wait_for(std::chrono::milliseconds(100)) != std::future_status::ready) {
    const double elapsed = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    const double limit = time_limit.value_or(watch->time_limit);
    show_progress(fmt::format("{}, {:.0f} s", watch->stage.load(), elapsed));
    if (elapsed < limit) continue;
    worker.detach();
    abandon_mesher();
    throw std::runtime_error(
        fmt::format("meshing passed its limit of {:.3g} s while {}. Suppress threads, small holes and fillets in the "
                    "CAD model, give a "
                    "larger mesh_size, or use model = \"axisymmetric\"; or allow more time with mesh_time_limit",
                    limit, watch->stage.load()));
  }
  worker.join();
  return result.get();
}

}  // namespace whorl
