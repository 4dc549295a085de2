// What the film bearings offer through the plugin interface beyond a steady state: heat, footprint and velocity.
#include <cmath>
#include <deque>
#include <map>

#include "plugin/loader.h"
#include "support/cases.h"

namespace whorl::test::film_callbacks_test {
namespace {

using Numbers = std::map<std::string, double>;
using Words = std::map<std::string, std::string>;

/// A plain journal of 80 by 40 mm with a clearance of 30 um, called as Whorl calls it.
class PlainJournal {
 public:
  PlainJournal(const std::string& type, Numbers numbers, Words words) : plugin_(loader_.load(type, {}).callbacks) {
    numbers.insert({{"diameter", 0.08},
                    {"length", 0.04},
                    {"radial_clearance", 30e-6},
                    {"grid_refinement", 1},
                    {"ambient_pressure", 1e5}});
    words.insert({"shape", "journal"});
    std::deque<WhorlValue> values;
    std::vector<const WhorlValue*> pointers;
    pointers.reserve(numbers.size() + words.size());
    for (const auto& [key, value] : numbers)
      pointers.push_back(&values.emplace_back(WhorlValue{sizeof(WhorlValue), key.c_str(), 1, &value, 1, "", nullptr}));
    for (const auto& [key, word] : words)
      pointers.push_back(
          &values.emplace_back(WhorlValue{sizeof(WhorlValue), key.c_str(), 1, nullptr, 0, word.c_str(), nullptr}));
    if (plugin_.create(pointers.data(), pointers.size(), &host_, &self_) != WHORL_OK)
      throw std::runtime_error("refused");
  }
  ~PlainJournal() { plugin_.destroy(self_); }
  PlainJournal(const PlainJournal&) = delete;
  PlainJournal& operator=(const PlainJournal&) = delete;

  WhorlResponse response() {
    WhorlResponse out{};
    out.wanted = WHORL_WANT_STIFFNESS | WHORL_WANT_DAMPING;
    EXPECT_EQ(plugin_.evaluate(self_, &state, &out, &host_), WHORL_OK);
    return out;
  }
  WhorlThermalNode node() {
    WhorlThermalNode out{};
    WhorlThermalNode* const nodes = &out;
    double conductance = 0;
    EXPECT_EQ(plugin_.thermal(self_, &state, &nodes, &conductance, &host_), WHORL_OK);
    return out;
  }
  WhorlProperties properties() {
    WhorlProperties out{};
    plugin_.properties(self_, &out);
    return out;
  }

  WhorlState state{};

 private:
  PluginLoader loader_;
  WhorlPlugin plugin_;
  WhorlHost host_{sizeof(WhorlHost),
                  nullptr,
                  [](void*, const char*, const char* text) { ADD_FAILURE() << text; },
                  [](void*, const char*, const char*) {},
                  nullptr,
                  nullptr};
  void* self_ = nullptr;
};

PlainJournal in_air() {
  return {"aerostatic_porous",
          {{"permeability", 0},
           {"viscosity", 2e-5},
           {"gas_constant", 287},
           {"temperature", 293},
           {"heat_capacity_ratio", 1.4}},
          {}};
}

PlainJournal in_oil() {
  return {"hydrostatic_hybrid",
          {{"recesses", 0},
           {"viscosity_at_40c", 2.23e-3},
           {"density", 810},
           {"specific_heat", 2000},
           {"supply_temperature", 313.15},
           {"turbulence", 0},
           {"cooling_flow", 1e-4}},
          {{"cavitation", "none"}}};
}

/// Petroff's, at 1000 rad/s.
double shear_power(double viscosity) { return 2 * pi * viscosity * 1e6 * std::pow(0.04, 3) * 0.04 / 30e-6; }

TEST(FilmCallbacks, AirOffersItsFrictionAsHeat) {
  PlainJournal air = in_air();
  air.state.speed = 1000;
  EXPECT_EQ(air.properties().width, 0.04);
  EXPECT_EQ(air.properties().thermal_node_count, 1U);
  EXPECT_EQ(air.node().touches, WHORL_TOUCHES_BODY);
  EXPECT_THAT(air.node().heat, Near(shear_power(2e-5), 1e-9));
}

TEST(FilmCallbacks, OilTakesAGivenTemperatureOrFindsItsOwn) {
  PlainJournal oil = in_oil();
  oil.state.speed = 1000;
  const WhorlThermalNode own = oil.node();
  EXPECT_THAT(own.coolant_conductance, Near(810 * 2000 * 1e-4, 1e-6));
  const double balanced = own.coolant_temperature + own.heat / own.coolant_conductance;
  const double seventy = 343.15;
  oil.state.temperature_count = 1;
  oil.state.temperatures = &seventy;
  EXPECT_THAT(oil.node().heat, Near(shear_power(1.30e-3), 4e-3));  // Table 2 of Yu, Wang and Wang
  oil.state.temperatures = &balanced;
  EXPECT_THAT(oil.node().heat, Near(own.heat, 1e-6));
}

TEST(FilmCallbacks, OilDampingIsTheForcesSlopeInVelocity) {
  PlainJournal oil = in_oil();
  const double temperature = 320;
  oil.state = {sizeof(WhorlState), 0, 0, 500, {1e-5, 5e-6, 0, 1e-4, 0, 0}, {}, &temperature, 1, nullptr, 0};
  const WhorlResponse still = oil.response();
  for (const int j : {0, 1, 3, 4}) {
    oil.state.velocity[j] = 1e-3;
    const WhorlResponse moving = oil.response();
    oil.state.velocity[j] = 0;
    for (const int i : {0, 1, 3, 4})
      EXPECT_THAT((still.force[i] - moving.force[i]) / 1e-3, Near(still.damping[6 * i + j], 1e-5)) << i << j;
  }
}

}  // namespace
}  // namespace whorl::test::film_callbacks_test
