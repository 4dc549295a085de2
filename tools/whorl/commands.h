#pragma once

#include <string>
#include <vector>

/// The program's commands. Each returns the exit status, and throws InputError for bad input.
namespace whorl {

struct Options {
  std::string case_file;
  std::string folder;
  std::vector<std::string> overrides;
  std::vector<std::string> only;
  std::vector<std::string> plugin_folders;
  std::string plugin_type;
  bool quiet = false;
};

int run_case(const Options& options);
int check_case(const Options& options);
int list_plugins(const Options& options);
/// Every key of a case file, as Markdown.
int print_reference(const Options& options);

}  // namespace whorl
