// The `campbell` analysis: modes over speed, critical speeds and the onset of instability.
#include <fmt/core.h>

#include <map>

#include "analyses/common/bearing_results.h"
#include "analyses/frequency/campbell_verdict.h"
#include "analyses/frequency/mode_results.h"
#include "analyses/frequency/stiffness_map.h"
#include "solvers/frequency/full_modes.h"
#include "support/conversions.h"

namespace whorl {
namespace {

struct CampbellSettings {
  ModeSettings modes;
  std::vector<double> speeds;
  std::vector<double> orders;
};

void add_points(const System& system, const CampbellMap& map, const CampbellSettings& settings, Results& results) {
  Value points = Value::list();
  std::vector<Value> rows;
  std::vector<const OperatingPoint*> settled;
  for (const double speed : settings.speeds) {
    const auto index =
        std::ranges::lower_bound(map.mode_sets, speed, {}, [](const ModeSet& s) { return s.point.speed; }) -
        map.mode_sets.begin();
    const ModeSet& mode_set = map.mode_sets[index];
    Value point;
    point["speed_rpm"] = to_rpm(speed);
    point["status"] = mode_set.point.status();
    add_mode_set(system, mode_set, point);
    if (mode_set.point.exists()) {
      settled.push_back(&mode_set.point);
      point["modes"] = Value::list();
    }
    for (size_t k = 0; k < mode_set.modes.size(); ++k) {
      Value place;
      place["speed_rpm"] = to_rpm(speed);
      place["branch"] = map.branches[index][k];
      rows.push_back(with_mode(place, mode_set.modes[k]));
      Value mode = mode_value(mode_set.modes[k]);
      mode["branch"] = map.branches[index][k];
      point["modes"].push_back(std::move(mode));
    }
    points.push_back(std::move(point));
  }
  results.summary["points"] = std::move(points);
  results.tables.push_back(table_of("campbell", rows));
  add_bearings_over_speed(system, settled, results);
}

void add_critical_speeds(System& system, const ReducedBasis& basis, const CampbellMap& map, Results& results) {
  std::vector<Value> rows;
  std::vector<Mode> modes;
  std::vector<std::string> titles;
  for (const auto& [speed, order, branch, mode] : map.critical_speeds) {
    Value place;
    place["speed_rpm"] = to_rpm(speed);
    place["order"] = order == std::floor(order) ? Value(std::lround(order)) : Value(order);
    place["branch"] = branch;
    rows.push_back(with_mode(place, mode));
    modes.push_back(mode);
    const std::string text = fmt::format("{:.0f} rpm{}: {}", to_rpm(speed),
                                         order == 1 ? "" : fmt::format(" (order {:g})", order), describe(mode));
    titles.push_back(text);
    results.headlines.push_back("critical speed " + text);
  }
  if (rows.empty())
    results.headlines.emplace_back(map.lists_all ? "no critical speed in the range"
                                                 : "no critical speed among the modes listed");
  results.summary["critical_speeds"] = Value::list(rows);
  results.tables.insert(results.tables.begin(), table_of("critical_speeds", rows));
  add_mode_shapes(system, basis, modes, titles, results);
}

template <class Quantity>
std::vector<Curve> branch_curves(const CampbellMap& map, Quantity quantity) {
  std::map<int, Curve> curves;
  std::map<int, size_t> last_point;
  for (size_t point = 0; point < map.mode_sets.size(); ++point) {
    const ModeSet& mode_set = map.mode_sets[point];
    for (size_t k = 0; k < mode_set.modes.size(); ++k) {
      const int branch = map.branches[point][k];
      Curve& curve = curves[branch];
      const Mode& mode = mode_set.modes[k];
      const bool whirls = mode.kind == ModeKind::lateral && mode.whirl != Whirl::none;
      curve.name = fmt::format("{}: {}", branch,
                               whirls ? whirl_names.at(static_cast<size_t>(mode.whirl))
                                      : mode_kind_names.at(static_cast<size_t>(mode.kind)));
      curve.colour = branch - 1;
      if (!curve.x.empty() && last_point[branch] + 1 < point) curve.add(NAN, NAN);
      curve.add(to_rpm(mode_set.point.speed), quantity(mode));
      curve.notes.resize(curve.x.size(), describe(mode));
      last_point[branch] = point;
    }
  }
  std::vector<Curve> list;
  list.reserve(curves.size());
  for (auto& [branch, curve] : curves) list.push_back(std::move(curve));
  return list;
}

void add_plots(const CampbellMap& map, const CampbellSettings& settings, Results& results) {
  Plot diagram{.title = "Campbell diagram",
               .x_label = "speed (rpm)",
               .y_label = "damped frequency (Hz)",
               .curves = branch_curves(map, [](const Mode& mode) { return to_hz(mode.frequency()); })};
  for (const double order : settings.orders) {
    Curve& line = diagram.curves.emplace_back(Curve{fmt::format("{:g} x speed", order), Curve::Style::dashed, -1});
    for (const ModeSet& mode_set : map.mode_sets)
      line.add(to_rpm(mode_set.point.speed), order * to_hz(std::abs(mode_set.point.speed)));
  }
  Curve criticals{"critical speeds", Curve::Style::markers, -1};
  for (const CriticalSpeed& critical : map.critical_speeds) {
    criticals.add(to_rpm(critical.speed), to_hz(critical.mode.frequency()));
    criticals.notes.push_back(describe(critical.mode));
  }
  if (!criticals.x.empty()) diagram.curves.push_back(criticals);
  results.plots.push_back(diagram);
  if (!settings.modes.request.damped) return;
  // Rounded, so that the round-off of an undamped rotor does not fill the plot.
  results.plots.push_back(
      {.title = "Stability",
       .x_label = "speed (rpm)",
       .y_label = "log decrement",
       .curves = branch_curves(map, [](const Mode& mode) { return std::round(1e6 * mode.log_decrement()) / 1e6; })});
}

/// Of those that have an equilibrium; null if none has.
const ModeSet* nearest_mode_set(const CampbellMap& map, double speed) {
  const ModeSet& nearest = *std::ranges::min_element(map.mode_sets, {}, [&](const ModeSet& mode_set) {
    return mode_set.point.exists() ? std::abs(mode_set.point.speed - speed) : HUGE_VAL;
  });
  return nearest.point.exists() ? &nearest : nullptr;
}

Results run_campbell(System& system, CampbellSettings settings) {
  settings.modes.request.up_to = std::min(settings.modes.request.up_to, system.structure().resolved_frequency());
  ReducedBasis basis = basis_for_modes(system, settings.modes);
  CampbellMap map = map_modes(basis, settings.modes.request, settings.speeds, settings.orders);
  if (settings.modes.solve.full_order) use_full_roots(basis, settings.modes.request, settings.speeds, map);
  Results results{.warnings = map.warnings};
  if (settings.modes.solve.full_order)
    results.headlines.emplace_back(
        "the modes are from the full solver; equilibrium, stability and its onset are from the reduced one");
  for (const ModeSet& mode_set : map.mode_sets) check_mode_set(system, mode_set, settings.modes, results.warnings);
  for (const CriticalSpeed& critical : map.critical_speeds)
    check_residual(critical.mode.residual, settings.modes.solve.tolerance, results.warnings);
  add_plots(map, settings, results);
  const std::optional<double> top = system.model().top_speed;
  for (Plot& plot : results.plots) plot.working_range = {0, to_rpm(top.value_or(0))};
  const ModeSet* working = nearest_mode_set(map, top.value_or(0));
  if (working != nullptr && system.is_shown) add_critical_speed_map(basis.reduced(), working->point, results);
  add_points(system, map, settings, results);
  add_critical_speeds(system, basis, map, results);
  add_campbell_verdict(system.model(), map, settings.modes.request, settings.orders, settings.modes.solve.warm,
                       results);
  if (working != nullptr) {
    add_first_whirl(system, basis, *working, results);
    add_bearing_rows(system, working->point, settings.modes.solve.warm ? 0.1 : 0.6, results);
  }
  return results;
}

Job prepare_campbell(const Fields& fields, const CaseContext& context) {
  CampbellSettings settings{read_mode_settings(fields, context.model), fields.numbers("speeds"),
                            fields.numbers("orders")};
  if (settings.speeds.size() > 5000)
    fields.fail("speeds", "expected at most 5000 speeds; critical speeds are solved for, and need no fine grid");
  if (settings.orders.size() > 50) fields.fail("orders", "expected at most 50 orders");
  if (!settings.modes.count_given)
    settings.modes.request.up_to = std::ranges::max(settings.orders) * fastest_of(settings.speeds);
  return {settings.modes.resolution(settings.speeds),
          [settings](System& system) { return run_campbell(system, settings); }};
}

}  // namespace

AnalysisType campbell_analysis() {
  Schema schema = analysis_schema("campbell", "Modes over speed, with critical speeds and the onset of instability.");
  add_speeds_key(schema);
  add_mode_keys(schema);
  schema.numbers("orders", "", "Multiples of the speed at which to seek critical speeds.")
      .defaults_to("1")
      .above(0)
      .at_most(1000);
  return {schema, prepare_campbell};
}

}  // namespace whorl
