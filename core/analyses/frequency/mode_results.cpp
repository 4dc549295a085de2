#include "analyses/frequency/mode_results.h"

#include <fmt/core.h>

#include "analyses/common/bearing_results.h"
#include "solvers/reduced/free_modes.h"
#include "support/conversions.h"

namespace whorl {

Resolution ModeSettings::resolution(const std::vector<double>& speeds) const {
  const bool bending = request.kinds.at(static_cast<size_t>(ModeKind::lateral));
  return {.bending_modes = bending ? request.count : 0,
          .rod_modes = bending ? 0 : request.count,
          .mode_frequency = request.up_to,
          .spins = any_spin(speeds),
          .all_modes = request.kinds.at(static_cast<size_t>(ModeKind::other)) ? request.count : 0,
          .top_speed = fastest_of(speeds)};
}

void add_mode_keys(Schema& schema) {
  const std::string more = schema.name == "campbell"
                               ? " Without this key, Whorl lists as many more as it needs to find every critical speed."
                               : "";
  schema.integer("modes", "Number of modes, from the lowest frequency up." + more)
      .defaults_to("6")
      .at_least(1)
      .at_most(max_listed_modes);
  schema.add(Parameter::Kind::choices, "kinds", "", "The kinds of mode to list. The default is all kinds.")
      .one_of({mode_kind_names.begin(), mode_kind_names.end()});
  schema.flag("damped", true, "`false` leaves out damping and cross-coupled stiffness.");
  add_solver_key(schema);
  add_solve_keys(schema);
}

ModeSettings read_mode_settings(const Fields& fields, const Model& model) {
  ModeSettings settings{{.count = fields.integer("modes"), .damped = fields.flag("damped")},
                        read_solve_settings(fields, model),

                        fields.given("modes")};
  for (size_t kind = 0; kind < mode_kind_names.size() && fields.has("kinds"); ++kind) {
    settings.request.kinds.at(kind) = std::ranges::count(fields.words("kinds"), mode_kind_names.at(kind)) > 0;
  }
  return settings;
}

ReducedBasis basis_for_modes(System& system, const ModeSettings& settings) {
  ReducedBasis basis(system, settings.solve);
  basis.raise_cutoff(system.free_modes().frequency_above(settings.request.count));
  return basis;
}

Value mode_value(const Mode& mode) {
  Value value;
  value["frequency_hz"] = to_hz(mode.frequency());
  value["damping_ratio"] = mode.damping_ratio();
  value["log_decrement"] = mode.frequency() > 0 ? Value(mode.log_decrement()) : Value();
  value["kind"] = mode_kind_names.at(static_cast<size_t>(mode.kind));
  value["nodal_diameters"] = mode.nodal_diameters;
  value["whirl"] = whirl_names.at(static_cast<size_t>(mode.whirl));
  value["whirl_index"] = mode.whirl_index;
  value["residual"] = mode.residual;
  return value;
}

Value with_mode(Value first, const Mode& mode) {
  const Value value = mode_value(mode);
  for (const std::string& key : value.keys()) first[key] = value.at(key);
  return first;
}

void add_mode_set(const System& system, const ModeSet& mode_set, Value& summary) {
  for (const char* key : {"modes", "other_roots", "zero_roots", "stable", "bearings"}) summary[key] = Value();
  if (!mode_set.point.exists()) return;
  for (const char* key : {"other_roots", "modes"}) summary[key] = Value::list();
  for (const Mode& mode : mode_set.modes) summary["modes"].push_back(mode_value(mode));
  for (const Mode& mode : mode_set.other_roots) {
    Value value = mode_value(mode);
    value["growth_rate_per_s"] = mode.root.real();
    summary["other_roots"].push_back(value);
  }
  summary["zero_roots"] = mode_set.zero_roots;
  if (mode_set.is_unstable() || mode_set.counted) summary["stable"] = !mode_set.is_unstable();
  summary["bearings"] = bearings_value(system, mode_set.point);
}

std::string describe(const Mode& mode) {
  if (mode.nodal_diameters > 1)
    return fmt::format("{:.5g} Hz, {} nodal diameters", to_hz(mode.frequency()), mode.nodal_diameters);
  const std::string whirl =
      mode.whirl == Whirl::none ? "" : std::string(", ") + whirl_names.at(static_cast<size_t>(mode.whirl));
  return fmt::format("{:.5g} Hz, {}{}", to_hz(mode.frequency()), mode_kind_names.at(static_cast<size_t>(mode.kind)),
                     whirl);
}

void check_mode_set(const System& system, const ModeSet& mode_set, const ModeSettings& settings, Warnings& warnings) {
  warnings.merge(mode_set.point.warnings);
  if (!mode_set.point.exists()) return;
  warnings.merge(mode_set.warnings);
  check_residual(mode_set.worst_residual(), settings.solve.tolerance, warnings);
  if (!mode_set.modes.empty()) check_resolution(system, mode_set.modes.back().frequency(), warnings);
  for (const auto& body : system.structure().bodies) {
    const bool lists_waves = settings.request.kinds.at(static_cast<size_t>(ModeKind::other));
    if (!lists_waves || mode_set.modes.empty() || mode_set.modes.back().frequency() <= body->complete_frequency)
      continue;
    warnings.add(
        "harmonics",
        fmt::format("above about {:.4g} Hz the list may lack modes with many nodal diameters; give more `harmonics`",
                    to_hz(body->complete_frequency)));
  }
  if (settings.count_given ? std::ssize(mode_set.modes) < settings.request.count : mode_set.modes.empty()) {
    warnings.add("count", fmt::format("{} modes were asked for, but at {:.6g} rpm the model has {} of those kinds",
                                      settings.request.count, to_rpm(mode_set.point.speed), mode_set.modes.size()));
  }
}

std::string describe_cause(const ModeSet& mode_set) {
  const std::string buckling = mode_set.buckles ? "it buckles under its axial load, and " : "";
  if (!mode_set.has_unstable_root()) return buckling + mode_set.rootless_instability;
  const Mode& mode = *mode_set.least_stable();
  return buckling +
         (mode.frequency() > 0
              ? fmt::format("a mode ({}) has a log decrement of {:.3g}", describe(mode), mode.log_decrement())
              : fmt::format("it diverges without oscillating, at a rate of {:.4g} /s", mode.root.real()));
}

std::string describe_instability(const ModeSet& mode_set) {
  return fmt::format("the rotor is unstable at {:.6g} rpm: {}", to_rpm(mode_set.point.speed), describe_cause(mode_set));
}

}  // namespace whorl
