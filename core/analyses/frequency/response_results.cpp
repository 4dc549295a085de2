#include "analyses/frequency/response_results.h"

#include <fmt/core.h>

#include <numeric>

#include "support/conversions.h"
#include "support/text.h"

namespace whorl {
namespace {

/// In (-180, 180].
double phase_of(Complex value) {
  const double phase = value == 0.0 ? 0 : to_degrees(std::arg(value));
  return phase <= -180 ? 180 : phase + 0.0;
}

/// A direction in which a probe reads: its name, and its weights on x, y and z.
struct Reading {
  std::string name;
  std::array<double, 3> weights;

  [[nodiscard]] Complex of(const ResponsePoint& point, size_t probe) const {
    if (point.probes.empty()) return NAN;
    return std::inner_product(weights.begin(), weights.end(), &point.probes[6 * probe], Complex());
  }
};

std::vector<Reading> readings_of(const Probe& probe) {
  std::vector<Reading> readings{{"x", {1, 0, 0}}, {"y", {0, 1, 0}}, {"z", {0, 0, 1}}};
  if (probe.angle) readings.push_back({"radial", {std::cos(*probe.angle), std::sin(*probe.angle), 0}});
  return readings;
}

/// The curves of the directions that move, and a headline with the largest amplitude among them.
void add_bode_plots(const Model& model, size_t probe, const std::map<double, const ResponsePoint*>& points,
                    const ResponseLabels& labels, Results& results) {
  const std::string& name = model.probes[probe].name;
  Plot amplitudes{name + ": amplitude", labels.range_label, "zero to peak (" + labels.plotted_unit + ")", true};
  Plot phases{name + ": phase", labels.range_label, "phase (deg)"};
  for (const Reading& reading : readings_of(model.probes[probe])) {
    Curve& amplitude = amplitudes.curves.emplace_back(
        Curve{reading.name, Curve::Style::line, static_cast<int>(amplitudes.curves.size())});
    Curve& phase = phases.curves.emplace_back(amplitude);
    for (const auto& [at, point] : points) {
      const Complex motion = reading.of(*point, probe);
      amplitude.add(at, std::abs(motion) > 0 ? 1e6 * std::abs(motion) : NAN);
      const double before =
          !phase.y.empty() && std::isfinite(phase.y.back()) ? phase.y.back() : phase_of(motion);  // unwraps the plot
      phase.add(at, std::abs(motion) > 0 ? before + std::remainder(phase_of(motion) - before, 360) : NAN);
    }
  }
  const auto peak_of = [](const Curve& curve) {
    return std::ranges::max_element(curve.y, {}, [](double y) { return y > 0 ? y : 0; });
  };
  const auto height_of = [&](const Curve& curve) { return *peak_of(curve) > 0 ? *peak_of(curve) : 0; };
  const Curve highest = std::ranges::max(amplitudes.curves, {}, height_of);
  for (Index direction = std::ssize(amplitudes.curves) - 1; direction >= 0; --direction) {
    if (height_of(amplitudes.curves[direction]) > 1e-7 * height_of(highest)) continue;
    amplitudes.curves.erase(amplitudes.curves.begin() + direction);
    phases.curves.erase(phases.curves.begin() + direction);
  }
  if (amplitudes.curves.empty()) return;
  results.headlines.push_back(fmt::format("{}: largest {:.4g} {} along {}, at {:.6g} {}", name, height_of(highest),
                                          labels.plotted_unit, highest.name == "radial" ? "its angle" : highest.name,
                                          highest.x[peak_of(highest) - highest.y.begin()], labels.range_unit));
  results.plots.insert(results.plots.end(), {amplitudes, phases});
}

}  // namespace

void add_response(const System& system, const std::vector<double>& range, const std::vector<ResponsePoint>& points,
                  const ResponseLabels& labels, Results& results, const std::map<double, ResponsePoint>& between) {
  const Model& model = system.model();
  Table table{"response", {labels.range_heading}};
  Value statuses = Value::list();
  double residual = 0;
  std::map<double, const ResponsePoint*> plotted;
  for (const auto& [at, point] : between) plotted[at] = &point;
  for (size_t k = 0; k < points.size(); ++k) {
    table.rows.push_back({range[k]});
    statuses.push_back(status_of(points[k].outcome));
    residual = std::max(residual, points[k].residual);
    plotted[range[k]] = &points[k];
  }
  results.summary["equilibria"] = std::move(statuses);
  results.summary["residual"] = residual;

  Table orbits{"orbits", table.headings, table.rows};
  const auto add_column = [&](Table& to, const std::string& heading, const auto& value_at) {
    Value list = Value::list();
    to.headings.push_back(heading);
    for (size_t k = 0; k < points.size(); ++k) list.push_back(to.rows[k].emplace_back(value_at(points[k])));
    return list;
  };
  const auto add_reading = [&](size_t probe, const Reading& reading) {
    const std::string& name = model.probes[probe].name;
    Value& value = results.summary["probes"][name][reading.name];
    value[labels.amplitude_key] =
        add_column(table, fmt::format("{}_{}_{}", name, reading.name, labels.amplitude_key),
                   [&](const ResponsePoint& point) { return std::abs(reading.of(point, probe)); });
    value["phase_deg"] = add_column(table, fmt::format("{}_{}_phase_deg", name, reading.name),
                                    [&](const ResponsePoint& point) { return phase_of(reading.of(point, probe)); });
  };
  for (size_t probe = 0; probe < model.probes.size(); ++probe) {
    for (const Reading& reading : readings_of(model.probes[probe])) add_reading(probe, reading);
    const std::string key = replace_all(labels.amplitude_key, "amplitude", "major_radius");
    const std::string& name = model.probes[probe].name;
    results.summary["probes"][name]["major_radius_m"] = add_column(
        orbits, fmt::format("{}_{}", name, key), [&](const ResponsePoint& point) { return point.major_radius(probe); });
    add_bode_plots(model, probe, plotted, labels, results);
  }
  results.tables.insert(results.tables.end(), {std::move(orbits), std::move(table)});
}

}  // namespace whorl
