// Runs that meet a full disk, a signal or each other, and files that are made to exhaust the reader.
#include <fmt/core.h>

#include "support/cases.h"
#include "support/program.h"
#include "support/text.h"

namespace whorl::test::mishap_test {
namespace {

namespace fs = std::filesystem;

const std::string rotor = steel + shaft(0.4, 0.04) + spring(0, 1e8) + spring(0.4, 1e8);

/// `out` holds the results of `quick.toml`, and a file of the user's. `slow.toml` would take many minutes.
class Mishap : public testing::Test {
 protected:
  void SetUp() override {
    scratch_.write("quick.toml", rotor + lateral_modes(2));
    scratch_.write(
        "slow.toml",
        rotor + lateral_modes(2) +
            analysis("campbell", "modes = 100\nspeeds = { from = '0 rpm', to = '90000 rpm', count = 5000 }"));
    scratch_.write("out/modal/notes.txt", "mine");
    ASSERT_EQ(run("whorl run quick.toml -o out; cp -r out before").status, 0);
  }

  /// `await_run` waits until a run has claimed the folder.
  Finished run(const std::string& script) {
    return run_script(
        "await_run() { timeout 60 sh -c 'until [ -d out/.whorl/staging ]; do sleep 0.05; done'; }\n" + script,
        scratch_ / "");
  }

  void expect_earlier_results_and_a_usable_folder() {
    const Finished difference = run("diff -r -x .whorl before out");
    EXPECT_EQ(difference.status, 0) << difference.output;
    EXPECT_EQ(run("whorl run quick.toml -o out; [ ! -e out/earlier ]; [ ! -e out/.whorl/staging ]").status, 0);
  }

