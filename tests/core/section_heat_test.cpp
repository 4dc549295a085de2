// Heat on the half section, and the loop through the gap of a film.
#include <fmt/core.h>

#include "elements/heat_transfer.h"
#include "support/cases.h"

#include "support/program.h"

namespace whorl::test::section_heat_test {
namespace {

constexpr double room = 293.15;
constexpr double conductivity = 45;
constexpr double expansion = 12e-6;
constexpr double poisson = steel_modulus / (2 * steel_shear_modulus) - 1;
const std::string warm_steel = steel + "conductivity = 45\nspecific_heat = 470\nthermal_expansion = 12e-6\n";
const std::string revolved = "[rotor]\nmodel = 'axisymmetric'\n";
const std::string insulated = "[thermal]\nambient_coefficient = 0\n";

std::string heat(const std::string& type, const std::string& keys) {
  return fmt::format("[[heat]]\ntype = '{}'\n{}\n", type, keys);
}
std::string circle(const std::string& name, double at, double radius) {
  return probe(name, at) + fmt::format("radius = {}\n", radius);
}

constexpr double a = 0.02;
constexpr double b = 0.05;
constexpr double length = 0.6;
const std::string sleeve = warm_steel + insulated + shaft(length, 2 * b, "inner_diameter = 0.04") +
                           spring(0.1, 1e8, "kzz = 1e8") + spring(0.5, 1e8) +
                           heat("given", "at = 0\nlength = 0.6\npower = 6000") + circle("bore", 0.3, a) +
                           circle("skin", 0.3, b);

// Both surfaces of a long free tube grow by the expansion at its mean temperature.
TEST(SectionHeat, ATubeThatIsHeatedThroughoutHasTheClosedFormsTemperatureAndGrowth) {
  const std::string text =
      sleeve + heat("jacket", "at = 0\nlength = 0.6\nconductance = 600\ntemperature = '20 degC'") + analysis("thermal");
  const double source = 6000 / (pi * (b * b - a * a) * length);
  const auto rise = [&](double r) {
    return 10 + source / (4 * conductivity) * (b * b - r * r + 2 * a * a * std::log(r / b));
  };
  double mean = 0;
  for (int k = 0; k < 1000; ++k) {
    const double r = std::lerp(a, b, (k + 0.5) / 1000);
    mean += rise(r) * 2 * r / (1000 * (a + b));
  }
  const Value result = analyse(revolved + text);
  EXPECT_THAT(number(result, "probes.bore.temperature_k") - room, Near(rise(a), 2e-3));
  EXPECT_THAT(number(result, "probes.skin.temperature_k") - room, Near(rise(b), 2e-3));
  EXPECT_THAT(number(result, "probes.bore.radial_growth_m"), Near(expansion * mean * a, 2e-3));
  EXPECT_THAT(number(result, "probes.skin.radial_growth_m"), Near(expansion * mean * b, 2e-3));
  const Value solid = analyse("[rotor]\nmodel = 'solid'\nmesh_size = 0.04\n" + text);
  EXPECT_THAT(number(solid, "probes.bore.temperature_k") - room, Near(rise(a), 2e-3));
}

TEST(SectionHeat, AnInsulatedTubeStoresAllItsHeat) {
  const Value result = analyse(revolved + sleeve + analysis("thermal", "duration = 60\nsamples = 3"));
  const double rise = 6000 * 60 / (steel_density * 470 * pi * (b * b - a * a) * length);
  EXPECT_THAT(number(result, "probes.bore.temperature_k") - room, Near(rise, 1e-6));
  EXPECT_THAT(number(result, "probes.skin.radial_growth_m"), Near(expansion * rise * b, 1e-6));
}

/// A hollow shaft in a porous journal of 40 mm by 40 mm, with a gap of 14 um.
std::string journal(double at, const std::string& more) {
  return fmt::format(
      "[[bearing]]\ntype = 'aerostatic_porous'\nat = {}\ndiameter = 0.04\nlength = 0.04\nradial_clearance = 14e-6\n"
      "supply_gauge_pressure = 5e5\npermeability = 4e-15\nwall_thickness = 0.005\n{}\n",
      at, more);
}
std::string air_spindle(const std::string& more) {
  return warm_steel + shaft(0.24, 0.04, "inner_diameter = 0.024") + journal(0.06, more) + journal(0.18, more) +
         probe("journal", 0.06) + "seat = 0.04\n";
}
double swelling(double speed) {
  return steel_density * speed * speed * 0.02 * ((3 + poisson) * 0.012 * 0.012 + (1 - poisson) * 0.02 * 0.02) /
         (4 * steel_modulus);
}

TEST(FilmGap, SpinNarrowsItOnEveryKindOfBodyAndRaisesTheFriction) {
  const std::string at_speed = analysis("static", "speed = '6000 rad/s'");
  const double plain = number(analyse(air_spindle("") + at_speed), "bearings.bearing1.outputs.friction_power_w");
  for (const char* kind : {"beam", "rigid", "axisymmetric"}) {
    const Value result = analyse(air_spindle("growth = true") + at_speed, {std::string("rotor.model=") + kind});
    const double gap = number(result, "bearings.bearing1.outputs.running_clearance_m");
    EXPECT_THAT(14e-6 - gap, Near(swelling(6000), 2e-3)) << kind;
    EXPECT_THAT(number(result, "bearings.bearing1.outputs.friction_power_w"), Near(plain * 14e-6 / gap, 1e-6)) << kind;
  }
}

TEST(FilmGap, AGrownGapHasTheModesOfOneThatWasMadeSo) {
  const std::string modes = lateral_modes(4, 4000);
  const std::string narrower = fmt::format("radial_clearance={}", 14e-6 - swelling(4000));
  const Value grown = analyse(air_spindle("growth = true") + modes);
  const Value made = analyse(air_spindle("") + modes, {"bearing.bearing1." + narrower, "bearing.bearing2." + narrower});
  for (const char* key : {"frequency_hz", "damping_ratio"})
    EXPECT_THAT(numbers(grown.at("modes"), key), AllNear(numbers(made.at("modes"), key), 2e-3)) << key;
}

TEST(FilmGap, GrowthThatIsLeftOutWarnsAndAClosedGapIsTouchdown) {
  const auto warns = Contains(HasSubstr("give growth = true"));
  EXPECT_THAT(warnings_of(solve(air_spindle("") + analysis("static", "speed = '2400 rad/s'"))), warns);  // 5.7 %
  EXPECT_THAT(warnings_of(solve(air_spindle("") + analysis("static", "speed = '2100 rad/s'"))), testing::Not(warns));
  const Value closed = solve(air_spindle("growth = true") + analysis("static", "speed = '10500 rad/s'"));
  EXPECT_THAT(warnings_of(closed), Contains(HasSubstr("its gap is closed")));
}

// In Couette flow, an insulated wall is warmer than the other by viscosity U^2 / (2 k).
TEST(FilmGap, AnInsulatedJournalRisesAsInCouetteFlowAndItsHeatNarrowsTheGap) {
  const std::string text = insulated + air_spindle("growth = true") + analysis("thermal", "speed = '5000 rad/s'");
  for (const char* kind : {"beam", "axisymmetric"}) {
    const Value result = analyse(text, {std::string("rotor.model=") + kind});
    const double rise = number(result, "probes.journal.temperature_k") - room;
    EXPECT_THAT(rise, Near(0.71 * 100 * 100 / (2 * 1005), 0.01)) << kind;  // the feed air takes 0.6 %
    EXPECT_THAT(14e-6 - number(result, "bearings.bearing1.outputs.running_clearance_m"),
                Near(swelling(5000) + expansion * rise * 0.02, 2e-3))
        << kind;
  }
}

TEST(FilmGap, AWarmHousingWidensItWhetherItCarriesTheBearingOrOnlyTakesItsHeat) {
  const std::string housing =
      "[[body]]\nname = 'housing'\n" + shaft(0.24, 0.1, "body = 'housing'\ninner_diameter = 0.04") +
      support(0.24, "'all'") + "body = 'housing'\n" +
      heat("jacket", "body = 'housing'\nat = 0\nlength = 0.24\nconductance = 100\ntemperature = '40 degC'") +
      heat("jacket", "at = 0\nlength = 0.24\nconductance = 100\ntemperature = '20 degC'") + probe("bush", 0.06) +
      "body = 'housing'\n" + analysis("thermal");
  for (const char* key : {"to", "thermal"}) {
    const Value result = analyse(air_spindle(fmt::format("growth = true\n{} = 'housing'", key)) + housing);
    const double warmer = number(result, "probes.bush.temperature_k") - number(result, "probes.journal.temperature_k");
    EXPECT_GT(warmer, 1);
    EXPECT_THAT(number(result, "bearings.bearing1.outputs.running_clearance_m") - 14e-6,
                Near(expansion * warmer * 0.02, 1e-4))
        << key;
  }
}

TEST(SectionHeat, AJointPassesHeatToTheTool) {
  const std::string text =
      warm_steel + insulated + shaft(0.1, 0.04) + support(0.1, "'all'") +
      "[[body]]\nname = 'tool'\nspinning = true\nstart = -0.05\n" + shaft(0.05, 0.04, "body = 'tool'") +
      "[[joint]]\nbody = 'tool'\nto = 'rotor'\nat = 0\nkxx = 1e9\nk_tilt = 1e6\nconductance = 2\n" +
      heat("given", "body = 'tool'\nat = -0.05\npower = 10") +
      heat("jacket", "at = 0.1\nconductance = 5\ntemperature = '20 degC'") + probe("nose", 0) + probe("shank", 0) +
      "body = 'tool'\n" + analysis("thermal");
  const Value result = analyse(text);
  EXPECT_THAT(number(result, "probes.shank.temperature_k") - number(result, "probes.nose.temperature_k"),
              Near(10.0 / 2, 1e-6));
}

// What the sinks take is worked out here from the temperatures, and what the sources give from their own figures.
TEST(SectionHeat, EveryKindOfSourceAndSinkIsInBalance) {
  const std::string text =
      revolved + air_spindle("to = 'housing'") + insulated + "[[body]]\nname = 'housing'\nmodel = 'axisymmetric'\n" +
      shaft(0.24, 0.1, "body = 'housing'\ninner_diameter = 0.041") + support(0.24, "'all'") + "body = 'housing'\n" +
      heat("given", "at = 0\npower = 7") +
      heat("motor", "at = 0.09\nlength = 0.06\npower = 900\nefficiency = 0.9\nrotor_share = 0.2\nstator = 'housing'") +
      heat("air_gap", "at = 0.09\nlength = 0.06\ngap = 0.0005\nto = 'housing'") +
      heat("jacket", "body = 'housing'\nat = 0.05\nlength = 0.14\nconductance = 30\ntemperature = '15 degC'") +
      probe("jacket", 0.12) + "body = 'housing'\nseat = 0.14\n" + analysis("thermal", "speed = '3000 rad/s'");
  const Value result = analyse(text);
  double given = 7 + 100 + AirGap{0.02, 0.0005, 0.06}.windage(3000);
  double taken = 30 * (number(result, "probes.jacket.temperature_k") - 288.15);
  for (const char* name : {"bearings.bearing1", "bearings.bearing2"}) {
    const Value& bearing = find(result, name);
    given += number(bearing, "outputs.friction_power_w");
    const double film = (number(bearing, "temperatures_k.film") + number(bearing, "temperatures_k.wall")) / 2;
    taken += number(bearing, "outputs.mass_flow_kg_per_s") * 1005 * (film - room);
  }
  EXPECT_THAT(number(result, "heat_generated_w"), Near(given, 1e-6));
  EXPECT_THAT(taken, Near(given, 1e-4));

  const Value in_air = analyse(text, {"thermal.ambient_coefficient=50"});
  EXPECT_THAT(number(in_air, "heat_removed_w"), Near(given, 1e-4));
  const Value on_balls =
      solve_file(source_folder() / "cases/motor_spindle_axisymmetric.toml", {"analysis.growth.range=false"}, "growth");
  EXPECT_THAT(number(on_balls, "analyses.growth.heat_removed_w"),
              Near(number(on_balls, "analyses.growth.heat_generated_w"), 1e-4));
}

TEST(SectionHeat, TheAirGapsCorrelationStopsAtTheEndOfItsRange) {
  const AirGap gap{0.05, 0.002, 0.1};
  EXPECT_TRUE(gap.is_within_range(1000));
  EXPECT_FALSE(gap.is_within_range(5000));
  EXPECT_EQ(gap.conductance(5000), gap.conductance(10000));
}

TEST(FilmGap, ATransientStartsAtRestInAGrownGap) {
  const std::string loaded = air_spindle("growth = true") + "[[force]]\nat = 0.12\nx = 100\n";
  const Value motion = find(
      analyse(loaded + analysis("transient", "speed = '3000 rad/s'\nduration = 2e-3\nframes = 0")), "probes.journal.x");
  EXPECT_THAT(number(motion, "least_m"), Near(number(motion, "largest_m"), 5e-3));
}

TEST(FilmGap, APorousWallIsModelledForTheGrownGap) {
  const auto is_thick = [](const std::string& more, double clearance) {
    const std::string narrower = fmt::format("bearing.bearing1.radial_clearance={}", clearance);
    return number(analyse(air_spindle(more) + analysis("static", "speed = '8000 rad/s'"), {narrower}),
                  "bearings.bearing1.outputs.sideways_flow");
  };
  EXPECT_EQ(is_thick("", 14e-6), 0);
  EXPECT_EQ(is_thick("", 14e-6 - swelling(8000)), 1);
  EXPECT_EQ(is_thick("growth = true", 14e-6), 1);
  const std::string in_time = analysis("transient", "speed = '8000 rad/s'\nduration = 1e-4\nframes = 0");
  EXPECT_THAT(warnings_of(solve(air_spindle("growth = true") + in_time)), Contains(HasSubstr("needs the other model")));
}

TEST(Heat, KeepsAProbeAndABearingOfOneNameApart) {
  const Scratch scratch;
  const std::string text =
      air_spindle("") + probe("bearing1", 0.2) + analysis("thermal", "speed = '3000 rad/s'\nrange = false");
  const Table growth = run_file(scratch.write("case.toml", text)).analyses.at(0).tables.at(0);
  EXPECT_THAT(growth.headings, testing::IsSupersetOf({"bearing1_temperature_k", "bearing1_bearing_temperature_k"}));
}

}  // namespace
}  // namespace whorl::test::section_heat_test
