// The inertia and the compressibility of the oil in `hydrostatic_hybrid`, against closed forms.
#include <fmt/core.h>

#include "support/films.h"
#include "support/program.h"

namespace whorl::test::oil_inertia_test {
namespace {

const std::string water = "type = 'hydrostatic_hybrid'\ndensity = 1000\nviscosity = 1e-3\nturbulence = false\n";

std::string annulus(double length) {
  return water +
         fmt::format("diameter = 0.04\nlength = {}\nradial_clearance = 2e-5\nrecesses = 0\ncavitation = 'none'\n",
                     length);
}

// A centred annulus with open ends has the mass (6/5) pi rho R^3 L / c (1 - tanh(L/D) / (L/D)).
TEST(OilInertia, GivesTheAddedMassOfShortAndLongAnnuli) {
  const auto mass = [](double length) { return number(film_results(annulus(length)), "mass.0.0"); };
  const double per_length = 1.2 * pi * 1000 * std::pow(0.02, 3) / 2e-5;
  EXPECT_THAT(mass(0.002), Near(pi * 1000 * 0.02 * std::pow(0.002, 3) / (10 * 2e-5), 2e-3));
  EXPECT_THAT(mass(0.04), Near(per_length * 0.04 * (1 - std::tanh(1)), 1e-3));
  EXPECT_THAT(mass(2), Near(per_length * 2 * (1 - 1.0 / 50), 2e-3));
  EXPECT_EQ(number(film_results(annulus(0.04) + "inertia = false"), "mass.0.0"), 0);
}

// In a forward whirl at half the speed the oil is only carried round, and the film has no force at all.
TEST(OilInertia, LeavesHalfSpeedWhirlWithoutAForce) {
  const Value result = film_results(annulus(0.04), "speed = '2000 rad/s'");
  EXPECT_THAT(number(result, "damping.0.1"), Near(1000 * number(result, "mass.0.0"), 1e-3));
  EXPECT_THAT(number(result, "stiffness.0.1"), Near(1000 * number(result, "damping.0.0"), 1e-3));
}

/// A round pad with a ring recess from 20 to 30 mm, between lands that reach to 15 and 35 mm.
std::string ring_pad(double gap, const std::string& more = "") {
  return water + fmt::format(
                     "shape = 'thrust'\npushes = '+z'\ninner_diameter = 0.03\nouter_diameter = 0.07\ngap = "
                     "{}\nrecesses = 1\nrecess_arc = '360 deg'\n"
                     "recess_length = 0.01\nrestrictor = 'capillary'\nrestrictor_diameter = 5e-4\ncapillary_length = "
                     "0.05\nsupply_gauge_pressure = 2e6\n{}\n",
                     gap, more);
}

TEST(OilInertia, LosesTheDynamicPressureAtTheRimOfARecess) {
  constexpr double gap = 4e-5;
  const Value result = film_results(ring_pad(gap, "entrance_loss = 0.5"));
  const double pressure = number(result, "outputs.recess_pressures_pa.0") - 101325;
  double flow = 0;
  double viscous_flow = 0;
  for (const auto& [rim, edge] : {std::pair{0.02, 0.015}, {0.03, 0.035}}) {
    const double resistance = 6e-3 * std::abs(std::log(edge / rim)) / (pi * std::pow(gap, 3));
    const double loss = 1.5 * 1000 / 2 / std::pow(2 * pi * rim * gap, 2);
    flow += (std::sqrt(resistance * resistance + 4 * loss * pressure) - resistance) / (2 * loss);
    viscous_flow += pressure / resistance;
  }
  EXPECT_LT(flow, 0.95 * viscous_flow);
  EXPECT_THAT(number(result, "outputs.flow_m3_per_s"), Near(flow, 1e-3));
  expect_stiffness_of_differences(ring_pad(gap, "entrance_loss = 0.5"), 0, {0, 0, 5e-6, 1e-4, 0}, {2, 3, 4}, 0.035,
                                  1e-4);
}

// With the recess's conductances G and its effective area A, its pressure follows with the lag V / (B G):
//   Z = C_land s + (K + s A^2 / G) / (1 + s lag).
TEST(OilCompressibility, GivesARecessItsFirstOrderLag) {
  constexpr double gap = 2e-5;
  double lands = 0;
  double area = 0;
  double land_damping = 0;
  for (const auto& [a, b] : {std::pair{0.015, 0.02}, {0.03, 0.035}}) {
    lands += pi * std::pow(gap, 3) / (6e-3 * std::log(b / a));
    area += (a < 0.02 ? -1 : 1) * pi * (b * b - a * a) / (2 * std::log(b / a));
    land_damping += 1.5e-3 * pi / std::pow(gap, 3) *
                    (std::pow(b, 4) - std::pow(a, 4) - std::pow(b * b - a * a, 2) / std::log(b / a));
  }
  const double capillary = pi * std::pow(5e-4, 4) / (128e-3 * 0.05);
  const double all = lands + capillary;
  const double stiffness = area * 2e6 * capillary / all * 3 * lands / (gap * all);
  const double lag = 2e-5 / 1e9 / all;
  for (const double frequency : {0.0, 0.2 / lag, 1 / lag, 10 / lag}) {
    const Value result = film_results(ring_pad(gap, "inertia = false\nrecess_volume = 2e-5\nbulk_modulus = '1 GPa'"),
                                      fmt::format("frequency = '{} rad/s'", frequency));
    const std::complex<double> s(0, std::max(frequency, 1e-6));
    const std::complex<double> z = land_damping * s + (stiffness + s * area * area / all) / (1.0 + s * lag);
    EXPECT_THAT(number(result, "stiffness.2.2"), Near(z.real(), 2e-3));
    EXPECT_THAT(number(result, "damping.2.2"), Near(z.imag() / s.imag(), 5e-3));
    EXPECT_THAT(number(result, "outputs.recess_lag_s"), Near(lag, 1e-3));
  }
}

const std::string hybrid = water +
                           "diameter = 0.04\nlength = 0.04\nradial_clearance = 2.5e-5\nrecesses = 4\nrecess_arc = '50 "
                           "deg'\nrecess_length = 0.02\n"
                           "restrictor = 'orifice'\nrestrictor_diameter = 6e-4\nsupply_gauge_pressure = 3e6\n";

TEST(OilInertia, AndCompressibilityActInTimeAsInTheModes) {
  expect_decay_of_its_mode(hybrid, 100, 1500);
  expect_decay_of_its_mode(hybrid + "recess_volume = 4e-6\n", 100, 1500);

  std::string opposed = ring_pad(2e-5, "recess_volume = 2e-5");
  expect_decay_of_its_mode(opposed, 300, 0, support(0, "['x', 'y']") + "[[force]]\nat = 0\nz = -3000\n",
                           "scheme = 'runge_kutta'", "z");
  expect_decay_of_its_mode(opposed.replace(opposed.find("+z"), 2, "both"), 300, 0, support(0, "['x', 'y']"), "", "z");
}

TEST(OilCompressibility, PassesThePluginCheckAndNeedsAVolume) {
  const Finished run =
      run_whorl({"check-plugin", Scratch().write("case.toml", "[[bearing]]\n" + hybrid + "recess_volume = 4e-6\n")});
  EXPECT_EQ(run.status, 0) << run.output;
  EXPECT_THAT(film_refusal(hybrid + "bulk_modulus = 2e9"), HasSubstr("give recess_volume or recess_depth"));
  EXPECT_THAT(film_refusal(annulus(0.04) + "recess_volume = 1e-6"), HasSubstr("no meaning"));
}

}  // namespace
}  // namespace whorl::test::oil_inertia_test
