// What the film bearings offer through the plugin interface beyond a steady state: heat, footprint and velocity.
#include <cmath>

#include "support/cases.h"
#include "support/plugin_instance.h"

namespace whorl::test::film_callbacks_test {
namespace {

const Keys journal{
    {"diameter", "80 mm"}, {"length", "40 mm"}, {"radial_clearance", "30 um"}, {"ambient_pressure", "1e5"}};

Instance in_air() { return {"aerostatic_porous", with(journal, {{"permeability", "0"}, {"viscosity", "2e-5"}})}; }

Instance in_oil(const Keys& changes = {}) {
  const Keys plain{{"recesses", "0"},       {"viscosity_at_40c", "2.23e-3"}, {"density", "810"},
                   {"turbulence", "false"}, {"cooling_flow", "1e-4"},        {"cavitation", "none"}};
  return {"hydrostatic_hybrid", with(with(journal, plain), changes)};
}

/// Petroff's, at 1000 rad/s.
double shear_power(double viscosity) { return 2 * pi * viscosity * 1e6 * std::pow(0.04, 3) * 0.04 / 30e-6; }

TEST(FilmCallbacks, AirOffersItsFrictionAsHeat) {
  Instance air = in_air();
  air.speed = 1000;
  EXPECT_EQ(air.properties().width, 0.04);
  EXPECT_EQ(air.properties().thermal_node_count, 2U);
  EXPECT_EQ(air.thermal().node[0].touches, WHORL_TOUCHES_BODY);
  EXPECT_EQ(air.thermal().node[1].touches, WHORL_TOUCHES_OTHER_END);
  for (const WhorlThermalNode& wall : air.thermal().node) EXPECT_THAT(wall.heat, Near(shear_power(2e-5) / 2, 1e-9));
}

TEST(FilmCallbacks, OilTakesAGivenTemperatureOrFindsItsOwn) {
  Instance oil = in_oil();
  oil.speed = 1000;
  const WhorlThermalNode own = oil.thermal().node[0];
  EXPECT_THAT(own.coolant_conductance, Near(810 * 2000 * 1e-4 / 2, 1e-6));
  const double balanced = own.coolant_temperature + own.heat / own.coolant_conductance;
  oil.temperatures = {343.15, 343.15};
  EXPECT_THAT(oil.thermal().heat(), Near(shear_power(1.30e-3), 4e-3));  // Table 2 of Yu, Wang and Wang
  oil.temperatures = {balanced, balanced};
  EXPECT_THAT(oil.thermal().node[0].heat, Near(own.heat, 1e-6));
}

TEST(FilmCallbacks, OilDampingIsTheForcesSlopeInVelocity) {
  Instance oil = in_oil();
  oil.temperatures = {320};
  oil.speed = 500;
  oil.displacement = {1e-5, 5e-6, 0, 1e-4, 0, 0};
  const WhorlResponse still = oil.evaluate();
  for (const int j : {0, 1, 3, 4}) {
    oil.velocity[j] = 1e-3;
    const WhorlResponse ahead = oil.evaluate();
    oil.velocity[j] = -1e-3;  // the oil's inertia adds a force in the square of the velocity
    const WhorlResponse behind = oil.evaluate();
    oil.velocity[j] = 0;
    for (const int i : {0, 1, 3, 4})
      EXPECT_THAT((behind.force[i] - ahead.force[i]) / 2e-3, Near(still.damping[6 * i + j], 1e-5)) << i << j;
  }
}

// The tangents leave out the slopes of the inertial force in the square of the velocity.
TEST(FilmCallbacks, OilTangentsHoldWhileItsRecessesAreSqueezed) {
  Instance oil = in_oil({{"recesses", "4"},
                         {"inertia", "false"},
                         {"recess_arc", "60 deg"},
                         {"recess_length", "25 mm"},
                         {"restrictor", "orifice"},
                         {"restrictor_diameter", "0.4 mm"},
                         {"supply_gauge_pressure", "40 bar"}});
  oil.inner = {320};
  oil.speed = 500;
  oil.displacement = {1e-5, 5e-6};
  oil.velocity = {4e-3, -2e-3};
  const WhorlResponse response = oil.evaluate();
  EXPECT_THAT(response.least_gap, Near(30e-6 - std::hypot(1e-5, 5e-6), 1e-12));
  const auto slope = [&](double& value, double step, int i) {
    value += step;
    const double ahead = oil.evaluate(0).force[i];
    value -= 2 * step;
    const double behind = oil.evaluate(0).force[i];
    value += step;
    return (behind - ahead) / (2 * step);
  };
  for (const int i : {0, 1}) {
    EXPECT_THAT(slope(oil.displacement[0], 1e-8, i), Near(response.stiffness[6 * i], 1e-4));
    EXPECT_THAT(slope(oil.velocity[0], 1e-5, i), Near(response.damping[6 * i], 1e-4));
  }
}

// A short, centred journal is squeezed on one side; the other side ruptures, which halves the force.
TEST(FilmCallbacks, ASqueezedOilFilmCavitates) {
  const double full = pi * 2.23e-3 * 0.04 * std::pow(2e-3 / 30e-6, 3) * 0.01;
  for (const auto& [cavitation, share] : {std::pair{"none", 1.0}, {"reynolds", 0.5}}) {
    Instance oil = in_oil({{"length", "2 mm"}, {"cavitation", cavitation}, {"inertia", "false"}});
    oil.temperatures = {313.15};
    oil.velocity[0] = 0.01;
    EXPECT_THAT(oil.evaluate(0).force[0], Near(-share * full, 5e-3));
  }
}

TEST(FilmCallbacks, OilWarmsWithItsLag) {
  Instance oil = in_oil({{"thermal_lag", "2 s"}});
  const Instance::Values start = oil.inner = oil.steady_inner();
  EXPECT_THAT(start, AllNear({313.15}, 1e-9));
  oil.speed = 1000;
  const double rate = oil.inner_rate().at(0);
  EXPECT_THAT(rate, Near(shear_power(2.23e-3) / (810 * 2000 * 1e-4) / 2, 1e-6));
  for (const double weight : {1e-3, 1e9}) {
    oil.try_step(start, weight);
    EXPECT_NEAR((oil.inner[0] - start[0]) / (weight + 2), weight / (weight + 2) * oil.inner_rate().at(0), 1e-6);
  }
  EXPECT_NEAR(oil.inner[0], oil.steady_inner().at(0), 1e-5);
}

TEST(FilmCallbacks, OilNeedsNoInnerStateAtAConstantViscosity) {
  const Instance oil("hydrostatic_hybrid",
                     with(journal, {{"recesses", "0"}, {"viscosity", "0.01"}, {"density", "810"}}));
  EXPECT_EQ(oil.properties().inner_count, 0U);
}

TEST(FilmCallbacks, AFilmConductsHeatAtRestToo) {
  EXPECT_THAT(in_oil().thermal().between(0, 1), Near(0.13 * pi * 0.08 * 0.04 / 30e-6, 1e-9));
}

}  // namespace
}  // namespace whorl::test::film_callbacks_test
