// How stability lobes appear in the results: lists by speed, the best speeds with their loads, and the diagram.
#include <fmt/core.h>

#include <numeric>

#include "analyses/chatter/chatter.h"
#include "results/display.h"
#include "support/conversions.h"

namespace whorl {
namespace {

Value name_of(Instability instability) {
  constexpr std::array names{"", "hopf", "period_doubling", "cyclic_fold", "rotor"};
  return instability == Instability::none ? Value() : Value(names.at(static_cast<size_t>(instability)));
}

/// The indices of the speeds, the slowest first.
std::vector<size_t> by_speed(const std::vector<double>& speeds) {
  std::vector<size_t> order(speeds.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](size_t i) { return std::abs(speeds[i]); });
  return order;
}

/// Mean values of a steady cut. They are NaN without a feed and a diameter.
struct CuttingLoad {
  double removal_rate = NAN;
  double power = NAN;
};

/// The removal rate is depth x width x feed rate in milling, and depth x feed x cutting speed in turning. The power is
/// that rate times the tangential coefficient, which in turning without a force angle is the only one given.
CuttingLoad cutting_load(const ChatterSettings& settings, double speed, double depth) {
  const Cut& cut = settings.cut;
  if (!settings.feed || cut.diameter == 0) return {};
  const double rate =
      depth * *settings.feed * cut.diameter * (cut.turning ? pi : settings.immersion) * to_hz(std::abs(speed));
  return {rate, rate * (cut.tangential != 0 ? std::abs(cut.tangential) : cut.radial)};
}

/// The local maxima of the stable depth over speed, the largest first. An end of the range counts only if it is the
/// best of all.
std::vector<size_t> lobe_tops(const ChatterSettings& settings, const std::vector<LobePoint>& points,
                              Warnings& warnings) {
  constexpr size_t max_speeds = 10;
  const std::vector<size_t> order = by_speed(settings.speeds);
  const auto depth = [&](size_t k) { return std::fmax(points[order[k]].limit.stable_depth(), 0); };
  std::vector<size_t> tops;
  for (size_t k = 1; k + 1 < order.size(); ++k) {
    if (depth(k) > depth(k - 1) && depth(k) >= depth(k + 1)) tops.push_back(k);
  }
  std::ranges::stable_sort(tops, std::greater(), depth);
  if (!tops.empty()) {
    const auto phase = [&](size_t k) {
      return points[order[tops.front()]].limit.frequency * settings.cut.longest_delay(settings.speeds[order[k]]);
    };
    if (phase(tops.front() - 1) - phase(tops.front()) > 1)
      warnings.add("the speeds are too far apart to find the peaks of the stability lobes; use more speeds");
  }
  const size_t end = depth(0) > depth(order.size() - 1) ? 0 : order.size() - 1;
  if (depth(end) > (tops.empty() ? 0 : depth(tops.front()))) tops.insert(tops.begin(), end);
  tops.resize(std::min(tops.size(), max_speeds));
  for (size_t& top : tops) top = order[top];
  return tops;
}

void add_best_speeds(const ChatterSettings& settings, const std::vector<LobePoint>& points, Results& results) {
  std::vector<Value> rows;
  Curve marks{"best speeds", Curve::Style::markers, -1};
  for (const size_t i : lobe_tops(settings, points, results.warnings)) {
    const double speed = settings.speeds[i];
    const double depth = points[i].limit.stable_depth();
    if (std::isinf(depth)) continue;
    const auto [rate, power] = cutting_load(settings, speed, depth);
    Value& best = rows.emplace_back();
    best["speed_rpm"] = to_rpm(speed);
    best["depth_limit_m"] = depth;
    best["removal_rate_m3_per_s"] = rate;
    best["mean_torque_n_m"] = power / std::abs(speed);
    best["mean_power_w"] = power;
    marks.add(to_rpm(speed), 1e3 * depth);
    if (rows.size() == 1)
      results.figures.push_back(
          {"best speed", shown(to_rpm(speed), "speed_rpm", 4),
           fmt::format("stable to a depth of {}{}", std::isinf(points[i].limit.depth) ? "at least " : "",
                       shown(depth, "depth_m")),
           36});
    if (rows.size() > 3) continue;
    results.headlines.push_back(fmt::format("good speed: {:.6g} rpm, stable to {}{:.4g} mm{}", to_rpm(speed),
                                            std::isinf(points[i].limit.depth) ? "at least " : "", 1e3 * depth,
                                            std::isnan(rate)
                                                ? ""
                                                : fmt::format("; {:.4g} cm^3/min, {:.3g} N m, {:.3g} kW", 6e7 * rate,
                                                              power / std::abs(speed), 1e-3 * power)));
  }
  results.summary["best_speeds"] = Value::list(rows);
  if (rows.empty()) return;
  if (!settings.feed || settings.cut.diameter == 0) {
    results.headlines.push_back(fmt::format(
        "for removal rate, torque and power, give {}",
        settings.cut.turning ? "work_diameter and feed_per_revolution" : "tool_diameter and feed_per_tooth"));
  }
  results.tables.push_back(table_of("best_speeds", rows));
  results.plots.front().curves.push_back(marks);
}

void add_lobe_plots(const ChatterSettings& settings, const std::vector<LobePoint>& points, Results& results) {
  double top = 0;  // of the shading at speeds that have no limit
  for (const LobePoint& point : points) {
    if (std::isfinite(point.limit.depth)) top = std::max(top, 1.2 * point.limit.depth);
  }
  Curve stable{"stable", Curve::Style::area, 2};
  Curve limits{"limit"};
  Curve at_rest{"limit from the tip at rest", Curve::Style::dashed, 1};
  Curve doubling{"period doubling", Curve::Style::dots, 3};
  Curve tones{.style = Curve::Style::dots};
  Curve doubled_tones = doubling;
  for (const size_t i : by_speed(settings.speeds)) {
    const DepthLimit& limit = points[i].limit;
    const double rpm = to_rpm(settings.speeds[i]);
    stable.add(rpm, std::isnan(limit.depth) ? 0 : 1e3 * std::min(limit.stable_depth(), top > 0 ? top : HUGE_VAL));
    limits.add(rpm, 1e3 * limit.depth);
    at_rest.add(rpm, 1e3 * points[i].limit_at_rest.depth);
    const bool doubles = limit.instability == Instability::period_doubling;
    if (doubles) doubling.add(rpm, 1e3 * limit.depth);
    (doubles ? doubled_tones : tones).add(rpm, to_hz(limit.frequency));
  }
  Plot lobes{
      .title = "Stability lobes", .x_label = "speed (rpm)", .y_label = "depth of cut (mm)", .curves = {stable, limits}};
  Plot frequencies{
      .title = "Chatter frequency", .x_label = "speed (rpm)", .y_label = "frequency (Hz)", .curves = {tones}};
  if (at_rest.y != limits.y) lobes.curves.push_back(at_rest);
  if (!doubling.x.empty()) {
    lobes.curves.push_back(doubling);
    frequencies.curves.push_back(doubled_tones);
  }
  results.plots = {lobes, frequencies};
}

}  // namespace

