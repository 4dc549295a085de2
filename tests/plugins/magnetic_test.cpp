// The magnetic bearing, and sensors beside their bearings.
#include <fmt/core.h>

#include "input/ross/import.h"
#include "linalg/dense.h"
#include "support/films.h"
#include "support/program.h"
#include "support/random.h"
#include "support/transients.h"

namespace whorl::test::magnetic_test {
namespace {

struct Controller {
  double integral = 0;
  double derivative = 15;
  double filter = 2e4;
  double amplifier = 8e3;

  [[nodiscard]] std::string keys() const {
    return fmt::format(
        "type = 'magnetic'\ncurrent_stiffness = 60\nposition_stiffness = 3e5\nproportional_gain = 2e4\nintegral_gain = "
        "{}\nderivative_gain = {}\n"
        "filter_frequency = '{} rad/s'\namplifier_bandwidth = '{} rad/s'\n",
        integral, derivative, filter, amplifier);
  }
  /// Of a mass on the bearing, from its state equations in the position, the velocity, the integral, the filtered
  /// position and the current. The sensor reads `lever` times the position.
  [[nodiscard]] ComplexVector roots(double mass, double lever = 1) const {
    Matrix rates = Matrix::Zero(5, 5);
    rates.row(0) << 0, 1, 0, 0, 0;
    rates.row(1) << 3e5 / mass, 0, 0, 0, -60 / mass;
    rates.row(2) << lever, 0, 0, 0, 0;
    rates.row(3) << filter * lever, 0, 0, -filter, 0;
    rates.row(4) << (2e4 + derivative * filter) * lever, 0, integral, -derivative * filter, -1;
    rates.row(4) *= amplifier;
    return general_eigen(rates, false).values;
  }
};

Complex root_of(const Value& mode) {
  return 2 * pi * number(mode, "frequency_hz") * Complex(-number(mode, "log_decrement") / (2 * pi), 1);
}

TEST(Magnetic, ModesAndStabilityAreThoseOfTheStateEquationsForRandomControllers) {
  Random random(7);
  int unstable = 0;
  for (int trial = 0; trial < 60; ++trial) {
    const Controller own{random.chance(0.3) ? 0 : random.spanning(1e4, 2e7), random.spanning(2, 40),
                         random.spanning(3e3, 1e5), random.spanning(1e3, 3e4)};
    const double mass = random.spanning(0.5, 50);
    const Value modal = analyse(floating_mass(mass) + film_bearing(own.keys()) + support(0, "['y', 'z']") +
                                analysis("modal", "modes = 1"));
    const ComplexVector roots = own.roots(mass);
    const bool grows = (roots.real().array() > 1e-6).any();
    unstable += grows ? 1 : 0;
    EXPECT_EQ(number(modal, "stable"), grows ? 0 : 1) << mass << own.keys();
    ASSERT_EQ(modal.at("modes").items().size(), 1) << mass << own.keys();
    const Complex found = root_of(modal.at("modes").at(0));
    EXPECT_LT((roots.array() - found).abs().minCoeff(), 1e-5 * std::abs(found)) << mass << own.keys();
  }
  EXPECT_THAT(unstable, testing::AllOf(testing::Ge(10), testing::Le(50)));
}

TEST(Magnetic, AnIntegratorLeavesNoOffsetAndTheCurrentsCarryTheLoad) {
  const std::string load = "[[force]]\nat = 0\ny = -90\n";
  const Value proportional =
      analyse(floating_mass(5) + film_bearing(Controller().keys()) + probe("p", 0) + load + analysis("static"));
  EXPECT_THAT(number(proportional, "probes.p.displacement_m.1"), Near(-1e-4, 1e-9));
  EXPECT_THAT(number(proportional, "bearings.b.outputs.currents_a.1"), Near(2, 1e-9));
  const Value integral =
      analyse(floating_mass(5) + film_bearing(Controller{2e5}.keys()) + probe("p", 0) + load + analysis("static"));
  EXPECT_NEAR(number(integral, "probes.p.displacement_m.1"), 0, 1e-10);
  EXPECT_THAT(number(integral, "bearings.b.outputs.currents_a.1"), Near(1.5, 1e-5));
  EXPECT_GT(number(integral, "tip.stiffness_n_per_m"), 1e12);
  EXPECT_EQ(number(integral, "stable"), 1);
}

TEST(Magnetic, VibratesInTimeAsItsModesSay) {
  const std::string held = support(0, "['y', 'z']");
  expect_decay_of_its_mode(Controller{0, 8}.keys(), 5, 0, held + "[[force]]\nat = 0\nx = 30\n");
  expect_decay_of_its_mode(Controller{2e6, 20}.keys(), 5, 0, held + "[[force]]\nat = 0\nx = 30\n");
  expect_decay_of_its_mode(Controller{2e5, 60, 1e3, 1e3}.keys(), 200, 0, held + "[[force]]\nat = 0\nx = 30\n",
                           "scheme = 'runge_kutta'");
  expect_decay_of_its_mode(Controller{0, 2}.keys() + "direction = 'axial'", 5, 0, support(0, "['x', 'y']"), "", "z");
}

TEST(Magnetic, ItsForceLimitDropsAnOverloadAndLimitsAVibration) {
  const std::string keys = Controller{2e5}.keys() + "force_limit = 100\ntouchdown_clearance = 2e-4\n";
  EXPECT_THAT(warnings_of(film_summary(keys, "load.y = -90")), Contains(HasSubstr("90 % of its force_limit")));
  EXPECT_EQ(film_results(keys, "load.y = -101").at("equilibrium").text(), "touchdown");
  const std::string shaken =
      floating_mass(5) + film_bearing(keys) + probe("p", 0) + "[[unbalance]]\nat = 0\namount = 4e-4\n";
  EXPECT_THAT(warnings_of(solve(shaken + analysis("unbalance", "speeds = '450 rad/s'"))),
              Contains(HasSubstr("100 N left below its limit")));
  const Transient run = follow(shaken + analysis("transient", "speed = '450 rad/s'\nduration = 0.2\nframes = 0"));
  EXPECT_EQ(run.summary.at("outcome").text(), "touchdown");
  for (size_t i = 0; i < run.history.at("time_s").size(); ++i)
    EXPECT_LE(std::abs(run.history.at("b_force_x_n")[i] - 3e5 * run.history.at("p_x_m")[i]), 100.01);
  const std::string in_time = analysis("transient", "speed = '450 rad/s'\nduration = 0.2\nframes = 0");
  EXPECT_THAT(warnings_of(solve(shaken + in_time)), Contains(HasSubstr("saturates")));
  EXPECT_THAT(warnings_of(solve(shaken + in_time, {"unbalance.unbalance1.amount=4e-5"})), IsEmpty());
}

// A rigid rotor that is pinned at 0 tilts as a mass of J / a^2 at its bearing, and the sensor reads z / a of that.
TEST(Sensor, ReadsItsOwnPlaceWhileTheMagnetsPullAtTheirs) {
  const Controller own{1e5};
  const std::string lever =
      "[rotor]\nmodel = 'rigid'\nmass = 1\npolar_inertia = 0\ndiametral_inertia = 0.2\ncentre_of_mass = 0\n" +
      support(0, "['x', 'y', 'z', 'rx', 'rz']") + "[[bearing]]\nname = 'b'\nat = 0.2\nsensor_at = 0.3\n";
  for (const char* solver : {"reduced", "full"}) {
    const Complex found = root_of(find(
        analyse(lever + own.keys() + analysis("modal", fmt::format("modes = 1\nsolver = '{}'", solver))), "modes.0"));
    EXPECT_LT((own.roots(5, 1.5).array() - found).abs().minCoeff(), 1e-6 * std::abs(found)) << solver;
  }
  const Value sag =
      analyse(lever + Controller().keys() + probe("p", 0.2) + "[[force]]\nat = 0.2\nx = 30\n" + analysis("static"));
  EXPECT_THAT(number(sag, "probes.p.displacement_m.0"), Near(30 / (1.5 * 1.2e6 - 3e5), 1e-9));
  EXPECT_THAT(number(sag, "bearings.b.force_n.0"), Near(-30, 1e-9));
  EXPECT_THAT(number(sag, "tip.shares.b.share"), Near(1, 1e-9));
  EXPECT_THAT(refusal(steel + shaft(0.2, 0.02) + spring(0, 1e6, "sensor_at = 0.3") + analysis("modal")),
              HasSubstr("sensor_at"));
}

// The first free mode of a uniform shaft has its nodes at 0.224 of its length from each end.
TEST(Sensor, BeyondAModesNodeMakesThatModeUnstableInModesAndInTime) {
  for (const std::string& type :
       {Controller{0, 6, 3e4, 3e4}.keys(), std::string("type = 'linear'\nkxx = 9e5\ncxx = 300\n")}) {
    for (const double sensor : {0.09, 0.15}) {
      const std::string rotor =
          "damping = { mass_factor = 0, stiffness_factor = 5e-7 }\n" + steel + shaft(0.5, 0.04) + probe("end", 0) +
          support(0.25, "['z', 'rz']") +
          fmt::format("[[bearing]]\nat = 0.07\nsensor_at = {0}\n{1}[[bearing]]\nat = 0.43\nsensor_at = {2}\n{1}",
                      sensor, type, 0.5 - sensor);
      const Value modal = analyse(rotor + lateral_modes(6));
      const Value& bending = find(modal, "modes.4");
      EXPECT_EQ(number(modal, "stable"), sensor < 0.112 ? 1 : 0) << sensor << type;
      EXPECT_EQ(number(bending, "log_decrement") > 0, sensor < 0.112);
      const Transient run = follow(rotor + probe("middle", 0.25) +
                                   analysis("transient",
                                            "duration = 0.3\ntime_step = 1e-5\nframes = 0\n[[analysis.initial]]\nprobe "
                                            "= 'middle'\ndisplacement.x = 1e-9"));
      const auto [frequency, decrement] = decay_of(run, "middle_x_m");
      EXPECT_THAT(frequency, Near(number(bending, "frequency_hz"), 2e-3));
      EXPECT_THAT(decrement, Near(number(bending, "log_decrement"), 0.03));
    }
  }
}

TEST(Magnetic, RefusesWhatCannotFloatAndPassesThePluginCheck) {
  const std::string bearing = film_bearing(Controller().keys()) + analysis("bearing");
  EXPECT_THAT(refusal(bearing, {"bearing.b.position_stiffness=-3e5"}), HasSubstr("as a positive number"));
  EXPECT_THAT(refusal(bearing, {"bearing.b.proportional_gain=4000"}), HasSubstr("5000 A/m"));
  for (const std::string& keys :
       {Controller().keys(),
        Controller{2e5}.keys() + "force_limit = 100\ntouchdown_clearance = 2e-4\ndirection = 'axial'"}) {
    const Finished run = run_whorl({"check-plugin", Scratch().write("case.toml", "[[bearing]]\n" + keys)});
    EXPECT_EQ(run.status, 0) << run.output;
  }
}

// With mu0 n^2 A = 1e-5 and no pole angle, 2 A across 1 mm give ki = 20 N/A and ks = 4e4 N/m.
TEST(Magnetic, ComesFromRossWithItsControllerAndItsSensor) {
  const Complex s(0, 500);
  const Complex z = 20 * 6.0 * (1000.0 + 300.0 / s + 2.0 * s / (1.0 + s / 8000.0)) - 4e4;
  const auto saved = [&](double stiffness) {
    return fmt::format(
        "ross_version = '3.2.0'\n[ShaftElement_0]\nn = 0\nL = 0.25\nidl = 0\nodl = 0.04\nmaterial = {{ name = 's', rho "
        "= 7810, E = 211e9, G_s = 81.2e9 }}\n"
        "[BearingElement_m]\nn = 0\nsensor_node = 1\ng0 = 1e-3\ni0 = 2\nnw = 100\nag = {}\nalpha = 0\nk_amp = "
        "3\nk_sense = 2\nkp_pid = 1000\nki_pid = 300\nkd_pid = 2\nn_f = 8000\n"
        "frequency = [500]\nkxx = [{}]\ncxx = [{}]\n",
        1e-5 / (4e-7 * pi * 1e4), stiffness, z.imag() / 500);
  };
  const std::string text = ross::convert(saved(z.real()), "saved").case_text;
  const Value result = find(
      solve_file(Scratch().write("case.toml", text + analysis("bearing", "frequency = '500 rad/s'")), {}, "bearing"),
      "analyses.bearing");
  EXPECT_THAT(text, testing::AllOf(HasSubstr("\"magnetic\""), HasSubstr("sensor_at = 0.25")));
  EXPECT_THAT(number(result, "stiffness.1.1"), Near(z.real(), 1e-8));
  EXPECT_THAT(number(result, "damping.1.1"), Near(z.imag() / 500, 1e-8));
  EXPECT_THAT(ross::convert(saved(2 * z.real()), "saved").notes, Contains(HasSubstr("its controller is left out")));
}

// The magnets could not stay where the rotor vibrates, but the other bearing's mass must still follow the speed.
TEST(Magnetic, WithALimitLeavesAnotherBearingToFollowARunUp) {
  const std::string rotor = floating_mass(5) + probe("tip", 0) + "[[unbalance]]\nat = 0\namount = 1e-5\n" +
                            spring(0, 1e5, "cxx = 500\nspeeds = ['0 rad/s', '1000 rad/s']\nmxx = [0, 5]");
  const auto amplitude = [&](const std::string& limit) {
    const std::string run_up =
        analysis("transient", "speeds = ['0 rad/s', '2000 rad/s']\ntimes = [0, 0.05]\nduration = 0.3\nframes = 0");
    return number(analyse(rotor + film_bearing(Controller{.integral = 1e5}.keys() + limit) + run_up),
                  "probes.tip.x.amplitude_m");
  };
  EXPECT_THAT(amplitude("force_limit = 1000\n"), Near(amplitude(""), 1e-3));
}

}  // namespace
}  // namespace whorl::test::magnetic_test
