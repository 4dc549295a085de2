#include "support/plugin_instance.h"

#include <deque>
#include <sstream>

#include "input/units.h"
#include "plugin/loader.h"

namespace whorl::test {
namespace {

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
  host.field = [](void*, const WhorlField*) {};
  if (const int status = call(&host); status != WHORL_OK)
    throw std::runtime_error(status == WHORL_CONTACT ? "contact" : said.back());
  return said;
}

Instance::Values amounts_in(const std::string& text, const WhorlParameter& parameter) {
  if (parameter.kind > WHORL_LIST) return {text == "true" ? 1.0 : 0.0};
  Instance::Values amounts;
  std::istringstream items(text);
  for (std::string item; std::getline(items >> std::ws, item, ',');) amounts.push_back(to_si(item, parameter.unit));
  return amounts;
}

WhorlResponse blank_response(int wanted) {
  WhorlResponse response{};
  response.size = sizeof(response);
  response.wanted = wanted;
  return response;
}

}  // namespace

Keys with(const Keys& base, Keys changes) {
  changes.insert(base.begin(), base.end());
  return changes;
}

Instance::Instance(const std::string& type, const Keys& keys, const WhorlMaterial& material)
    : plugin_(PluginLoader().load(type, {}).callbacks) {
  std::deque<Values> amounts;
  std::deque<WhorlValue> values;
  std::vector<const WhorlValue*> pointers;
  Keys unknown = keys;
  for (size_t i = 0; i < plugin_.parameter_count; ++i) {
    const WhorlParameter& parameter = *plugin_.parameters[i];
    const bool given = unknown.erase(parameter.name) > 0;
    const char* text = given ? keys.at(parameter.name).c_str() : parameter.fallback;
    if (text == nullptr) continue;
    const Values& own = amounts.emplace_back(amounts_in(text, parameter));
    values.push_back({sizeof(WhorlValue), parameter.name, given, own.data(), own.size(), text, &material});
    pointers.push_back(&values.back());
  }
  if (!unknown.empty()) throw std::runtime_error(type + " has no key " + unknown.begin()->first);
  void* self = nullptr;
  call_plugin([&](const WhorlHost* host) { return plugin_.create(pointers.data(), pointers.size(), host, &self); });
  self_.reset(self, plugin_.destroy);
}

WhorlState Instance::state() const {
  WhorlState raw{};
  raw.size = sizeof(raw);
  raw.angle = angle;
  raw.speed = speed;
  std::ranges::copy(displacement, raw.displacement);
  std::ranges::copy(velocity, raw.velocity);
  raw.temperatures = temperatures.empty() ? nullptr : temperatures.data();
  raw.temperature_count = temperatures.size();
  raw.inner = inner.empty() ? nullptr : inner.data();
  raw.inner_count = inner.size();
  return raw;
}

WhorlResponse Instance::evaluate(int wanted) const {
  const WhorlState raw = state();
  WhorlResponse response = blank_response(wanted);
  call_plugin([&](const WhorlHost* host) { return plugin_.evaluate(self_.get(), &raw, &response, host); });
  return response;
}

std::array<std::complex<double>, 36> Instance::impedance(std::complex<double> s) const {
  const WhorlState raw = state();
  std::array<double, 36> real{};
  std::array<double, 36> imag{};
  call_plugin([&](const WhorlHost* host) {
    return plugin_.impedance(self_.get(), &raw, s.real(), s.imag(), real.data(), imag.data(), host);
  });
  std::array<std::complex<double>, 36> z;
  for (size_t k = 0; k < z.size(); ++k) z.at(k) = {real.at(k), imag.at(k)};
  return z;
}

Instance::Network Instance::thermal() const {
  const WhorlState raw = state();
  const size_t count = properties().thermal_node_count;
  Network network{std::vector<WhorlThermalNode>(count), Values(count * count)};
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

Instance::Values Instance::steady_inner() const {
  const WhorlState raw = state();
  Values steady(properties().inner_count);
  call_plugin([&](const WhorlHost* host) { return plugin_.steady_inner(self_.get(), &raw, steady.data(), host); });
  return steady;
}

Instance::Values Instance::inner_rate() const {
  const WhorlState raw = state();
  Values rate(inner.size());
  call_plugin([&](const WhorlHost* host) { return plugin_.inner_rate(self_.get(), &raw, rate.data(), host); });
  return rate;
}

WhorlResponse Instance::try_step(const Values& known, double weight, int wanted) {
  const WhorlState raw = state();
  WhorlResponse response = blank_response(wanted);
  call_plugin([&](const WhorlHost* host) {
    return plugin_.try_step(self_.get(), &raw, known.data(), weight, inner.data(), &response, host);
  });
  return response;
}

double Instance::Network::heat() const {
  double sum = 0;
  for (const WhorlThermalNode& each : node) sum += each.heat;
  return sum;
}

}  // namespace whorl::test
