#include "analyses/study.h"

#include <fmt/core.h>

#include <set>

#include "analyses/model_description.h"
#include "input/case_reader.h"
#include "input/tables.h"
#include "support/progress.h"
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

}  // namespace

Study::Study(Node root, const std::filesystem::path& file, PluginLoader& loader, Team workers)
    : root_(std::move(root)) {
  Model model;
  Resolution resolution;
  workers.agree([&] {
    model = read_case(root_, file);
    std::set<std::string> taken{"summary.json", "report.html", "earlier"};
    for (const NamedTable& source : tables_of(root_, "analysis")) {
      const AnalysisType& type = type_of(source);
      const Fields fields(type.schema, *source.table, source.path);
      check_folder_name(fields, source.name, taken);
      if (type.needs_rotor && model.bodies.empty())
        fields.fail("type", "this analysis needs a rotor; add [[shaft]] sections");
      entries_.push_back({source.name, type.schema.name, type.prepare(fields, {root_, model, loader})});
      resolution.cover(entries_.back().job.resolution);
    }
  });
  set_progress_title("model");
  system_ = std::make_unique<System>(std::move(model), loader, resolution, workers);
  clear_progress();
}

CaseResults Study::describe() const { return describe_model(*system_); }

AnalysisResults Study::run(const std::string& name) {
  const Entry& entry = *std::ranges::find(entries_, name, &Entry::name);
  AnalysisResults results{{}, entry.name, entry.type};
  set_progress_title(name);
  try {
    static_cast<Results&>(results) = entry.job.run(*system_);
  } catch (const SolveError& error) {
    results.failure = error.what();
  }
  clear_progress();
  return results;
}

}  // namespace whorl
