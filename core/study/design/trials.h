#pragma once

#include "study/design/parameters.h"
#include "study/engine.h"
#include "study/review/requirements.h"
#include "support/interrupt.h"

/// What `optimise`, `fit` and `tolerance` share: solving the case for one design after another.
namespace whorl {

AnalysisTypes analysis_types_of(const CaseContext& context);
/// A result that a study may use, which the user named at `key`.
Requirement read_study_result(const std::string& result, const Location& where, const std::string& key,
                              const CaseContext& context);
/// The case's requirements, but for those on design studies.
std::vector<Requirement> requirements_for_study(const CaseContext& context);

/// What was found for one design.
struct Trial {
  Design design{};
  std::string failure{};  ///< why it lacks a result: its case is invalid, or an analysis failed or found no equilibrium
  std::string fault{};    ///< why it would not do although it has all results: its parts clash, or there is a danger
  bool was_run = false;   ///< if not, the run was interrupted before it ended
  std::vector<ResultReading> readings{};  ///< one for each wanted result
  std::vector<double> series{};
  Warnings warnings{};  ///< but for those of the model as written

  [[nodiscard]] const std::string& objection() const { return failure.empty() ? fault : failure; }
  [[nodiscard]] bool has_objection() const { return !objection().empty(); }
  auto members() { return std::tie(design, failure, fault, was_run, readings, series, warnings); }
};

struct TrialPlan {
  std::string name;  ///< of the study
  Case written;
  Engine* engine = nullptr;
  std::vector<Requirement> wanted{};
  std::vector<std::string> analyses{};  ///< that each trial runs
  Case base{};                          ///< the case that each trial changes
  DesignSpace space{};
  /// Takes further numbers from an analysis that has succeeded, or returns false if it lacks them.
  std::function<bool(const AnalysisResults&, std::vector<double>&)> add_series{};
};

struct PlanOptions {
  bool tolerances = false;
  bool meshes_for_all = false;  ///< the mesh suits all of the case's analyses, as it does when the case itself is run
  std::vector<std::string> more_analyses{};
};

/// Reads the study's parameters, and keeps of the case what the wanted results need. Throws InputError.
TrialPlan plan_trials(const Fields& fields, const CaseContext& context, std::vector<Requirement> wanted,
                      const PlanOptions& options);

/// Every call is collective over the engine's communicator, which within `share_out` is one rank's own.
/// While it lives, Ctrl-C only sets `cancelled`.
class Trials {
 public:
  /// `nominal` is the system of the case as written.
  Trials(const TrialPlan& plan, const System& nominal);

  /// An empty design stands for the case as written. `step` is shown as progress.
  Trial run(const Design& design, const std::string& step);
  std::vector<Trial> run_each(const std::vector<Design>& designs, const std::string& noun);
  template <class Work>
  auto share_out(size_t count, Work work) {
    return plan_.engine->share_out(count, is_distributed_, work);
  }
  [[nodiscard]] bool cancelled() const { return plan_.engine->cancelled(); }

 private:
  void solve(Trial& trial);

  const TrialPlan& plan_;
  InterruptGuard interrupt_guard_;
  bool is_distributed_;
  Warnings nominal_warnings_;
  Warnings nominal_clashes_;
  std::shared_ptr<System> reusable_;
};

/// Throws SolveError if one of the first `count` wanted results is a list.
void require_single_numbers(const TrialPlan& plan, const Trial& trial, size_t count);

/// The case as written with this design, under a first line that says where it comes from.
TextFile case_file_of(const TrialPlan& plan, const Case& changed, const std::string& name, const std::string& origin);
/// A row for each design, with its status and the wanted results.
Table table_of_trials(const std::string& name, const TrialPlan& plan, const std::vector<Trial>& trials);
/// A result in words, such as "tip stiffness".
std::string words_for_result(const Requirement& result);

}  // namespace whorl
