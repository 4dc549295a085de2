// A header-only C++20 helper over <whorl/plugin.h>. Write a class with
//
//   static void declare(Schema&);
//   explicit MyBearing(const Parameters&);
//   void evaluate(const State&, Response&, const Host&);
//
// and end the file with WHORL_EXPORT_BEARING(MyBearing, "my_bearing", "One line of help."). Any of these members that
// the class has are offered to Whorl too:
//
//   Impedance impedance(const State&, std::complex<double> s, const Host&);
//   void report(const State&, const Host&);
//   void properties(WhorlProperties&);
//   void steady_inner(const State&, double* inner, const Host&);
//   void inner_rate(const State&, double* rate, const Host&);
//   void try_step(const State&, const double* known, double weight, double* inner, Response&, const Host&);
//   void finish_step(bool accepted);
//   void thermal(const State&, WhorlThermalNode* const* nodes, double* conductances, const Host&);
//
// Throw Contact where the gap closes, and any std::exception for a failure.
#pragma once

#include <whorl/plugin.h>

#include <array>
#include <complex>
#include <string>
#include <vector>
#include <whorl/parameters.hpp>

namespace whorl::plugin {

using State = WhorlState;
using Response = WhorlResponse;
using Impedance = std::array<std::complex<double>, 36>;

class Contact : public std::runtime_error {
 public:
  Contact() : std::runtime_error("contact") {}
};

class Host {
 public:
  explicit Host(const WhorlHost* raw) : raw_(raw) {}

  void warn(const char* topic, const std::string& text) const { raw_->warning(raw_->context, topic, text.c_str()); }
  /// For a state in which the bearing would fail, and for one that is normal but worth knowing about.
  void danger(const char* topic, const std::string& text) const {
    warn((std::string(WHORL_DANGER) + topic).c_str(), text);
  }
  void note(const char* topic, const std::string& text) const { warn((std::string(WHORL_NOTE) + topic).c_str(), text); }
  void output(const char* name, double value) const { raw_->output(raw_->context, name, &value, 1, 0); }
  void output(const char* name, const std::vector<double>& values) const {
    raw_->output(raw_->context, name, values.data(), values.size(), 1);
  }
  /// `values` row by row, with three coordinates in `points` for each.
  void field(const char* surface, const char* name, size_t columns, const std::vector<double>& points,
             const std::vector<double>& values) const {
    const WhorlField field{sizeof(WhorlField), surface,      name, values.size() / columns, columns,
                           points.data(),      values.data()};
    raw_->field(raw_->context, &field);
  }

 private:
  const WhorlHost* raw_;
};

namespace detail {

/// Turns exceptions into the statuses of the C interface.
template <class Call>
int guarded(const WhorlHost* host, Call call) noexcept {
  try {
    call();
    return WHORL_OK;
  } catch (const Contact&) {
    return WHORL_CONTACT;
  } catch (const BadParameter& error) {
    host->error(host->context, error.key().c_str(), error.what());
  } catch (const std::exception& error) {
    host->error(host->context, nullptr, error.what());
  } catch (...) {
    host->error(host->context, nullptr, "it threw an exception of unknown type");
  }
  return WHORL_FAILED;
}

template <class Bearing>
void offer_time_stepping(WhorlPlugin& plugin) {
  if constexpr (requires { &Bearing::steady_inner; }) {
    plugin.steady_inner = [](void* self, const State* state, double* inner, const WhorlHost* host) {
      return guarded(host, [&] { static_cast<Bearing*>(self)->steady_inner(*state, inner, Host(host)); });
    };
  }
  if constexpr (requires { &Bearing::inner_rate; }) {
    plugin.inner_rate = [](void* self, const State* state, double* rate, const WhorlHost* host) {
      return guarded(host, [&] { static_cast<Bearing*>(self)->inner_rate(*state, rate, Host(host)); });
    };
  }
  if constexpr (requires { &Bearing::try_step; }) {
    plugin.try_step = [](void* self, const State* state, const double* known, double weight, double* inner,
                         Response* response, const WhorlHost* host) {
      return guarded(
          host, [&] { static_cast<Bearing*>(self)->try_step(*state, known, weight, inner, *response, Host(host)); });
    };
  }
  if constexpr (requires { &Bearing::finish_step; }) {
    plugin.finish_step = [](void* self, int accepted) noexcept {
      static_cast<Bearing*>(self)->finish_step(accepted != 0);
    };
  }
}

template <class Bearing>
void offer_extras(WhorlPlugin& plugin) {
  if constexpr (requires { &Bearing::impedance; }) {
    plugin.impedance = [](void* self, const State* state, double s_real, double s_imag, double* z_real, double* z_imag,
                          const WhorlHost* host) {
      return guarded(host, [&] {
        const Impedance z = static_cast<Bearing*>(self)->impedance(*state, {s_real, s_imag}, Host(host));
        for (size_t i = 0; i < z.size(); ++i) {
          z_real[i] = z[i].real();
          z_imag[i] = z[i].imag();
        }
      });
    };
  }
  if constexpr (requires { &Bearing::report; }) {
    plugin.report = [](void* self, const State* state, const WhorlHost* host) {
      return guarded(host, [&] { static_cast<Bearing*>(self)->report(*state, Host(host)); });
    };
  }
  if constexpr (requires { &Bearing::properties; }) {
    plugin.properties = [](void* self, WhorlProperties* out) noexcept {
      static_cast<Bearing*>(self)->properties(*out);
    };
  }
  if constexpr (requires { &Bearing::thermal; }) {
    plugin.thermal = [](void* self, const State* state, WhorlThermalNode* const* nodes, double* conductances,
                        const WhorlHost* host) {
      return guarded(host, [&] { static_cast<Bearing*>(self)->thermal(*state, nodes, conductances, Host(host)); });
    };
  }
}

template <class Bearing>
WhorlPlugin describe(const char* type, const char* help, Schema& schema) {
  Bearing::declare(schema);
  WhorlPlugin plugin{};
  plugin.abi_version = WHORL_ABI_VERSION;
  plugin.size = sizeof(WhorlPlugin);
  plugin.type = type;
  plugin.help = help;
  plugin.parameters = schema.raw().data();
  plugin.parameter_count = schema.raw().size();
  plugin.create = [](const WhorlValue* const* values, size_t count, const WhorlHost* host, void** self) {
    return guarded(host, [&] { *self = new Bearing(Parameters(values, count, host)); });
  };
  plugin.destroy = [](void* self) { delete static_cast<Bearing*>(self); };
  plugin.evaluate = [](void* self, const State* state, Response* response, const WhorlHost* host) {
    return guarded(host, [&] { static_cast<Bearing*>(self)->evaluate(*state, *response, Host(host)); });
  };
  offer_extras<Bearing>(plugin);
  offer_time_stepping<Bearing>(plugin);
  return plugin;
}

}  // namespace detail
}  // namespace whorl::plugin

#define WHORL_EXPORT_BEARING(Bearing, type, help)                                                   \
  extern "C" const WhorlPlugin* whorl_plugin(void) {                                                \
    static whorl::plugin::Schema schema;                                                            \
    static const WhorlPlugin plugin = whorl::plugin::detail::describe<Bearing>(type, help, schema); \
    return &plugin;                                                                                 \
  }
