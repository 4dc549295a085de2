// Design sweeps.
#include "support/cases.h"
#include "support/program.h"

namespace whorl::test::sweep_test {
namespace {

const std::string oscillator =
    "[rotor]\nmodel = 'rigid'\nmass = 4\npolar_inertia = 0\ndiametral_inertia = 0\ncentre_of_mass = 0\n" +
    spring(0, 1e6, "name = 'a'") + spring(0, 1e6, "name = 'b'") + lateral_modes(1);

std::string sweep(const std::string& parameters, const std::string& more = "") {
  return oscillator + analysis("sweep", "analysis = 'modal'\nparameters = { " + parameters + " }\n" + more);
}

const std::string two_keys =
    sweep("'bearing.a.kxx, bearing.b.kxx' = { from = '2 N/um', to = '8 N/um', count = 3 }, rotor.mass = [1, -1, 16]",
          "minimise = 'modes.0.frequency_hz'");

TEST(Sweep, GivesEveryCombinationMarksFailuresAndFindsTheBest) {
  const Value summary = solve(two_keys);
  const Value& rows = find(summary, "analyses.sweep.rows");
  ASSERT_EQ(rows.items().size(), 9);
  for (const Value& row : rows.items()) {
    const double mass = row.at("parameters").at("rotor.mass").number();
    const double stiffness = 2e6 * std::stod(row.at("parameters").at("bearing.a.kxx, bearing.b.kxx").text());
    EXPECT_EQ(row.at("status").text(), mass > 0 ? "ok" : "failed");
    if (mass < 0) continue;
    EXPECT_THAT(number(row, "results.modes.0.frequency_hz"), Near(to_hz(std::sqrt(stiffness / mass)), 1e-9));
  }
  EXPECT_THAT(number(summary, "analyses.sweep.best.value"), Near(to_hz(500), 1e-9));
  EXPECT_THAT(warnings_of(summary), Contains(HasSubstr("3 of 9 points failed")));
}

TEST(Sweep, RanksAgree) {
  const Scratch scratch;
  const auto file = scratch.write("case.toml", two_keys);
  for (const int ranks : {1, 2})
    ASSERT_EQ(run_whorl({"run", file, "-o", scratch / std::to_string(ranks)}, ranks).status, 0);
  expect_same_results(read_summary(scratch / "1"), read_summary(scratch / "2"), 1e-12);
}

TEST(Sweep, MistakesAreNamed) {
  EXPECT_THAT(refusal(sweep("'bearing.a.kxxx' = [1, 2]")), AllOf(HasSubstr("case.toml:"), HasSubstr("did you mean")));
  EXPECT_THAT(refusal(sweep("'bearing.a.kxx' = ['1 kg', '2 kg']")), HasSubstr("N/m"));
  EXPECT_THAT(refusal(sweep("'bearing.a.kxx' = ['1 N/um', '2 N/mm']")), HasSubstr("one unit"));
  EXPECT_THAT(refusal(sweep("'rotor.mass' = [1]"), {"analysis.sweep.analysis=sweep"}),
              HasSubstr("cannot repeat a sweep"));
  EXPECT_THAT(
      find(solve(sweep("'rotor.mass' = [1]", "results = ['modes.0.frequncy_hz']")), "analyses.sweep.error").text(),
      HasSubstr("did you mean"));
}

// Whirl begins where the cross stiffness reaches c w. With c = 100 and 200 N s/m that is at 200 and 400 rad/s, and
// with 500 N s/m it is beyond the range.
TEST(Sweep, RanksARotorThatNeverWhirlsFirstAndKeepsTheWorstFinding) {
  const std::string text =
      "top_speed = '300 rad/s'\n" +
      test::oscillator(10, 1e7, 0.01, "speeds = ['0 rad/s', '800 rad/s']\nkxy = [0, 4e5]\nkyx = [0, -4e5]") +
      analysis("campbell", "speeds = ['0 rad/s', '800 rad/s']") +
      analysis("sweep",
               "analysis = 'campbell'\nmaximise = 'instability_onset_rpm'\n"
               "parameters.'bearing.1.cxx' = [200, 500, 100]");
  const Scratch scratch;
  const Value summary = solve_file(scratch.write("case.toml", text), {}, "sweep");
  EXPECT_EQ(number(summary, "analyses.sweep.best.row"), 1);
  EXPECT_THAT(number(summary, "analyses.sweep.best.value"), Near(to_rpm(800), 1e-12));
  EXPECT_EQ(find(summary, "findings.0.severity").text(), "danger");
}

TEST(Sweep, DoesNotRankARunThatEndedInTouchdown) {
  const std::string text =
      "[rotor]\nmodel = 'rigid'\nmass = 1\npolar_inertia = 0\ndiametral_inertia = 1\ncentre_of_mass = 0\n"
      "[[bearing]]\ntype = 'aerostatic_porous'\nat = 0\ndiameter = 0.04\nlength = 0.04\nradial_clearance = 14e-6\n"
      "supply_gauge_pressure = 5e5\npermeability = 4e-15\nwall_thickness = 0.005\n[[force]]\nat = 0\nx = 1\n" +
      probe("tip", 0) + analysis("transient", "start = 'centred'\nduration = 2e-3\nframes = 0") +
      analysis("sweep",
               "analysis = 'transient'\nmaximise = 'probes.tip.x.largest_m'\nparameters.'force.1.x' = [10, 1e5, 20]");
  const Scratch scratch;
  const Value results = find(solve_file(scratch.write("case.toml", text), {}, "sweep"), "analyses.sweep");
  EXPECT_EQ(find(results, "rows.1.status").text(), "touchdown");
  EXPECT_EQ(number(results, "best.row"), 2);
}

}  // namespace
}  // namespace whorl::test::sweep_test
