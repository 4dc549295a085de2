// Lobed and tilting-pad bearings.
#include <fmt/core.h>

#include "oracles/arc_film.h"
#include "support/films.h"
#include "support/program.h"
#include "support/random.h"

namespace whorl::test::arc_bearing_test {
namespace {

std::string keys_of(const ArcBearing& own, double first_degrees = 0) {
  return fmt::format(
      "type = '{0}'\n{1}s = {2}\n{1}_arc = '{3} rad'\n{1}_preload = {4}\noffset = {5}\nfirst_{6}_angle = '{7} deg'\n"
      "diameter = {8}\nlength = {9}\nradial_clearance = {10}\nviscosity = {11}\n",
      own.tilts ? "tilting_pad" : "lobed_journal", own.tilts ? "pad" : "lobe", own.count, own.arc, own.preload,
      own.offset, own.tilts ? "pivot" : "lobe", first_degrees, 2 * own.radius, own.length, own.clearance,
      own.viscosity);
}

/// The tables' bearing of 100 mm at 300 rad/s and this Sommerfeld number, with the load along x. Its coefficients are
/// made dimensionless with the load and the machined clearance.
struct TableRun {
  TableRun(const ArcBearing& own, double first_degrees, double sommerfeld)
      : machined(own.clearance / (1 - own.preload)),
        load(own.viscosity * 300 / (2 * pi) * own.length * 0.1 * std::pow(0.05 / machined, 2) / sommerfeld),
        result(film_results(keys_of(own, first_degrees),
                            fmt::format("speed = '300 rad/s'\nload = {{ x = {}, y = 0 }}", load))) {}

  [[nodiscard]] double stiffness(int k) const {
    return number(result, fmt::format("stiffness.{}.{}", k / 2, k % 2)) * machined / load;
  }
  [[nodiscard]] double damping(int k) const {
    return number(result, fmt::format("damping.{}.{}", k / 2, k % 2)) * machined * 300 / load;
  }

