#include "study/study.h"

#include <fmt/core.h>

#include <set>

#include "analyses/common/model_description.h"
#include "input/case/case_reader.h"
#include "input/case/tables.h"

#include "plugin/crash_guard.h"
#include "study/registry.h"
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

/// Reads the model and the analyses, and throws all their errors at once. An analysis whose model is not whole has only
/// its keys checked.
std::pair<Model, std::vector<Study::Entry>> read_whole_case(const Case& given, Engine& engine) {
  CaseReading reading = read_case_with_errors(given.root, given.file);
  const CaseContext context{reading.root, given.root, reading.model, engine};
  InputErrors& errors = reading.errors;
  std::erase_if(reading.model.bearings, [&](const BearingPart& part) { return part.type.empty() && !errors.empty(); });
  std::vector<Study::Entry> entries;
  std::set<std::string> taken{"summary.json", "report.html", "earlier"};
  for_each_table(context.root, "analysis", errors, [&](const NamedTable& source) {
    const AnalysisType& type = type_of(source);
    const Fields fields(type.schema, *source.table, source.path);
    check_folder_name(fields, source.name, taken);
    if (!reading.has_shapes) return;
    if (type.needs_rotor && context.model.bodies.empty())
      fields.fail("type", "this analysis needs a rotor; add [[shaft]] sections");
    entries.push_back({source.name, type.schema.name, type.prepare(fields, context)});
  });
  if (!errors.empty()) errors.attempt([&] { make_bearings(reading.model, engine.loader()); });
  errors.throw_if_any();
  return {std::move(reading.model), std::move(entries)};
}

}  // namespace

void check_without_meshing(const Case& given, Engine& engine) {
  make_bearings(read_whole_case(given, engine).first, engine.loader());
}

Study::Study(Case given, Engine& engine) : case_(std::move(given)) {
  Model model;
  engine.comm().throw_on_all([&] { std::tie(model, entries_) = read_whole_case(case_, engine); });
  Resolution resolution;
  for (const Entry& entry : entries_) resolution.cover(entry.job.resolution);
  system_ = std::make_unique<System>(std::move(model), engine.loader(), engine.cache(), resolution, engine.comm());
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
  // A crash counts even where the analysis took it for one speed's failure, and went on.
  for (const std::string& crash : system_->workers().gather(take_plugin_crash())) {
    if (!crash.empty() && !results.crashed) results = {{.failure = crash}, entry.name, entry.type, true};
  }
  return results;
}

}  // namespace whorl
