// The whorl program: reads the command line, starts MPI and PETSc, and turns errors into exit statuses.
#include <CLI/CLI.hpp>
#include <algorithm>
#include <csignal>
#include <iostream>

#include "commands.h"
#include "linalg/runtime.h"
#include "support/communicator.h"
#include "support/errors.h"
#include "support/installation.h"
#include "support/progress.h"
#include "support/text.h"

namespace {

using namespace whorl;
using Command = int (*)(const Options&);

constexpr int analysis_failed = 1;
constexpr int bad_input = 2;

void declare_commands(CLI::App& app, Options& options, Command& chosen) {
  const auto add = [&](const char* name, const char* help, Command command, const char* examples) {
    return app.add_subcommand(name, help)->callback([&chosen, command] { chosen = command; })->footer(examples);
  };
  const auto add_repeated = [](CLI::App* command, const char* flag, const char* kind, std::vector<std::string>& values,
                               const char* help) {
    command->add_option(flag, values, help)->type_name(kind)->allow_extra_args(false);
  };
  const auto add_needed = [](CLI::App* command, const char* name, std::string& value, const char* help) {
    return command->add_option(name, value, help)->required()->type_name("");
  };
  CLI::App* run = add("run", "Solve a case and write its results", run_case,
                      "Examples:\n"
                      "  whorl run spindle.toml --only campbell --set bearing.front.kxx=\"300 N/um\" -o stiffer\n"
                      "  mpirun -n 4 whorl run spindle.toml -- -log_view      (PETSc's options follow --)");
  CLI::App* check =
      add("check", "Validate and describe a case; solve nothing", check_case, "Example: whorl check spindle.toml");
  CLI::App* start =
      add("new", "Write a short case to start from", new_case, "Example: whorl new motor -o spindle.toml");
  CLI::App* import = add("import", "Convert a turned part's STEP file, or a rotor that ROSS saved, into a case",
                         import_model, "Example: whorl import shaft.step -o spindle.toml");
  CLI::App* plugins = add("plugins", "List the bearing types, or one type's parameters", list_plugins,
                          "Example: whorl plugins ball_bearing");
  CLI::App* create = add("new-plugin", "Write a working plugin project into a new folder", new_plugin,
                         "Example: whorl new-plugin foil_bearing");
  CLI::App* inspect = add("check-plugin", "Check the plugins of a case's bearings", check_plugins,
                          "Example: whorl check-plugin case.toml --plugin-path build --speed \"30000 rpm\"");
  CLI::App* reference = add("reference", "Print every key of a case file, as Markdown", print_reference, "");

  for (CLI::App* command : {run, check, inspect}) {
    add_needed(command, "CASE", options.case_file, "The case file (TOML)");
    add_repeated(command, "--set", "KEY=VALUE", options.overrides, "Change a key of the case");
  }
  for (CLI::App* command : {run, check, inspect, import})
    command->add_flag("-q,--quiet", options.quiet, "Print only warnings and errors");
  for (CLI::App* command : {run, check, inspect, plugins, reference})
    add_repeated(command, "--plugin-path", "DIR", options.plugin_folders, "A further folder of bearing plugins");
  run->add_option("-o,--output", options.output, "Where results go; results/<case name> by default")->type_name("DIR");
  run->add_flag("-v,--verbose", options.verbose, "Also print the model, and each analysis's results and warnings");
  run->add_flag("--strict", options.strict, "Exit with status 3 if a requirement is not met");
  run->add_flag("--no-report", options.no_report, "Leave out report.html");
  add_repeated(run, "--only", "ANALYSIS", options.only, "Run this analysis alone; may be repeated");
  add_needed(import, "FILE", options.case_file, "A STEP file, or TOML or JSON from ROSS's Rotor.save");
  import
      ->add_option("--material", options.material, "The built-in material of a STEP file's sections; steel by default")
      ->type_name("NAME");
  add_needed(start, "KIND", options.spindle_kind, "motor, lathe, air or grinding");
  start->add_option("-o,--output", options.output, "The case file to write, which must be new; KIND.toml by default")
      ->type_name("CASE");
  add_needed(import, "-o,--output", options.output, "The case file to write; it must be new")->type_name("CASE");
  plugins->add_option("TYPE", options.plugin_type, "A bearing type")->type_name("");
  add_needed(create, "NAME", options.plugin_type, "Of the folder, and of the bearing type");
  add_repeated(inspect, "--speed", "SPEED", options.speeds,
               "At which to check; may be repeated; 0 and 10000 rpm by default");
  inspect
      ->add_option("--displacement", options.displacement, "How far off centre; by default a tenth of the gap, or 1 um")
      ->type_name("LENGTH");

  app.require_subcommand(1);
  app.set_version_flag("--version", std::string("whorl ") + whorl_version());
  const std::string cases = installation_folder() / "share/whorl/cases";
  app.footer("Examples:\n  whorl run " + cases +
             "/milling_spindle.toml\n"
             "  mpirun -n 4 whorl run spindle.toml\n"
             "  whorl run --help\n"
             "Exit status: 0 done, 1 an analysis or a check failed, 2 bad input or usage,\n3 a requirement is not met "
             "(with --strict), 130 interrupted.");
}

int report(const std::exception& error, int status) {
  clear_progress();
  for (const std::string& line : split(error.what(), '\n')) {
    if (Communicator::world().rank() == 0) std::cerr << "whorl: error: " << line << '\n';
  }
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
    if (Communicator::world().rank() == 0) app.exit(error);
    return error.get_exit_code() == 0 ? 0 : bad_input;
  } catch (const InputError& error) {
    return report(error, bad_input);
  } catch (const SolveError& error) {
    return report(error, analysis_failed);
  } catch (const std::exception& error) {
    if (Communicator::world().size() > 1) abort_all_ranks(error.what());  // the other ranks may not have met it
    return report(error, analysis_failed);
  }
}

}  // namespace

int main(int count, char** values) {
  std::signal(SIGXFSZ, SIG_IGN);  // a limit on a file's size is then reported like a full disk
  tune_process();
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
