// `fit` and `tolerance`, on data and moments from closed forms.
#include <fmt/core.h>

#include "study/design/fit_errors.h"
#include "study/engine.h"
#include "support/cases.h"
#include "support/random.h"
#include "support/text.h"

namespace whorl::test::fit_test {
namespace {

/// The receptance at the end of a rigid rotor of 2 kg and 0.012 kg m^2, on two bearings 0.1 m from its middle.
std::complex<double> end_receptance(double w, double front, double rear, double damping) {
  const std::complex<double> a(front, w * damping);
  const std::complex<double> b(rear, w * damping);
  const std::complex<double> shift = a + b - 2 * w * w;
  const std::complex<double> tilt = 0.01 * (a + b) - 0.012 * w * w;
  const std::complex<double> cross = 0.1 * (b - a);
  return (tilt + 0.2 * cross + 0.01 * shift) / (shift * tilt - cross * cross);
}

std::string rigid_rotor(double front, double rear, double damping) {
  return "[rotor]\nmodel = 'rigid'\nmass = 2\npolar_inertia = 1e-3\ndiametral_inertia = 0.012\ncentre_of_mass = 0.1\n" +
         spring(0, front, fmt::format("name = 'front'\ncxx = {}", damping)) +
         spring(0.2, rear, fmt::format("name = 'rear'\ncxx = {}", damping)) + probe("end", 0);
}

const std::string tap_fit =
    analysis("frf", "input = 'end'\nfrequencies = ['20 Hz', '1500 Hz']\n[[analysis.measured]]\nfile = 'tap.csv'") +
    analysis("fit",
             "analysis = 'frf'\n[analysis.parameters]\nbearing.front.kxx = { from = '3 N/um', to = '29 N/um' }\n"
             "bearing.rear.kxx = { from = '3 N/um', to = '100 N/um' }\n'bearing.*.cxx' = { from = 10, to = 2000 }");

template <class Noise>
void write_tap(const Scratch& scratch, int points, const std::array<double, 3>& truth, Noise with_noise) {
  std::string text = "Frequency (Hz),Real (m/N),Imag (m/N)\n";
  for (int k = 0; k < points; ++k) {
    const double hz = std::lerp(100, 1400, static_cast<double>(k) / points);
    const std::complex<double> value = with_noise(end_receptance(2 * pi * hz, truth[0], truth[1], truth[2]));
    text += fmt::format("{},{},{}\n", hz, value.real(), value.imag());
  }
  scratch.write("tap.csv", text);
}

bool holds(const Value& fit, size_t parameter, double truth) {
  const Value& interval = fit.at("parameters").at(parameter).at("interval_95");
  return interval.at(0).number() <= truth && truth <= interval.at(1).number();
}

TEST(Fit, FindsLightlyDampedBearingsFromATapTestWhenTheStartIsFarOff) {
  Random random(2);
  const Scratch scratch;
  for (int trial = 0; trial < 6; ++trial) {
    const std::array truth{random.between(6e6, 1.5e7), random.between(2e7, 5e7), random.spanning(40, 400)};
    write_tap(scratch, 400, truth, [&](std::complex<double> value) { return value * (1 + 0.03 * random.normal()); });
    const auto off = [&](double value) { return value * (random.chance(0.5) ? 0.5 : 1.7); };  // 30 % in frequency
    const std::string start = rigid_rotor(off(truth[0]), off(truth[1]), off(truth[2]));
    const Value summary = solve_file(scratch.write("case.toml", start + tap_fit), {}, "fit");
    const Value& fit = find(summary, "analyses.fit");
    EXPECT_THAT(numbers(fit.at("parameters"), "value"), AllNear({truth.begin(), truth.end()}, 0.01)) << trial;
    EXPECT_THAT(number(fit, "misfit"), Near(0.03, 0.15));
    EXPECT_EQ(number(fit, "determined"), 1);
    EXPECT_THAT(warnings_of(summary), IsEmpty());
  }
}

// Of 300 independent intervals, 285 +- 3.8 would hold the truth. The noise is partly proportional, and partly not.
TEST(Fit, IntervalsFromATapTestHoldTheTruthAsOftenAsTheyClaim) {
  Random random(3);
  const Scratch scratch;
  const std::array truth{1e7, 3e7, 400.0};
  int held = 0;
  for (int trial = 0; trial < 100; ++trial) {
    const auto noise = [&] { return std::complex{random.normal(), random.normal()}; };
    write_tap(scratch, 80, truth,
              [&](std::complex<double> value) { return value + 0.03 * value * noise() + 5e-10 * noise(); });
    const Value summary = solve_file(scratch.write("case.toml", rigid_rotor(8e6, 4e7, 300) + tap_fit), {}, "fit");
    for (size_t i = 0; i < truth.size(); ++i) held += holds(find(summary, "analyses.fit"), i, truth.at(i)) ? 1 : 0;
  }
  EXPECT_NEAR(held, 285, 11);
  RecordProperty("held", held);
}

// A parameter that moves only five rows of a tap test is their mean. Its standard error is then s / sqrt(5), and its
// interval is Student's for four degrees of freedom, however many other rows there are.
TEST(Fit, AParameterThatRestsOnFewPointsGetsStudentsInterval) {
  FitData data{};
  data.plan.space.parameters.resize(1);
  data.taps.emplace_back().places.resize(20);
  std::vector<double> residuals{1, 2, -1, -2, 0};
  std::vector<double> slope(residuals.size(), 100);
  residuals.resize(40);
  slope.resize(40);
  const FitErrors errors = estimate_errors(data, {0.5}, residuals, {slope});
  EXPECT_THAT(errors.deviations.at(0), Near(std::sqrt(10.0 / 4 / 5) / 100, 1e-9));
  EXPECT_NEAR(errors.reach_95.at(0), 2.7764, 1e-4);
}

// Of 400, 380 +- 4.4 would. The targets are receptances at eight frequencies, with 2 % of noise.
TEST(Fit, IntervalsFromTargetsHoldTheTruthAsOftenAsTheyClaim) {
  for (const bool is_noise_known : {true, false}) {
    Random random(is_noise_known ? 4 : 5);
    int held = 0;
    for (int trial = 0; trial < 200; ++trial) {
      std::string keys =
          "starts = 1\nparameters = { 'bearing.1.kxx' = { from = 1.5e6, to = 2.5e6 }, 'bearing.1.cxx' = { from = 500, "
          "to = 2000 } }\n[analysis.targets]\n";
      for (int k = 0; k < 8; ++k) {
        const double w = 200.0 * (k + 1);
        const double exact = 1 / std::abs(std::complex(2e6 - 2 * w * w, 1000 * w));
        const double value = exact * (1 + 0.02 * random.normal());
        keys +=
            fmt::format("'frf.probes.tip.x.amplitude_m_per_n.{}' = {}\n", k,
                        is_noise_known ? fmt::format("{{ value = {}, standard_deviation = {} }}", value, 0.02 * exact)
                                       : fmt::format("{}", value));
      }
      const Value summary =
          solve(oscillator(2, 1.8e6, 0.2) +
                analysis("frf", "input = 'tip'\nfrequencies = { from = '200 rad/s', to = '1600 rad/s', count = 8 }") +
                analysis("fit", keys));
      held += (holds(find(summary, "analyses.fit"), 0, 2e6) ? 1 : 0) +
              (holds(find(summary, "analyses.fit"), 1, 1000) ? 1 : 0);
    }
    EXPECT_NEAR(held, 380, 13) << is_noise_known;
    RecordProperty(is_noise_known ? "held_known" : "held_estimated", held);
  }
}

TEST(Fit, NamesWhatTheDataCannotTellApartAndStillFitsTheRest) {
  const Value summary = solve(oscillator(2, 2e6, 0.01) + lateral_modes(1) + "[[force]]\nat = 0\nmy = 10\n" +
                              analysis("static") + analysis("fit", R"(
[analysis.parameters]
rotor.mass = { from = 1, to = 4 }
bearing.1.kxx = { from = 1e6, to = 9e6 }
bearing.1.k_tilt = { from = 1e4, to = 1e6 }
rotor.polar_inertia = { from = 1e-4, to = 1e-3 }
[analysis.targets]
modal.modes.0.frequency_hz = "200 Hz"
static.probes.tip.rotation_rad.1 = { value = "5e-5 rad", standard_deviation = "2 %" })"));
  const Value& fit = find(summary, "analyses.fit");
  EXPECT_EQ(number(fit, "determined"), 0);
  EXPECT_THAT(numbers(fit.at("parameters"), "determined"), testing::ElementsAre(0, 0, 1, 0));
  EXPECT_THAT(number(fit, "parameters.2.value"), Near(2e5, 1e-5));
  EXPECT_THAT(number(fit, "parameters.2.standard_error"), Near(4e3, 1e-3));
  EXPECT_THAT(warnings_of(summary), Contains(HasSubstr(R"(cannot tell "mass" and "1 kxx" apart)")));
  EXPECT_THAT(warnings_of(summary), Contains(HasSubstr(R"("polar inertia" has no effect)")));
}

// The rotor is symmetric, so its frequencies cannot tell which bearing is the stiffer.
TEST(Fit, WarnsOfAnotherDesignThatFitsAsWell) {
  // With this inertia, its mass acts as 1 kg at each bearing, so w^2 is the one stiffness or the other.
  const Value summary = solve(rigid_rotor(2e7, 3e7, 0) + lateral_modes(4) +
                                  analysis("fit", fmt::format(R"(
starts = 6
parameters = {{ bearing.front.kxx = {{ from = 5e6, to = 1e8 }}, bearing.rear.kxx = {{ from = 5e6, to = 1e8 }} }}
targets = {{ modal.modes.0.frequency_hz = "{} rad/s", modal.modes.2.frequency_hz = "{} rad/s" }})",
                                                              std::sqrt(1e7), std::sqrt(6e7))),
                              {"rotor.diametral_inertia=0.02"});
  std::vector<double> values = numbers(find(summary, "analyses.fit.parameters"), "value");
  std::ranges::sort(values);
  EXPECT_THAT(values, AllNear({1e7, 6e7}, 1e-4));
  EXPECT_EQ(number(summary, "analyses.fit.determined"), 0);
  EXPECT_THAT(warnings_of(summary), Contains(HasSubstr("a quite different design fits")));
}

TEST(Fit, WarnsWhereTheModelCannotMatch) {
  const Scratch scratch;
  write_tap(scratch, 200, {4e7, 5e7, 400}, [](std::complex<double> value) { return value; });
  const std::vector<std::string> warnings =
      warnings_of(solve_file(scratch.write("case.toml", rigid_rotor(1e7, 3e7, 300) + tap_fit), {}, "fit"));
  EXPECT_THAT(warnings, Contains(HasSubstr("the model lacks something")));
  EXPECT_THAT(warnings, Contains(HasSubstr("front kxx ends at the limit of its range")));
}

// All of the 50 W leave through the jacket, so the rise above its 20 degC is 50 W over its conductance.
TEST(Fit, FitsATemperatureAndMarksTheInputUntilItIsChanged) {
  const std::string text =
      steel +
      "conductivity = 1e5\nspecific_heat = 460\nthermal_expansion = 12e-6\n[thermal]\nambient_coefficient = 0\n" +
      shaft(0.1, 0.04) + support(0, "'all'") +
      "[[heat]]\ntype = 'given'\nat = 0\nlength = 0.1\npower = 50\n[[heat]]\nname = 'water'\ntype = 'jacket'\nat = "
      "0\nlength = 0.1\ntemperature = '20 degC'\nconductance = 10\n" +
      analysis("thermal") +
      analysis("fit",
               "parameters.heat.water.conductance = { from = 0.5, to = 50 }\ntargets.thermal.highest_temperature_k = { "
               "value = '45 degC', standard_deviation = '0.9 degF' }");
  Engine engine;
  const AnalysisResults fit = engine.run(Case::parse(text)).analyses.back();
  ASSERT_EQ(fit.failure, "");
  EXPECT_THAT(number(fit.summary, "parameters.0.value"), Near(2, 1e-3));
  EXPECT_THAT(number(fit.summary, "parameters.0.standard_error"), Near(2 * 0.5 / 25, 2e-3));
  const Case fitted = Case::parse(fit.files.at(0).text);
  const auto origin = [&](const Case& given) {
    const std::vector<ListedInput> inputs = engine.run(given, {.only = {"thermal"}, .for_report = true}).extras.inputs;
    return std::ranges::find(inputs, "conductance", &ListedInput::key)->origin;
  };
  EXPECT_EQ(origin(fitted), "fitted");
  EXPECT_EQ(origin(fitted.with("heat.water.conductance", "3")), "given");
}

const std::string two_forces =
    oscillator(2, 1e6, 0) + "[[force]]\nat = 0\nx = 10\n[[force]]\nat = 0\nx = '0.02 kN'\n" + analysis("static");
const std::string sag = "results = 'static.probes.tip.displacement_m.0'\n";

TEST(Tolerance, GivesTheMomentsSharesAndYieldOfASum) {
  const std::string text =
      two_forces + "[[requirement]]\nname = 'sag'\nresult = 'static.probes.tip.displacement_m.0'\nat_most = '35 um'\n" +
      analysis("tolerance",
               "samples = 1024\nparameters = { force.1.x = { standard_deviation = 3 }, force.2.x = { "
               "standard_deviation = '20 %' } }");
  const Value study = find(solve(text), "analyses.tolerance");
  EXPECT_THAT(number(study, "results.0.mean"), Near(30e-6, 1e-3));
  EXPECT_THAT(number(study, "results.0.standard_deviation"), Near(5e-6, 0.01));
  EXPECT_THAT(number(study, "results.0.p95"), Near(30e-6 + 1.6449 * 5e-6, 0.01));
  EXPECT_THAT(number(study, "results.0.p5"), Near(30e-6 - 1.6449 * 5e-6, 0.01));
  EXPECT_THAT(numbers(find(study, "results.0.shares")), AllNear({0.36, 0.64}, 0.01));
  EXPECT_NEAR(number(study, "yield"), 0.8413, 0.01);
  EXPECT_EQ(number(solve(text), "analyses.tolerance.results.0.mean"), number(study, "results.0.mean"));
  EXPECT_NE(number(solve(text, {"analysis.tolerance.seed=2"}), "analyses.tolerance.results.0.mean"),
            number(study, "results.0.mean"));
}

// For (1 + a) (1 + b) with a and b uniform in -1 to 1, the variances are 1/3, 1/3 and, for a b, 1/9.
TEST(Tolerance, LeavesWhatParametersCauseTogetherUnexplained) {
  const Value study = find(
      solve("variables = { a = 0, b = 0 }\n" + oscillator(2, 1e6, 0) +
            "[[force]]\nat = 0\nx = '= (1 + a) * (1 + b) * 1 N'\n" + analysis("static") +
            analysis("tolerance",
                     sag + "samples = 1024\nparameters = { variables.a.plus_minus = 1, variables.b.plus_minus = 1 }")),
      "analyses.tolerance.results.0");
  EXPECT_THAT(numbers(study.at("shares")), AllNear({3.0 / 7, 3.0 / 7}, 0.02));
  EXPECT_THAT(number(study, "unexplained_share"), Near(1.0 / 7, 0.03));
}

TEST(Tolerance, CountsFailedSamplesAgainstTheYield) {
  const Value summary = solve(
      two_forces + analysis("tolerance", sag + "parameters.rotor.mass.plus_minus = 4"));  // a quarter are negative
  EXPECT_EQ(number(summary, "analyses.tolerance.yield"), 0.75);
  EXPECT_THAT(warnings_of(summary), Contains(HasSubstr("32 of 128 samples failed")));
}

TEST(Tolerance, VariesJoinedKeysEachAboutItsOwnValueAndKnowsDefaults) {
  const Value joined =
      find(solve(two_forces + analysis("tolerance", sag + "parameters.'force.*.x'.plus_minus = '0.001 kN'")),
           "analyses.tolerance.results.0");
  EXPECT_THAT(number(joined, "mean"), Near(30e-6, 1e-3));
  EXPECT_THAT(number(joined, "standard_deviation"), Near(2e-6 / std::sqrt(3), 0.01));
  EXPECT_EQ(number(solve(two_forces + analysis("tolerance", sag + "parameters.force.1.y.plus_minus = 1")),
                   "analyses.tolerance.parameters.0.value"),
            0);
  EXPECT_THAT(refusal(two_forces + analysis("tolerance", sag + "parameters.bearing.1.kyy.plus_minus = 1")),
              HasSubstr("no value to vary about"));
  EXPECT_THAT(refusal(two_forces + analysis("tolerance", "parameters.force.1.x.plus_minus = 1")),
              HasSubstr("name the results"));
  EXPECT_THAT(find(solve(two_forces +
                         analysis("tolerance",
                                  "results = 'static.probes.tip.displacement_m'\nparameters.force.1.x.plus_minus = 1")),
                   "analyses.tolerance.error")
                  .text(),
              HasSubstr("is a list"));
}

TEST(Tolerance, TakesAPercentageOfEachJoinedKeysOwnValue) {
  const Value joined =
      find(solve(two_forces + analysis("tolerance", sag + "parameters.'force.*.x'.plus_minus = '10 %'")),
           "analyses.tolerance.results.0");
  EXPECT_THAT(number(joined, "mean"), Near(30e-6, 1e-3));
  EXPECT_THAT(number(joined, "standard_deviation"), Near(3e-6 / std::sqrt(3), 0.01));
}

}  // namespace
}  // namespace whorl::test::fit_test
