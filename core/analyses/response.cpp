#include "analyses/response.h"

#include <fmt/core.h>

#include <set>

#include "analyses/mode_results.h"
#include "solvers/harmonic.h"
#include "solvers/sweep.h"
#include "support/conversions.h"

namespace whorl {
namespace {

constexpr size_t pilot_count = 12;

/// The longer half-axis of the ellipse Re((x, y) exp(i t)).
double major_radius(Complex x, Complex y) {
  return (std::abs(x + Complex(0, 1) * y) + std::abs(x - Complex(0, 1) * y)) / 2;
}

ResponsePoint respond(const Projection& projection, Linearisation& linearisation, const ComplexMatrix& mix,
                      const Excitation& excitation) {
  const OperatingPoint& point = linearisation.settle(excitation.spin);
  ResponsePoint response{.outcome = point.outcome, .warnings = point.warnings};
  if (!point.exists()) return response;
  Harmonic harmonic = linearisation.respond(
      excitation.frequency, excitation.factor * projection.loads.rightCols(mix.rows()).lazyProduct(mix));
  response.residual = std::max(harmonic.residual, point.residual);
  response.shortfall = std::move(harmonic.shortfall);
  response.shortfall.merge(point.shortfall);
  const ComplexMatrix probes = motions_at_probes(projection, harmonic.shapes);
  response.probes.assign(probes.data(), probes.data() + probes.size());
  for (size_t i = 0; i < point.states.size(); ++i) {
    const Impedance z =
        projection.system->bearings()[i].impedance(point.states[i], point.responses[i], {0, excitation.frequency});
    const ComplexVector motions = times(projection.bearing_motions[i], ComplexVector(harmonic.shapes.col(0)));
    std::array<Complex, 2> force{};
    for (int k = 0; k < 12; ++k) force.at(k / 6) += z.at(k) * motions[k % 6];
    response.bearing_forces.push_back(major_radius(force[0], force[1]));
  }
  return response;
}

/// In (-180, 180].
double phase_of(Complex value) {
  const double phase = value == 0.0 ? 0 : to_degrees(std::arg(value));
  return phase <= -180 ? 180 : phase + 0.0;
}

}  // namespace

Matrix unbalance_load(const System& system) {
  const Structure& structure = system.structure();
  Matrix load = Matrix::Zero(structure.local_unknowns(), 2);
  for (size_t i = 0; i < structure.unbalance_stations.size(); ++i) {
    const Unbalance& unbalance = system.model().unbalances[i];
    const Complex x = std::polar(
        unbalance.mass_eccentricity ? *unbalance.mass_eccentricity * structure.spinning_mass : unbalance.amount,
        unbalance.angle);
    load.col(0) += structure.load_at(structure.unbalance_stations[i], {x.real(), x.imag()});
    load.col(1) += structure.load_at(structure.unbalance_stations[i], {x.imag(), -x.real()});
  }
  return load;
}

void warn_if_unstable(const Projection& projection, const std::vector<double>& spins, Warnings& warnings) {
  const std::set<double> chosen{spins.front(), spins[spins.size() / 2], spins.back()};
  const std::vector<double> speeds(chosen.begin(), chosen.end());
  ModeFinder finder(projection, {.count = 8});
  for (const Spectrum& spectrum :
       projection.system->workers().share(speeds.size(), [&](size_t i) { return finder.at(speeds[i]); })) {
    if (spectrum.is_unstable())
      warnings.add("unstable", describe_instability(spectrum) + "; it does not settle into this response there");
  }
}

std::vector<ResponsePoint> sweep_response(System& system, const Matrix& loads, const ComplexMatrix& mix,
                                          const std::vector<Excitation>& excitations, const SolveSettings& settings,
                                          Warnings& warnings) {
  double highest = 0;
  double fastest = 0;
  std::vector<double> spins;
  for (const Excitation& excitation : excitations) {
    spins.push_back(excitation.spin);
    highest = std::max(highest, std::abs(excitation.frequency));
    fastest = std::max(fastest, std::abs(excitation.spin));
  }
  check_resolution(system, highest, warnings);
  Basis basis(system, settings, loads);
  cover_frequency(basis, highest, fastest);

  Linearisation linearisation(basis.projection());
  std::vector<ResponsePoint> points = sweep(
      basis, excitations.size(), pilot_count,
      [&](size_t i) { return respond(basis.projection(), linearisation, mix, excitations[i]); }, [](const auto&) {});
  for (const ResponsePoint& point : points) {
    warnings.merge(point.warnings);
    check_residual(point.residual, settings.tolerance, warnings);
  }
  warn_if_unstable(basis.projection(), spins, warnings);
  return points;
}

void add_response(const System& system, const std::vector<double>& range, const std::vector<ResponsePoint>& points,
                  const ResponseLabels& labels, Results& results) {
  Table table{"response", {labels.range_heading}};
  Value statuses = Value::list();
  double residual = 0;
  for (size_t k = 0; k < points.size(); ++k) {
    table.rows.push_back({range[k]});
    statuses.push_back(status_of(points[k].outcome));
    residual = std::max(residual, points[k].residual);
  }
  results.summary["equilibria"] = std::move(statuses);
  results.summary["residual"] = residual;
  for (size_t probe = 0; probe < system.model().probes.size(); ++probe) {
    const std::string& name = system.model().probes[probe].name;
    Plot amplitudes{name + ": amplitude", labels.range_label, "zero to peak (" + labels.plotted_unit + ")", true};
    Plot phases{name + ": phase", labels.range_label, "phase (deg)"};
    for (int direction = 0; direction < 3; ++direction) {
      const std::string axis = motion_names.at(direction);
      Curve& amplitude = amplitudes.curves.emplace_back(Curve{axis, Curve::Style::line, direction});
      Curve& phase = phases.curves.emplace_back(amplitude);
      std::array lists{Value::list(), Value::list()};
      for (size_t k = 0; k < points.size(); ++k) {
        const Complex motion = points[k].probes.empty() ? NAN : points[k].probes[6 * probe + direction];
        const std::array values{std::abs(motion), phase_of(motion)};
        for (size_t i = 0; i < 2; ++i) {
          lists.at(i).push_back(values.at(i));
          table.rows[k].emplace_back(values.at(i));
        }
        amplitude.add(range[k], values[0] > 0 ? 1e6 * values[0] : NAN);
        const double before = k > 0 && std::isfinite(phase.y.back()) ? phase.y.back() : values[1];  // unwraps the plot
        phase.add(range[k], values[0] > 0 ? before + std::remainder(values[1] - before, 360) : NAN);
      }
      results.summary["probes"][name][axis][labels.amplitude_key] = std::move(lists[0]);
      results.summary["probes"][name][axis]["phase_deg"] = std::move(lists[1]);
      table.headings.push_back(fmt::format("{}_{}_{}", name, axis, labels.amplitude_key));
      table.headings.push_back(fmt::format("{}_{}_phase_deg", name, axis));
    }
    const auto peak_of = [](const Curve& curve) {
      return std::ranges::max_element(curve.y, {}, [](double y) { return y > 0 ? y : 0; });
    };
    const auto height_of = [&](const Curve& curve) { return *peak_of(curve) > 0 ? *peak_of(curve) : 0; };
    const Curve highest = std::ranges::max(amplitudes.curves, {}, height_of);
    for (int direction = 2; direction >= 0; --direction) {
      if (height_of(amplitudes.curves[direction]) > 1e-7 * height_of(highest)) continue;
      amplitudes.curves.erase(amplitudes.curves.begin() + direction);
      phases.curves.erase(phases.curves.begin() + direction);
    }
    if (amplitudes.curves.empty()) continue;
    results.headlines.push_back(fmt::format("{}: largest {:.4g} {} along {}, at {:.6g} {}", name, height_of(highest),
                                            labels.plotted_unit, highest.name,
                                            highest.x[peak_of(highest) - highest.y.begin()], labels.range_unit));
    results.plots.insert(results.plots.end(), {amplitudes, phases});
  }
  results.tables.push_back(std::move(table));
}

}  // namespace whorl
