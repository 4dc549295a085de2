#include "plugin/bearing.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <deque>

#include "input/case/plausibility.h"
#include "input/case/tables.h"
#include "input/formats/csv_reader.h"
#include "plugin/crash_guard.h"
#include "support/conversions.h"

namespace whorl {
namespace {

int wanted_flags(Want want) {
  return want == Want::force       ? 0
         : want == Want::stiffness ? WHORL_WANT_STIFFNESS
                                   : WHORL_WANT_STIFFNESS | WHORL_WANT_DAMPING;
}

std::string identity_of(const BearingPart& part, const BearingType& type, const std::deque<WhorlValue>& values) {
  std::string identity = fmt::format("{} {}", type.file.string(), part.share);
  for (const WhorlValue& value : values) {
    identity += fmt::format("\n{} {} {} {}", value.name, value.given, value.text,
                            fmt::join(value.numbers, value.numbers + value.count, " "));
    if (const WhorlMaterial* m = value.material)
      identity += fmt::format(" {} {} {} {} {} {}", m->density, m->youngs_modulus, m->poisson_ratio,
                              m->thermal_expansion, m->conductivity, m->specific_heat);
  }
  return identity;
}

constexpr std::string_view crash_words = "its plugin crashed with ";
std::string crash_cause(const char* crash) { return fmt::format("{}{}", crash_words, crash); }

/// Collects what a plugin says during one call.
struct HostCall {
  HostCall() = default;
  HostCall(const HostCall&) = delete;
  HostCall& operator=(const HostCall&) = delete;

  /// Returns the status of `call(host)`. A plugin must let no exception out, but one that does is still named.
  template <class Call>
  int run(Call call) {
    try {
      int status = WHORL_FAILED;
      if (const char* crash = run_guarded([&] { status = call(&host); })) error = crash_cause(crash);
      if (status == WHORL_CONTACT) error = "its gap is closed";  // for the calls in which that is a failure
      return status;
    } catch (const std::exception& thrown) {
      error = thrown.what();
    } catch (...) {
      error = "it threw an exception of unknown type";
    }
    return WHORL_FAILED;
  }

  static HostCall& of(void* context) { return *static_cast<HostCall*>(context); }
  static std::string or_empty(const char* text) { return text != nullptr ? text : ""; }
  static void on_error(void* context, const char* key, const char* text) {
    of(context).blamed_key = or_empty(key);
    of(context).error = or_empty(text);
  }
  static void on_warning(void* context, const char* topic, const char* text) {
    const std::string own = or_empty(topic);
    const Severity severity = own.starts_with(WHORL_DANGER) ? Severity::danger
                              : own.starts_with(WHORL_NOTE) ? Severity::note
                                                            : Severity::warning;
    of(context).report.warnings.add(own, or_empty(text), severity);
  }
  static void on_note(void* context, const char* text) { of(context).notes.push_back(or_empty(text)); }
  static void on_output(void* context, const char* name, const double* values, size_t count, int is_list) {
    of(context).report.outputs.push_back({or_empty(name), {values, values + count}, is_list != 0 || count != 1});
  }
  static void on_field(void* context, const WhorlField* field) {
    const size_t count = field->rows * field->columns;
    if (count == 0) return;
    of(context).report.fields.push_back({or_empty(field->surface),
                                         or_empty(field->name),
                                         field->columns,
                                         {field->points, field->points + 3 * count},
                                         {field->values, field->values + count}});
  }

