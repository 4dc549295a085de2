#include "study/engine.h"

#include <fmt/core.h>

#include <utility>

#include "input/case/case_reader.h"
#include "model/body_traits.h"
#include "plugin/crash_guard.h"
#include "study/review/review.h"
#include "study/study.h"
#include "support/installation.h"
#include "support/progress.h"
#include "support/text.h"

namespace whorl {
namespace {

PluginLoader loader_for(const EngineSettings& settings) {
  if (!settings.prefix.empty()) set_installation_folder(settings.prefix);
  return PluginLoader(settings.plugin_paths);
}

std::vector<std::string> chosen_analyses(const Study& study, const Case& given, const std::vector<std::string>& only) {
  std::vector<std::string> names = study.analysis_names();
  if (names.empty())
    throw InputError({given.file},
                     "the case has no [[analysis]] to run; add one, or give top_speed for the standard review");
  for (const std::string& name : only) {
    if (std::ranges::count(names, name) == 0)
      throw InputError({"--only " + name}, "no analysis has that name; " + suggest(name, names));
  }
  std::erase_if(names, [&](const std::string& name) { return !only.empty() && std::ranges::count(only, name) == 0; });
  return names;
}

}  // namespace

Engine::Engine(const EngineSettings& settings)
    : runtime_(settings.petsc_options), comm_(settings.comm), loader_(loader_for(settings)) {}

CaseResults Engine::run(const Case& given, const RunOptions& options) {
  set_progress_title("model");
  cancelled_ = options.cancelled;
  Study study(given, *this);
  const std::vector<std::string> names = chosen_analyses(study, given, options.only);
  CaseResults results = study.describe();
  if (options.on_model) options.on_model(results);
  if (options.for_report) {
    results.extras = study.report_extras(loader_);
    take_plugin_crash();  // the first analysis that meets it names it
  }
  for (const std::string& name : names) {
    set_progress_title(name);
    if (!results.analyses.empty() && results.analyses.back().crashed) {
      results.analyses.push_back(
          {{.failure = "it was not run, since a plugin had crashed"}, name, study.type_of_analysis(name), true});
      continue;
    }
    results.analyses.push_back(study.run(name));
    std::ranges::copy(results.analyses.back().inputs, std::back_inserter(results.extras.inputs));
    if (results.analyses.back().crashed && name != names.back())
      results.analyses.back().failure += "; the later analyses are not run";
    if (options.on_result) options.on_result(results.analyses.back());
    results.cancelled = cancelled();
    if (results.cancelled) break;
  }
  cancelled_ = nullptr;
  review_results(study.requirements(), results);
  return results;
}

std::vector<CaseOutcome> Engine::run_each(size_t count, const std::function<Case(size_t)>& case_at,
                                          const std::string& analysis) {
  std::shared_ptr<System> reusable;
  std::string crash;
  const auto solve = [&](size_t index) -> CaseOutcome {
    if (cancelled()) return {"the run was interrupted"};
    if (!crash.empty()) return {crash};
    const HeldProgressTitle title(fmt::format("{}, {} of {}", analysis, index + 1, count));
    show_progress("starting");
    try {
      Study study(case_at(index).with_only(analysis), *this, reusable);
      AnalysisResults results = study.run(study.analysis_names().front());
      results.warnings.merge(study.describe().warnings);
      if (results.crashed) record_plugin_crash(crash = results.failure);  // for the analysis that asked for the cases
      CaseOutcome outcome{results.failure, results.failure.empty() ? std::move(results.summary) : Value(),
                          results.warnings};
      for (const auto& [key, value] : results.sought_up_to) {
        outcome.sought_keys.push_back(key);
        outcome.sought_values.push_back(value);
      }
      return outcome;
    } catch (const InputError& error) {
      return {error.what()};
    } catch (const SolveError& error) {
      return {error.what()};
    }
  };
  const auto is_distributed = [&](size_t index) {
    try {
      const Case given = case_at(index);
      return traits_of(read_case(given.root, given.file)).distributed ? 1 : 0;
    } catch (const InputError&) {
      return 0;  // `solve` reports it
    }
  };
  return share_out(count, comm_.size() > 1 && std::ranges::count(comm_.parallel_map(count, is_distributed), 1) > 0,
                   solve);
}

}  // namespace whorl
