// What makes a case short: variables, copies, built-in materials, disks by their dimensions, and parts on an arm.
#include <fmt/core.h>

#include "input/case/materials.h"
#include "input/formats/toml_reader.h"
#include "input/variables.h"
#include "support/cases.h"
#include "support/program.h"
#include "support/text.h"

namespace whorl::test::short_case_test {
namespace {

const std::string variables =
    "span = '300 mm'\nspacer = '1/2 in'\ntop = '6000 rpm'\nmains = '50 Hz'\ninlet = '20 degC'\nload = '100 lb'\n"
    "supply = '5 barg'\nrows = 4\ns = 2\nwhole = '= span + 2 * spacer'\nsame = '= load'\n";

double evaluate(const std::string& expression, const std::string& unit, const std::string& table = variables) {
  InputErrors errors;
  const Variables known(read_toml(table, "case"), errors);
  errors.throw_if_any();
  return known.to_si("= " + expression, unit, {PressureDatum::Kind::absolute});
}

std::string failure_of(const std::string& expression, const std::string& unit, const std::string& table = variables) {
  try {
    return fmt::format("no error, but {}", evaluate(expression, unit, table));
  } catch (const std::runtime_error& error) {
    return error.what();
  }
}

TEST(Expression, FollowsArithmeticAndUnits) {
  for (const auto& [expression, unit, value] : std::vector<std::tuple<std::string, std::string, double>>{
           {"whole", "m", 0.3254},
           {"span - 20 mm/2 - 40mm/rows", "m", 0.28},
           {"-2^2 + 2^-1 + 2^3^2", "", 508.5},
           {"250 N/um * 2 um", "N", 500},
           {"7850 kg/m^3 * pi / 4 * (40 mm)^2 * span", "kg", 7850 * pi * 4e-4 * 0.3},
           {"sqrt(span * 1.2 m) * sin(30 deg)", "m", 0.3},
           {"max(span, 1 in, 0.31 m) - min(abs(-2 mm), spacer)", "m", 0.308},
           {"top / 2 + mains", "rad/s", 200 * pi},
           {"10 rev / top", "s", 0.1},
           {"inlet + 5 K", "K", 298.15},
           {"(30 degC - inlet) * 12e-6 m / 1 K", "m", 1.2e-4},
           {"2 * 1000 N*m/rad", "N m/rad", 2000},
           {"10 % * span", "m", 0.03},
           {"same", "N", 444.8221615},
           {"load", "kg", 45.359237},
           {"supply", "Pa", 601325}})
    EXPECT_THAT(evaluate(expression, unit), Near(value, 1e-7)) << expression;
}

TEST(Expression, RefusesWhatCouldBeMisread) {
  for (const auto& [expression, unit, cause] :
       std::vector<std::array<std::string, 3>>{{"span + 5", "m", "adds m and a plain number"},
                                               {"span * span", "m", "is in m^2"},
                                               {"inlet + 5 degC", "K", "adds two temperatures"},
                                               {"2 * inlet", "K", "differences in K"},
                                               {"sqrt(1 N/m / 1 kg)", "rad/s", "radians or turns"},
                                               {"1 / mains", "s", "1 rev"},
                                               {"2 * load", "N", "more than one way"},
                                               {"2 * supply", "Pa", "gauge or absolute"},
                                               {"9.81 m/s^2", "m/s^2", "both a unit and a variable"},
                                               {"2 spacer", "m", "write 2 * spacer"},
                                               {"1,500 mm", "m", "decimal point"},
                                               {"max(1,500, 2)", "", "decimal point"},
                                               {"sin(30)", "", "angle with its unit"},
                                               {"spam", "m", "did you mean \"span\""},
                                               {"1 / (rows - 4)", "", "divides by zero"},
                                               {"sqrt(-1)", "", "no finite"},
                                               {"9^9^9", "", "no finite"},
                                               {"system(1)", "", "no function system"},
                                               {"(span", "m", "closing bracket"},
                                               {"", "m", "expected a number or a variable"}})
    EXPECT_THAT(failure_of(expression, unit), HasSubstr(cause)) << expression;
}

TEST(Expression, CannotLoopOrNestWithoutLimit) {
  EXPECT_THAT(failure_of("a", "", "a = '= b + 1'\nb = '= c'\nc = '= 2 * a'"), HasSubstr("a needs b needs c needs a"));
  EXPECT_THAT(failure_of(std::string(100, '(') + "1" + std::string(100, ')'), ""), HasSubstr("nests deeper"));
  EXPECT_THAT(failure_of(std::string(400, '-') + "1", ""), HasSubstr("nests deeper"));
  EXPECT_THAT(failure_of(std::string(600, ' ') + "1", ""), HasSubstr("at most 500 characters"));
  std::string doubling = "v0 = 1\n";
  std::string chain = "v0 = 1\na = '= v999'\n";
  for (int i = 1; i < 1000; ++i) (i <= 45 ? doubling : chain) += fmt::format("v{0} = '= v{1} + v{1}'\n", i, i - 1);
  EXPECT_EQ(evaluate("v45", "", doubling), std::ldexp(1, 45));
  EXPECT_THAT(failure_of("a", "", chain), HasSubstr("chain of more than"));
}

const std::string two_springs =
    "[variables]\nspan = '200 mm'\n[[shaft]]\nlength = '= span + 100 mm'\nouter_diameter = '40 mm'\nmaterial = "
    "'steel'\n"
    "[[bearing]]\nname = 'front'\ntype = 'linear'\nat = '100 mm'\nkxx = '100 N/um'\n"
    "[[bearing]]\nname = 'rear'\nlike = 'front'\nat = '= span + 100 mm'\n[[force]]\nat = 0\nx = 100\n" +
    probe("front", 0.1) + "[[probe]]\nname = 'rear'\nat = '= span + 100 mm'\n" + analysis("static");

TEST(ShortCase, VariablesAndCopiesFollowWhatIsSet) {
  const auto motions = [](const Overrides& overrides) {
    const Value results = analyse(two_springs, overrides);
    return std::vector{number(results, "probes.front.displacement_m.0"),
                       number(results, "probes.rear.displacement_m.0")};
  };
  EXPECT_THAT(motions({}), AllNear({1.5e-6, -0.5e-6}, 1e-7));
  EXPECT_THAT(motions({"variables.span=400 mm"}), AllNear({1.25e-6, -0.25e-6}, 1e-7));
  EXPECT_THAT(motions({"bearing.front.kxx=50 N/um"}), AllNear({3e-6, -1e-6}, 1e-7));
  EXPECT_THAT(motions({"bearing.rear.kxx=50 N/um"}), AllNear({1.5e-6, -1e-6}, 1e-7));
  EXPECT_THAT(motions({"bearing.rear.kxx=1 N/um", "bearing.*.kxx=200 N/um"}), AllNear({0.75e-6, -0.25e-6}, 1e-7));
  const Value sweep = solve(two_springs + analysis("sweep",
                                                   "analysis = 'static'\nparameters = { 'variables.span' = ['400 mm'], "
                                                   "'bearing.front.kxx' = ['50 N/um'] }"));
  EXPECT_THAT(number(sweep, "analyses.sweep.rows.0.results.probes.rear.displacement_m.0"), Near(-0.5e-6, 1e-7));
}

TEST(ShortCase, MistakesInVariablesAndCopiesAreNamed) {
  EXPECT_THAT(refusal(two_springs, {"variables.spam=1 m"}), HasSubstr("did you mean \"span\""));
  EXPECT_THAT(refusal(two_springs, {"disk.*.mass=1"}), HasSubstr("has no disk"));
  EXPECT_THAT(refusal(two_springs, {"bearing.front.like=rear"}), HasSubstr("loop"));
  EXPECT_THAT(refusal(two_springs, {"bearing.rear.like=frnt"}), HasSubstr("did you mean \"front\""));
  EXPECT_THAT(warnings_of(solve(two_springs + "[[bearing]]\nlike = 'front'\n")),
              Contains(HasSubstr("copies its position")));
  EXPECT_THAT(
      warnings_of(solve(replace_all(two_springs, "[variables]", "[variables]\nk = 100"), {"bearing.front.kxx== k"})),
      Contains(HasSubstr("100 N/um")));
}

TEST(ShortCase, AllErrorsComeInOneGoInTheOrderOfTheirLines) {
  const std::vector<std::string> lines =
      split(refusal("titel = 'x'\n"
                    "[[shaft]]\nlength = 0.3\nouter_diameter = 0.04\nmaterial = 'stel'\n"
                    "[[bearing]]\ntype = 'linear'\nat = 0.5\nkxx = '3 kg'\ncxx = '1 m'\n"
                    "[[probe]]\nname = 'tip'\nat = '= nothing'\n"
                    "[[analysis]]\ntype = 'frf'\ninput = 'top'\nfrequencies = ['1 Hz']\n"
                    "[[analysis]]\ntype = 'modal'\nspeed = 100\n"),
            '\n');
  EXPECT_THAT(lines, testing::ElementsAre(HasSubstr(":1: unknown key titel"), HasSubstr(":5: shaft.shaft1.material"),
                                          HasSubstr(":8: bearing.bearing1.at"), HasSubstr(":9: "), HasSubstr(":10: "),
                                          HasSubstr(":13: probe.tip.at"), HasSubstr(":16: analysis.frf.input"),
                                          HasSubstr(":20: ")));
}

TEST(ShortCase, OneMistakeGivesOneError) {
  for (const auto& [right, wrong] : std::vector<std::pair<std::string, std::string>>{
           {"length =", "lenght ="},
           {"'200 mm'", "'200 mm +0.1'"},
           {"'100 N/um'", "'100 N/um'\n[materials.steel]\ndensity = -1\nyoungs_modulus = 2e11"}}) {
    const std::string message = refusal(replace_all(two_springs, right, wrong));
    EXPECT_EQ(split(message, '\n').size(), 1) << message;
    EXPECT_NE(message, "");
  }
  const std::string message = refusal("[[bearing]]\ntype = 'ball_bearing'\ndiameter = 1\n" + analysis("bearing"));
  EXPECT_THAT(message, testing::AllOf(HasSubstr("nearest names"), HasSubstr("ball_diameter"),
                                      testing::Not(HasSubstr("viscosity"))));
}

TEST(Materials, TheManualListsEachBuiltInOneWithItsValues) {
  const std::string page = replace_all(read_text_file(source_folder() / "docs/materials.md"), "*", "");
  for (const Material& material : built_in_materials()) {
    EXPECT_THAT(page, HasSubstr(fmt::format("| `{}` | {:g} | {:g} | {:g} | {:g} | {:g} | {:g} | {:g} |", material.name,
                                            material.density, material.youngs_modulus / 1e9, material.poisson_ratio,
                                            1e6 * *material.thermal_expansion, *material.conductivity,
                                            *material.specific_heat, *material.yield_strength / 1e6)));
  }
}

TEST(Materials, TheCasesOwnDefinitionWinsAndAPartialOneIsCompleted) {
  const auto density = [](const std::string& tables) {
    return number(solve(tables + shaft(1, 0.1) + support(0, "'all'") + analysis("static")), "model.mass_kg") /
           (pi * 0.05 * 0.05);
  };
  EXPECT_THAT(density(""), Near(7850, 1e-9));
  EXPECT_THAT(density(steel), Near(steel_density, 1e-9));
  EXPECT_THAT(density("[materials.steel]\ndensity = 7000\n"), Near(7000, 1e-9));
  EXPECT_THAT(density("[materials.steel]\nlike = 'mine'\n[materials.mine]\nlike = 'titanium'\n"), Near(4430, 1e-9));
  EXPECT_THAT(refusal(steel + shaft(1, 0.1) + analysis("thermal")), HasSubstr("need conductivity"));
  EXPECT_THAT(refusal(steel + shaft(1, 0.1), {"shaft.1.material=Steel"}), HasSubstr("did you mean \"steel\""));
}

TEST(Materials, AShaftThatYieldsWarns) {
  const double stress = 32 * 5000 * 0.2 / (pi * std::pow(0.02, 3));
  const Value summary =
      solve(shaft(0.2, 0.02) + support(0, "'all'") + "[[force]]\nat = 0.2\nx = 5000\n" + analysis("static"));
  EXPECT_THAT(number(summary, "analyses.static.shaft.yield_safety"), Near(485e6 / stress, 1e-3));
  EXPECT_THAT(warnings_of(summary), Contains(HasSubstr("yields at 0 mm")));
}

const std::string ring = "[[disk]]\nname = 'wheel'\nat = 0.1\nouter_diameter = 0.2\nwidth = 0.05\nmaterial = 'steel'\n";
const double ring_mass = steel_density * pi * (0.1 * 0.1 - 0.02 * 0.02) * 0.05;
const double ring_polar = ring_mass * (0.1 * 0.1 + 0.02 * 0.02) / 2;
const double ring_diametral = ring_polar / 2 + ring_mass * 0.05 * 0.05 / 12;

TEST(Disk, HasTheInertiasOfItsDimensions) {
  const Value body =
      find(solve(steel + shaft(0.2, 0.04, "massless = true") + ring + analysis("static")), "model.bodies.rotor");
  EXPECT_THAT((std::vector{number(body, "mass_kg"), number(body, "polar_inertia_kg_m2"),
                           number(body, "diametral_inertia_kg_m2")}),
              AllNear({ring_mass, ring_polar, ring_diametral}, 1e-10));
}

TEST(Disk, OnAFitAroundARigidShaftHasTheFrequenciesOfItsSprings) {
  const double k = 2e9;
  const Value modal = analyse("[rotor]\nmodel = 'rigid'\n" + steel + shaft(0.2, 0.04) + support(0, "'all'") + ring +
                              "fit_stiffness = 2e9\n" + analysis("modal", "modes = 6"));
  const double tilt = std::sqrt(k * 0.05 * 0.05 / 12 / ring_diametral) / (2 * pi);
  const double shift = std::sqrt(k / ring_mass) / (2 * pi);
  const double twist = std::sqrt(k * 0.02 * 0.02 / ring_polar) / (2 * pi);
  EXPECT_THAT(numbers(modal.at("modes"), "frequency_hz"), AllNear({tilt, tilt, twist, shift, shift, shift}, 1e-7));
}

TEST(StandOff, AForceAndAProbeOnAnArmHaveTheDeflectionOfTheClosedForm) {
  const double rigidity = steel_modulus * pi * std::pow(0.04, 4) / 64;
  const double length = 0.3;
  const double arm = 0.12;
  const Value results = analyse("[rotor]\ntheory = 'euler_bernoulli'\n" + steel + shaft(length, 0.04) +
                                support(length, "'all'") + "[[force]]\nat = 0\nstand_off = -0.12\ny = 100\n" +
                                probe("tip", 0) + "stand_off = -0.12\n" + analysis("static"));
  const double compliance = (std::pow(length + arm, 3) - std::pow(arm, 3)) / (3 * rigidity);
  EXPECT_THAT(number(results, "probes.tip.displacement_m.1"), Near(100 * compliance, 1e-7));
  EXPECT_THAT(number(results, "tip.stiffness_n_per_m"), Near(1 / compliance, 1e-7));
  EXPECT_THAT(number(results, "shaft.maximum_bending_moment_n_m"), Near(100 * (length + arm), 1e-7));
}

TEST(StandOff, ASpinningChuckUnderThrustAgreesWithOneOnAStiffMasslessSection) {
  const auto spindle = [](const std::string& front, double nose, const std::string& stand_off) {
    const Value modal = analyse("gravity = [0, 0, 300]\n" + steel + front + shaft(0.4, 0.04) + disk(0, 8, 0.04, 0.025) +
                                stand_off + "[[force]]\nat = 0\nz = 20000\n" + stand_off +
                                spring(nose + 0.1, 2e8, "kzz = 1e9") + spring(nose + 0.4, 1e8) + lateral_modes(4, 600));
    return numbers(modal.at("modes"), "frequency_hz");
  };
  const std::string arm =
      "[materials.stiff]\ndensity = 7800\nyoungs_modulus = 2e15\npoisson_ratio = 0.3\n"
      "[[shaft]]\nlength = 0.15\nouter_diameter = 0.04\nmaterial = 'stiff'\nmassless = true\nelements = 1\n";
  EXPECT_THAT(spindle("", 0, "stand_off = -0.15\n"), AllNear(spindle(arm, 0.15, ""), 1e-3));
}

TEST(Belt, PullsWithBothStrandsTowardsTheOtherPulley) {
  const Value results = analyse(
      steel + shaft(0.2, 0.04) + support(0, "'all'") +
      "[[force]]\nat = 0.2\nbelt_tension = 500\nbelt_angle = '30 deg'\nwrap_angle = '120 deg'\n" + analysis("static"));
  EXPECT_THAT(number(results, "supports.support1.force_n.0"), Near(-750, 1e-7));
  EXPECT_THAT(number(results, "supports.support1.force_n.1"), Near(-250 * std::sqrt(3), 1e-7));
}

TEST(Damping, ItsFactorsCanLeaveOutBearingsAndDisks) {
  const std::string bouncing = "[rotor]\nmodel = 'rigid'\n" + steel + shaft(0.2, 0.04) + disk(0.1, 3) +
                               spring(0.1, 0, "kzz = 1e6") + "[damping]\nmass_factor = 10\nstiffness_factor = 1e-4\n" +
                               analysis("modal", "modes = 1\nkinds = ['axial']");
  const double shaft_mass = steel_density * pi * 4e-4 * 0.2;
  const auto damping = [&](const Overrides& overrides) {
    return 2 * std::sqrt(1e6 * (shaft_mass + 3)) * number(analyse(bouncing, overrides), "modes.0.damping_ratio");
  };
  EXPECT_THAT(damping({}), Near(10 * (shaft_mass + 3) + 100, 1e-7));
  EXPECT_THAT(damping({"damping.includes_bearings=false"}), Near(10 * (shaft_mass + 3), 1e-7));
  EXPECT_THAT(damping({"damping.includes_disks=false"}), Near(10 * shaft_mass + 100, 1e-7));
}

TEST(Damping, OfTheBodiesAloneCountsOnceBesideAMasslessSection) {
  const std::string bouncing = steel + shaft(0.2, 0.04) + shaft(0.1, 0.04, "massless = true") + disk(0.1, 3) +
                               spring(0.1, 0, "kzz = 1e4") + "[damping]\nmass_factor = 10\nincludes_disks = false\n" +
                               analysis("modal", "modes = 1\nkinds = ['axial']");
  const double shaft_mass = steel_density * pi * 4e-4 * 0.2;
  EXPECT_THAT(2 * std::sqrt(1e4 * (shaft_mass + 3)) * number(analyse(bouncing), "modes.0.damping_ratio"),
              Near(10 * shaft_mass, 1e-4));
}

TEST(Overrides, ReachAPartWhoseNameExtendsAnother) {
  const std::string text =
      oscillator(1, 1e6, 0, "name = 'front'") + spring(0, 1e6, "name = 'front.2'") + lateral_modes(1);
  EXPECT_THAT(number(analyse(text, {"bearing.front.2.kxx=3e6"}), "modes.0.frequency_hz"), Near(to_hz(2000), 1e-6));
}

TEST(Plausibility, DoubtsASmallStiffnessWithoutAUnitHoweverItIsWritten) {
  for (const char* stiffness : {"250", "'250'", "'= 2 * 125'"}) {
    const std::string text = fmt::format("[[bearing]]\ntype = 'linear'\nkxx = {}\n", stiffness) + analysis("bearing");
    EXPECT_THAT(warnings_of(solve(text)), Contains(HasSubstr("kxx is read as 250 N/m"))) << stiffness;
  }
}

TEST(NewCase, EachKindRunsAndNoFileIsOverwritten) {
  const Scratch scratch;
  const Finished run =
      run_script("for kind in motor lathe air grinding; do whorl new $kind; whorl run $kind.toml; done", scratch / "");
  EXPECT_EQ(run.status, 0) << run.output;
  EXPECT_EQ(run_script("whorl new motor -o air.toml", scratch / "").status, 2);
  EXPECT_THAT(read_text_file(scratch / "air.toml"), HasSubstr("Air spindle"));
  EXPECT_THAT(run_script("whorl new drill", scratch / "").output, HasSubstr("motor, lathe, air, grinding"));
}

TEST(NewCase, TheMotorSpindleIsShortAndItsHousingFollowsItsMotor) {
  const std::filesystem::path file = source_folder() / "cases/motor_spindle.toml";
  EXPECT_LE(std::ranges::count(read_text_file(file), '\n'), 150);
  const auto housing = [&](const Overrides& overrides) {
    return number(solve_file(file, overrides, "none"), "model.bodies.housing.mass_kg");
  };
  EXPECT_THAT(housing({"variables.stack=200 mm"}) - housing({}),
              Near(7850 * pi / 4 * (0.19 * 0.19 - 0.101 * 0.101) * 0.03, 1e-9));
}

}  // namespace
}  // namespace whorl::test::short_case_test
