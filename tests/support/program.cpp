#include "support/program.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <nlohmann/json.hpp>

#include "support/cases.h"
#include "support/installation.h"
#include "support/text.h"

namespace whorl::test {
namespace {

std::vector<std::string> environment{
    "OMPI_ALLOW_RUN_AS_ROOT=1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1", "OMPI_MCA_rmaps_base_oversubscribe=1",
    "OMPI_MCA_mpi_yield_when_idle=1", "OMPI_MCA_hwloc_base_binding_policy=none",
    // The same for Open MPI 5.
    "PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe", "PRTE_MCA_hwloc_default_binding_policy=none"};

std::vector<char*> pointers_to(const std::vector<std::string>& words) {
  std::vector<char*> pointers(words.size() + 1);
  for (size_t i = 0; i < words.size(); ++i) pointers[i] = const_cast<char*>(words[i].c_str());
  return pointers;
}

Value value_of(const nlohmann::ordered_json& json) {
  if (json.is_number()) return json.get<double>();
  if (json.is_string()) return json.get<std::string>();
  if (json.is_boolean()) return json.get<bool>();
  if (json.is_null()) return {};
  Value value = json.is_array() ? Value::list() : Value::object();
  for (const auto& item : json.items()) {
    if (json.is_array())
      value.push_back(value_of(item.value()));
    else
      value[item.key()] = value_of(item.value());
  }
  return value;
}

}  // namespace

void remember_environment() {
  for (char** entry = environ; *entry != nullptr; ++entry) environment.emplace_back(*entry);
}

std::filesystem::path whorl_program() { return installation_folder() / "bin" / "whorl"; }

Finished run_command(const std::vector<std::string>& command) {
  const Scratch scratch;
  const std::filesystem::path log = scratch.write("log", "");
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, log.c_str(), O_WRONLY, 0);
  posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
  pid_t child = 0;
  const int failure = posix_spawnp(&child, command.front().c_str(), &actions, nullptr, pointers_to(command).data(),
                                   pointers_to(environment).data());
  posix_spawn_file_actions_destroy(&actions);
  int status = 0;
  if (failure != 0 || waitpid(child, &status, 0) < 0) throw std::runtime_error("cannot run " + command.front());
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, std::filesystem::is_empty(log) ? "" : read_text_file(log)};
}

Finished run_whorl(const std::vector<std::string>& arguments, int ranks) {
  std::vector<std::string> command;
  if (ranks > 1) command = {WHORL_MPIEXEC, "-n", std::to_string(ranks)};
  command.push_back(whorl_program());
  command.insert(command.end(), arguments.begin(), arguments.end());
  return run_command(command);
}

Finished run_script(const std::string& script, const std::filesystem::path& folder) {
  return run_command({"bash", "-ec", R"(cd "$0"; PATH=$1:$PATH; MPIRUN=$2; )" + script, folder,
                      whorl_program().parent_path(), WHORL_MPIEXEC});
}

size_t count_of(const std::string& text, const std::string& part) {
  return (text.size() - replace_all(text, part, "").size()) / part.size();
}

Value read_summary(const std::filesystem::path& folder) {
  return value_of(nlohmann::ordered_json::parse(read_text_file(folder / "summary.json")));
}

void expect_same_results(const Value& a, const Value& b, double tolerance, const std::string& path) {
  ASSERT_EQ(a.kind(), b.kind()) << path;
  ASSERT_EQ(a.keys(), b.keys()) << path;
  ASSERT_EQ(a.items().size(), b.items().size()) << path;
  EXPECT_EQ(a.text(), b.text()) << path;
  if (a.kind() == Value::Kind::number) {
    const bool may_be_noise = path.ends_with("whirl_index") || path.ends_with("ratio") || path.ends_with("decrement") ||
                              path.find("phase_deg") != std::string::npos || path.find("force_n") != std::string::npos;
    EXPECT_NEAR(a.number(), b.number(), tolerance * (std::abs(a.number()) + (may_be_noise ? 100 : 1e-9))) << path;
  }
  for (size_t i = 0; i < a.items().size(); ++i) {
    const std::string key = a.keys().empty() ? std::to_string(i) : a.keys()[i];
    if (key != "residual") expect_same_results(a.at(i), b.at(i), tolerance, join({path, key}, "."));
  }
}

}  // namespace whorl::test
