#include "study/study.h"

#include <fmt/core.h>

#include <set>

#include "analyses/common/model_description.h"
#include "input/case/case_reader.h"
#include "input/case/tables.h"
#include "plugin/crash_guard.h"
#include "study/registry.h"
#include "study/review/drawing.h"
#include "study/review/input_list.h"
#include "study/review/standard_review.h"
#include "support/text.h"

namespace whorl {
namespace {

const AnalysisType& type_of(const NamedTable& source) {
  std::vector<std::string> names;
  const Node* type = source.table->find("type");
  for (const AnalysisType& known : analysis_types()) {
    if (type != nullptr && lower_case(type->text) == known.schema.name) return known;
    names.push_back(known.schema.name);
  }
  if (type == nullptr)
    throw InputError(source.table->where, source.path + ".type is missing; expected one of: " + join(names));
  throw InputError(type->where,
                   fmt::format("{}.type is \"{}\"; {}", source.path, type->text, suggest(type->text, names)));
}

/// An analysis's name is also its folder's, on file systems that may ignore case.
void check_folder_name(const Fields& fields, const std::string& name, std::set<std::string>& taken) {
  if (name.find_first_of("/\\") != std::string::npos || name.starts_with('.')) {
    fields.fail("name", "it names a folder, and so cannot hold a slash or start with a dot");
  }
  if (!taken.insert(lower_case(name)).second)
    fields.fail("name", "\"" + name + "\" is taken in the results folder; choose another name");
}

struct WholeCase {
  CaseReading reading;
  std::vector<Study::Entry> entries{};
  std::vector<Requirement> requirements{};
};

/// Reads the model, the analyses and the requirements, and throws all their errors at once. An analysis whose model is
/// not whole has only its keys checked.
WholeCase read_whole_case(Case given, Engine& engine) {
  WholeCase whole{read_case_with_errors(given.root, given.file)};
  CaseReading& reading = whole.reading;
  InputErrors& errors = reading.errors;
  const bool wants_review = given.root.find("top_speed") != nullptr && given.root.find("analysis") == nullptr;
  if (wants_review && errors.empty()) {
    const std::string assumptions = add_standard_review(given.root, reading.model);
    reading = read_case_with_errors(given.root, given.file);
    reading.model.warnings.add(Severity::note, assumptions);
  }
  const bool knows_analyses = !wants_review || errors.empty();
  const CaseContext context{reading.root, given, reading.model, engine};
  std::erase_if(reading.model.bearings, [&](const BearingPart& part) { return part.type.empty() && !errors.empty(); });
  std::set<std::string> taken{"summary.json", "report.html", "earlier"};
  std::map<std::string, std::string> types;
  for_each_table(context.root, "analysis", errors, [&](const NamedTable& source) {
    types[source.name] = "";
    const AnalysisType& type = type_of(source);
    if (reading.has_shapes) types[source.name] = type.schema.name;
    const Fields fields(type.schema, *source.table, source.path);
    check_folder_name(fields, source.name, taken);
    if (!reading.has_shapes) return;
    if (type.needs_rotor && context.model.bodies.empty())
      fields.fail("type", "this analysis needs a rotor; add [[shaft]] sections");
    whole.entries.push_back({source.name, type.schema.name, type.prepare(fields, context), type.schema.help});
  });
  if (knows_analyses) whole.requirements = read_requirements(reading.root, reading.model, types, errors);
  if (!errors.empty()) errors.attempt([&] { make_bearings(reading.model, engine.loader()); });
  errors.throw_if_any();
  return whole;
}

}  // namespace

void check_without_meshing(const Case& given, Engine& engine) {
  make_bearings(read_whole_case(given, engine).reading.model, engine.loader());
}

Study::Study(const Case& given, Engine& engine) { set_up(given, engine, system_); }

Study::Study(const Case& given, Engine& engine, std::shared_ptr<System>& reusable) {
  set_up(given, engine, reusable);
  system_ = reusable;
  system_->is_shown = false;
}

void Study::set_up(const Case& given, Engine& engine, std::shared_ptr<System>& reusable) {
  WholeCase whole;
  engine.comm().throw_on_all([&] { whole = read_whole_case(given, engine); });
  resolved_ = std::move(whole.reading.root);
  entries_ = std::move(whole.entries);
  requirements_ = std::move(whole.requirements);
  Resolution resolution;
  for (const Entry& entry : entries_) resolution.cover(entry.job.resolution);
  if (reusable && reusable->adopt(whole.reading.model, engine.loader(), engine.cache(), resolution)) return;
  reusable.reset();  // first, so that two factorisations are never in memory
  reusable = std::make_shared<System>(std::move(whole.reading.model), engine.loader(), engine.cache(), resolution,
                                      engine.comm());
}

ReportExtras Study::report_extras(PluginLoader& loader) const {
  std::vector<Schema> schemas;
  std::ranges::transform(analysis_types(), std::back_inserter(schemas), &AnalysisType::schema);
  return {drawing_of(*system_), list_inputs(resolved_, *system_, loader, schemas), "", ""};
}

CaseResults Study::describe() const { return describe_model(*system_); }

AnalysisResults Study::run(const std::string& name) {
  const Entry& entry = *std::ranges::find(entries_, name, &Entry::name);
  AnalysisResults results{{}, entry.name, entry.type};

  try {
    static_cast<Results&>(results) = entry.job.run(*system_);
  } catch (const SolveError& error) {
    results.failure = error.what();
  }
  if (system_->has_single_precision())
    results.warnings.add(Severity::note,
                         "memory was short, so the factor was kept in single precision and each solve repeated to full "
                         "accuracy; more memory, or -mat_mumps_icntl_22 1 to keep the factor on disk, is quicker");
  // A crash counts even where the analysis took it for one speed's failure, and went on.
  for (const std::string& crash : system_->workers().gather(take_plugin_crash())) {
    if (!crash.empty() && !results.crashed) results = {{.failure = crash}, entry.name, entry.type, true};
  }
  results.purpose = entry.purpose;
  return results;
}

}  // namespace whorl