void add_lobes(const ChatterSettings& settings, const std::vector<LobePoint>& points, Results& results) {
  Table table{
      "lobes",
      {"speed_rpm", "depth_limit_m", "chatter_frequency_hz", "depth_limit_at_rest_m", "instability", "harmonics"}};
  Value statuses = Value::list();
  // A search that ends at some depth says nothing of a deeper cut.
  const auto known_depth = [](const DepthLimit& limit) {
    return std::isinf(limit.depth) && std::isfinite(limit.searched) ? NAN : limit.depth;
  };
  double least = HUGE_VAL;
  double least_at_rest = NAN;
  for (size_t i = 0; i < points.size(); ++i) {
    const DepthLimit& limit = points[i].limit;
    table.rows.push_back({to_rpm(settings.speeds[i]), known_depth(limit), to_hz(limit.frequency),
                          known_depth(points[i].limit_at_rest), name_of(limit.instability), limit.harmonics});
    statuses.push_back(status_of(points[i].outcome));
    if (!(points[i].least_depth >= least) && !std::isnan(least))
      least = points[i].least_depth;  // NaN without an equilibrium
    least_at_rest = std::fmin(least_at_rest, points[i].least_depth_at_rest);
  }
  results.summary["method"] = settings.time_periodic ? "time_periodic" : "zero_order";
  for (size_t column = 0; column < table.headings.size(); ++column) {
    Value& list = results.summary[column == 0 ? "speeds_rpm" : table.headings[column]] = Value::list();
    for (const std::vector<Value>& row : table.rows) list.push_back(row[column]);
  }
  results.summary["equilibria"] = std::move(statuses);
  results.summary["minimum_depth_m"] = least;
  results.summary["minimum_depth_at_rest_m"] = least_at_rest;
  if (settings.tap_test)
    results.headlines.emplace_back("from the tap test, which leaves out how speed and heat change the spindle");
  if (std::isfinite(least) && least > 0)
    results.headlines.push_back(fmt::format("stable at every listed speed up to a depth of {:.4g} mm", 1e3 * least));
  if (std::isfinite(least) && least > 0)
    results.figures.push_back({"chatter-free depth", shown(least, "depth_m"),
                               settings.tap_test ? "at every listed speed, from the tap test" : "at every listed speed",
                               35, "minimum_depth_m"});
  const auto doubling = std::ranges::count(points, Instability::period_doubling,
                                           [](const LobePoint& point) { return point.limit.instability; });
  if (doubling > 0)
    results.headlines.push_back(
        fmt::format("period doubling sets the limit at {} of the {} speeds", doubling, points.size()));
  results.tables.push_back(std::move(table));
  add_lobe_plots(settings, points, results);
  add_best_speeds(settings, points, results);
}

}  // namespace whorl
