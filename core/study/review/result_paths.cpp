#include "study/review/result_paths.h"

#include <fmt/core.h>

#include <map>

#include "support/text.h"

namespace whorl {
namespace {

/// The numeric results of each type of analysis. `a|b` is either key, `#` an index, PROBE and BEARING one of the
/// model's, `*` any key, and `**` anything from there on. A type that is not listed is checked only once it has run.
const std::map<std::string, std::vector<std::string>>& result_patterns() {
  const auto under = [](const std::string& prefix, const std::vector<std::string>& tails) {
    std::vector<std::string> patterns;
    patterns.reserve(tails.size());
    for (const std::string& tail : tails) patterns.push_back(prefix + tail);
    return patterns;
  };
  const auto all = [](std::initializer_list<std::vector<std::string>> lists) {
    std::vector<std::string> patterns;
    for (const std::vector<std::string>& list : lists) patterns.insert(patterns.end(), list.begin(), list.end());
    return patterns;
  };
  static const std::map<std::string, std::vector<std::string>> patterns = [&] {
    const std::string mode = "frequency_hz|damping_ratio|log_decrement|nodal_diameters|whirl_index|residual";
    const std::string maxima =
        "maximum_axial_force_n|maximum_shear_force_n|maximum_torque_n_m|maximum_bending_moment_n_m|"
        "maximum_bending_moment_z_m|"
        "maximum_bending_stress_pa|maximum_bending_stress_z_m|maximum_von_mises_stress_pa|maximum_von_mises_stress_z_m|"
        "yield_safety";
    const std::vector<std::string> bearings{"bearings.BEARING.force_n|moment_n_m|displacement_m|rotation_rad.#",
                                            "bearings.BEARING.outputs|temperatures_k.**"};
    const std::vector<std::string> sets{
        "bearing_sets.*.preload_n|radial_stiffness_n_per_m|axial_stiffness_n_per_m|tilt_stiffness_n_m_per_rad|"
        "lift_off_force_n",
        "bearing_sets.*.force_n|moment_n_m|lift_off_forces_n.#"};
    const std::vector<std::string> modes =
        all({bearings, {"speed_rpm|stable|zero_roots", "modes|other_roots.#.branch|growth_rate_per_s|" + mode}});
    const std::vector<std::string> heat =
        all({bearings,
             sets,
             {"speed_rpm|time_s|seized|heat_generated_w|heat_removed_w|highest_temperature_k|seizure_speed_rpm|"
              "seizure_time_s",
              "probes.PROBE.growth_m.#", "probes.PROBE.temperature_k|radial_growth_m"}});
    return std::map<std::string, std::vector<std::string>>{
        {"static",
         all({bearings,
              sets,
              {"speed_rpm|residual|stable|highest_temperature_k", "probes.PROBE.displacement_m|rotation_rad.#",
               "probes.PROBE.radial_displacement_m|radial_growth_m", "supports.*.force_n|moment_n_m.#",
               "tip.stiffness_n_per_m|compliance_m_per_n|deflection_m",
               "tip.shares.*.share|compliance_m_per_n|deflection_m", "shaft." + maxima, "bodies.*." + maxima,
               "largest_stress.von_mises_pa|radius_m|z_m", "influence_coefficients.**"}})},
        {"modal", modes},
        {"campbell",
         all({under("points.#.", modes),
              {"critical_speeds.#.speed_rpm|order|branch|" + mode,
               "instability_onset_rpm|instability_margin|first_critical_speed_rpm|critical_speed_margin"}})},
        {"unbalance",
         {"residual", "speeds_rpm|unstable_speeds_rpm.#", "bearings.BEARING.radial_force_n.#",
          "probes.PROBE.major_radius_m.#", "probes.PROBE.x|y|z|radial.amplitude_m|phase_deg.#",
          "probes.PROBE.peaks.#.speed_rpm|amplitude_m|amplification_factor"}},
        {"frf",
         {"speed_rpm|residual", "frequencies_hz.#", "peaks.#.frequency_hz|amplitude_m_per_n|damping_ratio",
          "probes.PROBE.major_radius_m.#", "probes.PROBE.x|y|z|radial.amplitude_m_per_n|phase_deg.#",
          "receptances|measured.**"}},
        {"bearing",
         {"speed_rpm|frequency_hz", "displacement|force|force_at_touchdown.#",
          "static_stiffness|stiffness|damping|mass.#.#", "outputs.**"}},
        {"thermal", all({heat, under("points.#.", heat), under("range.cool|hot.", heat)})},
        {"life",
         {"system_life_h|static_safety", "bearings.BEARING.life_h|static_safety|contact_safety",
          "bearings.BEARING.damage_shares.#", "duty.#.speed_rpm|share|damage_share"}},
        {"transient",
         {"end_speed_rpm|end_time_s|highest_frequency_hz|rejected_steps|revolutions|sample_interval_s|step_error|steps",
          "bearings.BEARING.least_gap_m|least_gap_time_s|radial_force_n",
          "probes.PROBE.x|y|z|radial.peak.amplitude_m|speed_rpm|time_s",
          "probes.PROBE.x|y|z|radial.amplitude_m|phase_deg|mean_m|last_m|least_m|largest_m|dominant_frequency_hz|"
          "synchronous_error_m|asynchronous_error_m|total_error_m"}},
        {"chatter",
         {"minimum_depth_m|minimum_depth_at_rest_m|residual", "best_speeds.#.*",
          "speeds_rpm|depth_limit_m|depth_limit_at_rest_m|chatter_frequency_hz|harmonics|period_doubling|"
          "removal_rate_m3_per_s|torque_n_m|power_w|unstable_speeds_rpm.#"}},
        {"turbine",
         {"choking_pressure_pa",
          "supply_pressures_pa|jet_speed_m_per_s|free_speed_rpm|choked|converging_jet_speed_m_per_s|"
          "converging_free_speed_rpm.#"}},
        {"optimise",
         {"value|initial_value|feasible|converged|designs|failed_designs", "parameters.#.value|at_bound",
          "requirements.*.value|met|binds"}},
        {"fit",
         {"misfit|initial_misfit|determined|converged|designs", "parameters.#.value|standard_error|determined|at_bound",
          "parameters.#.interval_95.#", "correlations.#.#", "targets.#.target|initial_value|value"}},
        {"tolerance",
         {"yield|samples|failed_samples", "yield_interval_95.#", "requirements.*.yield", "parameters.#.value",
          "results.#.nominal|mean|standard_deviation|minimum|p5|p95|maximum|unexplained_share", "results.#.shares.#"}},
        {"sweep", {"best.value|row", "best.parameters.**", "rows.#.results|parameters.**"}}};
  }();
  return patterns;
}

/// Removes `name` and the dot after it from the start of `path`. A name may hold dots itself.
bool take_name(std::string_view& path, const std::string& name) {
  if (!path.starts_with(name) || (path.size() > name.size() && path[name.size()] != '.')) return false;
  path.remove_prefix(std::min(name.size() + 1, path.size()));
  return true;
}

std::string first_key(std::string_view path) { return std::string(path.substr(0, path.find('.'))); }
bool is_index(const std::string& key) {
  return !key.empty() && key.size() < 8 && key.find_first_not_of("0123456789") == std::string::npos;
}

std::vector<std::string> names_for(const std::string& step, const Model& model) {
  std::vector<std::string> names;
  if (step == "PROBE") std::ranges::transform(model.probes, std::back_inserter(names), &Part::name);
  if (step == "BEARING") std::ranges::transform(model.bearings, std::back_inserter(names), &Part::name);
  if (step != "PROBE" && step != "BEARING") names = split(step, '|');
  std::ranges::stable_sort(names, std::greater(), &std::string::size);
  return names;
}

}  // namespace

std::optional<std::string> fault_in_result_path(const std::string& type, const std::string& path, const Model& model) {
  if (!result_patterns().contains(type)) return std::nullopt;
  std::string_view furthest = path;
  std::vector<std::string> expected;
  for (const std::string& pattern : result_patterns().at(type)) {
    std::string_view rest = path;
    std::vector<std::string> wanted;
    const std::vector<std::string> steps = split(pattern, '.');
    for (size_t i = 0; i < steps.size() && wanted.empty(); ++i) {
      const std::string key = first_key(rest);
      if ((steps[i] == "**" && !rest.empty()) || (steps[i] == "#" && rest.empty() && i + 1 == steps.size()))
        return std::nullopt;
      if (!rest.empty() && (steps[i] == "*" || (steps[i] == "#" && is_index(key)))) {
        take_name(rest, key);
        continue;
      }
      const std::vector<std::string> names = names_for(steps[i], model);
      if (std::ranges::none_of(names, [&](const std::string& name) { return take_name(rest, name); }))
        wanted = steps[i] == "#"                       ? std::vector<std::string>{"a number from 0"}
                 : steps[i][0] == '*' || names.empty() ? std::vector<std::string>{"a name"}
                                                       : names;
    }
    if (wanted.empty() && rest.empty()) return std::nullopt;
    if (rest.size() < furthest.size()) expected.clear();
    if (rest.size() > furthest.size()) continue;
    furthest = rest;
    std::ranges::copy_if(wanted, std::back_inserter(expected),
                         [&](const std::string& name) { return std::ranges::count(expected, name) == 0; });
  }
  if (furthest.empty()) return fmt::format("it stops short of a number; next comes one of: {}", join(expected));
  if (expected.empty()) return fmt::format("it goes on after its number, with \"{}\"", furthest);
  return fmt::format("a {} analysis has no \"{}\" there; {}", type, first_key(furthest),
                     suggest(first_key(furthest), expected));
}

const Value* find_result(const Value& results, const std::string& path) {
  const Value* value = &results;
  for (std::string_view rest = path; !rest.empty();) {
    const Value* next = nullptr;
    std::string name = first_key(rest);
    if (value->kind() == Value::Kind::list && is_index(name) && std::stoul(name) < value->items().size())
      next = &value->at(std::stoul(name));
    for (const std::string& key : value->keys()) {
      if (std::string_view after = rest; take_name(after, key) && key.size() >= name.size())
        std::tie(next, name) = std::pair(&value->at(key), key);
    }
    if (next == nullptr) return nullptr;
    take_name(rest, name);
    value = next;
  }
  return value;
}

}  // namespace whorl