  double machined;
  double load;
  Value result;
};

// Lund and Thomsen's calculations for two grooves and for a lemon bore, as the tests of ROSS quote them.
TEST(LobedJournal, LundAndThomsensTables) {
  struct Row {
    double preload, length_ratio, sommerfeld, eccentricity, attitude;
    std::array<double, 4> stiffness, damping;
  };
  for (const Row& row : {Row{0, 0.5, 1.656, 0.244, 65.85, {1.69, 5.06, -2.20, 1.95}, {9.93, 2.15, 2.15, 4.80}},
                         Row{0, 0.5, 0.244, 0.655, 40.25, {4.21, 3.74, -0.13, 1.64}, {6.87, 1.82, 1.82, 1.54}},
                         Row{0, 1, 0.159, 0.559, 44.33, {2.73, 3.36, -0.48, 1.48}, {6.94, 1.78, 1.78, 1.74}},
                         Row{0.5, 1, 0.211, 0.260, 87.79, {6.65, 4.36, -3.21, 0.86}, {13.09, -2.23, -2.23, 3.70}},
                         Row{0.5, 1, 0.120, 0.350, 81.80, {4.99, 3.54, -1.52, 1.14}, {9.04, -0.01, -0.01, 2.49}},
                         Row{0.5, 1, 0.097, 0.381, 78.65, {4.82, 3.46, -1.01, 1.21}, {8.26, 0.56, 0.56, 2.10}}}) {
    const TableRun run({2, 160 * pi / 180, 0.5, row.preload, 0.05, 0.1 * row.length_ratio, 1e-4, 0.02}, 0,
                       row.sommerfeld);
    EXPECT_NEAR(number(run.result, "outputs.eccentricity_ratio") * (1 - row.preload), row.eccentricity, 0.002);
    EXPECT_NEAR(number(run.result, "outputs.attitude_angle_deg"), row.attitude, 0.3);
    for (int k = 0; k < 4; ++k) {
      EXPECT_NEAR(run.stiffness(k), row.stiffness.at(k), 0.1) << row.sommerfeld << " " << k;
      EXPECT_NEAR(run.damping(k), row.damping.at(k), 0.15) << row.sommerfeld << " " << k;
    }
  }
}

// Calculations 24, 25, 40 and 41 of Someya's Journal-Bearing Databook, as the tests of ROSS quote them, with the load
// between pads. Those tests allow 0.02 and 8 %, since the tables come from coarse grids.
TEST(TiltingPad, SomeyasTables) {
  struct Row {
    int pads;
    double preload, sommerfeld, eccentricity, kxx, kyy, cxx, cyy;
  };
  for (const Row& row :
       {Row{4, 0, 1.05, 0.4, 1.68, 1.68, 3.61, 3.61}, Row{4, 0, 0.381, 0.7, 2.65, 2.65, 3.06, 3.06},
        Row{4, 0.5, 0.301, 0.3, 6.13, 6.13, 5.96, 5.96}, Row{4, 0.5, 0.0571, 0.8, 6.01, 6.01, 3.4, 3.4},
        Row{5, 0, 1.23, 0.4, 2.19, 1.16, 4.25, 2.24}, Row{5, 0, 0.352, 0.7, 3.64, 1.92, 3.76, 1.99},
        Row{5, 0.5, 0.577, 0.2, 8.44, 7.38, 9.32, 8.61}, Row{5, 0.5, 0.067, 0.7, 7.55, 4.22, 4.22, 2.58}}) {
    const TableRun run({row.pads, (row.pads == 4 ? 80 : 60) * pi / 180, 0.5, row.preload, 0.05, 0.05, 1e-4, 0.02, true},
                       180.0 / row.pads, row.sommerfeld);
    EXPECT_NEAR(number(run.result, "outputs.eccentricity_ratio"), row.eccentricity, 0.02) << row.sommerfeld;
    EXPECT_THAT((std::vector{run.stiffness(0), run.stiffness(3), run.damping(0), run.damping(3)}),
                AllNear({row.kxx, row.kyy, row.cxx, row.cyy}, 0.08))
        << row.sommerfeld;
    EXPECT_NEAR(run.stiffness(1), 0, 1e-3);
  }
}

TEST(ArcBearings, AgreeWithFiniteDifferencesOnRandomBearings) {
  Random random(6);
  for (int trial = 0; trial < 12; ++trial) {
    const bool tilts = trial % 2 == 1;
    const int count = tilts ? random.one_of<int>({3, 4, 5, 6}) : random.one_of<int>({1, 2, 3, 4});
    const ArcBearing own{count,
                         random.between(0.7, 0.9) * 2 * pi / std::max(count, 2),
                         random.between(0.5, tilts ? 0.62 : 0.9),
                         random.between(0.4, 0.7),
                         0.03,
                         random.between(0.02, 0.07),
                         3e-5,
                         5e-3,
                         tilts};
    const std::complex<double> at = std::polar(random.between(0.2, 0.6) * own.clearance, random.between(-pi, pi));
    const std::array expected = force_of_arcs(own, 500, at.real(), at.imag());
    const Value result = film_results(
        keys_of(own), fmt::format("speed = '500 rad/s'\ndisplacement = {{ x = {}, y = {} }}", at.real(), at.imag()));
    const double error = std::hypot(number(result, "force.0") - expected[0], number(result, "force.1") - expected[1]);
    EXPECT_LT(error, 0.005 * std::hypot(expected[0], expected[1])) << keys_of(own);
  }
}

const ArcBearing pads{5, 56 * pi / 180, 0.5, 0.4, 0.035, 0.05, 3e-5, 5e-3, true};
const ArcBearing lobes{3, 100 * pi / 180, 0.6, 0.5, 0.035, 0.05, 3e-5, 5e-3, false};
const std::string real_pads = "pad_inertia = 2e-4\npivot_stiffness = '500 N/um'\n";

TEST(ArcBearings, StiffnessInShiftAndTiltIsTheSlopeOfTheForce) {
  for (const std::string& keys : {keys_of(lobes), keys_of(pads), keys_of(pads) + real_pads})
    expect_stiffness_of_differences(keys, 500, {6e-6, -8e-6, 0, 1e-4, -1.5e-4}, {0, 1, 3, 4}, 0.025, 0.02);
}

TEST(ArcBearings, TheOppositeSpinIsTheMirrorImage) {
  for (ArcBearing own : {lobes, pads}) {
    own.offset = 0.6;
    const Value forward = film_results(keys_of(own), "speed = '500 rad/s'\ndisplacement = { x = 1.5e-5, y = 4e-6 }");
    EXPECT_THAT(warnings_of(film_summary(keys_of(own), "speed = '-500 rad/s'")), Contains(HasSubstr("1 - offset")));
    own.offset = 0.4;
    const Value backward = film_results(keys_of(own), "speed = '-500 rad/s'\ndisplacement = { x = 1.5e-5, y = -4e-6 }");
    EXPECT_THAT(number(backward, "force.0"), Near(number(forward, "force.0"), 1e-6));
    EXPECT_THAT(number(backward, "force.1"), Near(-number(forward, "force.1"), 1e-6));
    EXPECT_THAT(number(backward, "damping.1.1"), Near(number(forward, "damping.1.1"), 1e-4));
  }
}

// One pad is a film in series with its pivot, and a very heavy pad is a lobe at the same tilt.
TEST(TiltingPad, APivotActsInSeriesAndAHeavyPadDoesNotFollow) {
  ArcBearing one = pads;
  one.count = 1;
  const std::string state = "speed = '500 rad/s'\nload.x = 1000\nfrequency = '800 rad/s'";
  const Value rigid = film_results(keys_of(one), state);
  const Value elastic = film_results(keys_of(one) + "pivot_stiffness = 1e8", state);
  const auto impedance = [](const Value& own) {
    return std::complex(number(own, "stiffness.0.0"), 800 * number(own, "damping.0.0"));
  };
  EXPECT_THAT(number(elastic, "displacement.0"), Near(number(rigid, "displacement.0") + 1e-5, 1e-6));
  EXPECT_LT(std::abs(impedance(elastic) * (1.0 / impedance(rigid) + 1e-8) - 1.0), 1e-5);
  one.tilts = false;
  const Value lobe = film_results(
      keys_of(one), fmt::format("speed = '500 rad/s'\ndisplacement = {{ x = {}, y = {} }}",
                                number(rigid, "displacement.0"), 0.035 * number(rigid, "outputs.pad_tilts_rad.0")));
  one.tilts = true;
  EXPECT_LT(std::abs(impedance(film_results(keys_of(one) + "pad_inertia = 1e6", state)) / impedance(lobe) - 1.0), 1e-4);
}

TEST(ArcBearings, VibrateInTimeAsTheirModesSay) {
  const std::string load = "[[force]]\nat = 0\nx = 1500\n";
  expect_decay_of_its_mode(keys_of(lobes), 1500, 500, load);
  expect_decay_of_its_mode(keys_of(pads), 1500, 500, load, "", "y");  // the softer direction
  expect_decay_of_its_mode(keys_of(pads), 1500, 500, load, "scheme = 'runge_kutta'", "y");
  expect_decay_of_its_mode(keys_of(pads) + real_pads, 1500, 500, load, "", "y");
}

// A pad without preload loses its film on the far side of the orbit, and regains it.
TEST(TiltingPad, CarriesALargeUnbalanceWithPadsThatUnload) {
  ArcBearing round = pads;
  round.preload = 0;
  std::string keys = keys_of(round);
  keys.replace(keys.find("viscosity"), std::string::npos, "iso_vg = 5\ncooling_flow = '2 L/min'\n");
  for (const std::string& more : {std::string(), real_pads}) {
    const Value run = analyse(floating_mass(20) + film_bearing(keys + more) + probe("p", 0) +
                              "[[force]]\nat = 0\nx = 300\n[[unbalance]]\nat = 0\namount = 8e-3\n" +
                              analysis("transient", "speed = '500 rad/s'\nduration = 0.02\nframes = 0"));
    EXPECT_EQ(run.at("outcome").text(), "finished");
    EXPECT_THAT(number(run, "bearings.b.radial_force_n"),
                testing::AllOf(testing::Gt(2000), testing::Lt(3500)));  // 2000 N turn
  }
  EXPECT_THAT(warnings_of(film_summary(keys, "speed = '500 rad/s'\nload = { x = 300, y = 0 }")),
              Contains(HasSubstr("2 of its pads carry no load")));
}

// Petroff's friction of a round bore, over the share of it that the arcs cover, warms the cooling oil.
TEST(LobedJournal, WarmsItsOilAndLetsTheJournalIntoTheSpaceBetweenLobes) {
  ArcBearing round = lobes;
  round.preload = 0;
  const Value result = film_results(keys_of(round) + "cooling_flow = 1e-5\n", "speed = '500 rad/s'");
  const double power = 5e-3 * std::pow(500 * 0.035, 2) / 3e-5 * 0.05 * 0.035 * 3 * round.arc;
  EXPECT_THAT(number(result, "outputs.friction_power_w"), Near(power, 1e-9));
  EXPECT_THAT(number(result, "outputs.temperature_rise_k"), Near(power / (860 * 2000 * 1e-5), 1e-9));
  EXPECT_EQ(film_results(keys_of(lobes), "displacement.x = -3.3e-5").at("equilibrium").text(), "ok");
  EXPECT_EQ(film_results(keys_of(lobes), "displacement.x = 3.3e-5").at("equilibrium").text(), "touchdown");
  EXPECT_EQ(film_results(keys_of(pads), "load.x = 100").at("equilibrium").text(), "touchdown");  // at rest
}

TEST(ArcBearings, RefuseImpossibleGeometryWithItsCause) {
  EXPECT_THAT(film_refusal(keys_of({4, 1.6, 0.5, 0.3, 0.03, 0.05, 3e-5, 5e-3, true})),
              HasSubstr("pad_arc: 4 pads of 91.7 deg overlap"));
  EXPECT_THAT(film_refusal(keys_of({3, 2.2, 0.5, 0.3, 0.03, 0.05, 3e-5, 5e-3})), HasSubstr("at most 120 deg"));
  EXPECT_THAT(film_refusal(keys_of({2, 3.1, 0.5, 0.3, 0.03, 0.05, 3e-5, 5e-3, true})), HasSubstr("pinch"));
  EXPECT_THAT(film_refusal(keys_of({3, 1.5, 0.5, 1, 0.03, 0.05, 3e-5, 5e-3})), HasSubstr("lobe_preload"));
  EXPECT_THAT(film_refusal(keys_of({3, 1.5, 0.5, 0.5, 0.03, 0.05, 0.03, 5e-3})), HasSubstr("no thin film"));
}

TEST(ArcBearings, PassThePluginCheck) {
  for (const std::string& keys : {keys_of(lobes), keys_of(pads), keys_of(pads) + real_pads}) {
    const Finished run = run_whorl({"check-plugin", Scratch().write("case.toml", "[[bearing]]\n" + keys)});
    EXPECT_EQ(run.status, 0) << run.output;
  }
}

}  // namespace
}  // namespace whorl::test::arc_bearing_test
