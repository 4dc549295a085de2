#pragma once

#include <string>
#include <vector>

#include "study/case.h"

/// The program's commands. Each returns the exit status, and throws InputError for bad input.
namespace whorl {

struct Options {
  std::string case_file{};
  std::string output{};
  std::vector<std::string> overrides{};
  std::vector<std::string> only{};
  std::vector<std::string> plugin_folders{};
  std::string plugin_type{};
  std::string spindle_kind{};
  std::string material{};
  std::vector<std::string> speeds{"0 rpm", "10000 rpm"};  ///< with `displacement`, where a plugin is checked
  std::string displacement{};
  bool quiet = false;
  bool verbose = false;
  bool strict = false;
  bool no_report = false;
};

/// Collective: the case file with its overrides.
Case read_given_case(const Options& options);

int run_case(const Options& options);
int check_case(const Options& options);
int import_model(const Options& options);
int new_case(const Options& options);
/// Every key of a case file, as Markdown.
int print_reference(const Options& options);

int list_plugins(const Options& options);
int new_plugin(const Options& options);
int check_plugins(const Options& options);

}  // namespace whorl
