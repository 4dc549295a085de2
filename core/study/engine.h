#pragma once

#include <functional>
#include <string>
#include <tuple>
#include <vector>

#include "linalg/runtime.h"
#include "plugin/evaluator.h"
#include "results/results.h"
#include "study/case.h"
#include "support/communicator.h"

namespace whorl {

struct EngineSettings {
  std::filesystem::path prefix{};  ///< where Whorl is installed; beside the running program when empty
  std::vector<std::string> plugin_paths{};
  Communicator comm = Communicator::world();
  std::vector<std::string> petsc_options{};
};

struct RunOptions {
  std::vector<std::string> only{};  ///< the analyses to run; all when empty
  /// Called once the case is known to be valid, with the description of its model, and then after each analysis.
  std::function<void(const CaseResults&)> on_model{};
  std::function<void(const AnalysisResults&)> on_result{};
  /// Polled after each analysis. If it is true on any rank, the rest are left out.
  std::function<bool()> cancelled{};
  bool for_report = false;  ///< whether to add the drawing and the list of inputs
};

/// One analysis of one of many cases.
struct CaseOutcome {
  std::string failure{};  ///< empty if it succeeded
  Value results{};        ///< the analysis's part of summary.json
  Warnings warnings{};

  auto members() { return std::tie(failure, results, warnings); }
};

/// The library's entry: it solves cases, prints nothing and writes no results. It starts MPI and PETSc unless they
/// already run. Every call is collective over its communicator, and returns the same on every rank.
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

  [[nodiscard]] const Communicator& comm() const { return comm_; }
  PluginLoader& loader() { return loader_; }
  EvaluationCache& cache() { return cache_; }

 private:
  Runtime runtime_;
  Communicator comm_;
  PluginLoader loader_;
  EvaluationCache cache_;
};

}  // namespace whorl
