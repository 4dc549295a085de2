// What a designer sees: the terminal, the report in a browser, and a mode in ParaView.
#include <regex>

#include "support/cases.h"
#include "support/program.h"
#include "support/result_paths.h"
#include "support/text.h"

namespace whorl::test::report_test {
namespace {

namespace fs = std::filesystem;
using testing::Not;

const std::string rotor = steel + shaft(0.4, 0.04) + spring(0, 1e8) + spring(0.4, 1e8) + probe("tip", 0.2);

struct Page {
  std::string console;
  std::string html;  ///< once its scripts have run, and without them
};

/// Removes everything from each `opening` to the next `closing`.
std::string without(const std::string& text, const std::string& opening, const std::string& closing) {
  std::string kept;
  size_t at = 0;
  for (size_t start = text.find(opening); start != std::string::npos; start = text.find(opening, at)) {
    kept.append(text, at, start - at).append(" ");
    at = std::min(text.find(closing, start), text.size() - closing.size()) + closing.size();
  }
  return kept.append(text, at);
}

/// tools/test installs it with apt. conda-forge has none.
bool has_browser() { return run_script("command -v chromium", ".").status == 0; }

Page load_in_browser(const fs::path& folder) {
  const Finished run = run_script(
      "HOME=$PWD chromium --headless --no-sandbox --disable-gpu --disable-dev-shm-usage --user-data-dir=$PWD/profile "
      "--enable-logging=stderr --virtual-time-budget=60000 --dump-dom file://$PWD/report.html >page.html 2>log\n"
      "grep CONSOLE log || true",
      folder);
  EXPECT_EQ(run.status, 0) << read_text_file(folder / "log");
  return {run.output,
          without(without(read_text_file(folder / "page.html"), "<script", "</script>"), "<style", "</style>")};
}

/// Words that a customer should not meet: a key that ends in a unit, an exponent of round-off, or a scripting slip.
std::vector<std::string> raw_words(const Page& page) {
  const std::regex raw(
      R"(.*(_(m|n|hz|rpm|pa|k|w|kg|s|h|rad|deg|m2)\b|\de-(1\d|[2-9]\d)|undefined|NaN|\bnan\b|\[object).*)");
  const std::string results = page.html.substr(0, page.html.find("<h2>Inputs</h2>"));
  std::vector<std::string> words = split(without(without(results, "<a href=\"./", "</a>"), "<", ">"), ' ');
  std::erase_if(words, [&](const std::string& word) { return word.size() > 200 || !std::regex_match(word, raw); });
  return words;
}

std::vector<std::string> example_names() {
  std::vector<std::string> names;
  for (const fs::directory_entry& entry : fs::directory_iterator(source_folder() / "cases")) {
    if (entry.path().extension() == ".toml") names.push_back(entry.path().stem());
  }
  std::ranges::sort(names);
  return names;
}

class EveryExample : public testing::TestWithParam<std::string> {};

TEST_P(EveryExample, HasAReportThatLoadsDrawsItsPlotsAndShowsNoRawKey) {
  if (!has_browser()) GTEST_SKIP() << "this needs Chromium";
  const Scratch scratch;
  const Finished run = run_whorl({"run", source_folder() / "cases" / (GetParam() + ".toml"), "-o", scratch / "out"});
  ASSERT_EQ(run.status, 0) << run.output;
  const Value summary = read_summary(scratch / "out");
  for (const Value& each : summary.at("analyses").items())
    EXPECT_THAT(refused_result_paths(each), IsEmpty()) << each.at("type").text();
  const Page page = load_in_browser(scratch / "out");
  EXPECT_EQ(page.console, "");
  const size_t drawn = count_of(page.html, "class=\"plot js-plotly-plot\"");
  EXPECT_GT(drawn, 0U);
  EXPECT_EQ(count_of(page.html, "data-plots=\"" + std::to_string(drawn) + "\""), 1U);
  EXPECT_THAT(raw_words(page), IsEmpty());
}

INSTANTIATE_TEST_SUITE_P(Report, EveryExample, testing::ValuesIn(example_names()),
                         [](const auto& example) { return example.param; });

TEST(Report, KeepsTheUsersTextAsTextAndConvertsToInchPound) {
  const Scratch scratch;
  const std::string markup = "<img src=x onerror=console.log(1)>";
  const auto file = scratch.write("case.toml", "units = 'inch-pound'\ntitle = '</script>" + markup + "'\n" + rotor +
                                                   probe(markup, 0.1) + "[[force]]\nat = 0.2\nx = 100\n" +
                                                   analysis("static", "tip = 'tip'") +
                                                   analysis("frf", "input = 'tip'\nfrequencies = ['10 Hz', '20 Hz']"));
  const Finished run = run_whorl({"run", file, "-o", scratch / "out"});
  ASSERT_EQ(run.status, 0) << run.output;
  EXPECT_THAT(run.output, HasSubstr("lbf/uin"));
  if (!has_browser()) GTEST_SKIP() << "the rest needs Chromium";
  const Page page = load_in_browser(scratch / "out");
  EXPECT_EQ(page.console, "");
  EXPECT_GT(count_of(page.html, "<h1>&lt;/script&gt;&lt;img src=x"), 0U);
  EXPECT_GT(count_of(page.html, "lbf/uin"), 0U);
  EXPECT_EQ(count_of(page.html, "N/um"), 0U);
}

TEST(Terminal, TheReadmesExampleIsShortAndPutsItsInstabilityFirst) {
  const Scratch scratch;
  const Finished run = run_script(
      "whorl run " + (source_folder() / "cases/grinding_spindle.toml").string() + " -o out 2>progress_and_findings",
      scratch / "");
  ASSERT_EQ(run.status, 0) << run.output;
  const Value findings = read_summary(scratch / "out").at("findings");
  EXPECT_LE(findings.items().size(), 6U);
  EXPECT_THAT(findings.at(0).at("text").text(), HasSubstr("unstable"));
  EXPECT_LE(count_of(run.output, "\n") + count_of(read_text_file(scratch / "progress_and_findings"), "whorl: "), 25U);
  EXPECT_THAT(split(run.output, '\n').at(1), HasSubstr("unstable from"));
  EXPECT_LE(fs::file_size(scratch / "out/report.html"), 4'000'000U);
}

TEST(Terminal, StrictGivesStatusThreeForAnUnmetRequirementAndTheReportCanBeLeftOut) {
  const Scratch scratch;
  const auto file = scratch.write(
      "case.toml",
      rotor + analysis("static", "tip = 'tip'") +
          "[[requirement]]\nname = 'stiff'\nresult = 'static.tip.stiffness_n_per_m'\nat_least = '500 N/um'\n");
  const Finished lenient = run_whorl({"run", file, "-o", scratch / "out", "--no-report"});
  EXPECT_EQ(lenient.status, 0);
  EXPECT_THAT(lenient.output,
              AllOf(HasSubstr("fails 1 of 1 requirement"), HasSubstr("FAIL  stiff"), Not(HasSubstr("report.html"))));
  EXPECT_FALSE(fs::exists(scratch / "out/report.html"));
  EXPECT_EQ(run_whorl({"run", file, "-o", scratch / "out", "--strict"}, 2).status, 3);
  EXPECT_TRUE(fs::exists(scratch / "out/report.html"));
  EXPECT_EQ(
      run_whorl({"run", file, "-o", scratch / "out", "--strict", "--set", "requirement.stiff.at_least=1 N/um"}).status,
      0);
}

TEST(ParaView, DrawsAWhirlingMode) {
  const Scratch scratch;
  if (run_script("echo 'import paraview.simple' >probe.py\npvbatch probe.py\ncommand -v xvfb-run", scratch / "")
          .status != 0)
    GTEST_SKIP() << "this needs xvfb-run, and ParaView with Python";
  ASSERT_EQ(run_whorl({"run", scratch.write("case.toml", rotor + lateral_modes(2)), "-o", scratch / "out"}).status, 0);
  const Finished run = run_script("WHORL_PICTURE=mode.png xvfb-run -a pvbatch whirl.py", scratch / "out/modal");
  ASSERT_EQ(run.status, 0) << run.output;
  EXPECT_GT(fs::file_size(scratch / "out/modal/mode.png"), 15'000U);  // an empty view is smaller
}

}  // namespace
}  // namespace whorl::test::report_test
