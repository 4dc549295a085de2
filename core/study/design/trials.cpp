#include "study/design/trials.h"

#include <fmt/core.h>

#include "analyses/common/model_description.h"
#include "analyses/common/seat_checks.h"
#include "input/case/case_writer.h"
#include "input/case/overrides.h"
#include "model/body_traits.h"
#include "model/geometry.h"
#include "plugin/crash_guard.h"
#include "results/display.h"
#include "study/registry.h"
#include "study/study.h"
#include "support/progress.h"
#include "support/text.h"

namespace whorl {
namespace {

/// Bearings that do not fit their seats, overlap each other, or lie under a layer such as a motor.
Warnings clashes_of(const System& system) {
  Warnings clashes;
  if (!system.has_structure()) return clashes;
  check_bearing_seats(system, clashes);
  for (const BearingPart& bearing : system.model().bearings) {
    const double z = bearing.place.z;
    const Body& body = system.model().bodies[bearing.place.body];
    for (const Section& layer : body.layers) {
      if (!bearing.is_joint && z > layer.start && z < layer.end() &&
          layer.outer_radius(z) > outer_radius_at(body, z) - position_tolerance)
        clashes.add(fmt::format(R"(bearing "{}" lies within the layer "{}")", bearing.name, layer.name));
    }
  }
  return clashes;
}

/// The first danger. A Campbell diagram reaches beyond the working speeds on purpose, so there only an instability
/// below the top speed counts, or no equilibrium at the speed nearest to it.
std::string danger_in(const AnalysisResults& analysis, double top_speed_rpm) {
  const std::vector<Warnings::Entry>& entries = analysis.warnings.entries();
  if (analysis.type != "campbell") {
    const auto danger = std::ranges::find(entries, Severity::danger, &Warnings::Entry::severity);
    return danger != entries.end() ? danger->text : "";
  }
  const Value& onset = analysis.summary.at("instability_onset_rpm");
  if (onset.kind() != Value::Kind::null && std::abs(onset.number()) < top_speed_rpm)
    return "the rotor is unstable from " + shown(onset.number(), "speed_rpm");
  const Value working = std::ranges::min(analysis.summary.at("points").items(), {}, [&](const Value& point) {
    const double speed = std::abs(point.at("speed_rpm").number());
    return top_speed_rpm > 0 ? std::abs(speed - top_speed_rpm) : -speed;
  });
  return working.at("status").text() == "ok"
             ? ""
             : fmt::format("{} at {}", replace_all(working.at("status").text(), "_", " "),
                           shown(working.at("speed_rpm").number(), "speed_rpm"));
}

std::string why_missing(const AnalysisResults& analysis, const std::string& what) {
  const std::vector<Warnings::Entry>& entries = analysis.warnings.entries();
  const auto worst = std::ranges::min_element(entries, {}, &Warnings::Entry::severity);
  const bool explains =
      worst != entries.end() && (worst->severity == Severity::danger || worst->topic.starts_with("equilibrium"));
  return explains ? worst->text : fmt::format(R"("{}" gave no {})", analysis.name, what);
}

void append_once(std::vector<std::string>& names, const std::string& name) {
  if (std::ranges::count(names, name) == 0) names.push_back(name);
}

}  // namespace

AnalysisTypes analysis_types_of(const CaseContext& context) {
  AnalysisTypes types;
  for (const NamedTable& source : tables_of(context.root, "analysis"))
    types[source.name] = source.table->find("type") != nullptr ? lower_case(source.table->find("type")->text) : "";
  return types;
}

Requirement read_study_result(const std::string& result, const Location& where, const std::string& key,
                              const CaseContext& context) {
  const AnalysisTypes types = analysis_types_of(context);
  Requirement wanted = read_result_path(result, where, key, context.model, types);
  if (is_design_study(types.at(wanted.analysis)))
    throw InputError(where, key + ": a study of many designs cannot use the results of another");
  return wanted;
}

std::vector<Requirement> requirements_for_study(const CaseContext& context) {
  InputErrors reported_elsewhere;
  const AnalysisTypes types = analysis_types_of(context);
  std::vector<Requirement> requirements = read_requirements(context.root, context.model, types, reported_elsewhere);
  std::erase_if(requirements, [&](const Requirement& own) { return is_design_study(types.at(own.analysis)); });
  return requirements;
}

TrialPlan plan_trials(const Fields& fields, const CaseContext& context, std::vector<Requirement> wanted,
                      const PlanOptions& options) {
  TrialPlan plan{fields.text(fields.has("name") ? "name" : "type"), context.written, &context.engine, std::move(wanted),
                 options.more_analyses};
  for (const Requirement& result : plan.wanted) append_once(plan.analyses, result.analysis);
  const AnalysisTypes types = analysis_types_of(context);
  std::vector<std::string> kept = plan.analyses;
  for (const NamedTable& source : tables_of(context.root, "analysis")) {
    const std::string& type = types.at(source.name);
    const Node* repeated = source.table->find("analysis");
    if (type == "sweep" && repeated != nullptr && std::ranges::count(plan.analyses, source.name) > 0 &&
        types.contains(repeated->text) && !is_design_study(types.at(repeated->text)))
      append_once(kept, repeated->text);
    if (options.meshes_for_all && type != "sweep" && !is_design_study(type)) append_once(kept, source.name);
  }
  plan.base = context.written.with_only(kept);
  for (const std::string& name : kept) {  // the range of the uncertain constants would treble the work
    const auto asks_range = [&](const Requirement& result) {
      return result.analysis == name && result.path.starts_with("range.");
    };
    if (types.at(name) == "thermal" && std::ranges::none_of(plan.wanted, asks_range))
      set_key(plan.base.root, "analysis." + name + ".range", {Node::Kind::flag, "", fields.where(), 0, "", {}});
  }
  plan.space = read_design_space(fields, options.tolerances, plan.base, context);
  return plan;
}

Trials::Trials(const TrialPlan& plan, const System& nominal)
    : plan_(plan),
      interrupt_guard_(nominal.workers().rank() == 0),
      is_distributed_(traits_of(nominal.model()).distributed),
      nominal_warnings_(describe_model(nominal).warnings),
      nominal_clashes_(clashes_of(nominal)) {}

void Trials::solve(Trial& trial) {
  std::optional<Study> built;
  try {
    built.emplace(plan_.space.case_of(plan_.base, trial.design), *plan_.engine, reusable_);
  } catch (const SolveError& error) {
    return void(trial.failure = error.what());
  }
  Study& study = *built;
  const CaseResults model = study.describe();
  trial.warnings = model.warnings.without(nominal_warnings_);
  const Warnings clashes = clashes_of(study.system());
  for (const Warnings::Entry& clash : clashes.entries()) {
    if (!nominal_clashes_.has(clash.topic)) trial.fault = "it cannot be built: " + clash.text;
  }
  for (const std::string& name : plan_.analyses) {
    const AnalysisResults analysis = study.run(name);
    if (analysis.crashed) {
      record_plugin_crash(analysis.failure);  // for the study's own analysis
      throw SolveError(analysis.failure);
    }
    if (!analysis.failure.empty()) return void(trial.failure = fmt::format("{} failed: {}", name, analysis.failure));
    trial.warnings.merge(analysis.warnings);
    if (trial.fault.empty()) trial.fault = danger_in(analysis, model.top_speed_rpm);
    if (plan_.add_series && !plan_.add_series(analysis, trial.series))
      trial.failure = why_missing(analysis, "response");
    for (size_t i = 0; i < plan_.wanted.size(); ++i) {
      if (plan_.wanted[i].analysis != name) continue;
      trial.readings[i] = read_result(plan_.wanted[i], analysis);
      if (std::isnan(trial.readings[i].value)) trial.failure = why_missing(analysis, plan_.wanted[i].path);
    }
    if (!trial.failure.empty()) return;
  }
}

Trial Trials::run(const Design& design, const std::string& step) {
  const Trial blank{.design = design, .readings = std::vector<ResultReading>(plan_.wanted.size())};
  Trial trial = blank;
  const HeldProgressTitle title(plan_.name + ", " + step);
  show_progress("solving");
  try {
    if (!cancelled()) solve(trial);
  } catch (const InputError& error) {
    trial.failure = split(error.what(), '\n').front();
  }
  trial.was_run = !cancelled();
  if (!trial.was_run) {  // a transient or a sweep that was cut short would pass for a result
    trial = blank;
    trial.failure = "the run was interrupted";
  }
  return trial;
}

std::vector<Trial> Trials::run_each(const std::vector<Design>& designs, const std::string& noun) {
  return share_out(designs.size(),
                   [&](size_t i) { return run(designs[i], fmt::format("{} {} of {}", noun, i + 1, designs.size())); });
}

void require_single_numbers(const TrialPlan& plan, const Trial& trial, size_t count) {
  for (size_t i = 0; i < count; ++i) {
    if (trial.readings[i].is_list)
      throw SolveError(fmt::format("{0}: {1} is a list; name one of its numbers, as in {1}.0",
                                   plan.wanted[i].where.text(), plan.wanted[i].name));
  }
}

TextFile case_file_of(const TrialPlan& plan, const Case& changed, const std::string& name, const std::string& origin) {
  const std::string text = rewrite_case(changed.text ? *changed.text : "", changed.root, changed.file);
  return {name,
          fmt::format(R"(# {} by "{}" from {}.{}{})", origin, replace_all(plan.name, "\n", " "),
                      changed.file.filename().string(), text.find("\r\n") != std::string::npos ? "\r\n" : "\n", text)};
}

Table table_of_trials(const std::string& name, const TrialPlan& plan, const std::vector<Trial>& trials) {
  Table table{name};
  for (const StudyParameter& parameter : plan.space.parameters) table.headings.push_back(parameter.heading());
  table.headings.emplace_back("status");
  std::vector<size_t> columns;
  for (size_t i = 0; i < plan.wanted.size(); ++i) {
    const std::string heading = plan.wanted[i].analysis + "." + plan.wanted[i].path;
    if (std::ranges::count(table.headings, heading) > 0) continue;
    table.headings.push_back(heading);
    columns.push_back(i);
  }
  for (const Trial& trial : trials) {
    std::vector<Value>& row = table.rows.emplace_back(trial.design.begin(), trial.design.end());
    const bool meets = std::ranges::equal(plan.wanted, trial.readings, is_met);
    row.emplace_back(!trial.failure.empty() ? "failed" : !trial.fault.empty() ? "unfit" : meets ? "ok" : "unmet");
    for (const size_t i : columns) row.emplace_back(trial.readings[i].value);
  }
  return table;
}

std::string words_for_result(const Requirement& result) { return display_of(result.path).words; }

}  // namespace whorl