 private:
  Scratch scratch_;
};

TEST_F(Mishap, AFileThatCannotBeWrittenWhole) {
  const Finished full = run("ulimit -f 500; whorl run quick.toml -o out --set analysis.modal.modes=4");
  EXPECT_EQ(full.status, 1);
  EXPECT_THAT(full.output, AllOf(HasSubstr("cannot write"), HasSubstr("report.html")));
  expect_earlier_results_and_a_usable_folder();
}

TEST_F(Mishap, AFolderThatTakesNoFiles) {
  const Finished refused = run("whorl run slow.toml -o /proc/self/results");  // which holds for root too
  EXPECT_EQ(refused.status, 2);
  EXPECT_THAT(refused.output, HasSubstr("cannot write results here"));
}

TEST_F(Mishap, CtrlC) {
  EXPECT_EQ(run("set -m; whorl run slow.toml -o out & await_run; kill -INT $!; wait $! || exit $?").status, 130);
  expect_earlier_results_and_a_usable_folder();
}

TEST(Crash, OfAPluginGivesOneLineAndKeepsTheFinishedAnalyses) {
  const Scratch scratch;
  const std::filesystem::path file = scratch.write(
      "case.toml", steel + shaft(0.3, 0.05) + "[[bearing]]\nname = 'front'\ntype = 'crashing'\nat = 0.1\n" +
                       spring(0.3, 1e8) + analysis("modal") + analysis("campbell", "speeds = ['0 rpm', '20000 rpm']") +
                       analysis("static"));
  for (const auto& [fault, ranks] : {std::pair{"memory", 1}, {"abort", 1}, {"memory", 2}}) {
    const std::filesystem::path folder = scratch / (fault + std::to_string(ranks));
    const Finished crash = run_whorl({"run", file, "-q", "-o", folder, "--plugin-path", test_plugin_folder(), "--set",
                                      std::string("bearing.front.fault=") + fault},
                                     ranks);
    EXPECT_EQ(crash.status, 1);
    EXPECT_THAT(crash.output, HasSubstr("bearing \"front\" (type crashing) failed at 20000 rpm: its plugin crashed"));
    EXPECT_TRUE(ranks > 1 || std::ranges::count(crash.output, '\n') == 1) << crash.output;
    const Value summary = read_summary(folder);
    EXPECT_EQ(find(summary, "analyses.modal.status").text(), "ok");
    EXPECT_EQ(find(summary, "analyses.static.status").text(), "failed");
  }
}

TEST(Crash, WithinASweepOrAStudyStopsTheRunToo) {
  const std::string model = steel + shaft(0.3, 0.05) + "[[bearing]]\ntype = 'crashing'\nfault = 'memory'\nat = 0.1\n" +
                            spring(0.3, 1e8) + analysis("modal", "speed = '900 rad/s'");
  for (const std::string& study :
       {analysis("sweep",
                 "analysis = 'modal'\nparameters.'analysis.modal.speed' = ['0 rad/s', '2000 rad/s', '1 rad/s']"),
        analysis("tolerance",
                 "results = 'modal.modes.0.frequency_hz'\nsamples = 20\n"
                 "parameters.'analysis.modal.speed'.plus_minus = '800 rad/s'")}) {
    const Scratch scratch;
    const Finished crash = run_whorl({"run", scratch.write("case.toml", model + study + analysis("static")), "-q", "-o",
                                      scratch / "out", "--plugin-path", test_plugin_folder()});
    EXPECT_EQ(crash.status, 1) << crash.output;
    EXPECT_THAT(find(read_summary(scratch / "out"), "analyses.static.error").text(), HasSubstr("a plugin had crashed"));
  }
}

TEST(Crash, IsNotWhatARefusedKeyOfATransientGives) {
  const Scratch scratch;
  const std::string text = rotor + probe("tip", 0) + analysis("transient", "duration = 1\nwarm = true");
  const Finished refused = run_whorl({"check", scratch.write("case.toml", text)});
  EXPECT_EQ(refused.status, 2);
  EXPECT_THAT(refused.output, HasSubstr("temperature calculations need"));
}

TEST_F(Mishap, AKilledRank) {
  const Finished killed = run(R"sh("$MPIRUN" -n 2 sh -c 'echo $$ >> ranks; exec whorl run slow.toml -o out' &
      await_run; kill -KILL "$(tail -n 1 ranks)"; if wait $!; then exit 3; fi
      flock -w 60 out/.whorl/lock true)sh");
  EXPECT_EQ(killed.status, 0) << killed.output;
  expect_earlier_results_and_a_usable_folder();
}

TEST_F(Mishap, ASecondRunIntoTheSameFolder) {
  const Finished second =
      run("whorl run slow.toml -o out -q & await_run; whorl run quick.toml -o out || status=$?; kill $!; wait; exit "
          "$status");
  EXPECT_EQ(second.status, 2);
  EXPECT_THAT(second.output, HasSubstr("another run is writing"));
  expect_earlier_results_and_a_usable_folder();
}

TEST_F(Mishap, ManyRunsThatStartAtOnce) {
  const Finished runs = run("seq 24 | xargs -P 6 -I N whorl run quick.toml -q -o N");
  EXPECT_EQ(runs.status, 0);
  EXPECT_EQ(runs.output, "");
}

std::string repeated(const std::string& piece, size_t count) {
  std::string text;
  while (count-- > 0) text += piece;
  return text;
}

TEST(Limits, AFileBeyondOneIsRefusedWithinAMemoryCap) {
#ifdef WHORL_SANITIZED
  const std::string cap;  // the sanitizer reserves terabytes
#else
  const std::string cap = "ulimit -d 1000000; ";
#endif
  std::string keys;
  for (int i = 0; i <= 10000; ++i) keys += fmt::format("k{} = 1\n", i);
  const char* check = "check big";
  const char* import = "import big -o new.toml";
  const char* table = "check table.toml";
  for (const auto& [command, text, cause] : std::vector<std::tuple<const char*, std::string, const char*>>{
           {"check /dev/zero", "", "16 MiB"},
           {check, "a = [" + repeated("1,", 8000000) + "]", "500000 values"},
           {check, repeated("a.", 400000) + "a = 1", "nesting"},
           {check, "a = { b = '#', " + repeated("a.", 400000) + "a = 1 }", "nesting"},
           {check, "a = " + repeated("[", 400000), "nest"},
           {check, keys, "10000 keys"},
           {check, steel + repeated(shaft(0.01, 0.04), 2001), "at most 2000"},
           {import, "{\"a\":" + repeated("[", 8000000), "nesting"},
           {import, "{\"a\":[" + repeated("1,", 8000000), "500000 values"},
           {table, "speeds [rpm],kxx\n" + repeated("1,1\n", 4000000), "1000000 rows"},
           {table, repeated(",", 16000000), "1000 cells"}}) {
    const Scratch scratch;
    scratch.write("big", text);
    scratch.write("table.toml", "[[bearing]]\ntype = 'linear'\nfile = 'big'");
    const Finished run = run_script("export OPENBLAS_NUM_THREADS=1; " + cap + "whorl " + command, scratch / "");
    EXPECT_EQ(run.status, 2) << cause;
    EXPECT_THAT(run.output, HasSubstr(cause));
    EXPECT_FALSE(fs::exists(scratch / "new.toml"));
  }
}

}  // namespace
}  // namespace whorl::test::mishap_test
