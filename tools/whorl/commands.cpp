#include "commands.h"

#include <fmt/core.h>

#include "analyses/study.h"
#include "input/case_schema.h"
#include "input/overrides.h"
#include "input/toml_reader.h"
#include "output/reference.h"
#include "output/results_folder.h"
#include "support/interrupt.h"
#include "support/progress.h"
#include "support/text.h"

namespace whorl {
namespace {

/// Only the first rank speaks, and with --quiet it keeps to warnings and errors.
class Terminal {
 public:
  explicit Terminal(const Options& options) : speaks_(Team::everyone().rank() == 0), quiet_(options.quiet) {
    enable_progress(speaks_ && !quiet_);
  }

  void say(const std::string& text) const {
    if (!speaks_ || quiet_) return;
    fmt::print("{}\n", text);
    std::fflush(stdout);
  }

  void show(const std::string& heading, const Results& results, const std::string& prefix) const {
    constexpr size_t most_lines = 16;
    clear_progress();
    say(heading);
    for (size_t i = 0; i < std::min(results.headlines.size(), most_lines); ++i) say("  " + results.headlines[i]);
    if (results.headlines.size() > most_lines)
      say(fmt::format("  and {} more lines in the report", results.headlines.size() - most_lines));
    for (const std::string& text : results.warnings.texts()) complain("warning", prefix + text);
  }

  void complain(const char* level, const std::string& text) const {
    if (speaks_) fmt::print(stderr, "whorl: {}: {}\n", level, text);
  }

 private:
  bool speaks_;
  bool quiet_;
};

Study open_case(const Options& options, PluginLoader& loader) {
  Node root;
  Team::everyone().agree([&] {
    root = read_toml_file(options.case_file);
    for (const std::string& assignment : options.overrides) apply_override(root, assignment);
  });
  set_progress_title("model");
  return {root, options.case_file, loader};
}

std::vector<std::string> chosen_analyses(const Study& study, const Options& options) {
  std::vector<std::string> names = study.analysis_names();
  if (names.empty()) throw InputError({options.case_file}, "the case has no [[analysis]] to run");
  for (const std::string& name : options.only) {
    if (std::ranges::count(names, name) == 0)
      throw InputError({"--only " + name}, "no analysis has that name; " + suggest(name, names));
  }
  std::erase_if(names, [&](const std::string& name) {
    return !options.only.empty() && std::ranges::count(options.only, name) == 0;
  });
  return names;
}

}  // namespace

int run_case(const Options& options) {
  const Terminal terminal(options);
  PluginLoader loader(options.plugin_folders);
  Study study = open_case(options, loader);
  const std::vector<std::string> names = chosen_analyses(study, options);
  using std::filesystem::path;
  const path place = options.folder.empty() ? "results" / path(options.case_file).stem() : path(options.folder);
  ResultsFolder folder(place, Team::everyone());

  CaseResults results = study.describe();
  terminal.show(results.title, results, "");
  bool stopped = false;
  for (const std::string& name : names) {
    if (stopped) break;
    set_progress_title(name);
    const AnalysisResults& analysis = results.analyses.emplace_back(study.run(name));
    terminal.show("\n" + name + (name == analysis.type ? "" : " (" + analysis.type + ")"), analysis, name + ": ");
    if (!analysis.failure.empty()) terminal.complain("error", name + " failed: " + analysis.failure);
    stopped = Team::everyone().largest(interrupted() ? 1 : 0) > 0;
  }
  const std::optional<path> earlier = folder.write(results, stopped || results.failed());
  terminal.say("\nReport:   " + (place / "report.html").string());
  for (const AnalysisResults& analysis : results.analyses) {
    if (std::ranges::any_of(analysis.scenes, &Scene::whirls))
      terminal.say("ParaView: " + (place / analysis.name / "modes.pvd").string());
  }
  if (earlier) terminal.say("Earlier files are kept in " + earlier->string());
  constexpr int interrupted_status = 130;
  return stopped ? interrupted_status : results.failed() ? 1 : 0;
}

int check_case(const Options& options) {
  const Terminal terminal(options);
  PluginLoader loader(options.plugin_folders);
  const Study study = open_case(options, loader);
  const CaseResults model = study.describe();
  terminal.show(model.title, model, "");
  const std::vector<std::string> names = study.analysis_names();
  terminal.say(fmt::format("  {} unknowns; analyses: {}\nThe case is valid.", model.summary.at("dofs").number(),
                           names.empty() ? "none" : join(names)));
  return 0;
}

int list_plugins(const Options& options) {
  const Terminal terminal(options);
  PluginLoader loader(options.plugin_folders);
  if (!options.plugin_type.empty()) {
    terminal.say(trim(schema_as_text(loader.load(options.plugin_type, {"plugins"}).schema)));
    return 0;
  }
  for (const std::string& name : loader.names()) {
    try {
      terminal.say(fmt::format("{:<20} {}", name, loader.load(name, {name}).schema.help));
    } catch (const InputError& error) {
      terminal.complain("warning", error.what());
    }
  }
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
