// The hydrostatic, hybrid and plain oil bearings.
#include <fmt/core.h>

#include <cmath>

#include "support/films.h"

namespace whorl::test::oil_bearing_test {
namespace {

constexpr double ambient = 101325;
constexpr double density = 810;
constexpr double thin_oil = 2.23e-3;  // Pa s

const std::string oil = "type = 'hydrostatic_hybrid'\ndensity = 810\n";
const std::string isothermal = "viscosity = 2.23e-3\n";
const std::string full_film = "cavitation = 'none'\nturbulence = false\n";

std::string journal(double length, double diameter = 0.08, double clearance = 30e-6) {
  return oil + fmt::format("diameter = {}\nlength = {}\nradial_clearance = {}\n", diameter, length, clearance);
}
std::string recesses(int count, double degrees, double length) {
  return fmt::format("recesses = {}\nrecess_arc = '{} deg'\nrecess_length = {}\n", count, degrees, length);
}
std::string orifices(double diameter, double supply = 5e6) {
  return fmt::format("restrictor = 'orifice'\nrestrictor_diameter = {}\nsupply_gauge_pressure = {}\n", diameter,
                     supply);
}
std::string capillaries(double diameter, double length, double supply) {
  return fmt::format(
      "restrictor = 'capillary'\nrestrictor_diameter = {}\ncapillary_length = {}\nsupply_gauge_pressure = {}\n",
      diameter, length, supply);
}
std::string at_speed(double speed, const std::string& more = "") {
  return fmt::format("speed = '{} rad/s'\n{}", speed, more);
}
std::string annulus(const char* pushes) {
  return oil +
         fmt::format("shape = 'thrust'\ninner_diameter = 0.06\nouter_diameter = 0.12\ngap = 30e-6\npushes = '{}'\n",
                     pushes);
}

const std::string plain = "recesses = 0\n";
const std::string five_recesses = journal(0.08) + recesses(5, 52, 0.036) + orifices(1e-3);
const std::string shallow = "recess_depth = 0.25e-3\nfeed_side = 2.2e-3\nfirst_recess_angle = '-90 deg'\n";

TEST(PlainOilBearing, CentredFullFilm) {
  const Value result = film_results(journal(0.08) + plain + isothermal + full_film, at_speed(1000));
  const double cube = std::pow(0.04, 3);
  const double damping = 12 * pi * thin_oil * cube * 0.08 / std::pow(30e-6, 3) * (1 - std::tanh(1.0));
  EXPECT_THAT(number(result, "damping.0.0"), Near(damping, 2e-4));
  EXPECT_THAT(number(result, "stiffness.0.1"), Near(damping * 500, 2e-4));
  EXPECT_THAT(number(result, "stiffness.1.0"), Near(-damping * 500, 2e-4));
  EXPECT_EQ(number(result, "stiffness.0.0"), 0);
  EXPECT_THAT(number(result, "outputs.friction_power_w"), Near(2 * pi * thin_oil * 1e6 * cube * 0.08 / 30e-6, 1e-9));
}

TEST(PlainOilBearing, ShortBearing) {
  const std::string keys = journal(0.001) + plain + isothermal + "turbulence = false\n";
  const std::string state = at_speed(1000, "displacement.x = 15e-6");
  const double scale = thin_oil * 1000 * 0.04 * 1e-9 / (30e-6 * 30e-6);
  const double along = -scale * 0.25 / (0.75 * 0.75);
  const double across = scale * pi * 0.5 / (4 * std::pow(0.75, 1.5));
  EXPECT_THAT(number(film_results(keys + "cavitation = 'none'", state), "force.1"), Near(2 * across, 2e-3));
  const Value ruptured = film_results(keys, state);
  EXPECT_THAT(number(ruptured, "force.0"), Near(along, 5e-3));
  EXPECT_THAT(number(ruptured, "force.1"), Near(across, 5e-3));
  EXPECT_THAT(number(ruptured, "outputs.flow_m3_per_s"), Near(1000 * 0.04 * 0.001 * 15e-6, 0.01));
}

// Lund and Thomsen's calculation for two 20 degree grooves, as the tests of ROSS quote it, to its three figures.
TEST(PlainOilBearing, LundAndThomsensTable) {
  struct Row {
    double length_ratio, sommerfeld, eccentricity, attitude;
    std::array<double, 4> stiffness, damping;
  };
  for (const Row& row : {Row{0.5, 0.917, 0.372, 57.45, {2.12, 4.01, -1.30, 1.85}, {7.70, 2.06, 2.06, 3.23}},
                         Row{0.5, 0.379, 0.570, 45.43, {3.33, 3.64, -0.43, 1.68}, {6.76, 1.87, 1.87, 1.89}},
                         Row{1, 0.635, 0.224, 63.54, {1.62, 5.33, -1.57, 1.56}, {10.80, 1.70, 1.70, 3.41}},
                         Row{1, 0.235, 0.460, 49.27, {2.19, 3.57, -0.80, 1.55}, {7.36, 1.89, 1.89, 2.19}}}) {
    const double length = 0.1 * row.length_ratio;
    const double load = 0.02 * 300 / (2 * pi) * length * 0.1 * 500 * 500 / row.sommerfeld;
    const Value result = film_results(journal(length, 0.1, 1e-4) + recesses(2, 20, length) +
                                          "first_recess_angle = '90 deg'\nrestrictor = 'none'\nviscosity = 0.02",
                                      at_speed(300, fmt::format("load = {{ x = {}, y = 0 }}", load)));
    EXPECT_NEAR(number(result, "outputs.eccentricity_ratio"), row.eccentricity, 0.002);
    EXPECT_NEAR(number(result, "outputs.attitude_angle_deg"), row.attitude, 0.2);
    for (int k = 0; k < 4; ++k) {
      const std::string entry = fmt::format(".{}.{}", k / 2, k % 2);
      EXPECT_NEAR(number(result, "stiffness" + entry) * 1e-4 / load, row.stiffness.at(k), 0.08) << entry;
      EXPECT_NEAR(number(result, "damping" + entry) * 1e-4 * 300 / load, row.damping.at(k), 0.08) << entry;
    }
  }
}

// The lumped theory of thin lands, with the recesses at half the supply's pressure. It leaves out the corners, and so
// lies about 1.5 % below a full solution.
TEST(HydrostaticJournal, ThinLands) {
  constexpr double side = 0.08, end_land = 2e-3, side_land = 0.5e-3, viscosity = 0.01, half = 2e6;
  const double cube = std::pow(30e-6, 3);
  const double flow = pi * side * cube * half / (6 * viscosity * end_land);
  for (const int count : {4, 5}) {
    const bool is_capillary = count == 4;
    const double each = flow / count;
    const std::string feed = is_capillary
                                 ? capillaries(1e-3, pi * 1e-12 * half / (128 * viscosity * each), 2 * half)
                                 : orifices(std::sqrt(4 * each / (0.6 * pi * std::sqrt(2 * half / density))), 2 * half);
    const double arc = 360.0 / count - to_degrees(2 * side_land / side);
    const Value result =
        film_results(fmt::format("{}{}{}{}inertia = false\nviscosity = {}", journal(side),
                                 recesses(count, arc, side - 2 * end_land), feed, full_film, viscosity));
    const double wave = std::pow(std::sin(pi / count), 2);
    const double span = side - end_land;
    const double ease = 1 + (is_capillary ? 1 : 0.5) + 2 * wave * count * end_land * span / (pi * side * side_land);
    const double common = 3 * count * count * wave * side * span / (pi * ease);
    EXPECT_THAT(number(result, "outputs.flow_m3_per_s"), Near(flow, 0.005));
    EXPECT_THAT(number(result, "stiffness.0.0"), Near(common * half / (2 * 30e-6), 0.02));
    EXPECT_THAT(number(result, "damping.0.0"), Near(common * viscosity * end_land * span / cube, 0.02));
  }
}

// Across each land of a ring recess the pressure is logarithmic, plus the parabola 0.15 density (speed r)^2.
TEST(HydrostaticThrust, RingRecess) {
  constexpr std::array radii{0.03, 0.04, 0.05, 0.06};
  const std::string feed =
      recesses(1, 360, 0.01) + capillaries(6e-4, 0.05, 4e6) + isothermal + full_film + "inertia = false\n";
  const double inner = std::log(radii[1] / radii[0]);
  const double outer = std::log(radii[3] / radii[2]);
  const double inner_area = radii[1] * radii[1] - radii[0] * radii[0];
  const double outer_area = radii[3] * radii[3] - radii[2] * radii[2];
  const double film = pi * std::pow(30e-6, 3) / (6 * thin_oil);
  const double lands = film * (1 / inner + 1 / outer);
  const double capillary = pi * std::pow(6e-4, 4) / (128 * thin_oil * 0.05);
  const double pressure = 4e6 * capillary / (capillary + lands);
  const double load = pressure * pi / 2 * (outer_area / outer - inner_area / inner);
  const double stiffness = 3 * load / 30e-6 * lands / (capillary + lands);

  const Value single = film_results(annulus("-z") + feed);
  EXPECT_THAT(number(single, "force.2"), Near(-load, 1e-4));
  EXPECT_THAT(number(single, "stiffness.2.2"), Near(stiffness, 1e-4));
  EXPECT_THAT(number(single, "outputs.flow_m3_per_s"), Near(lands * pressure, 1e-6));
  const Value pair = film_results(annulus("both") + feed);
  EXPECT_EQ(number(pair, "force.2"), 0);
  EXPECT_THAT(number(pair, "stiffness.2.2"), Near(2 * stiffness, 1e-4));

  const double flung = film * 0.15 * density * 2000 * 2000 * (outer_area / outer - inner_area / inner);
  EXPECT_THAT(number(film_results(annulus("+z") + feed, at_speed(2000)), "outputs.recess_pressures_pa.0"),
              Near(ambient + pressure - flung / (capillary + lands), 1e-6));
}

// From an independent finite-volume code; the film is turbulent in the recesses, and cavitates.
TEST(HybridJournal, ShallowRecessesAtSpeed) {
  const Value result =
      film_results(five_recesses + shallow + isothermal, "speed = '20000 rpm'\ndisplacement.y = -15e-6");
  EXPECT_THAT(number(result, "outputs.load_n"), Near(21.2e3, 0.01));
  EXPECT_THAT(
      (std::vector{number(result, "stiffness.0.0"), number(result, "stiffness.0.1"), number(result, "stiffness.1.0"),
                   number(result, "stiffness.1.1"), number(result, "damping.0.0"), number(result, "damping.1.1")}),
      AllNear({5.13e8, 14.8e8, -9.8e8, 6.86e8, 10.6e5, 11.0e5}, 0.02));
  EXPECT_THAT(number(result, "outputs.reynolds_number"),
              Near(density * 20000 * pi / 30 * 0.04 * 30e-6 / thin_oil, 1e-9));
}

TEST(HybridJournal, FlowBalancesWithAFeedReversed) {
  const Value outputs =
      film_results(five_recesses + isothermal + full_film, at_speed(2500, "displacement.y = -15e-6")).at("outputs");
  const std::vector<double> pressures = numbers(outputs.at("recess_pressures_pa"));
  EXPECT_GT(std::ranges::max(pressures), ambient + 5e6);
  double flow = 0;
  for (const double pressure : pressures) {
    const double drop = ambient + 5e6 - pressure;
    flow += 0.6 * pi / 4 * 1e-6 * std::copysign(std::sqrt(2 * std::abs(drop) / density), drop);
  }
  EXPECT_THAT(number(outputs, "flow_m3_per_s"), Near(flow, 1e-3));
  EXPECT_THAT(number(outputs, "edge_flow_m3_per_s"), Near(number(outputs, "flow_m3_per_s"), 1e-8));
}

TEST(HybridJournal, TangentsMatchFiniteDifferences) {
  const std::array<double, 5> moved{6e-6, -4e-6, 3e-6, 5e-5, -3e-5};
  const std::string uncavitated = isothermal + "cavitation = 'none'\n";
  expect_stiffness_of_differences(five_recesses + uncavitated, 2800, moved, {0, 1, 3, 4}, 0.04, 1e-4);
  expect_stiffness_of_differences(annulus("both") + recesses(3, 90, 0.01) + orifices(6e-4) + uncavitated, 1000, moved,
                                  {2, 3, 4}, 0.06, 1e-4);
}

double viscosity_of(const std::string& law, double celsius) {
  return number(film_results(journal(0.08) + plain + law + fmt::format("\nsupply_temperature = '{} degC'", celsius)),
                "outputs.viscosity_pa_s");
}

TEST(OilViscosity, FollowsTheTemperature) {
  double celsius = 20;
  for (const double printed : {3.74, 2.83, 2.23, 1.82, 1.52, 1.30, 1.13}) {  // Table 2 of Yu, Wang and Wang
    EXPECT_NEAR(1e3 * viscosity_of("viscosity_at_40c = '2.23 mPa*s'", celsius), printed, 0.005) << celsius;
    celsius += 10;
  }
  EXPECT_THAT(viscosity_of("iso_vg = 32", 40), Near(32e-6 * density, 1e-6));
  const std::string sheet =
      "kinematic_viscosities = ['32 cSt', '5.4 cSt']\nviscosity_temperatures = ['40 degC', '100 degC']";
  EXPECT_THAT(viscosity_of(sheet, 100), Near(5.4e-6 * density, 1e-9));
  // Halfway in log T, Walther's log(viscosity + 0.7) is the geometric mean of its ends.
  EXPECT_THAT(viscosity_of(sheet, std::sqrt(313.15 * 373.15) - 273.15),
              Near(1e-6 * density * (std::exp(std::sqrt(std::log(32.7) * std::log(6.1))) - 0.7), 1e-9));
}

TEST(OilTemperature, AtRestTheOilKeepsItsPumpingWork) {
  const Value outputs = film_results(five_recesses + "viscosity_at_40c = 2.23e-3").at("outputs");
  EXPECT_NEAR(number(outputs, "film_temperature_k"), 313.15 + 5e6 / (density * 2000), 1e-5);
}

TEST(OilTemperature, TheOilCarriesAwayTheHeat) {
  const std::string state = at_speed(1500, "displacement.x = 5e-6");
  const Value warm = film_results(five_recesses + "viscosity_at_40c = 2.23e-3", state);
  const double rise = number(warm, "outputs.film_temperature_k") - 313.15;
  const double flow = number(warm, "outputs.flow_m3_per_s");
  const double viscosity = viscosity_of("viscosity_at_40c = 2.23e-3", 40 + rise);
  const Value fixed = film_results(five_recesses + fmt::format("viscosity = {}", viscosity), state);
  EXPECT_THAT(density * 2000 * flow * rise, Near(number(fixed, "outputs.friction_power_w") + 5e6 * flow, 1e-6));
  EXPECT_THAT(number(warm, "stiffness.0.1"), Near(number(fixed, "stiffness.0.1"), 1e-6));
}

TEST(OilBearing, WarnsOutsideItsRange) {
  const auto warnings = [](const std::string& keys, const std::string& state) {
    return warnings_of(film_summary(keys, state));
  };
  const std::string bush = journal(0.08) + plain;
  EXPECT_THAT(warnings(five_recesses + isothermal, at_speed(300)), IsEmpty());
  EXPECT_THAT(warnings(bush + isothermal + full_film, at_speed(300, "displacement.x = 1e-5")),
              Contains(HasSubstr("negative absolute pressure")));
  EXPECT_THAT(warnings(five_recesses + isothermal + full_film, at_speed(3000)),
              testing::IsSupersetOf({HasSubstr("turbulence is off"), HasSubstr("viscosity is constant")}));
  EXPECT_THAT(warnings(bush + "iso_vg = 10", at_speed(300)), Contains(HasSubstr("too little oil")));
  EXPECT_THAT(warnings(five_recesses + isothermal, "load = { y = -1e5 }"), Contains(HasSubstr("touchdown")));
  EXPECT_THAT(warnings(bush + isothermal, "load = { y = -100 }"), Contains(HasSubstr("touchdown")));
}

TEST(OilBearing, RefusesBadInput) {
  const std::string fed = journal(0.08) + orifices(1e-3) + isothermal;
  EXPECT_THAT(film_refusal(fed + recesses(5, 72, 0.036)), HasSubstr("overlap"));
  EXPECT_THAT(film_refusal(fed + recesses(5, 52, 0.08)), HasSubstr("no land"));
  EXPECT_THAT(film_refusal(fed + recesses(5, 52, 0.09)), HasSubstr("more than the film's width"));
  EXPECT_THAT(film_refusal(fed + recesses(5, 52, 0.002) + shallow), HasSubstr("smaller than its recess"));
  EXPECT_THAT(film_refusal(fed + plain), HasSubstr("needs recesses"));
  EXPECT_THAT(film_refusal(five_recesses), HasSubstr("iso_vg"));
  EXPECT_THAT(film_refusal(five_recesses + isothermal + "iso_vg = 10"), HasSubstr("already gives"));
  EXPECT_THAT(film_refusal(five_recesses + isothermal + "cavitation_pressure = 2e5"), HasSubstr("ambient"));
}

// Table 3 of Yu, Wang and Wang, to which the case's supply is fitted.
TEST(Published, GrindingSpindleStiffnessAtRest) {
  const Value result =
      solve_file(source_folder() / "cases/grinding_spindle.toml", {}, "bearing_at_rest").at("analyses").at(0);
  EXPECT_THAT(number(result, "stiffness.0.0"), Near(5.31e8, 0.04));
  EXPECT_THAT(number(result, "stiffness.1.1"), Near(3.44e8, 0.04));
}

TEST(OilBearing, APlainJournalTouchesDownAtRestAndTheOtherSpeedsGoOn) {
  const Value summary = solve("gravity = [0, -9.81, 0]\n" + floating_mass(2) + probe("tip", 0) +
                              "[[unbalance]]\nat = 0\namount = 1e-5\n" +
                              film_bearing("type = 'hydrostatic_hybrid'\nrecesses = 0\ndiameter = 0.05\nlength = "
                                           "0.04\nradial_clearance = 4e-5\nviscosity = 0.02\ndensity = 860") +
                              analysis("unbalance", "speeds = ['0 rpm', '1000 rpm']"));
  EXPECT_EQ(find(summary, "analyses.unbalance.equilibria.0").text(), "touchdown");
  EXPECT_EQ(find(summary, "analyses.unbalance.equilibria.1").text(), "ok");
  EXPECT_THAT(warnings_of(summary), Contains(HasSubstr("it carries 0 N radially")));
}

}  // namespace
}  // namespace whorl::test::oil_bearing_test
