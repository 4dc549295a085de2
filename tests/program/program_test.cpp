// The program as a user meets it: exit statuses, files, and MPI.
#include "support/program.h"

#include "support/cases.h"
#include "support/installation.h"
#include "support/text.h"

namespace whorl::test::program_test {
namespace {

namespace fs = std::filesystem;
using testing::Not;

const std::string rotor =
    steel + shaft(0.4, 0.04) + spring(0, 1e8, "name = 'front'") + spring(0.4, 1e8) + probe("tip", 0.2);

TEST(Program, WritesSummaryTablesShapesAndReport) {
  const Scratch scratch;
  const auto file =
      scratch.write("case.toml", "title = '</script><b>'\n" + rotor + lateral_modes(2) + analysis("static"));
  const Finished run = run_whorl({"run", file, "-o", scratch / "out", "--only", "modal", "--verbose"});
  ASSERT_EQ(run.status, 0) << run.output;
  EXPECT_THAT(run.output, HasSubstr("mode 2"));
  const Value summary = read_summary(scratch / "out");
  EXPECT_THAT(summary.keys(), testing::UnorderedElementsAre("format", "whorl_version", "title", "model", "warnings",
                                                            "analyses", "verdict", "findings", "requirements"));
  EXPECT_THAT(summary.at("analyses").keys(), testing::ElementsAre("modal"));
  EXPECT_THAT(read_text_file(scratch / "out/modal/modes.csv"), testing::StartsWith("mode,frequency_hz,"));
  EXPECT_THAT(read_text_file(scratch / "out/modal/modes.pvd"), HasSubstr(R"(timestep="2" file="modes_2.vtu")"));
  EXPECT_THAT(
      read_text_file(scratch / "out/modal/modes_2.vtu"),
      AllOf(HasSubstr("displacement_real"), HasSubstr("displacement_imag"), HasSubstr("vtkZLibDataCompressor")));
  EXPECT_TRUE(fs::exists(scratch / "out/modal/whirl.py"));
  EXPECT_EQ(run_command({"grep", "-q", "</script><b>", scratch / "out/report.html"}).status, 1);
  EXPECT_EQ(run_command({"grep", "-q", "Plotly.newPlot", scratch / "out/report.html"}).status, 0);
}

TEST(Program, OneTwoAndThreeRanksAgree) {
  const Scratch scratch;
  for (const int ranks : {1, 2, 3}) {
    const std::string folder = scratch / std::to_string(ranks);
    const Finished run = run_whorl({"run", source_folder() / "cases/milling_spindle.toml", "-o", folder, "-q", "--set",
                                    "analysis.campbell.speeds.count=31"},
                                   ranks);
    ASSERT_EQ(run.status, 0) << run.output;
    EXPECT_EQ(run.output, "");
    expect_same_results(read_summary(scratch / "1"), read_summary(folder), 1e-7);
  }
}

TEST(Program, BadInputGivesStatusTwoAndOneMessageAndKeepsEarlierResults) {
  const Scratch scratch;
  const auto file = scratch.write("case.toml", rotor + lateral_modes(2));
  ASSERT_EQ(run_whorl({"run", file, "-o", scratch / "out"}).status, 0);
  const std::string before = read_text_file(scratch / "out/summary.json");
  for (const int ranks : {1, 2}) {
    const Finished run = run_whorl({"run", file, "-o", scratch / "out", "--set", "bearing.front.kxx=1 kg"}, ranks);
    EXPECT_EQ(run.status, 2);
    EXPECT_EQ(count_of(run.output, "whorl: error"), 1) << run.output;
    EXPECT_THAT(run.output, Not(HasSubstr("PETSC")));
  }
  EXPECT_EQ(read_text_file(scratch / "out/summary.json"), before);
  for (const std::vector<std::string>& usage : {std::vector<std::string>{},
                                                {"run"},
                                                {"run", scratch / "absent.toml"},
                                                {"run", file, "--only", "none"},
                                                {"run", file, "-o", file}}) {
    EXPECT_EQ(run_whorl(usage).status, 2) << join(usage);
  }
}

TEST(Program, AFailureOnOneRankFailsOneAnalysisAndSetsEarlierResultsAside) {
  const Scratch scratch;
  const auto file = scratch.write(
      "case.toml", rotor + "[[bearing]]\nname = 'odd'\nat = 0.1\ntype = 'power_law'\ncoefficient = 1e6\n" +
                       analysis("campbell", "speeds = ['0 rad/s', '150 rad/s']") + lateral_modes(2));
  std::vector<std::string> arguments{"run", file, "-o", scratch / "out", "--plugin-path", test_plugin_folder()};
  ASSERT_EQ(run_whorl(arguments).status, 0);
  arguments.insert(arguments.end(), {"--set", "bearing.odd.fault=throw"});
  const Finished run = run_whorl(arguments, 2);
  EXPECT_EQ(run.status, 1);
  EXPECT_THAT(run.output, HasSubstr("too fast for me"));
  EXPECT_EQ(find(read_summary(scratch / "out"), "analyses.campbell.status").text(), "failed");
  EXPECT_EQ(find(read_summary(scratch / "out"), "analyses.modal.status").text(), "ok");
  EXPECT_FALSE(fs::exists(scratch / "out/campbell"));
  EXPECT_EQ(find(read_summary(scratch / "out/earlier/1"), "analyses.campbell.status").text(), "ok");
  EXPECT_TRUE(fs::exists(scratch / "out/earlier/1/campbell/campbell.csv"));
}

TEST(Program, LosesNoFileOfTheUsersAndLeavesNoStaleResult) {
  const Scratch scratch;
  const auto file = scratch.write("case.toml", rotor + lateral_modes(3));
  scratch.write("out/modal/notes.txt", "mine");
  scratch.write("out/report.html", "also mine");
  ASSERT_EQ(run_whorl({"run", file, "-o", scratch / "out"}).status, 0);
  scratch.write("out/modal/modes.csv", "edited");
  ASSERT_EQ(run_whorl({"run", file, "-o", scratch / "out", "--set", "analysis.modal.modes=2"}).status, 0);
  EXPECT_EQ(read_text_file(scratch / "out/modal/notes.txt"), "mine");
  EXPECT_EQ(read_text_file(scratch / "out/earlier/1/report.html"), "also mine");
  EXPECT_EQ(read_text_file(scratch / "out/earlier/2/modal/modes.csv"), "edited");
  EXPECT_FALSE(fs::exists(scratch / "out/modal/modes_3.vtu"));
}

TEST(Program, ChecksEveryShippedCase) {
  for (const fs::directory_entry& entry : fs::directory_iterator(source_folder() / "cases")) {
    if (entry.path().extension() != ".toml") continue;
    const Finished run = run_whorl({"check", entry.path()});
    EXPECT_EQ(run.status, 0) << run.output;
  }
}

TEST(Program, DescribesPlugins) {
  EXPECT_THAT(run_whorl({"plugins"}).output, HasSubstr("linear"));
  EXPECT_THAT(run_whorl({"plugins", "linear"}).output, HasSubstr("kxx (N/m"));
}

TEST(Program, RunsFromAnInstallationThatWasMoved) {
  const Scratch scratch;
  const Finished run = run_script("cmake --install '" + installation_folder().string() + R"(' --prefix first
      mv first "pré fix"; cases="pré fix/share/whorl/cases"
      "pré fix/bin/whorl" run "$cases/milling_spindle.toml" --only campbell -o beam
      "pré fix/bin/whorl" run "$cases/table_from_step.toml" -o solid --verbose
      "pré fix/bin/whorl" plugins; "pré fix/bin/whorl" new-plugin foil; cmake -S foil -B foil/build
      grep Whorl_DIR foil/build/CMakeCache.txt)",
                                  scratch / "");
  EXPECT_EQ(run.status, 0) << run.output;
  EXPECT_THAT(run.output,
              AllOf(HasSubstr("solid elements"), HasSubstr("ball_bearing"), HasSubstr("pré fix/lib/cmake")));
  EXPECT_TRUE(fs::exists(scratch / "beam/report.html"));
}

TEST(Program, ReadsACaseAsPeopleSaveIt) {
  const Scratch scratch;
  scratch.write("clean.toml", "title = 'Größe <b>'\n" + rotor + spring(0.1, 0, "kyy = '20 N/µm'\nname = '=é,\"x\"'") +
                                  analysis("campbell", "speeds = ['0 RPM', '5 krpm']\nmodes = 2"));
  const Finished run = run_script(R"(
      mkdir "à b"; (printf '\xef\xbb\xbf'; sed 's/$/\r/' clean.toml) > "à b/marked.toml"
      iconv -f UTF-8 -t UTF-16 clean.toml > "à b/wide.toml"; iconv -f UTF-8 -t WINDOWS-1252 clean.toml > "à b/windows.toml"
      for file in clean.toml "à b"/*; do whorl run "$file"; done)",
                                  scratch / "");
  ASSERT_EQ(run.status, 0) << run.output;
  for (const std::string name : {"marked", "wide", "windows"})
    expect_same_results(read_summary(scratch / "results/clean"), read_summary(scratch / ("results/" + name)), 0);
  EXPECT_TRUE(fs::exists(scratch / "results/wide/campbell/bearing_=é,%22x%22.csv"));
}

TEST(Program, StudiesGiveTheSameOnOneAndOnThreeRanks) {
  const Scratch scratch;
  const std::string ranges =
      "parameters = { bearing.2.at = { from = 0.2, to = 0.4 }, bearing.1.kxx = { from = 1e7, to = 1e9 } }\n";
  const auto file = scratch.write(
      "case.toml",
      steel + shaft(0.4, 0.04) + spring(0.1, 1e8) + spring(0.3, 1e8) + probe("tip", 0) +
          analysis("static", "tip = 'tip'") + lateral_modes(4) +
          analysis("optimise", ranges + "maximise = 'static.tip.stiffness_n_per_m'") +
          analysis(
              "fit",
              ranges +
                  "targets = { static.tip.stiffness_n_per_m = '15 N/um', modal.modes.0.frequency_hz = '700 Hz' }") +
          analysis("tolerance",
                   "samples = 32\nparameters = { bearing.2.at.plus_minus = 0.01, bearing.1.kxx.plus_minus = 1e7 }") +
          "[[requirement]]\nresult = 'modal.modes.0.frequency_hz'\nat_least = '800 Hz'\n");
  for (const int ranks : {1, 3}) {
    const Finished run = run_whorl({"run", file, "-o", scratch / std::to_string(ranks)}, ranks);
    ASSERT_EQ(run.status, 0) << run.output;
  }
  expect_same_results(read_summary(scratch / "1"), read_summary(scratch / "3"), 1e-7);
  EXPECT_EQ(read_text_file(scratch / "1/optimise/optimised.toml"),
            read_text_file(scratch / "3/optimise/optimised.toml"));
  EXPECT_EQ(run_whorl({"check", scratch / "3/fit/fitted.toml"}).status, 0);
}

}  // namespace
}  // namespace whorl::test::program_test
