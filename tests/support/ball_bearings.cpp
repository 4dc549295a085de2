#include "support/ball_bearings.h"

#include <fmt/core.h>

#include <deque>

#include "input/units.h"
#include "plugin/loader.h"

namespace whorl::test::ball {
namespace {

Keys usual() {
  return {{"balls", std::to_string(count)},
          {"ball_diameter", fmt::format("{}", diameter)},
          {"pitch_diameter", fmt::format("{}", pitch)},
          {"contact_angle", fmt::format("{} rad", free_angle)},
          {"inner_conformity", fmt::format("{}", conformity)},
          {"outer_conformity", fmt::format("{}", conformity)},
          {"ring_material", "steel"},
          {"ball_material", "steel"},
          {"pushes", "-z"},
          {"preload", "700"}};
}

/// Gives the call's warnings.
template <class Call>
std::vector<std::string> call_plugin(const Call& call) {
  std::vector<std::string> said;
  WhorlHost host{};
  host.size = sizeof(host);
  host.context = &said;
  host.error = host.warning = [](void* context, const char*, const char* text) {
    static_cast<std::vector<std::string>*>(context)->emplace_back(text);
  };
  host.output = [](void*, const char*, const double*, size_t, int) {};
  if (call(&host) != WHORL_OK) throw std::runtime_error(said.empty() ? "contact" : said.back());
  return said;
}

}  // namespace

Keys with(const Keys& base, Keys changes) {
  changes.insert(base.begin(), base.end());
  return changes;
}

std::string materials() {
  return fmt::format(
      "[materials.ceramic]\ndensity = 3200\nyoungs_modulus = 315e9\npoisson_ratio = 0.26\n"
      "[materials.steel]\ndensity = {}\nyoungs_modulus = {}\npoisson_ratio = 0.3\nthermal_expansion = {}\n",
      density, modulus, expansion);
}

std::string bearing(const Keys& changes) {
  std::string text = "[[bearing]]\ntype = 'ball_bearing'\n";
  for (const auto& [key, value] : with(usual(), changes)) {
    const bool bare = value == "true" || value[0] == '[' || value.find_first_not_of("0123456789.") == std::string::npos;
    text += key + " = " + (bare ? value : "'" + value + "'") + "\n";
  }
  return text;
}

std::string alone(const Keys& changes, double speed, const std::string& more) {
  return materials() + bearing(changes) + analysis("bearing", fmt::format("speed = '{} rad/s'\n{}", speed, more));
}

Instance::Instance(const Keys& changes) : plugin_(PluginLoader().load("ball_bearing", {}).callbacks) {
  const Keys keys = with(usual(), changes);
  const WhorlMaterial material{sizeof(material), density, modulus, 0.3, expansion, conductivity, specific_heat};
  std::deque<double> amounts;
  std::deque<WhorlValue> values;
  std::vector<const WhorlValue*> pointers;
  for (size_t i = 0; i < plugin_.parameter_count; ++i) {
    const WhorlParameter& parameter = *plugin_.parameters[i];
    const bool given = keys.contains(parameter.name);
    const char* text = given ? keys.at(parameter.name).c_str() : parameter.fallback;
    if (text == nullptr) continue;
    amounts.push_back(parameter.kind <= WHORL_LIST ? to_si(text, parameter.unit) : text == std::string("true"));
    values.push_back({sizeof(WhorlValue), parameter.name, given, &amounts.back(), 1, text, &material});
    pointers.push_back(&values.back());
  }
  void* self = nullptr;
  call_plugin([&](const WhorlHost* host) { return plugin_.create(pointers.data(), pointers.size(), host, &self); });
  self_.reset(self, plugin_.destroy);
}

WhorlState Instance::state() const {
  WhorlState raw{};
  raw.size = sizeof(raw);
  raw.speed = speed;
  std::ranges::copy(displacement, raw.displacement);
  std::ranges::copy(velocity, raw.velocity);
  raw.temperatures = temperatures.data();
  raw.temperature_count = nodes;
  return raw;
}

WhorlResponse Instance::evaluate() const {
  const WhorlState raw = state();
  WhorlResponse response{};
  response.size = sizeof(response);
  response.wanted = WHORL_WANT_STIFFNESS | WHORL_WANT_DAMPING;
  call_plugin([&](const WhorlHost* host) { return plugin_.evaluate(self_.get(), &raw, &response, host); });
  return response;
}

Instance::Network Instance::thermal() const {
  const WhorlState raw = state();
  Network network;
  std::vector<WhorlThermalNode*> pointers;
  for (WhorlThermalNode& node : network.node) {
    node.size = sizeof(node);
    pointers.push_back(&node);
  }
  call_plugin([&](const WhorlHost* host) {
    return plugin_.thermal(self_.get(), &raw, pointers.data(), network.conductances.data(), host);
  });
  return network;
}

std::vector<std::string> Instance::warnings() const {
  const WhorlState raw = state();
  return call_plugin([&](const WhorlHost* host) { return plugin_.report(self_.get(), &raw, host); });
}

WhorlProperties Instance::properties() const {
  WhorlProperties properties{};
  properties.size = sizeof(properties);
  plugin_.properties(self_.get(), &properties);
  return properties;
}

double Instance::Network::heat() const {
  double sum = 0;
  for (const WhorlThermalNode& each : node) sum += each.heat;
  return sum;
}

}  // namespace whorl::test::ball
