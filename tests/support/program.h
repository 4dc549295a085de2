#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "results/value.h"

/// Runs the built program as a user would.
namespace whorl::test {

struct Finished {
  int status = 0;
  std::string output;  ///< both streams
};

/// Must come before MPI starts, which leaves variables that would stop `mpirun` in a child.
void remember_environment();

std::filesystem::path whorl_program();
Finished run_command(const std::vector<std::string>& command);
Finished run_whorl(const std::vector<std::string>& arguments, int ranks = 1);

/// Runs a bash script in this folder, with `whorl` and `$MPIRUN` at hand. It stops at the first command that fails.
Finished run_script(const std::string& script, const std::filesystem::path& folder);

/// How often `part` occurs in `text`.
size_t count_of(const std::string& text, const std::string& part);

Value read_summary(const std::filesystem::path& folder);

/// Fails the test where two summaries differ by more than a relative tolerance. Residuals and noise are let be.
void expect_same_results(const Value& a, const Value& b, double tolerance, const std::string& path = "");

}  // namespace whorl::test
