// The whorl program: reads the command line, starts MPI and PETSc, and turns errors into exit statuses.
#include <CLI/CLI.hpp>
#include <algorithm>
#include <iostream>

#include "commands.h"
#include "support/errors.h"
#include "support/parallel.h"
#include "support/progress.h"
#include "support/runtime.h"

namespace {

using namespace whorl;
using Command = int (*)(const Options&);

constexpr int analysis_failed = 1;
constexpr int bad_input = 2;

void declare_commands(CLI::App& app, Options& options, Command& chosen) {
  const auto add = [&](const char* name, const char* help, Command command) {
    CLI::App* added = app.add_subcommand(name, help)->callback([&chosen, command] { chosen = command; });
    added->add_option("--plugin-path", options.plugin_folders, "A further folder of bearing plugins")
        ->type_name("DIR")
        ->allow_extra_args(false);
    return added;
  };
  CLI::App* run = add("run", "Solve a case and write its results", run_case);
  CLI::App* check = add("check", "Validate and describe a case; solve nothing", check_case);
  for (CLI::App* command : {run, check}) {
    command->add_option("CASE", options.case_file, "The case file (TOML)")->required()->type_name("");
    command->add_option("--set", options.overrides, "Change a key of the case")
        ->type_name("KEY=VALUE")
        ->allow_extra_args(false);
    command->add_flag("-q,--quiet", options.quiet, "Print only warnings and errors");
  }
  run->add_option("-o,--output", options.folder, "Where results go; results/<case name> by default")->type_name("DIR");
  run->add_option("--only", options.only, "Run this analysis alone; may be repeated")
      ->type_name("ANALYSIS")
      ->allow_extra_args(false);
  add("plugins", "List the bearing types, or one type's parameters", list_plugins)
      ->add_option("TYPE", options.plugin_type, "A bearing type")
      ->type_name("");
  add("reference", "Print every key of a case file, as Markdown", print_reference);
  app.require_subcommand(1);
  app.set_version_flag("--version", std::string("whorl ") + whorl_version());
  app.footer(
      "Examples:\n"
      "  whorl run spindle.toml\n"
      "  whorl run spindle.toml --only campbell --set bearing.front.kxx=\"300 N/um\" -o stiffer\n"
      "  mpirun -n 4 whorl run spindle.toml -- -log_view      (PETSc's options follow --)\n"
      "Exit status: 0 done, 1 an analysis failed, 2 bad input or usage.");
}

int report(const std::exception& error, int status) {
  clear_progress();
  if (Team::everyone().rank() == 0) std::cerr << "whorl: error: " << error.what() << '\n';
  return status;
}

int run_command(const std::vector<std::string>& arguments) {
  Options options;
  Command chosen = nullptr;
  CLI::App app("Whorl: finite elements for machine-tool spindles", "whorl");
  try {
    declare_commands(app, options, chosen);
    app.parse(std::vector(arguments.rbegin(), arguments.rend()));
    return chosen(options);
  } catch (const CLI::ParseError& error) {
    if (Team::everyone().rank() == 0) app.exit(error);
    return error.get_exit_code() == 0 ? 0 : bad_input;
  } catch (const InputError& error) {
    return report(error, bad_input);
  } catch (const SolveError& error) {
    return report(error, analysis_failed);
  } catch (const std::exception& error) {
    if (Team::everyone().size() > 1) abort_all_ranks(error.what());  // the other ranks may not have met it
    return report(error, analysis_failed);
  }
}

}  // namespace

int main(int count, char** values) {
  try {
    char** const end = values + count;
    char** const divider = std::find(values + 1, end, std::string_view("--"));
    const Runtime runtime({divider == end ? end : divider + 1, end});
    return run_command({values + 1, divider});
  } catch (const std::exception& error) {
    std::cerr << "whorl: error: " << error.what() << '\n';
    return bad_input;
  }
}
