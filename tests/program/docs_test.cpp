// The manual and the layout of the code, against the program.
#include <fmt/core.h>

#include "support/cases.h"
#include "support/program.h"
#include "support/text.h"

namespace whorl::test::docs_test {
namespace {

namespace fs = std::filesystem;

/// After `script`, does what a page says: runs its `sh` blocks, and saves each other block under the name in its first
/// line.
Finished follow(const std::string& page, const Scratch& scratch, std::string script = "") {
  const std::vector<std::string> pieces =
      split(replace_all(read_text_file(source_folder() / "docs" / page), "```", "\f"), '\f');
  for (size_t i = 1; i < pieces.size(); i += 2) {
    const std::string block = pieces[i].substr(pieces[i].find('\n') + 1);
    script += pieces[i].starts_with("sh\n")
                  ? block
                  : fmt::format("cat > {} <<'END'\n{}END\n", split(split(block, '\n')[0], ' ').back(), block);
  }
  return run_script(script, scratch / "");
}

TEST(Docs, TheFirstSpindleRunsWithoutAWarning) {
  const Scratch scratch;
  const Finished run = follow("first-spindle.md", scratch);
  ASSERT_EQ(run.status, 0) << run.output;
  EXPECT_THAT(run.output, testing::Not(HasSubstr("warning")));
  const std::string first = "analyses.modal.modes.0.frequency_hz";
  EXPECT_THAT(number(read_summary(scratch / "solid"), first),
              Near(number(read_summary(scratch / "results/first"), first), 0.01));
}

TEST(Docs, TheTutorialsDamperHasItsClosedForm) {
  const Scratch scratch;
  const Finished run = follow("plugin-tutorial.md", scratch);
  ASSERT_EQ(run.status, 0) << run.output;
  const Value results = read_summary(scratch / "squeeze_film/results/case").at("analyses");
  const double centred = pi * 0.02 * 0.04 * std::pow(0.02 / 100e-6, 3);
  EXPECT_THAT(number(results, "centred.damping.1.1"), Near(centred, 1e-10));
  EXPECT_THAT(number(results, "half_way.damping.0.0"), Near(centred * 1.5 / std::pow(0.75, 2.5), 1e-10));
}

/// Installs a copy of the Python package in the folder `site`, from `origin`, and makes `python3` use it.
std::string install_python_package(const std::string& origin) {
  return fmt::format(R"(
for python in $(type -ap python3) missing; do "$python" -c 'import pandas, tomli_w, pip, wheel' 2>/dev/null && break; done
python3() {{ PYTHONPATH=$PWD/site "$python" "$@"; }}
pip() {{ python3 -m pip "$@" --quiet --no-index --no-deps --no-build-isolation --no-cache-dir --disable-pip-version-check; }}
mkdir -p clone/tools && cp -r '{}' clone/tools
git -C clone init -q && git -C clone add . && git -C clone -c user.name=test -c user.email=test commit -qm test
pip wheel ./clone/tools/python --wheel-dir wheels
pip install --target site {}
rm -rf clone wheels
)",
                     (source_folder() / "tools/python").string(), origin);
}

TEST(Python, InstallsFromAWheelAndPassesItsTests) {
  const Scratch scratch;
  const Finished run =
      run_script(install_python_package("wheels/whorl-*.whl") + "test -f site/whorl/py.typed\npython3 -B " +
                     (source_folder() / "tests/python/test_package.py").string(),
                 scratch / "");
  EXPECT_EQ(run.status, 0) << run.output;
  EXPECT_THAT(run.output, HasSubstr("\nOK"));
}

TEST(Python, InstallsFromAGitUrlAndRunsTheManualsScript) {
  const Scratch scratch;
  const Finished run =
      follow("python.md", scratch, install_python_package("\"git+file://$PWD/clone#subdirectory=tools/python\""));
  ASSERT_EQ(run.status, 0) << run.output;
  // The nose moves by F (a^2 (L + a) / 3EI + (1 + a/L)^2 / k + (a/L)^2 / k).
  const double bending = 0.01 * 0.4 / (3 * 210e9 * pi / 64 * std::pow(0.07, 4));
  EXPECT_THAT(run.output, HasSubstr(fmt::format("300 N/um: {:.2f} um", 1e9 * (bending + (16.0 / 9 + 1.0 / 9) / 3e8))));
  EXPECT_THAT(run.output, HasSubstr("bearing.front.kxx"));
}

TEST(Docs, TheCaseReferenceIsCurrent) {
  EXPECT_TRUE(run_whorl({"reference"}).output == read_text_file(source_folder() / "docs/reference.md"))
      << "run: build/bin/whorl reference > docs/reference.md";
}

TEST(Docs, EveryLinkLeadsToAFileAndItsHeading) {
  std::vector<fs::path> pages{source_folder() / "README.md"};
  for (const auto& entry : fs::directory_iterator(source_folder() / "docs")) {
    if (entry.path().extension() == ".md") pages.push_back(entry);
  }
  for (const fs::path& page : pages) {
    const std::string text = read_text_file(page);
    for (size_t at = text.find("]("); at != std::string::npos; at = text.find("](", at + 1)) {
      const std::vector<std::string> link = split(text.substr(at + 2, text.find(')', at) - at - 2), '#');
      const bool is_lambda = link[0].find(' ') != std::string::npos;  // in an example of C++
      if (link[0].starts_with("https:") || is_lambda) continue;
      const fs::path target = link[0].empty() ? page : page.parent_path() / link[0];
      ASSERT_TRUE(fs::exists(target)) << page << " " << link[0];
      if (link.size() == 1) continue;
      EXPECT_NE(replace_all(lower_case(read_text_file(target)), " ", "-").find("#-" + link[1] + "\n"),
                std::string::npos)
          << page << " " << link[1];
    }
  }
}

std::vector<fs::path> sources_of(const fs::path& folder) {
  std::vector<fs::path> files;
  for (const auto& entry : fs::recursive_directory_iterator(folder)) {
    if (entry.path().extension() == ".h" || entry.path().extension() == ".cpp")
      files.push_back(entry.path().lexically_relative(folder));
  }
  return files;
}

TEST(Layers, EachFolderAndSubfolderOfCoreUsesOnlyThoseAboveItInTheArchitecture) {
  const std::string page = read_text_file(source_folder() / "docs/architecture.md");
  const auto row_of = [&](const fs::path& file) { return page.find("| `core/" + file.parent_path().string() + "`"); };
  for (const fs::path& file : sources_of(source_folder() / "core")) {
    ASSERT_NE(row_of(file), std::string::npos) << file;
    for (const std::string& line : split(read_text_file(source_folder() / "core" / file), '\n')) {
      if (!line.starts_with("#include \"") || file.string().starts_with("plugin/include")) continue;
      EXPECT_LE(row_of(split(line, '"')[1]), row_of(file)) << file << " " << line;
    }
  }
}

TEST(Layers, OnlyTheModelItsReaderAndTheBodiesNameAKindOfBody) {
  for (const fs::path& file : sources_of(source_folder() / "core")) {
    if (std::ranges::count(std::array{"model", "input/case", "structure/bodies"}, file.parent_path().string()) > 0)
      continue;
    EXPECT_THAT(
        read_text_file(source_folder() / "core" / file),
        testing::Not(testing::ContainsRegex("BodyKind|(Beam|Rigid|Solid)Body|(beam|rigid|solid)_body|has_solid")))
        << file;
  }
}

}  // namespace
}  // namespace whorl::test::docs_test
