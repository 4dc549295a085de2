// Requirements, margins, findings, the standard review, and the units in which they are shown.
#include <fmt/core.h>

#include "results/display.h"
#include "support/cases.h"

namespace whorl::test::review_test {
namespace {

using testing::AllOf;
using testing::Not;
using testing::StartsWith;

/// 10 kg on 10 N/um, which has its critical speed at 1000 rad/s.
const std::string mass = oscillator(10, 1e7, 0.01);
const std::string stiffness = analysis("static", "tip = 'tip'");
/// A shaft of 0.2 m by 80 mm between two soft bearings.
const std::string stubby = steel + shaft(0.2, 0.08) + probe("tip", 0);
constexpr double stubby_mass = steel_density * 0.2 * pi * 0.04 * 0.04;

std::string requirement(const std::string& result, const std::string& limits, const std::string& name = "wish") {
  return fmt::format("[[requirement]]\nname = '{}'\nresult = '{}'\n{}\n", name, result, limits);
}

std::string campbell_to(double speed) {
  return analysis("campbell", fmt::format("speeds = ['0 rad/s', '{} rad/s']", speed));
}

std::vector<std::string> findings_of(const Value& summary) {
  std::vector<std::string> texts;
  texts.reserve(summary.at("findings").items().size());
  for (const Value& finding : summary.at("findings").items())
    texts.push_back(fmt::format("{}: {}", finding.at("severity").text(), finding.at("text").text()));
  return texts;
}

bool is_met(const std::string& text) { return number(solve(text), "requirements.wish.met") != 0; }

TEST(Requirement, IsJudgedInTheUnitOfItsResult) {
  const std::string model = mass + stiffness + analysis("modal", "modes = 2\nkinds = ['lateral']");
  const Value summary = solve(model + requirement("static.tip.stiffness_n_per_m", "at_least = '9 N/um'", "stiff") +
                              requirement("modal.modes.0.frequency_hz", "at_least = '160 Hz'", "high"));
  EXPECT_THAT(number(summary, "requirements.stiff.value"), Near(1e7, 1e-6));
  EXPECT_EQ(number(summary, "requirements.stiff.met"), 1);
  EXPECT_THAT(number(summary, "requirements.high.value"), Near(1000 / (2 * pi), 1e-4));
  EXPECT_EQ(number(summary, "requirements.high.met"), 0);
  EXPECT_THAT(summary.at("verdict").text(), StartsWith("fails 1 of 2 requirements"));
  EXPECT_TRUE(
      is_met(model + requirement("modal.modes.0.frequency_hz", "at_least = '9500 rpm'\nat_most = '1001 rad/s'")));
  EXPECT_FALSE(is_met(model + requirement("static.tip.compliance_m_per_n", "at_most = '0.09 um/N'")));
}

TEST(Requirement, OnAListHoldsForItsWorstItem) {
  const Value summary = solve(mass + "[[unbalance]]\nat = 0\namount = 1e-4\n" +
                              analysis("unbalance", "speeds = ['100 rad/s', '1000 rad/s', '2000 rad/s']") +
                              requirement("unbalance.probes.tip.major_radius_m", "at_most = '100 um'"));
  EXPECT_THAT(number(summary, "requirements.wish.value"), Near(1e-5 / (2 * 0.01), 1e-6));
  EXPECT_EQ(number(summary, "requirements.wish.met"), 0);
}

TEST(Requirement, IsRefusedBeforeAnythingIsSolved) {
  const auto error = [](const std::string& result, const std::string& limits) {
    try {
      solve_file(Scratch().write("case.toml", mass + stiffness + requirement(result, limits)), {}, "none");
    } catch (const std::exception& refused) {
      return std::string(refused.what());
    }
    return std::string();
  };
  EXPECT_THAT(error("statik.tip.stiffness_n_per_m", "at_least = 1"),
              AllOf(HasSubstr("case.toml:"), HasSubstr("\"static\"")));
  EXPECT_THAT(error("static.tip.stifness_n_per_m", "at_least = 1"), HasSubstr("\"stiffness_n_per_m\""));
  EXPECT_THAT(error("static.probes.tap.displacement_m.0", "at_most = 1"), HasSubstr("\"tip\""));
  EXPECT_THAT(error("static.tip", "at_least = 1"), HasSubstr("stops short"));
  EXPECT_THAT(error("static.tip.stiffness_n_per_m", "at_least = '1 kg'"), HasSubstr("at_least"));
  EXPECT_THAT(error("static.tip.stiffness_n_per_m", ""), HasSubstr("missing"));
  EXPECT_THAT(error("static.tip.stiffness_n_per_m", "at_least = 2\nat_most = 1"), HasSubstr("nothing could meet it"));
}

TEST(Requirement, OnACriticalSpeedIsMetOnlyIfTheSearchWentBeyondItsLimit) {
  const std::string wish = requirement("campbell.first_critical_speed_rpm", "at_least = '600 rad/s'");
  EXPECT_TRUE(is_met(mass + campbell_to(700) + wish));
  EXPECT_TRUE(is_met(mass + campbell_to(1500) + wish));
  const Value too_short = solve(mass + campbell_to(500) + wish);
  EXPECT_EQ(number(too_short, "requirements.wish.met"), 0);
  EXPECT_THAT(findings_of(too_short), Contains(HasSubstr("extend its speeds")));
}

TEST(TopSpeed, GivesTheCriticalSpeedAMargin) {
  const Value clear = solve("top_speed = '500 rad/s'\n" + mass + campbell_to(1500));
  EXPECT_THAT(number(clear, "analyses.campbell.critical_speed_margin"), Near(1, 1e-3));
  EXPECT_THAT(findings_of(clear), IsEmpty());
  EXPECT_THAT(findings_of(solve("top_speed = '900 rad/s'\n" + mass + campbell_to(1500))),
              Contains(HasSubstr("less than 20 % above the top speed")));
  EXPECT_THAT(findings_of(solve("top_speed = '1200 rad/s'\n" + mass + campbell_to(1500))),
              Contains(HasSubstr("within the working range")));
  EXPECT_THAT(findings_of(solve("top_speed = '1200 rad/s'\n" + mass + campbell_to(500))),
              Contains(HasSubstr("below the top speed")));
}

TEST(TopSpeed, GivesTheOnsetOfInstabilityAMargin) {
  // Whirl begins where the cross stiffness q reaches c w = 200 N s/m x 1000 rad/s, which is at half of the table.
  const std::string model =
      oscillator(10, 1e7, 0.01, "speeds = ['0 rad/s', '800 rad/s']\nkxy = [0, 4e5]\nkyx = [0, -4e5]") +
      campbell_to(800);
  const Value safe = solve("top_speed = '200 rad/s'\n" + model);
  EXPECT_THAT(number(safe, "analyses.campbell.instability_margin"), Near(1, 2e-3));
  EXPECT_THAT(findings_of(safe).at(0), StartsWith("warning: the rotor is unstable"));
  EXPECT_THAT(findings_of(solve("top_speed = '380 rad/s'\n" + model)).at(0),
              StartsWith("danger: the rotor is unstable"));
}

TEST(TopSpeed, WithoutAnalysesGivesTheStandardReview) {
  const Value summary =
      solve("top_speed = '300 rad/s'\n" + stubby + spring(0, 1e7, "cxx = 100") + spring(0.2, 1e7, "cxx = 100"));
  EXPECT_THAT(summary.at("analyses").keys(),
              testing::ElementsAre("stiffness", "stiffness_at_speed", "campbell", "unbalance"));
  EXPECT_THAT(number(summary, "analyses.stiffness.tip.stiffness_n_per_m"), Near(1e7, 1e-6));
  EXPECT_THAT(findings_of(summary), Contains(AllOf(StartsWith("note:"), HasSubstr("G2.5"), HasSubstr("stays cold"))));
  // G2.5 is an eccentricity of 2.5 mm/s over the speed. The front bearing takes three quarters of its force, and so far
  // below the critical speed, a few per cent more.
  const double force = numbers(summary.at("analyses").at("unbalance").at("bearings").at(0).at("radial_force_n")).back();
  EXPECT_THAT(force, Near(0.75 * stubby_mass * 2.5e-3 * 300, 0.05));
}

TEST(Findings, MergeAcrossBearingsAndAnalysesAndPutTheWorstFirst) {
  const std::string table = "speeds = ['0 rad/s', '10 rad/s']\ncxx = [100, 100]\n";
  const Value summary = solve(stubby + spring(0, 1e7, table + "name = 'front'") +
                              spring(0.2, 1e7, table + "name = 'rear'") + spring(0.1, 1, "kxy = 5e6\nkyx = -5e6") +
                              analysis("static", "speed = '100 rad/s'") + lateral_modes(2, 200));
  const std::vector<std::string> findings = findings_of(summary);
  EXPECT_THAT(findings.at(0), AllOf(StartsWith("danger:"), HasSubstr("unstable")));
  EXPECT_THAT(findings, Contains(HasSubstr("\"rear\"")).Times(1));
  EXPECT_THAT(findings, Contains(AllOf(HasSubstr("\"front\""), HasSubstr("\"rear\""), HasSubstr("static, modal"))));
  EXPECT_THAT(warnings_of(summary), Contains(HasSubstr("\"rear\"")).Times(2));
}

TEST(Findings, LeaveARearSpringThatShiftsTheFrontPreloadsAsANote) {
  const Value summary = solve_file(source_folder() / "cases/motor_spindle.toml", {}, "cold_stiffness");
  EXPECT_THAT(warnings_of(summary), Not(Contains(HasSubstr("preload"))));
  EXPECT_THAT(findings_of(summary), Contains(AllOf(StartsWith("note:"), HasSubstr("preload settles"))).Times(1));
  EXPECT_THAT(summary.at("verdict").text(), HasSubstr("2 requirements not checked"));
}

TEST(CriticalSpeedMap, RunsFromTheRigidRotorToTheCampbellDiagram) {
  const CaseResults results =
      run_file(Scratch().write("case.toml", stubby + spring(0, 1e7) + spring(0.2, 1e7) + campbell_to(4000)));
  const AnalysisResults& campbell = results.analyses.at(0);
  const auto map = std::ranges::find(campbell.tables, "critical_speed_map", &Table::name);
  ASSERT_NE(map, campbell.tables.end());
  const std::vector<Value>& softest = map->rows.front();
  EXPECT_THAT(softest[1].number(), Near(to_rpm(std::sqrt(softest[0].number() / stubby_mass)), 1e-3));
  // The conical mode whirls forward at w^2 = k_tilt / (I_d - I_p).
  const double inertia = stubby_mass * (0.2 * 0.2 / 12 - 0.04 * 0.04 / 4);
  EXPECT_THAT(softest[2].number(), Near(to_rpm(std::sqrt(softest[0].number() * 0.1 * 0.1 / inertia)), 1e-3));
  const std::vector<Value>& design = map->rows.at(map->rows.size() / 2);
  EXPECT_THAT(design[0].number(), Near(2e7, 1e-9));
  EXPECT_THAT(design[1].number(), Near(number(campbell.summary, "first_critical_speed_rpm"), 1e-5));
}

TEST(Display, GivesWordsAndEngineeringUnits) {
  EXPECT_EQ(shown(2.917e8, "tip.stiffness_n_per_m"), "292 N/um");
  EXPECT_EQ(shown(38412, "speed_rpm"), "38,400 rpm");
  EXPECT_EQ(shown(333.15, "temperature_k"), "60 degC");
  EXPECT_EQ(shown(12, "temperature_rise_k"), "12 K");
  EXPECT_EQ(shown(1e-4, "flow_m3_per_s"), "6 L/min");
  EXPECT_EQ(display_of("modes.0.frequency_hz").label(), "mode 1 frequency (Hz)");
  EXPECT_THAT(in_preferred_units("an inertia of 5e-07 kg m^2", false), Not(HasSubstr(" 0 kg")));
  EXPECT_EQ(in_preferred_units("moves by (1.23456, -8.566e-17, 0) um", false), "moves by (1.235, 0, 0) um");
}

TEST(Display, ConvertsToInchPoundButLeavesNamesAlone) {
  // 1 in = 25.4 mm and 1 lbf = 4.44822 N
  EXPECT_EQ(in_preferred_units(R"(bearing "50 mm" at 254 mm carries 444.822 N at 100 degC)", true),
            R"(bearing "50 mm" at 10 in carries 100 lbf at 212 degF)");
  EXPECT_EQ(in_preferred_units("175.127 N/um", true), "1 lbf/uin");
}

TEST(TopSpeed, TakesTheCriticalSpeedNearestToRestWhicheverWayTheRotorTurns) {
  // The mass bounces at 1000 rad/s in x, and at 2000 rad/s in y.
  const std::string model = "top_speed = '500 rad/s'\n" + oscillator(10, 1e7, 0.001, "kyy = 4e7");
  for (const char* speeds :
       {"['0 rad/s', '2500 rad/s']", "['-2500 rad/s', '0 rad/s']", "['-2500 rad/s', '2500 rad/s']"}) {
    const Value summary = solve(model + analysis("campbell", fmt::format("speeds = {}", speeds)));
    EXPECT_THAT(number(summary, "analyses.campbell.first_critical_speed_rpm"), Near(to_rpm(1000), 1e-5)) << speeds;
    EXPECT_THAT(number(summary, "analyses.campbell.critical_speed_margin"), Near(1, 1e-5)) << speeds;
  }
}

TEST(Requirement, OnATemperatureRiseIsADifferenceInAnyUnit) {
  // Petroff's friction of 2 pi mu w^2 r^3 L / c = 536 W heats 16.2 W/K of oil by 33 K.
  const std::string oil =
      "[[bearing]]\ntype = 'hydrostatic_hybrid'\ndiameter = 0.08\nlength = 0.04\nradial_clearance = 30e-6\n"
      "recesses = 0\nviscosity = 1e-3\ndensity = 810\nturbulence = false\ncooling_flow = 1e-5\n" +
      analysis("bearing", "speed = '1000 rad/s'");
  for (const auto& [limit, met] : {std::pair{"'32 degC'", false},
                                   {"'34 degC'", true},
                                   {"'58 degF'", false},
                                   {"'61 degF'", true},
                                   {"'32 K'", false}})
    EXPECT_EQ(is_met(oil + requirement("bearing.outputs.temperature_rise_k", fmt::format("at_most = {}", limit))), met)
        << limit;
}

TEST(Display, KeepsSmallTimesAndTorquesButNotRoundOff) {
  EXPECT_EQ(shown(3e-13, "force_n"), "0 N");
  EXPECT_THAT(shown(5e-7, "recess_lag_s"), Not(StartsWith("0 ")));
  EXPECT_THAT(shown(8e-7, "friction_torque_n_m"), Not(StartsWith("0 ")));
}

}  // namespace
}  // namespace whorl::test::review_test
