// Every analysis, with every bearing type, on every kind of rotor. The analyses must agree with statics and each other.
#include <fmt/core.h>

#include "analyses/common/analysis.h"
#include "model/body_traits.h"
#include "study/registry.h"
#include "support/cases.h"
#include "support/result_paths.h"

namespace whorl::test::matrix_test {
namespace {

const std::string journal = "diameter = 0.04\nlength = 0.03\nradial_clearance = 15e-6\n";
const std::map<std::string, std::string> bearing_keys{
    {"linear", "kxx = 5e7\ncxx = 2000"},
    {"nonlinear_spring", "displacements = [0, 5e-6, 1e-5]\nstiffnesses = [5e7, 5.2e7, 6e7]\ndamping = 2000"},
    {"aerostatic_porous", journal + "supply_pressure = 6e5\npermeability = 3e-15\nwall_thickness = 4e-3\nporosity = 0"},
    {"aerostatic_orifice", journal + "supply_pressure = 6e5\nrestrictor = 'inherent'\nhole_diameter = "
                                     "1.5e-4\nholes_per_row = 8\nrow_offsets = [0]\ndischarge_coefficient = 0.8"},
    {"hydrostatic_hybrid", journal + "supply_pressure = 1e6\nviscosity = 1e-3\ndensity = 850\nrecesses = 4\nrecess_arc "
                                     "= '60 deg'\nrecess_length = 0.02\n"
                                     "restrictor = 'capillary'\nrestrictor_diameter = 3e-4\ncapillary_length = 0.05"},
    {"lobed_journal", journal + "viscosity = 5e-3\nlobes = 3\nlobe_arc = '100 deg'\nlobe_preload = 0.6"},
    {"tilting_pad", journal + "viscosity = 5e-3\npads = 4\npad_arc = '70 deg'\npad_preload = 0.5"},
    {"magnetic",
     "current_stiffness = 100\nposition_stiffness = 1e6\nproportional_gain = 3e5\nderivative_gain = "
     "60\nfilter_frequency = '1e6 rad/s'"},
    {"ball_bearing",
     "balls = 16\nball_diameter = 0.007\npitch_diameter = 0.054\ncontact_angle = '15 deg'\ninner_conformity = "
     "0.53\nouter_conformity = 0.53\n"
     "ring_material = 'steel'\nball_material = 'steel'\npreload = 200\nradial_damping = 2000\nkinematic_viscosity = "
     "'20 cSt'\n"
     "dynamic_rating = '20 kN'\nbore = 0.04\nouter_diameter = 0.068\nwidth = 0.015"},
    {"roller_bearing",
     "size = [0.04, 0.068, 0.015]\nstatic_rating = '30 kN'\ndynamic_rating = '30 kN'\nradial_play = '-5 "
     "um'\nradial_damping = 20000\nlubrication = 'grease'\nelastic_rings = true"}};

/// Symmetric about its middle, where the probe, the force and the unbalance are.
std::string spindle(const std::string& model, const std::string& type) {
  std::string text =
      fmt::format("[rotor]\nmodel = '{}'\nmesh_size = 0.03\n", model) + steel +
      "conductivity = 45\nspecific_heat = 460\nthermal_expansion = 12e-6\n[thermal]\nambient_coefficient = 300\n" +
      shaft(0.16, 0.04);
  for (const auto& [name, at, pushes] : {std::tuple("front", 0.03, "-z"), std::tuple("rear", 0.13, "+z")}) {
    text += fmt::format("[[bearing]]\nname = '{}'\ntype = '{}'\nat = {}\n{}\n", name, type, at, bearing_keys.at(type));
    if (type == "ball_bearing") text += fmt::format("pushes = '{}'\n", pushes);
  }
  const std::string speed = "speed = '1000 rad/s'\n";
  return text + probe("middle", 0.08) + "[[force]]\nat = 0.08\nx = 2\n[[unbalance]]\nat = 0.08\namount = 1e-6\n" +
         "[[heat]]\ntype = 'given'\nat = 0.08\npower = 5\n" + analysis("static", speed) + lateral_modes(2, 1000) +
         analysis("campbell", "speeds = ['1000 rad/s']\nmodes = 2\nkinds = ['lateral']") +
         analysis("unbalance", "speeds = '1000 rad/s'") +
         analysis("frf", speed + "input = 'middle'\nfrequencies = ['0 rad/s', '1000 rad/s']") +
         analysis("bearing", speed + "bearing = 'front'\nload.x = 1") + analysis("thermal", speed) +
         analysis("transient", speed + "duration = 0.05\nrevolutions = 3\nframes = 2\ntime_step = 1e-4") +
         analysis("chatter",
                  "input = 'middle'\nspeeds = '1000 rad/s'\nprocess = 'turning'\ncutting_coefficient = 1e9") +
         analysis("life", "duty = [{ share = 1, speed = '1000 rad/s' }]") +
         analysis("turbine",
                  "supply_pressures = 1.5e5\ndiameter = 0.04\nloss_coefficient = 0.95\nspeed_efficiency = 0.5") +
         analysis("sweep", "analysis = 'static'\nparameters = { 'force.1.x' = [-2, 2] }") +
         analysis("optimise",
                  "maximise = 'bearing.force.0'\nsamples = 2\nstarts = 1\nparameters = { 'analysis.bearing.load.x' = { "
                  "from = 1, to = 2 } }") +
         analysis("fit",
                  "targets = { 'bearing.force.0' = -1.5 }\nstarts = 1\nparameters = { 'analysis.bearing.load.x' = { "
                  "from = 1, to = 2 } }") +
         analysis("tolerance",
                  "results = 'static.bearings.front.force_n.0'\nsamples = 4\nparameters = { 'force.1.x' = { plus_minus "
                  "= 1e-3 } }");
}

std::vector<std::string> kinds_of_body() {
  std::vector<std::string> names;
  std::ranges::transform(body_traits, std::back_inserter(names), &BodyTraits::name);
  return names;
}

class EveryAnalysis : public testing::TestWithParam<std::tuple<std::string, std::string>> {};
INSTANTIATE_TEST_SUITE_P(Matrix, EveryAnalysis,
                         testing::Combine(testing::ValuesIn(kinds_of_body()),
                                          testing::Values("linear", "nonlinear_spring", "aerostatic_porous",
                                                          "aerostatic_orifice", "hydrostatic_hybrid", "lobed_journal",
                                                          "tilting_pad", "magnetic", "ball_bearing", "roller_bearing")),
                         [](const auto& test) { return std::get<0>(test.param) + "_" + std::get<1>(test.param); });

TEST_P(EveryAnalysis, RunsAndAgreesWithTheOthers) {
  const Value results = solve(std::apply(spindle, GetParam())).at("analyses");
  ASSERT_EQ(results.items().size(), analysis_types().size());
  const bool rolls = find(results, "static.bearings.front.outputs").has("rating_life_h");
  for (const std::string& name : results.keys())
    ASSERT_EQ(results.at(name).has("error"), name == "life" && !rolls) << results.at(name).at("error").text();
  for (const Value& each : results.items())
    EXPECT_THAT(refused_result_paths(each), IsEmpty()) << each.at("type").text();
  if (rolls) {
    EXPECT_THAT(number(results, "life.bearings.front.life_h"),
                Near(number(results, "static.bearings.front.outputs.rating_life_h"), 1e-6));
  }

  // Pushed both ways, since on so coarse a solid the centrifugal growth does not quite average out.
  const std::vector<double> pushed = numbers(find(results, "sweep.rows"), "results.probes.middle.displacement_m.0");
  const std::vector<double> carried = numbers(find(results, "sweep.rows"), "results.bearings.front.force_n.0");
  EXPECT_THAT((carried[1] - carried[0]) / 2, Near(-1, 1e-3));
  const double front = number(results, "static.bearings.front.force_n.0");
  EXPECT_THAT(front + number(results, "static.bearings.rear.force_n.0"), Near(-2, 1e-3));
  EXPECT_THAT(number(results, "bearing.force.0"), Near(-1, 1e-6));
  EXPECT_THAT(response(results, "frf.probes.middle.x", 0).real(), Near((pushed[1] - pushed[0]) / 4, 0.01));
  EXPECT_THAT(number(results, "static.probes.middle.displacement_m.0"), Near(pushed[1], 1e-4));
  EXPECT_THAT(numbers(find(results, "campbell.points.0.modes"), "frequency_hz"),
              AllNear(numbers(find(results, "modal.modes"), "frequency_hz"), 1e-5));

  // The unbalance's force is 1 N, and the rotor is round.
  const std::complex<double> turning = response(results, "frf.probes.middle.x", 1) +
                                       std::complex(0.0, 1.0) * response(results, "frf.probes.middle.y", 1);
  const std::complex<double> orbit = response(results, "unbalance.probes.middle.x", 0);
  EXPECT_LT(std::abs(orbit / turning - 1.0), 0.01);
  EXPECT_THAT(number(results, "transient.probes.middle.x.amplitude_m"), Near(std::abs(orbit), 0.01));

  EXPECT_THAT(number(results, "optimise.value"), Near(-1, 1e-4));
  EXPECT_THAT(number(results, "fit.parameters.0.value"), Near(1.5, 1e-4));
  EXPECT_THAT(number(results, "tolerance.results.0.mean"), Near(front, 2e-3));

  EXPECT_GE(number(results, "thermal.heat_generated_w"), 5);
  EXPECT_THAT(number(results, "thermal.heat_removed_w"), Near(number(results, "thermal.heat_generated_w"), 1e-4));
  EXPECT_GE(number(results, "chatter.depth_limit_m.0"), number(results, "chatter.minimum_depth_m"));
  EXPECT_GT(number(results, "chatter.minimum_depth_m"), 0);
}

}  // namespace
}  // namespace whorl::test::matrix_test
