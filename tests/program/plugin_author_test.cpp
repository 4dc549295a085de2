// What those who write bearings rely on: the template, the checker, and an interface that stays.
#include <fmt/core.h>

#include "support/cases.h"
#include "support/program.h"
#include "support/text.h"

namespace whorl::test::plugin_author_test {
namespace {

using testing::Not;

Finished check_plugin(const std::string& keys) {
  const Scratch scratch;
  return run_whorl(
      {"check-plugin", scratch.write("case.toml", "[[bearing]]\n" + keys), "--plugin-path", test_plugin_folder()});
}

TEST(NewPlugin, BuildsAndPassesItsOwnTestsWhichCanFail) {
  const Scratch scratch;
  const Finished run = run_script(R"(
      whorl new-plugin "é é/foil-2"; cd "é é/foil-2"
      cmake -B build -DCMAKE_EXPORT_COMPILE_COMMANDS=ON -DCMAKE_CXX_FLAGS="-Wall -Wextra -Werror"
      cmake --build build; ctest --test-dir build
      if grep -iE 'include/(petsc|vtk)|petscdir|openmpi' build/compile_commands.json; then exit 3; fi
      sed -i 's/2 kN/1 kN/' case.toml; ! ctest --test-dir build --output-on-failure)",
                                  scratch / "");
  EXPECT_EQ(run.status, 0) << run.output;
  EXPECT_THAT(run.output, AllOf(HasSubstr("100% tests passed"), HasSubstr("displacement_m.0 is 6.8")));
}

TEST(NewPlugin, OverwritesNothingAndTakesOnlyNamesThatWork) {
  const Scratch scratch;
  const auto mine = scratch.write("mine/case.toml", "mine");
  for (const char* name : {"mine", "linear", "a b", "1st"})
    EXPECT_EQ(run_whorl({"new-plugin", scratch / name}).status, 2) << name;
  EXPECT_EQ(read_text_file(mine), "mine");
}

TEST(CheckPlugin, PassesEveryShippedType) {
  for (const char* name : {"milling_spindle", "air_spindle_runup", "micro_spindle", "rotary_table", "grinding_spindle",
                           "ball_bearing_spindle"}) {
    const Finished run = run_whorl({"check-plugin", source_folder() / "cases" / (std::string(name) + ".toml")});
    EXPECT_EQ(run.status, 0) << run.output;
    EXPECT_THAT(run.output, HasSubstr("stiffness: within"));
  }
}

TEST(CheckPlugin, FindsEachFlaw) {
  const Finished sound = check_plugin("type = 'flawed'\nflaw = 'none'\nspeed = 0");
  EXPECT_THAT(sound.output, AllOf(HasSubstr("width is declared in \"mm\""), HasSubstr("speed is \"3000\""),
                                  HasSubstr("failed: 1\n")));
  for (const auto& [flaw, finding] : {std::pair{"sign", "stiffness: the entry"},
                                      {"soft_entry", "force z and motion z is 20000, against 10000"},
                                      {"damping", "is 550, against 500"},
                                      {"memory", "depends on what it was asked before"},
                                      {"unguarded", "(type flawed) failed at 0 rpm: straight through"}}) {
    const Finished run = check_plugin(fmt::format("type = 'flawed'\nflaw = '{}'\nspeed = 0", flaw));
    EXPECT_EQ(run.status, 1);
    EXPECT_THAT(run.output, HasSubstr(finding));
    EXPECT_THAT(sound.output, Not(HasSubstr(finding)));
  }
  EXPECT_THAT(check_plugin("type = 'power_law'\ncoefficient = 1\nfault = 'nan'").output, HasSubstr("not finite"));
}

TEST(PluginInterface, PlainCWorksAndSoDoesOneBuiltAgainstTheFirstHeader) {
  for (const std::string type : {"plain_c", "first_abi", "released_c"}) {
    const std::string keys = "type = '" + type + "'\nstiffness = '6 N/um'\n";
    EXPECT_EQ(check_plugin(keys).status, 0);
    const Value results =
        solve(oscillator(2, 2e6, 0) + "[[bearing]]\nname = 'c'\nat = 0\n" + keys + lateral_modes(1) +
              analysis("transient", "duration = 0.1\n[[analysis.initial]]\nprobe = 'tip'\ndisplacement.x = 1e-6"))
            .at("analyses");
    EXPECT_THAT(number(results, "modal.modes.0.frequency_hz"), Near(to_hz(2000), 1e-9));
    EXPECT_EQ(number(results, "modal.bearings.c.outputs.stiffness_n_per_m"), 6e6);
    EXPECT_THAT(number(results, "transient.probes.tip.x.dominant_frequency_hz"), Near(to_hz(2000), 1e-3));
  }
}

}  // namespace
}  // namespace whorl::test::plugin_author_test