  std::string blamed_key;
  std::string error = "no cause given";
  BearingReport report;
  std::vector<std::string> notes;
  WhorlHost host{sizeof(WhorlHost), this, on_error, on_warning, on_output, on_field, on_note};
};

WhorlState raw_state(const BearingState& state) {
  WhorlState raw{};
  raw.size = sizeof(raw);
  raw.speed = state.speed;
  std::ranges::copy(state.displacement, raw.displacement);
  raw.temperatures = state.temperatures.empty() ? nullptr : state.temperatures.data();
  raw.temperature_count = state.temperatures.size();
  raw.time = state.time;
  raw.angle = state.angle;
  std::ranges::copy(state.velocity, raw.velocity);
  raw.inner = state.inner.empty() ? nullptr : state.inner.data();
  raw.inner_count = state.inner.size();
  raw.gap_growth = state.gap_growth;
  return raw;
}

WhorlMaterial raw_material(const Material& material) {
  return {sizeof(WhorlMaterial),
          material.density,
          material.youngs_modulus,
          material.poisson_ratio,
          material.thermal_expansion.value_or(NAN),
          material.conductivity.value_or(NAN),
          material.specific_heat.value_or(NAN)};
}

template <class Range>
bool all_finite(const Range& values) {
  return std::ranges::all_of(values, [](double value) { return std::isfinite(value); });
}

void read_csv_files(const Schema& schema, const Model& model, Fields& fields, Warnings& warnings) {
  for (const Parameter& parameter : schema.parameters) {
    if (parameter.kind != Parameter::Kind::csv_file || !fields.has(parameter.name)) continue;
    const std::filesystem::path path = read_path(fields, parameter.name, model);
    for (CsvColumn& column : read_csv_table(path, schema, warnings)) {
      if (!column.has_unit)
        warn_of_implausible_units(
            {Node::Kind::number, column.key, column.heading, std::ranges::max(column.values), "", {}}, warnings);
      if (fields.given(column.key)) fields.fail(column.key, "it is also a column of " + path.string());
      fields.supply(column.key, std::move(column.values), column.heading);
    }
  }
}

}  // namespace

Bearing::Bearing(const BearingPart& part, const BearingType& type, const Model& model)
    : name_(part.name), type_(&type), share_(part.share) {
  Fields fields(type.schema, part.parameters, part.path);
  read_csv_files(type.schema, model, fields, input_warnings_);
  std::deque<WhorlMaterial> materials;
  std::deque<WhorlValue> values;
  std::vector<const WhorlValue*> pointers;
  for (const Parameter& parameter : type.schema.parameters) {
    const std::string& key = parameter.name;
    if (!fields.has(key)) continue;
    if (parameter.kind == Parameter::Kind::numbers && parameter.unit == "rad/s")
      std::ranges::copy(fields.numbers(key), std::back_inserter(table_speeds_));
    const bool is_material = parameter.kind == Parameter::Kind::material;
    if (is_material) materials.push_back(raw_material(read_material(fields, key, model)));
    values.push_back({sizeof(WhorlValue), key.c_str(), fields.given(key) ? 1 : 0, fields.numbers(key).data(),
                      fields.numbers(key).size(), fields.words(key).empty() ? "" : fields.text(key).c_str(),
                      is_material ? &materials.back() : nullptr});
    pointers.push_back(&values.back());
  }
  HostCall host_call;
  void* instance = nullptr;
  const auto create = [&](const WhorlHost* host) {
    return type.callbacks.create(pointers.data(), pointers.size(), host, &instance);
  };
  if (host_call.run(create) != WHORL_OK) fields.fail(host_call.blamed_key, host_call.error);
  instance_.reset(instance, [destroy = type.callbacks.destroy](void* own) { run_guarded(destroy, own); });
  input_warnings_.merge(named(host_call.report.warnings));
  notes_ = host_call.notes;
  identity_ = identity_of(part, type, values);
  depends_on_frequency_ = type.callbacks.impedance != nullptr && properties().has_constant_coefficients == 0;
}

WhorlProperties Bearing::properties() const {
  WhorlProperties properties{};
  properties.size = sizeof(properties);
  if (type_->callbacks.properties == nullptr) return properties;
  if (const char* crash = run_guarded([&] { type_->callbacks.properties(instance_.get(), &properties); }))
    fail({}, crash_cause(crash));
  return properties;
}

template <class Call>
bool Bearing::call_at(const BearingState& state, Call call, BearingReport* report) const {
  const WhorlState raw = raw_state(state);
  HostCall host_call;
  const int status = host_call.run([&](const WhorlHost* host) { return call(&raw, host); });
  if (status == WHORL_CONTACT) return false;
  if (status != WHORL_OK) fail(state, host_call.error);
  if (report != nullptr) report->warnings.merge(host_call.report.warnings);
  return true;
}

template <class Call>
std::optional<Evaluation> Bearing::response_of(const BearingState& state, Want want, Call call) const {
  WhorlResponse out{};
  out.size = sizeof(out);
  out.wanted = wanted_flags(want);
  BearingReport report;
  if (!call_at(
          state, [&](const WhorlState* raw, const WhorlHost* host) { return call(raw, &out, host); },
          want >= Want::report ? &report : nullptr))
    return std::nullopt;
  if (!all_finite(out.force) ||
      (want != Want::force && (!all_finite(out.stiffness) || !all_finite(out.damping) || !all_finite(out.mass))))
    fail(state, "it returned a force or coefficient that is not finite");
  for (size_t k = 0; k < 36 && share_ != 1; ++k) {
    for (double* matrix : {out.stiffness, out.damping, out.mass}) matrix[k] *= share_;
  }
  for (double& force : out.force) force *= share_;
  for (double& stiffness : out.integral_stiffness) stiffness *= share_;
  if (want >= Want::report) add_report(state, report);
  if (want == Want::report) report.fields.clear();
  return Evaluation{{std::to_array(out.force), std::to_array(out.stiffness), std::to_array(out.damping),
                     std::to_array(out.mass), out.least_gap, std::to_array(out.integral_stiffness)},
                    std::move(report)};
}

std::optional<Evaluation> Bearing::evaluate(const BearingState& state, Want want) const {
  return response_of(state, want, [&](const WhorlState* raw, WhorlResponse* out, const WhorlHost* host) {
    return type_->callbacks.evaluate(instance_.get(), raw, out, host);
  });
}

void Bearing::require_time_stepping(bool implicit) const {
  const WhorlPlugin& plugin = type_->callbacks;
  if (inner_count() == 0 ||
      (plugin.steady_inner != nullptr && (implicit ? plugin.try_step != nullptr : plugin.inner_rate != nullptr)))
    return;
  throw SolveError(
      fmt::format("bearing \"{}\" (type {}) has an inner state, and this scheme needs its steady_inner and {}", name_,
                  type_->schema.name, implicit ? "try_step" : "inner_rate"));
}

bool Bearing::settle_inner(BearingState& state) const {
  std::vector<double> inner(inner_count());
  const bool open =
      inner.empty() || call_at({state.speed, state.displacement, state.temperatures, state.gap_growth},
                               [&](const WhorlState* raw, const WhorlHost* host) {
                                 return type_->callbacks.steady_inner(instance_.get(), raw, inner.data(), host);
                               });
  state.inner = std::move(inner);
  return open;
}

bool Bearing::inner_rate(const BearingState& state, double* rate) const {
  return state.inner.empty() || call_at(state, [&](const WhorlState* raw, const WhorlHost* host) {
           return type_->callbacks.inner_rate(instance_.get(), raw, rate, host);
         });
}

std::optional<Evaluation> Bearing::try_step(BearingState& state, const std::vector<double>& known, double weight,
                                            bool with_tangents) const {
  return response_of(state, with_tangents ? Want::tangents : Want::force,
                     [&](const WhorlState* raw, WhorlResponse* out, const WhorlHost* host) {
                       return type_->callbacks.try_step(instance_.get(), raw, known.data(), weight, state.inner.data(),
                                                        out, host);
                     });
}

void Bearing::finish_step(bool accepted) const {
  if (type_->callbacks.finish_step == nullptr) return;
  if (const char* crash = run_guarded([&] { type_->callbacks.finish_step(instance_.get(), accepted ? 1 : 0); }))
    fail({}, crash_cause(crash));
}

Impedance quasi_static_impedance(const BearingResponse& tangents, std::complex<double> s) {
  Impedance z;
  for (size_t i = 0; i < z.size(); ++i) z[i] = tangents.stiffness[i] + s * (tangents.damping[i] + s * tangents.mass[i]);
  return z;
}

Impedance Bearing::impedance(const BearingState& state, const BearingResponse& tangents, std::complex<double> s,
                             Warnings* warnings) const {
  if (!depends_on_frequency()) return quasi_static_impedance(tangents, s);
  const WhorlState raw = raw_state(state);
  SixBySix real{};
  SixBySix imag{};
  HostCall host_call;
  const auto call = [&](const WhorlHost* host) {
    return type_->callbacks.impedance(instance_.get(), &raw, s.real(), s.imag(), real.data(), imag.data(), host);
  };
  if (host_call.run(call) != WHORL_OK) fail(state, host_call.error);
  if (!all_finite(real) || !all_finite(imag)) fail(state, "it returned an impedance that is not finite");
  if (warnings != nullptr) warnings->merge(named(host_call.report.warnings));
  Impedance z;
  for (size_t i = 0; i < z.size(); ++i) z[i] = {share_ * real[i], share_ * imag[i]};
  return z;
}

void Bearing::add_report(const BearingState& state, BearingReport& report) const {
  HostCall host_call;
  host_call.report = std::move(report);
  const WhorlState raw = raw_state(state);
  const auto call = [&](const WhorlHost* host) { return type_->callbacks.report(instance_.get(), &raw, host); };
  if (type_->callbacks.report != nullptr && host_call.run(call) != WHORL_OK) fail(state, host_call.error);
  for (const BearingOutput& output : host_call.report.outputs) {
    if (!all_finite(output.values)) fail(state, "its output " + output.name + " is not finite");
  }
  report = std::move(host_call.report);
}

size_t Bearing::thermal_node_count() const {
  return type_->callbacks.thermal != nullptr && share_ == 1 ? properties().thermal_node_count : 0;
}

BearingHeat Bearing::heat(const BearingState& state) const {
  const size_t count = thermal_node_count();
  BearingHeat heat{std::vector<WhorlThermalNode>(count), std::vector<double>(count * count)};
  if (count == 0) return heat;
  std::vector<WhorlThermalNode*> pointers;
  for (WhorlThermalNode& node : heat.nodes) {
    node.size = sizeof(node);
    pointers.push_back(&node);
  }
  const WhorlState raw = raw_state(state);
  HostCall host_call;
  const auto call = [&](const WhorlHost* host) {
    return type_->callbacks.thermal(instance_.get(), &raw, pointers.data(), heat.conductances.data(), host);
  };
  if (host_call.run(call) != WHORL_OK) fail(state, host_call.error);
  for (WhorlThermalNode& node : heat.nodes) {
    node.name[sizeof(node.name) - 1] = 0;
    const std::array values{node.heat, node.heat_capacity, node.coolant_conductance, node.coolant_temperature};
    if (!all_finite(values) || !all_finite(heat.conductances) || std::isnan(node.contact_conductance))
      fail(state, "it returned a heat or a conductance that is not finite");
  }
  return heat;
}

Warnings Bearing::named(const Warnings& own) const {
  Warnings warnings;
  for (const auto& [topic, text, severity] : own.entries())
    warnings.add(fmt::format(R"(bearing "{}": {})", name_, topic), fmt::format(R"(bearing "{}": {})", name_, text),
                 severity);
  return warnings;
}

void Bearing::fail(const BearingState& state, const std::string& cause) const {
  const std::string message = fmt::format("bearing \"{}\" (type {}) failed at {:.6g} rpm: {}", name_,
                                          type_->schema.name, to_rpm(state.speed), cause);
  if (cause.starts_with(crash_words)) record_plugin_crash(message);
  throw SolveError(message);
}

}  // namespace whorl
