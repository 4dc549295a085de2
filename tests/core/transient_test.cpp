// Motion in time, against closed forms and the analyses in frequency.
#include <fmt/core.h>
#include <fmt/ranges.h>

#include "support/program.h"
#include "support/transients.h"

namespace whorl::test::transient_test {
namespace {

const std::string rigid_rotor =
    "[rotor]\nmodel = 'rigid'\nmass = 1\npolar_inertia = 2e-3\ndiametral_inertia = 3e-3\ncentre_of_mass = 0\n" +
    probe("p", 0);
/// It vibrates at 1000 rad/s.
const std::string oscillator = rigid_rotor + spring(0, 1e6);

std::string transient(double duration, const std::string& more = "") {
  return analysis("transient", fmt::format("duration = {}\n{}", duration, more));
}
std::string released_from(const std::string& displacement) {
  return fmt::format("[[analysis.initial]]\nprobe = 'p'\ndisplacement = {{ {} }}\n", displacement);
}
std::string load(const std::string& type, const std::string& keys) {
  return fmt::format("[[analysis.load]]\ntype = '{}'\nprobe = 'p'\n{}\n", type, keys);
}
template <class Exact>
double worst_error(const Transient& run, Exact exact, const std::string& column = "p_x_m") {
  double worst = 0;
  for (size_t i = 0; i < run.history.at("time_s").size(); ++i)
    worst = std::max(worst, std::abs(run.history.at(column)[i] - exact(run.history.at("time_s")[i])));
  return worst;
}

TEST(Transient, EachSchemeHasItsOrder) {
  const std::string text =
      oscillator + transient(0.02, "sample_interval = 4e-4") + load("harmonic", "x = 1\nfrequency = '600 rad/s'");
  for (const auto& [scheme, order] : {std::pair("newmark", 2), std::pair("runge_kutta", 4)}) {
    const auto error = [&, name = scheme](double step) {
      return worst_error(
          follow(text, {fmt::format("analysis.1.scheme={}", name), fmt::format("analysis.1.time_step={}", step)}),
          [](double t) { return (std::cos(600 * t) - std::cos(1000 * t)) / 64e4; });
    };
    EXPECT_NEAR(std::log2(error(1e-4) / error(5e-5)), order, 0.05) << scheme;
  }
}

TEST(Transient, ConservesEnergyWithoutDamping) {
  const std::string text = oscillator + transient(2, "spectral_radius = 1\ntime_step = 5e-4") +
                           released_from("x = 1e-6, y = 0") + "velocity = { y = 1e-3 }\n";
  const Transient run = follow(text);  // a circle, 300 times round in steps that are far too long to be accurate
  EXPECT_THAT(std::hypot(run.history.at("p_x_m").back(), run.history.at("p_y_m").back()), Near(1e-6, 1e-9));
  EXPECT_THAT(run.warnings, Contains(HasSubstr("steps are too long")));
}

TEST(Transient, ErrorControlKeepsAFrequencyWithinItsTolerance) {
  for (const char* scheme : {"newmark", "runge_kutta"}) {
    for (const double tolerance : {1e-3, 1e-5}) {
      const Transient run =
          follow(oscillator +
                 transient(0.05, fmt::format("scheme = '{}'\nstep_tolerance = {}\nsample_interval = 1e-3", scheme,
                                             tolerance)) +
                 released_from("x = 1e-6"));
      EXPECT_LT(worst_error(run, [](double t) { return 1e-6 * std::cos(1000 * t); }), 1e-6 * 50 * tolerance) << scheme;
    }
  }
}

TEST(Transient, ErrorControlSeesAVibrationFarQuickerThanTheSamples) {
  EXPECT_LT(worst_error(follow(oscillator + transient(1, "sample_interval = 1\nstep_tolerance = 1e-5") +
                               released_from("x = 1e-6")),
                        [](double t) { return 1e-6 * std::cos(1000 * t); }),
            1e-8);
}

TEST(Transient, StepsImpulsesAndFilesGiveTheirClosedForms) {
  const auto after = [](double start, auto form) { return [=](double t) { return t > start ? form(t - start) : 0; }; };
  const auto step = after(0.0123, [](double t) { return 1e-6 * (1 - std::cos(1000 * t)); });
  EXPECT_LT(worst_error(follow(oscillator + transient(0.03) + load("step", "x = 1\nstart = 0.0123")), step), 1e-8);
  EXPECT_LT(worst_error(follow("gravity = [1, 0, 0]\n" + oscillator + transient(0.02, "start = 'centred'")),
                        after(0, [](double t) { return 1e-6 * (1 - std::cos(1000 * t)); })),
            1e-8);

  // A blow of 1e-3 N s that is a hundred times shorter than the samples are apart.
  const auto blow = after(0.010305, [](double t) { return 1e-6 * std::sin(1000 * t); });
  EXPECT_LT(worst_error(follow(oscillator + transient(0.03, "sample_interval = 1e-3") +
                               load("impulse", fmt::format("x = {}\nstart = 0.0103\nduration = 1e-5", 50 * pi))),
                        blow),
            1e-8);

  const Scratch scratch;
  const std::string file = scratch.write("push.csv", "time [ms];y [kN]\n0;0\n40;0,004\n").string();
  EXPECT_LT(worst_error(
                follow(oscillator + transient(0.03) + load("history", "file = '" + file + "'")),
                [](double t) { return 1e-4 * (t - std::sin(1000 * t) / 1000); }, "p_y_m"),
            1e-9);
}

TEST(Transient, TeethGiveTheirMeanAndErrorMotionsSortTheRest) {
  const std::string stiff = rigid_rotor + spring(0, 1e10, "cxx = 1e5\nkzz = 1e10\nczz = 1e5") +
                            transient(1, "speed = '600 rpm'\nrevolutions = 4");
  const Value cut = follow(stiff + load("teeth", "x = 100\nteeth = 3\nengagement = '60 deg'")).summary;
  EXPECT_THAT(number(cut, "probes.p.x.mean_m"), Near(1e-8 / pi, 0.01));
  EXPECT_THAT(number(cut, "probes.p.x.dominant_frequency_hz"), Near(30, 1e-3));

  const Value mixed = follow(stiff + load("harmonic", "x = 500\nz = 500\norder = 1") +
                             load("harmonic", "x = 100\norder = 3") + load("harmonic", "y = 200\norder = 0.5"))
                          .summary;
  EXPECT_THAT(number(mixed, "probes.p.x.amplitude_m"), Near(5e-8, 1e-3));
  EXPECT_THAT(number(mixed, "probes.p.x.synchronous_error_m"), Near(2e-8, 1e-3));
  EXPECT_LT(number(mixed, "probes.p.x.asynchronous_error_m"), 1e-11);
  EXPECT_THAT(number(mixed, "probes.p.z.synchronous_error_m"), Near(1e-7, 1e-3));
  EXPECT_THAT(number(mixed, "probes.p.y.asynchronous_error_m"), Near(4e-8, 1e-3));
  EXPECT_LT(number(mixed, "probes.p.y.synchronous_error_m"), 1e-11);
}

const std::string flexible = steel + shaft(0.3, 0.04) + disk(0.1, 4, 0.02, 0.011) + probe("p", 0.1) +
                             spring(0.02, 2e7, "kyy = 1.5e7\nkxy = 1e6\ncxx = 4000\nmxx = 0.2\nkzz = 1e8") +
                             spring(0.28, 1e7, "cxx = 3000") +
                             "[[unbalance]]\nat = 0.1\namount = 1e-5\nangle = '30 deg'\n[damping]\nratios = [0.01, "
                             "0.01]\nfrequencies = ['200 Hz', '900 Hz']\n";

TEST(Transient, SettlesIntoTheUnbalanceResponseInEveryKindOfRotor) {
  const std::string text = flexible + transient(0.16, "speed = '2000 rad/s'\nrevolutions = 5") +
                           analysis("unbalance", "speeds = '2000 rad/s'");
  for (const Overrides& kind : {Overrides{},
                                {"rotor.model=rigid"},
                                {"rotor.model=solid", "rotor.mesh_size=30 mm"},
                                {"shaft.1.massless=true"}}) {
    const Value results = solve(text, kind).at("analyses");
    for (const std::string axis : {"x", "y"}) {
      const Value& settled = find(results, "transient.probes.p." + axis);
      const auto expected = response(results, "unbalance.probes.p." + axis, 0);
      EXPECT_LT(
          std::abs(std::polar(number(settled, "amplitude_m"), number(settled, "phase_deg") * pi / 180) / expected -
                   1.0),
          0.01)
          << fmt::format("{}", kind);
    }
  }
}

TEST(Transient, DecaysByTheModalLogDecrement) {
  const std::string text = steel + shaft(0.6, 0.03) + disk(0.3, 10) + probe("p", 0.3) + spring(0, 5e6, "cxx = 3000") +
                           spring(0.6, 5e6, "cxx = 3000");
  const Value mode = find(analyse(text + lateral_modes(2)), "modes.0");
  const auto peaks = maxima(follow(text + transient(0.25) + released_from("x = 1e-5")), "p_x_m");
  ASSERT_GT(peaks.size(), 12);
  EXPECT_THAT(std::log(peaks[2].second / peaks[12].second) / 10, Near(number(mode, "log_decrement"), 2e-3));
  EXPECT_THAT(10 / (peaks[12].first - peaks[2].first), Near(number(mode, "frequency_hz"), 5e-4));
}

TEST(Transient, ADuffingSpringFollowsItsBackbone) {
  std::vector<double> places;
  std::vector<double> forces;
  for (int i = 0; i <= 60; ++i) {
    places.push_back(i * 0.5e-6);
    forces.push_back(1e6 * places.back() + 1e16 * std::pow(places.back(), 3));
  }
  const std::string text =
      rigid_rotor +
      fmt::format("[[bearing]]\ntype = 'nonlinear_spring'\nat = 0\ndisplacements = {}\nforces = {}\n", places, forces);
  for (const double amplitude : {5e-6, 1e-5, 2.5e-5}) {
    const double hardening = 1e10 * amplitude * amplitude;
    const double period =
        4 * std::comp_ellint_1(std::sqrt(hardening / (2 + 2 * hardening))) / (1000 * std::sqrt(1 + hardening));
    const auto peaks =
        maxima(follow(text + transient(0.06) + released_from(fmt::format("x = {}", amplitude))), "p_x_m");
    EXPECT_THAT(peaks.back().first / peaks.size(), Near(period, 1e-3));
    EXPECT_THAT(peaks.back().second, Near(amplitude, 1e-3));
  }
}

TEST(Transient, ARampKeepsAFreeRotorsMomentum) {
  const std::string ramp = transient(0.05, "speed = { from = '0 rad/s', to = '2000 rad/s' }\nstep_tolerance = 1e-5");
  // Its centre of mass stays put, so the axis moves against the unbalance however the angle grows.
  const Transient unbalanced = follow(rigid_rotor + "[[unbalance]]\nat = 0\namount = 1e-6\n" + ramp);
  EXPECT_LT(worst_error(
                unbalanced, [](double t) { return -1e-6 * std::sin(2e4 * t * t); }, "p_y_m"),
            2e-9);

  // Without lateral momentum, a tilted axis circles the fixed one at Jp/Jd times the spin.
  const Transient tilted =
      follow(rigid_rotor + probe("end", 0.1) + ramp + released_from("x = 0, y = 0, ry = '1e-5 rad'"));
  EXPECT_LT(worst_error(
                tilted, [](double t) { return 1e-6 * std::sin(2e4 * t * t * 2 / 3); }, "end_y_m"),
            2e-9);
}

TEST(Transient, SmallMotionOnAGasFilmHasThePerturbationCoefficients) {
  const std::string text =
      rigid_rotor +
      "[[bearing]]\ntype = 'aerostatic_porous'\nat = 0\nshape = 'journal'\ndiameter = 0.03\nlength = "
      "0.03\nradial_clearance = 12e-6\n"
      "supply_pressure = 6e5\npermeability = 1e-14\nwall_thickness = 0.005\ntransient_cells_around = 8\n" +
      support(0, "['z', 'rx', 'ry', 'rz']");
  const Value film = analyse(text + analysis("bearing", "speed = '3000 rad/s'"));
  const auto z = [&](const std::string& entry) {
    return std::complex(number(film, "stiffness." + entry), 3000 * number(film, "damping." + entry));
  };
  const std::complex<double> direct = z("0.0") - 9e6;
  const Value moved =
      follow(text + transient(0.025, "speed = '3000 rad/s'\nrevolutions = 2") + load("harmonic", "x = 1\norder = 1"))
          .summary;
  for (const auto& [axis, expected] : {std::pair("x", direct), std::pair("y", -z("1.0"))}) {
    const Value& motion = find(moved, "probes.p").at(axis);
    const auto found = std::polar(number(motion, "amplitude_m"), number(motion, "phase_deg") * pi / 180);
    EXPECT_LT(std::abs(found * (direct * direct - z("0.1") * z("1.0")) / expected - 1.0), 0.01) << axis;
  }
  EXPECT_THAT(number(moved, "bearings.bearing1.least_gap_m"), Near(12e-6, 0.01));
}

TEST(Transient, HalfSpeedWhirlStartsWhereCampbellSays) {
  const auto file = source_folder() / "cases/half_speed_whirl.toml";
  const double onset = number(solve_file(file, {}, "campbell"), "analyses.campbell.instability_onset_rpm");
  for (const double share : {0.97, 1.03}) {
    const Results run =
        run_file(file, {fmt::format("analysis.above.speed={} rpm", share * onset), "analysis.above.duration=0.04"},
                 "above")
            .analyses.front();
    const Table& amplitudes = run.tables.at(1);
    ASSERT_EQ(amplitudes.headings.at(4), "centre_x_other_m");
    EXPECT_EQ(amplitudes.rows.back()[4].number() > amplitudes.rows.at(3)[4].number(), share > 1);
    EXPECT_THAT(60 * number(run.summary, "probes.centre.x.dominant_frequency_hz"), Near(onset / 2, 0.02));
  }
}

TEST(Transient, TouchdownStopsTheRunAndKeepsItsHistory) {
  const Transient run =
      follow(rigid_rotor + "[[bearing]]\ntype = 'power_law'\nat = 0\ncoefficient = 1e6\ngap = 1.5e-6\n" +
             transient(0.01) + load("step", "x = 1"));
  EXPECT_EQ(run.summary.at("outcome").text(), "touchdown");
  EXPECT_THAT(number(run.summary, "end_time_s"), Near(2e-3 * pi / 3, 1e-3));
  EXPECT_THAT(run.history.at("p_x_m").back(), Near(1.5e-6, 0.01));
  EXPECT_THAT(run.warnings, Contains(HasSubstr("touchdown in bearing \"bearing1\"")));
}

TEST(Transient, SaysWhatCannotBeTrusted) {
  const auto failure = [](const std::string& text) { return find(solve(text), "analyses.transient.error").text(); };
  EXPECT_THAT(failure(oscillator + transient(0.3, "scheme = 'runge_kutta'\ntime_step = 3e-3")),
              HasSubstr("at most 0.0026 s"));
  EXPECT_THAT(failure(steel + shaft(0.3, 0.02, "massless = true") + disk(0, 1) + spring(0, 1e6) + probe("p", 0) +
                      transient(0.1, "scheme = 'runge_kutta'")),
              HasSubstr("no mass"));
  EXPECT_THAT(follow(oscillator + transient(0.3, "sample_interval = 5e-3") + released_from("x = 1e-6")).warnings,
              Contains(HasSubstr("sample_interval")));
  EXPECT_EQ(follow(rigid_rotor + spring(0, 1e6, "cxx = -200") + transient(1) + released_from("x = 1e-6"))
                .summary.at("outcome")
                .text(),
            "unbounded");
  EXPECT_THAT(
      follow(rigid_rotor + "[[bearing]]\ntype = 'maxwell'\nat = 0\nparallel = 1e6\nseries = 1e6\ndamper = 1e3\n" +
             transient(0.01, "speed = '1000 rad/s'"))
          .warnings,
      Contains(HasSubstr("no inner state")));
  EXPECT_THAT(refusal(oscillator + transient(1) + load("step", "x = 1\nteeth = 2")), HasSubstr("does not take it"));
}

TEST(Transient, WarnsOfLoadsThatItCannotSee) {
  const Scratch scratch;
  const auto pushed_by = [&](const std::string& rows) {
    return oscillator + transient(0.03, "time_step = 1e-4") +
           load("history", "file = '" + scratch.write("push.csv", "time [ms],x\n" + rows).string() + "'");
  };
  EXPECT_THAT(follow(pushed_by("0,0\n20,0\n20.02,9\n20.04,0\n30,0\n")).warnings,
              Contains(HasSubstr("too long to follow")));
  EXPECT_THAT(follow(pushed_by("5.05,1\n20,9\n20.02,9\n25,1\n")).warnings, IsEmpty());
  EXPECT_THAT(refusal(pushed_by("0,0\n20,0\n20,9\n")), HasSubstr("0.02 s is followed by 0.02 s"));
  EXPECT_THAT(refusal(pushed_by("0,0\n20,\n")), HasSubstr("push.csv:3: x is \"\""));
  EXPECT_THAT(follow(oscillator + transient(0.03) + load("harmonic", "x = 1\norder = 2")).warnings,
              Contains(HasSubstr("does not spin")));
}

TEST(Transient, CtrlCKeepsWhatThereIs) {
  const Scratch scratch;
  const auto file =
      scratch.write("long.toml", oscillator + transient(1e5, "sample_interval = 1") + released_from("x = 1e-6"));
  // The history's temporary file is opened just before the steps begin.
  const Finished run = run_command(
      {"bash", "-c",
       R"("$0" run "$1" -o "$2" & until ls -l /proc/$!/fd | grep -q rows; do sleep 0.1; done; sleep 2; kill -INT $!; wait $!)",
       whorl_program(), file, scratch / "out"});
  EXPECT_EQ(run.status, 130) << run.output;
  EXPECT_EQ(find(read_summary(scratch / "out"), "analyses.transient.outcome").text(), "interrupted");
  EXPECT_TRUE(exists(scratch / "out/transient/history.csv"));
}

TEST(Transient, ASignalToAllRanksKeepsWhatThereIs) {
  const Scratch scratch;
  scratch.write("long.toml", oscillator + transient(1e5, "sample_interval = 1") + released_from("x = 1e-6"));
  const Finished run =
      run_script(R"sh(touch ranks; "$MPIRUN" -n 2 sh -c 'echo $$ >> ranks; exec whorl run long.toml -o out' &
      until sed 's|.*|/proc/&/fd|' ranks | xargs -r ls -l | grep -q rows; do sleep 0.1; done
      sleep 2; xargs kill -TERM < ranks; wait $!)sh",
                 scratch / "");
  EXPECT_EQ(run.status, 130) << run.output;
  EXPECT_EQ(find(read_summary(scratch / "out"), "analyses.transient.outcome").text(), "interrupted");
}

TEST(Transient, SamplesTheVibrationOfARigidRotorOnAFilmEightTimesInACycle) {
  const std::string rotor =
      "[rotor]\nmodel = 'rigid'\nmass = 50\npolar_inertia = 0\ndiametral_inertia = 1\ncentre_of_mass = 0\n"
      "[[bearing]]\ntype = 'aerostatic_porous'\nat = 0\ndiameter = 0.04\nlength = 0.04\nradial_clearance = 14e-6\n"
      "supply_gauge_pressure = 5e5\npermeability = 4e-15\nwall_thickness = 0.005\n[[force]]\nat = 0\nx = 1\n" +
      probe("tip", 0);
  const Value motion = analyse(rotor + analysis("transient", "duration = 4\nframes = 0"));
  const double frequency = std::sqrt(1 / number(motion, "probes.tip.x.largest_m") / 50);  // it rests under its 1 N
  EXPECT_THAT(number(motion, "sample_interval_s"), Near(2 * pi / frequency / 8, 0.03));
}

TEST(Transient, InfluenceCoefficientsAreThoseOfChernopyatovEtAl) {
  const Value found =
      analyse(rigid_rotor + spring(-0.02, 3e6) + spring(0.05, 5e6) + analysis("static")).at("influence_coefficients");
  for (const char* plane : {"x", "y"}) {
    EXPECT_THAT(
        numbers(found.at(plane)),
        AllNear({(4e-4 / 5e6 + 25e-4 / 3e6) / 49e-4, (0.02 / 5e6 - 0.05 / 3e6) / 49e-4, 8e6 / (15e12 * 49e-4)}, 1e-9));
  }
}

TEST(Transient, TheAirSpindlePeaksAtItsCriticalSpeedAndThenCentresItself) {
  const Scratch scratch;
  const Finished run = run_whorl({"run", source_folder() / "cases/air_spindle_runup.toml", "-o", scratch / "out"}, 2);
  ASSERT_EQ(run.status, 0) << run.output;
  const Value x = find(read_summary(scratch / "out"), "analyses.run_up.probes.centre.x");
  EXPECT_THAT(number(x, "peak.speed_rpm"), Near(72000, 0.01));
  EXPECT_THAT(number(x, "amplitude_m"), Near(1.45 * 0.4e-6, 0.015));
  EXPECT_TRUE(exists(scratch / "out/run_up/motion.pvd"));
}

}  // namespace
}  // namespace whorl::test::transient_test
