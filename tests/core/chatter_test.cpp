#include <fmt/core.h>

#include "support/cases.h"

namespace whorl::test::chatter {
namespace {

constexpr double mass = 0.5;
constexpr double stiffness = 2e7;
constexpr double ratio = 0.03;
constexpr double tangential = 8e8;

const double natural = std::sqrt(stiffness / mass);

std::string turning(const std::string& speeds) {
  return analysis("chatter", fmt::format("input = 'tip'\nprocess = 'turning'\ncutting_coefficient = {}\nspeeds = {}",
                                         tangential, speeds));
}

TEST(Turning, HasTheClosedFormLeastDepthAndLobes) {
  // Chatter at this frequency has the depth -1 / (2 Kf Re H), at speeds that leave the phase 3 pi + 2 arg H in a turn.
  const double frequency = 1.08 * natural;
  const std::complex<double> receptance = 1.0 / (stiffness * std::complex(1 - 1.08 * 1.08, 2 * ratio * 1.08));
  const double speed = 2 * pi * frequency / (3 * pi + 2 * std::arg(receptance) + 2 * pi);
  const Value results = analyse(oscillator(mass, stiffness, ratio) + turning(fmt::format("['{} rad/s']", speed)));
  EXPECT_THAT(number(results, "minimum_depth_m"), Near(2 * stiffness * ratio * (1 + ratio) / tangential, 1e-3));
  EXPECT_THAT(number(results, "depth_limit_m.0"), Near(-1 / (2 * tangential * receptance.real()), 2e-3));
  EXPECT_THAT(number(results, "chatter_frequency_hz.0"), Near(to_hz(frequency), 1e-3));
}

TEST(Turning, IsBestWhereATurnHoldsWholeWaves) {
  const Value results =
      analyse(oscillator(mass, stiffness, ratio) + turning("{ from = '17000 rpm', to = '40000 rpm', count = 231 }"));
  EXPECT_THAT(numbers(results.at("best_speeds"), "speed_rpm"),
              AllNear({to_rpm(natural) / 2, to_rpm(natural) / 3}, 0.02));
}

TEST(Turning, FollowsABearingThatSoftensWithSpeed) {
  const Value results =
      analyse(oscillator(mass, stiffness, ratio, "speeds = ['0 rpm', '20000 rpm']") + turning("['20000 rpm']"),
              {"bearing.1.kxx=[2e7, 1e7]"});
  const double softer_ratio = ratio * std::sqrt(2.0);
  EXPECT_THAT(number(results, "minimum_depth_m"),
              Near(stiffness * softer_ratio * (1 + softer_ratio) / tangential, 1e-3));
  EXPECT_THAT(number(results, "minimum_depth_at_rest_m"), Near(2 * stiffness * ratio * (1 + ratio) / tangential, 1e-3));
}

TEST(Turning, HasTheClosedFormLimitWithProcessDampingAndAForceAngle) {
  // A vibration at w is at the limit where  k - m w^2 + i w (c + a C / V) + a K cos(angle) (1 - exp(-i w T)) = 0.  The
  // phase w T is chosen, and the real part then gives the depth, and the imaginary part the C that goes with it.
  const double frequency = 1.1 * natural;
  const double phase = 1.4 * pi;
  const double speed = 2 * pi * frequency / (phase + 20 * pi);
  const double along_x = tangential * std::cos(pi / 3);
  const double depth = stiffness * (1.1 * 1.1 - 1) / (along_x * (1 - std::cos(phase)));
  const double damping_per_depth = -along_x * std::sin(phase) / frequency - 2 * ratio * stiffness / natural / depth;
  const Value results = analyse(oscillator(mass, stiffness, ratio) + turning(fmt::format("['{} rad/s']", speed)) +
                                fmt::format("force_angle = '60 deg'\nwork_diameter = 0.04\nprocess_damping = {}\n"
                                            "feed_per_revolution = '0.2 mm'",
                                            damping_per_depth * speed * 0.02));
  EXPECT_THAT(number(results, "depth_limit_m.0"), Near(depth, 2e-3));
  EXPECT_THAT(number(results, "chatter_frequency_hz.0"), Near(to_hz(frequency), 1e-3));
  const double rate = depth * 2e-4 * speed * 0.02;
  EXPECT_THAT(number(results, "best_speeds.0.removal_rate_m3_per_s"), Near(rate, 2e-3));
  EXPECT_THAT(number(results, "best_speeds.0.mean_power_w"), Near(rate * tangential * std::sin(pi / 3), 2e-3));
}

/// The benchmark with one mode along the feed, which is widely used to compare methods.
std::string benchmark(const std::string& keys) {
  const double modal_mass = 0.03993;
  return oscillator(modal_mass, modal_mass * std::pow(2 * pi * 922, 2), 0.011) + support(0, "['y']") +
         analysis("chatter",
                  "input = 'tip'\nprocess = 'milling'\ncutting_coefficient = 6e8\nradial_coefficient = 2e8\n" + keys);
}

TEST(Milling, MatchesStoredCollocationValuesWhereTheMeanForceAllowsTooMuch) {
  struct Row {
    std::string keys;
    double limit;
    double averaged;
    std::string instability;
  };
  const std::vector<Row> rows{
      {"speeds = ['25000 rpm']\n", 3.940e-3, 5.803e-3, "hopf"},
      {"speeds = ['18200 rpm']\ncut = 'down'\nimmersion = 0.05\n", 1.079e-3, 4.495e-3, "period_doubling"},
      {"speeds = ['18700 rpm']\ncut = 'up'\nimmersion = 0.05\n", 0.949e-3, 4.049e-3, "period_doubling"}};
  for (const Row& row : rows) {
    const Value periodic = solve(benchmark("teeth = 2\n" + row.keys));
    EXPECT_THAT(warnings_of(periodic), IsEmpty());
    EXPECT_THAT(number(periodic, "analyses.chatter.depth_limit_m.0"), Near(row.limit, 2e-3));
    EXPECT_EQ(find(periodic, "analyses.chatter.instability.0").text(), row.instability);
    const Value averaged = solve(benchmark("teeth = 2\nmethod = 'zero_order'\n" + row.keys));
    EXPECT_THAT(number(averaged, "analyses.chatter.depth_limit_m.0"), Near(row.averaged, 2e-3));
    EXPECT_THAT(warnings_of(averaged), Contains(HasSubstr("misses period-doubling lobes")));
  }
}

TEST(Milling, EqualsTheZeroOrderMethodWhereTheForceIsConstant) {
  // In a slot, the directions of four evenly spaced teeth add up to a constant.
  const std::string text = benchmark("teeth = 4\nspeeds = [1]\n");
  for (const std::string speeds : {"['3000 rpm', '9000 rpm', '13000 rpm']", "['-20000 rpm']"}) {
    const Overrides list{"analysis.1.speeds=" + speeds};
    EXPECT_THAT(numbers(analyse(text, list).at("depth_limit_m")),
                AllNear(numbers(analyse(text + "method = 'zero_order'", list).at("depth_limit_m")), 2e-3));
  }
}

TEST(Milling, GivesTheMeanLoadsOfTheBestSpeeds) {
  const Value best =
      analyse(benchmark("teeth = 2\ncut = 'down'\nimmersion = 0.5\ntool_diameter = '12 mm'\nfeed_per_tooth = '0.1 mm'\n"
                        "speeds = { from = '10000 rpm', to = '16000 rpm', count = 31 }"))
          .at("best_speeds")
          .at(0);
  const double depth = number(best, "depth_limit_m");
  const double revolutions = number(best, "speed_rpm") / 60;
  // The chip is feed x sin(angle) thick, and each of the two teeth cuts it for a quarter of a turn.
  const double torque = 0.006 * 6e8 * depth * 1e-4 * 2 / (2 * pi);
  EXPECT_THAT(number(best, "mean_torque_n_m"), Near(torque, 1e-9));
  EXPECT_THAT(number(best, "mean_power_w"), Near(torque * 2 * pi * revolutions, 1e-9));
  EXPECT_THAT(number(best, "removal_rate_m3_per_s"), Near(depth * 0.006 * 2e-4 * revolutions, 1e-9));
}

TEST(Milling, SaysHowDeepItSearchedWhereProcessDampingLeavesNoLimit) {
  const Value results = solve(benchmark(
      "teeth = 2\ntool_diameter = '4 mm'\nprocess_damping = '500 kN/m'\nspeeds = ['3000 rpm']\nmax_depth = '8 mm'"));
  EXPECT_THAT(warnings_of(results), Contains(HasSubstr("no chatter occurs up to a depth of 8 mm")));
  EXPECT_EQ(number(results, "analyses.chatter.minimum_depth_m"), 8e-3);
}

TEST(Chatter, RaisesItsRangeToAModeAboveTheUsualOne) {
  const double stiff = mass * std::pow(2 * pi * 7000, 2);
  const Value results = solve(oscillator(mass, stiff, ratio) + turning("['9000 rpm']"));
  EXPECT_THAT(warnings_of(results), IsEmpty());
  EXPECT_THAT(number(results, "analyses.chatter.minimum_depth_m"),
              Near(2 * stiff * ratio * (1 + ratio) / tangential, 1e-3));
}

TEST(Chatter, RefusesAToolThatCannotExist) {
  const auto refused = [](const std::string& keys) { return refusal(benchmark("speeds = ['9000 rpm']\n" + keys)); };
  EXPECT_THAT(refused("pitch_angles = ['170 deg', '180 deg']"), HasSubstr("sum to 350 deg"));
  EXPECT_THAT(refused("teeth = 3\npitch_angles = ['170 deg', '190 deg']"), HasSubstr("2 angles for 3 teeth"));
  EXPECT_THAT(refused("teeth = 2\nhelix_angle = '30 deg'"), HasSubstr("give tool_diameter"));
  EXPECT_THAT(refused("teeth = 2\nprocess_damping = 1e5"), HasSubstr("give tool_diameter"));
  EXPECT_THAT(refused("teeth = 2\nwork_diameter = 0.1"), HasSubstr("only with process = \"turning\""));
  EXPECT_THAT(refusal(oscillator(mass, stiffness, ratio) + turning("['900 rpm']") + "process_damping = 1e5"),
              HasSubstr("give work_diameter"));
}

TEST(Chatter, SaysWhereItsAnswerCannotBeTrusted) {
  EXPECT_THAT(warnings_of(solve(oscillator(mass, stiffness, 0) + turning("['9000 rpm']"))),
              Contains(HasSubstr("next to no damping")));
  EXPECT_THAT(warnings_of(solve(oscillator(mass, stiffness, 0.002) + turning("['9000 rpm']"))),
              Contains(HasSubstr("damping ratio of 0.2 %, which is implausibly small")));
  EXPECT_THAT(
      warnings_of(solve(oscillator(mass, stiffness, ratio) + turning("['9000 rpm']") + "highest_frequency = '900 Hz'")),
      Contains(HasSubstr("raise highest_frequency")));
  EXPECT_THAT(refusal(oscillator(mass, stiffness, ratio) + turning("[0, '9000 rpm']")), HasSubstr("a cut needs spin"));
}

TEST(Turning, MeetsNoRequirementBeyondTheDepthThatItSearched) {
  const std::string wish = "\n[[requirement]]\nname = 'deep'\nresult = 'chatter.depth_limit_m'\nat_least = '10 mm'\n";
  const Value summary = solve(oscillator(mass, stiffness, ratio) + turning("['20000 rpm']\nmax_depth = '1 mm'") + wish);
  EXPECT_EQ(number(summary, "analyses.chatter.minimum_depth_m"), 1e-3);
  EXPECT_EQ(number(summary, "requirements.deep.met"), 0);
}

// Spin swells the hollow journal by about 2e-13 m per (rad/s)^2, which closes its gap of 14 um near 8000 rad/s.
TEST(Turning, HasNoSafeDepthIfTheRotorTouchesDownAtOneSpeed) {
  const std::string text =
      steel + shaft(0.1, 0.04, "inner_diameter = 0.024") + spring(0, 1e8, "cxx = 2000") +
      spring(0.1, 1e8, "cxx = 2000") +
      "[[bearing]]\ntype = 'aerostatic_porous'\nat = 0.05\ndiameter = 0.04\nlength = 0.04\nradial_clearance = 14e-6\n"
      "supply_gauge_pressure = 5e5\npermeability = 4e-15\nwall_thickness = 0.005\ngrowth = true\n" +
      probe("tip", 0) + turning("['1000 rad/s', '12000 rad/s']");
  const Value results = analyse(text);
  EXPECT_EQ(find(results, "equilibria.1").text(), "touchdown");
  EXPECT_GT(number(results, "depth_limit_m.0"), 0);
  EXPECT_TRUE(std::isnan(number(results, "minimum_depth_m")));
}

}  // namespace
}  // namespace whorl::test::chatter
