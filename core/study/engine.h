#pragma once

#include <functional>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "linalg/runtime.h"
#include "plugin/evaluator.h"
#include "results/results.h"
#include "study/case.h"
#include "support/communicator.h"

namespace whorl {

struct EngineSettings {
  /// Where Whorl is installed, for a host program that lies elsewhere. It is beside the running program when empty.
  std::filesystem::path prefix{};
  std::vector<std::string> plugin_paths{};
  Communicator comm = Communicator::world();
  std::vector<std::string> petsc_options{};
};

struct RunOptions {
  std::vector<std::string> only{};  ///< the analyses to run; all when empty
  /// Called once the case is known to be valid, with the description of its model, and then after each analysis.
  std::function<void(const CaseResults&)> on_model{};
  std::function<void(const AnalysisResults&)> on_result{};
  /// Polled after each analysis, and between the designs of a study. If it is true on any rank, the rest are left out.
  std::function<bool()> cancelled{};
  bool for_report = false;  ///< whether to add the drawing and the list of inputs
};

/// One analysis of one of many cases.
struct CaseOutcome {
  std::string failure{};  ///< empty if it succeeded
  Value results{};        ///< the analysis's part of summary.json
  Warnings warnings{};
  std::vector<std::string> sought_keys{};  ///< these two are its `Results::sought_up_to`
  std::vector<double> sought_values{};

  auto members() { return std::tie(failure, results, warnings, sought_keys, sought_values); }
};

/// The library's entry: it solves cases, prints nothing and writes no results. It starts MPI and PETSc as it needs
/// them, unless they already run. Every call is collective over its communicator, and returns the same summaries,
/// failures and warnings on every rank. Tables, plots and figures may be whole only on the first.
///
///     Engine engine;
///     const Case spindle = Case::read("spindle.toml").with("bearing.front.kxx", "300 N/um");
///     const CaseResults results = engine.run(spindle, {.only = {"modal"}});
class Engine {
 public:
  explicit Engine(const EngineSettings& settings = {});

  /// Throws InputError. An analysis that fails gives its cause in place of results, and the others go on.
  CaseResults run(const Case& given, const RunOptions& options = {});

  /// Runs one analysis of each of `count` cases. The ranks share the cases, unless a model is distributed. A case that
  /// is invalid or fails spoils only its own outcome. `case_at` must give the same on every rank.
  std::vector<CaseOutcome> run_each(size_t count, const std::function<Case(size_t)>& case_at,
                                    const std::string& analysis);

  /// `work(0)` to `work(count - 1)`, with all results on every rank. The ranks share them out, and each then has this
  /// engine to itself, unless the work is on a `distributed` model, which needs them all.
  template <class Work>
  auto share_out(size_t count, bool distributed, Work work) {
    if (distributed) return Communicator::self().parallel_map(count, work);
    const CommunicatorSwap swap(comm_, Communicator::self());
    return swap.saved().parallel_map(count, work);
  }
  /// Whether the present run has been asked to stop.
  [[nodiscard]] bool cancelled() const { return comm_.largest(cancelled_ && cancelled_() ? 1 : 0) > 0; }

  [[nodiscard]] const Communicator& comm() const { return comm_; }
  PluginLoader& loader() { return loader_; }
  EvaluationCache& cache() { return cache_; }

 private:
  /// Gives the engine another communicator for as long as it lives, so that a study within a study stays on its rank.
  class CommunicatorSwap {
   public:
    CommunicatorSwap(Communicator& place, const Communicator& other)
        : place_(place), saved_(std::exchange(place, other)) {}
    ~CommunicatorSwap() { place_ = saved_; }
    CommunicatorSwap(const CommunicatorSwap&) = delete;
    CommunicatorSwap& operator=(const CommunicatorSwap&) = delete;
    [[nodiscard]] const Communicator& saved() const { return saved_; }

   private:
    Communicator& place_;
    Communicator saved_;
  };

  std::function<bool()> cancelled_;
  Runtime runtime_;
  Communicator comm_;
  PluginLoader loader_;
  EvaluationCache cache_;
};

}  // namespace whorl
