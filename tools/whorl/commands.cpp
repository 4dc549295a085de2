#include "commands.h"

#include <fmt/core.h>

#include "input/case/case_schema.h"
#include "input/case/overrides.h"
#include "input/formats/foreign_files.h"
#include "input/ross/import.h"
#include "output/files.h"
#include "output/reference.h"
#include "output/results_folder.h"
#include "study/registry.h"
#include "study/step_import.h"
#include "study/study.h"
#include "support/interrupt.h"
#include "support/progress.h"
#include "support/text.h"
#include "terminal.h"

namespace whorl {

Node read_case_tree(const Options& options) {
  Node root;
  Communicator::world().throw_on_all([&] {
    root = Case::read(options.case_file).root;
    for (const std::string& assignment : options.overrides) apply_override(root, assignment);
  });
  return root;
}

int run_case(const Options& options) {
  const Terminal terminal(options);
  Engine engine({.plugin_paths = options.plugin_folders});
  using std::filesystem::path;
  const path place = options.output.empty() ? "results" / path(options.case_file).stem() : path(options.output);
  std::optional<ResultsFolder> folder;
  const auto on_model = [&](const CaseResults& model) {
    folder.emplace(place, engine.comm());  // before any solve, so that a folder that cannot be written costs no time
    terminal.show(model.title, model, "");
  };
  const auto on_result = [&](const AnalysisResults& analysis) {
    const std::string& name = analysis.name;
    terminal.show("\n" + name + (name == analysis.type ? "" : " (" + analysis.type + ")"), analysis, name + ": ");
    if (!analysis.failure.empty()) terminal.complain("error", name + " failed: " + analysis.failure);
  };
  const CaseResults results =
      engine.run({read_case_tree(options), options.case_file}, {options.only, on_model, on_result, interrupted});
  const std::optional<path> earlier = folder->write(results, results.cancelled || results.failed());
  if (results.cancelled) terminal.complain("interrupted", "the results so far are written to " + place.string());
  terminal.say("\nReport:   " + (place / "report.html").string());
  for (const AnalysisResults& analysis : results.analyses) {
    if (std::ranges::any_of(analysis.scenes, &Scene::whirls))
      terminal.say("ParaView: " + (place / analysis.name / "modes.pvd").string());
  }
  if (earlier) terminal.say("Earlier files are kept in " + earlier->string());
  constexpr int interrupted_status = 130;
  return results.cancelled ? interrupted_status : results.failed() ? 1 : 0;
}

int check_case(const Options& options) {
  const Terminal terminal(options);
  Engine engine({.plugin_paths = options.plugin_folders});
  set_progress_title("model");
  const Study study({read_case_tree(options), options.case_file}, engine);
  const CaseResults model = study.describe();
  terminal.show(model.title, model, "");
  const std::vector<std::string> names = study.analysis_names();
  terminal.say(fmt::format("  {} degrees of freedom; analyses: {}\nThe case is valid.",
                           model.summary.at("dofs").number(), names.empty() ? "none" : join(names)));
  return 0;
}

int import_model(const Options& options) {
  const Terminal terminal(options);
  ross::Import converted;
  Communicator::world().throw_on_all([&] {
    if (Communicator::world().rank() != 0) return;
    refuse_workbook(options.case_file);
    if (!is_step_file(options.case_file) && !options.material.empty())
      throw InputError({"--material"}, "it applies only to a STEP file");
    converted = is_step_file(options.case_file) ? convert_step(options.case_file, options.material)
                                                : ross::convert(read_text_file(options.case_file), options.case_file);
    write_new_file(options.output, converted.case_text);
  });
  for (const std::string& note : converted.notes) terminal.complain("warning", note);
  terminal.say("Wrote " + options.output);
  return check_case({.case_file = options.output, .quiet = options.quiet});
}

int new_case(const Options& options) {
  const std::vector<std::string> kinds{"motor", "lathe", "air", "grinding"};
  if (std::ranges::count(kinds, options.spindle_kind) == 0)
    throw InputError({options.spindle_kind}, "there is no such kind of spindle; expected one of: " + join(kinds));
  const std::string file = options.output.empty() ? options.spindle_kind + ".toml" : options.output;
  Communicator::world().throw_on_all([&] {
    if (Communicator::world().rank() == 0)
      write_new_file(file, read_resource("case-templates/" + options.spindle_kind + ".toml"));
  });
  Terminal(options).say(fmt::format("Wrote {0}. Put in your own dimensions, and then:\n  whorl run {0}", file));
  return 0;
}

int print_reference(const Options& options) {
  PluginLoader loader(options.plugin_folders);
  std::string text =
      "# Case reference\n\nEvery key of a case file, as `whorl reference` prints it. A unit names the dimension; any "
      "unit of that\n"
      "dimension will do. [Case files](cases.md) explains the rules.\n\n## Tables\n";
  for (const Schema& schema : case_schemas())
    text += fmt::format("\n### {}\n\n{}", schema.name, schema_as_markdown(schema));
  text += "\n## Analyses\n";
  for (const AnalysisType& type : analysis_types())
    text += fmt::format("\n### {} analysis\n\n{}", type.schema.name, schema_as_markdown(type.schema));
  text += "\n## Bearing types\n";
  for (const std::string& name : loader.names())
    text += fmt::format("\n### {}\n\n{}", name, schema_as_markdown(loader.load(name, {name}).schema));
  Terminal(options).say(trim(text));
  return 0;
}

}  // namespace whorl
