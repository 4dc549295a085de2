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

Case read_given_case(const Options& options) {
  Case given;
  Communicator::world().throw_on_all([&] {
    given = Case::read(options.case_file);
    for (const std::string& assignment : options.overrides) apply_override(given.root, assignment);
  });
  return given;
}

namespace {

/// The command that repeats a run, with each word quoted for a shell where it needs that.
std::string command_for(const Options& options) {
  std::vector<std::string> words{"whorl", "run", options.case_file};
  for (const auto& [flag, values] : {std::pair{"--set", &options.overrides},
                                     {"--only", &options.only},
                                     {"--plugin-path", &options.plugin_folders}}) {
    for (const std::string& value : *values) words.insert(words.end(), {flag, value});
  }
  for (std::string& word : words) {
    const auto is_plain = [](char c) {
      return std::isalnum(static_cast<unsigned char>(c)) != 0 ||
             std::string_view("-_./=").find(c) != std::string_view::npos;
    };
    if (!std::ranges::all_of(word, is_plain)) word = fmt::format("'{}'", replace_all(word, "'", R"('\'')"));
  }
  return join(words, " ");
}

}  // namespace

int run_case(const Options& options) {
  const Terminal terminal(options);
  Engine engine({.plugin_paths = options.plugin_folders});
  using std::filesystem::path;
  const path place = options.output.empty() ? "results" / path(options.case_file).stem() : path(options.output);
  const bool shows_each = options.verbose || options.quiet;
  const Case given = read_given_case(options);
  std::optional<ResultsFolder> folder;
  Warnings shown_warnings;
  const auto on_model = [&](const CaseResults& model) {
    folder.emplace(place, engine.comm());  // before any solve, so that a folder that cannot be written costs no time
    shown_warnings = model.warnings;
    if (shows_each) terminal.show(model.title, model, "");
  };
  const auto on_result = [&](const AnalysisResults& analysis) {
    const std::string& name = analysis.name;
    if (shows_each)
      terminal.show("\n" + name + (name == analysis.type ? "" : " (" + analysis.type + ")"), analysis, name + ": ");
    if (analysis.failure.empty()) return;
    clear_progress();
    terminal.complain("error", name + " failed: " + analysis.failure);
  };
  CaseResults results = engine.run(given, {options.only, on_model, on_result, interrupted, !options.no_report});
  results.extras.command = command_for(options);
  results.extras.case_text = *given.text;
  const std::optional<path> earlier = folder->write(results, results.cancelled || results.failed(), !options.no_report);
  for (const std::string& text : results.warnings.without(shown_warnings).texts()) {
    if (shows_each) terminal.complain("warning", text);
  }
  terminal.show_review(results);
  if (results.cancelled) terminal.complain("interrupted", "the results so far are written to " + place.string());
  terminal.say(options.no_report ? "Results:  " + (place / "summary.json").string()
                                 : "Report:   " + (place / "report.html").string());
  for (const AnalysisResults& analysis : results.analyses) {
    if (std::ranges::any_of(analysis.scenes, &Scene::whirls))
      terminal.say("ParaView: " + (place / analysis.name / "modes.pvd").string());
    for (const TextFile& file : analysis.files)
      terminal.say("Case:     " + (place / analysis.name / file.name).string());
  }
  if (earlier) terminal.say("Earlier files are kept in " + earlier->string());
  constexpr int unmet_status = 3;
  constexpr int interrupted_status = 130;
  if (results.cancelled) return interrupted_status;
  if (results.failed()) return 1;
  if (!options.strict || !results.review.has_unmet_requirement) return 0;
  if (options.quiet) terminal.complain("error", results.review.verdict);
  return unmet_status;
}

int check_case(const Options& options) {
  const Terminal terminal(options);
  Engine engine({.plugin_paths = options.plugin_folders});
  set_progress_title("model");
  const Study study(read_given_case(options), engine);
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
