#include "analyses/frequency/response.h"

#include <fmt/core.h>

#include "analyses/frequency/stability_check.h"
#include "solvers/frequency/full_order_model.h"
#include "solvers/reduced/adaptive_solve.h"

namespace whorl {
namespace {

constexpr size_t training_count = 12;

/// The longer half-axis of the ellipse Re((x, y) exp(i t)).
double longer_half_axis(Complex x, Complex y) {
  return (std::abs(x + Complex(0, 1) * y) + std::abs(x - Complex(0, 1) * y)) / 2;
}

/// `probes` has six rows for each probe, and `at_bearings` a column for each bearing.
/// Results are for cos(|w| t + phase), so that a lag is negative whichever way the rotor turns.
void set_readings(const System& system, const OperatingPoint& point, double frequency, ComplexMatrix probes,
                  const ComplexMatrix& at_bearings, ResponsePoint& response) {
  if (frequency < 0) probes = probes.conjugate();
  response.probes.assign(probes.data(), probes.data() + probes.size());
  for (size_t i = 0; i < point.states.size(); ++i) {
    const Impedance z = system.bearings()[i].impedance(point.states[i], point.responses[i], {0, frequency});
    std::array<Complex, 2> force{};
    for (int k = 0; k < 12; ++k) force.at(k / 6) += z.at(k) * at_bearings(k % 6, static_cast<Index>(i));
    response.bearing_forces.push_back(longer_half_axis(force[0], force[1]));
    const auto reserve = std::ranges::find(point.outputs[i], "force_reserve_n", &BearingOutput::name);
    response.force_reserves.push_back(reserve != point.outputs[i].end() && !reserve->values.empty() ? reserve->values[0]
                                                                                                    : HUGE_VAL);
  }
}

}  // namespace

double ResponsePoint::major_radius(size_t probe) const {
  return probes.empty() ? NAN : longer_half_axis(probes[6 * probe], probes[6 * probe + 1]);
}

Matrix unbalance_load(const System& system) {
  const Structure& structure = system.structure();
  Matrix load = Matrix::Zero(structure.local_dofs(), 2);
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

ResponseSolver::ResponseSolver(System& system, const Matrix& loads, ComplexMatrix mix,
                               const std::vector<Excitation>& excitations, const SolveSettings& settings,
                               Warnings& warnings)
    : system_(&system),
      loads_(loads),
      basis_(system, settings, loads),
      linearisation_(basis_.reduced()),
      mix_(std::move(mix)) {
  double highest = 0;
  double fastest = 0;
  for (const Excitation& excitation : excitations) {
    highest = std::max(highest, std::abs(excitation.frequency));
    fastest = std::max(fastest, std::abs(excitation.spin));
  }
  check_resolution(system, highest, warnings);
  cover_frequency(basis_, highest, fastest);
  const auto solve = [&](size_t i) {
    ResponsePoint point = respond(excitations[i]);
    point.may_be_unstable = !point.probes.empty() && linearisation_.may_be_unstable();
    return point;
  };
  points_ = adaptive_solve(basis_, excitations.size(), training_count, solve, [](const auto&) {});
  if (settings.full_order) {
    const std::vector<ResponsePoint> full = respond_in_full(excitations);
    for (size_t i = 0; i < points_.size(); ++i) {
      points_[i].probes = full[i].probes;
      points_[i].bearing_forces = full[i].bearing_forces;
      points_[i].residual = full[i].residual;
    }
  }
  for (size_t i = 0; i < points_.size(); ++i) {
    warnings.merge(points_[i].warnings);
    check_residual(points_[i].residual, settings.tolerance, warnings);
    if (points_[i].may_be_unstable) suspect_speeds_.push_back(excitations[i].spin);
  }
}

ResponsePoint ResponseSolver::respond(const Excitation& excitation) {
  const ReducedModel& reduced = basis_.reduced();
  const OperatingPoint& point = linearisation_.settle(excitation.spin);
  ResponsePoint response{.outcome = point.outcome, .revision = reduced.revision, .warnings = point.warnings};
  if (!point.exists()) return response;
  Harmonic harmonic = linearisation_.respond(
      excitation.frequency, excitation.factor * reduced.loads.rightCols(mix_.rows()).lazyProduct(mix_));
  response.residual = std::max(harmonic.residual, point.residual);
  response.log_determinant = harmonic.log_determinant;
  response.warnings.merge(harmonic.warnings);
  response.enrichment = std::move(harmonic.enrichment);
  response.enrichment.merge(point.enrichment);
  ComplexMatrix at_bearings(6, point.states.size());
  for (Index i = 0; i < at_bearings.cols(); ++i)
    at_bearings.col(i) = times(reduced.sensed(i), ComplexVector(harmonic.shapes.col(0)));
  set_readings(*system_, point, excitation.frequency, motions_at_probes(reduced, harmonic.shapes), at_bearings,
               response);
  return response;
}

ResponsePoint ResponseSolver::respond_in_full(const Excitation& excitation, const OperatingPoint& point) const {
  ResponsePoint response{.outcome = point.outcome};
  if (!point.exists()) return response;
  const Structure& structure = system_->structure();
  const FullResponse full =
      FullOrderModel(*system_, point, true).respond(excitation.frequency, excitation.factor * loads_.lazyProduct(mix_));
  const ComplexMatrix motions = measure(structure.comm, structure.stations, full.displacements.real()) +
                                Complex(0, 1) * measure(structure.comm, structure.stations, full.displacements.imag());
  ComplexMatrix probes(6 * std::ssize(structure.probe_readings), motions.cols());
  for (Index i = 0; 6 * i < probes.rows(); ++i)
    probes.middleRows(6 * i, 6) = motions.middleRows(6 * structure.probe_readings[i], 6);
  response.residual = std::max(point.residual, full.residual);
  set_readings(*system_, point, excitation.frequency, probes, full.sensed_motions, response);
  return response;
}

/// A distributed structure takes all ranks for each frequency. Otherwise the ranks share the frequencies.
std::vector<ResponsePoint> ResponseSolver::respond_in_full(const std::vector<Excitation>& excitations) {
  const Communicator& workers = system_->workers();
  const std::vector<OperatingPoint> points =
      workers.parallel_map(excitations.size(), [&](size_t i) { return linearisation_.settle(excitations[i].spin); });
  const auto solve = [&](size_t i) {
    show_progress(fmt::format("full solve {} of {}", i + 1, excitations.size()));
    return respond_in_full(excitations[i], points[i]);
  };
  if (system_->structure().comm.size() == 1) return workers.parallel_map(excitations.size(), solve);
  std::vector<ResponsePoint> responses;
  responses.reserve(excitations.size());
  for (size_t i = 0; i < excitations.size(); ++i) responses.push_back(solve(i));
  return responses;
}

std::vector<double> ResponseSolver::check_stability(Warnings& warnings) {
  return warn_if_unstable(*system_, basis_, suspect_speeds_, warnings);
}

}  // namespace whorl
