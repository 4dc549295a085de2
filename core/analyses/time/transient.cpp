// The `transient` analysis: motion in time, on the bearings' nonlinear forces.
#include "analyses/time/transient.h"

#include <fmt/core.h>

#include <deque>

#include "analyses/frequency/response.h"
#include "analyses/time/history.h"
#include "solvers/frequency/harmonic.h"
#include "solvers/frequency/mode_finder.h"
#include "solvers/reduced/adaptive_solve.h"
#include "solvers/reduced/free_modes.h"
#include "solvers/time/integration.h"
#include "structure/prestress.h"
#include "structure/visualiser.h"
#include "support/conversions.h"
#include "support/interrupt.h"

namespace whorl {
namespace {

constexpr int followed_modes = 4;

/// The initial motions' unit loads, then what `MotionEquation` asks for.
Matrix transient_loads(const System& system, const TransientSettings& settings) {
  const Structure& structure = system.structure();
  std::vector<int> rows;
  rows.reserve(settings.initial.size());
  for (const InitialMotion& initial : settings.initial)
    rows.push_back(6 * structure.probe_stations[initial.probe] + initial.motion);
  Matrix loads = structure.unit_loads(rows);
  append_columns(loads, unbalance_load(system));
  for (const TimeLoad& load : settings.drive.loads)
    append_columns(loads, structure.load_at(structure.probe_stations[load.probe], load.load));
  return loads;
}

/// Grows the basis until it gives every load's harmonic response up to this frequency, at the top speed.
void settle_basis(ReducedBasis& basis, double frequency, double speed, Warnings& warnings) {
  constexpr std::array shares{0.13, 0.29, 0.53, 0.97};
  const ReducedModel& reduced = basis.reduced();
  cover_frequency(basis, frequency, speed);
  Linearisation linearisation(reduced);
  const auto solve = [&](size_t i) {
    OperatingPoint point = linearisation.settle(speed);
    if (!point.exists() || frequency == 0) return point;
    const Index count = reduced.loads.cols() - reduced.structure().steady_loads.cols();
    const Harmonic response =
        linearisation.respond(shares.at(i) * frequency, reduced.loads.rightCols(count).cast<Complex>());
    point.residual = std::max(point.residual, response.residual);
    point.enrichment.merge(response.enrichment);
    return point;
  };
  for (const OperatingPoint& point : solve_each(basis, shares.size(), solve))
    check_residual(point.residual, reduced.tolerance, warnings);
}

/// The start's position, or none, with the bearings' tangents there.
OperatingPoint starting_point(const ReducedModel& reduced, const TransientSettings& settings) {
  OperatingPoint point = Equilibrium(reduced).at(settings.drive.schedule.speeds.front());
  if (!settings.centred || (reduced.warm && point.exists())) return point;
  if (reduced.warm) throw SolveError(point.failure);
  point = {.speed = point.speed,
           .position = Vector::Zero(reduced.size()),
           .prestress = point.exists() ? point.prestress : Vector()};
  for (size_t i = 0; i < reduced.bearing_motions.size(); ++i) {
    const Bearing& bearing = reduced.system->bearings()[i];
    const auto response = reduced.system->evaluators()[i].at(
        point.states.emplace_back(centred_state(*reduced.system, i, point.speed)), Want::tangents);
    if (!response) throw SolveError("bearing \"" + bearing.name() + "\" touches even when it is centred");
    point.responses.push_back(*response);
  }
  return point;
}

TransientState first_motion(const MotionEquation& equation, const OperatingPoint& point,
                            const TransientSettings& settings) {
  const ReducedModel& reduced = equation.reduced();
  const Index size = reduced.size();
  TransientState motion{.position = settings.centred ? Vector::Zero(size) : padded(point.position, size),
                        .velocity = Vector::Zero(size)};
  for (const BearingState& state : point.states) motion.bearings.push_back({state});
  if (settings.initial.empty()) return motion;

  const Index count = std::ssize(settings.initial);
  const Matrix pushes = reduced.loads.middleCols(reduced.structure().steady_loads.cols(), count);
  const Matrix stiffness = equation.linearised(point.responses).stiffness;
  Matrix given(count, 2);
  for (Index k = 0; k < count; ++k) given.row(k) << settings.initial[k].displacement, settings.initial[k].velocity;
  const auto shapes =
      solve_linear(Matrix((stiffness + stiffness.transpose()) / 2 + 1e-7 * Matrix::Identity(size, size)), pushes);
  const auto amounts = shapes ? solve_linear(inner_products(pushes, *shapes), given) : std::nullopt;
  const Matrix moved = amounts ? product(*shapes, *amounts) : Matrix::Zero(size, 2);
  if ((inner_products(pushes, moved) - given).norm() > 1e-6 * given.norm())
    throw SolveError("the model cannot take the initial motions: a support holds one, or they contradict each other");
  motion.position += moved.col(0);
  motion.velocity = moved.col(1);
  return motion;
}

IntegrationSettings march_settings(const ReducedModel& reduced, const TransientSettings& settings) {
  double interval = settings.sample_interval.value_or(settings.time_step.value_or(0));
  if (interval == 0) {
    const ModeSet mode_set = ModeFinder(reduced, {.count = followed_modes}).at(settings.drive.schedule.fastest());
    const double natural = mode_set.modes.empty() ? 0 : mode_set.modes.back().frequency();
    interval = std::max(std::min(settings.duration / 2000, 2 * pi / std::max(32 * settings.excitation, 8 * natural)),
                        1e-9 * settings.duration);
  }
  const long intervals = std::lround(settings.duration / interval);
  return {settings.duration,
          intervals,
          settings.time_step ? std::max(1L, std::lround(interval / *settings.time_step)) : 0,
          settings.is_explicit,
          settings.radius,
          settings.step_tolerance};
}

/// Writes the samples, and keeps the latest frames.
class Recorder {
 public:
  Recorder(const ReducedModel& reduced, const TransientSettings& settings, double interval)
      : history(reduced.system->model(), interval),
        probes_(3 * history.probes(), reduced.size()),
        max_frames_(settings.frames) {
    for (Index i = 0; i < history.probes(); ++i)
      probes_.middleRows(3 * i, 3) = reduced.stations.middleRows(6 * reduced.structure().probe_readings[i], 3);
    const double speed = std::abs(settings.drive.schedule.at(settings.duration).speed);
    const double spacing = std::min(settings.duration / std::max(settings.frames - 1, 1), 2 * pi / 24 / speed);
    stride_ = std::max(1L, std::lround(settings.frame_interval.value_or(spacing) / interval));
  }

  void operator()(const TransientState& motion) {
    if (history.size() % stride_ == 0) frames.emplace_back(motion.instant.time, motion.position);
    if (std::ssize(frames) > max_frames_) frames.pop_front();
    const Vector moved = times(probes_, motion.position);
    if (history.size() > 0) {
      seen_squares_ += (moved - last_moved_).squaredNorm() / std::pow(history.interval, 2);
      true_squares_ += times(probes_, motion.velocity).squaredNorm();
    }
    last_moved_ = moved;
    row_.assign({history.interval * history.size()});
    row_.insert(row_.end(), moved.begin(), moved.end());
    row_.insert(row_.end(), {to_rpm(motion.instant.speed), motion.instant.angle / (2 * pi)});
    for (const TransientState::AtBearing& at : motion.bearings)
      row_.insert(row_.end(), at.force.begin(), at.force.begin() + 3);
    history.rows->append(row_);
  }

  /// Samples that miss the motion between them differ by less than its velocity implies.
  [[nodiscard]] bool aliases() const {
    return seen_squares_ < 0.4 * true_squares_ && true_squares_ > 1e-18 * history.size();
  }

  History history;
  std::deque<std::pair<double, Vector>> frames;

 private:
  Matrix probes_;
  int max_frames_;
  long stride_ = 1;
  std::vector<double> row_;
  Vector last_moved_;
  double seen_squares_ = 0;
  double true_squares_ = 0;
};

void add_bearing_extremes(const System& system, const Integration& run, Results& results) {
  results.summary["bearings"] = Value::object();
  for (size_t i = 0; i < run.bearings.size(); ++i) {
    const Bearing& bearing = system.bearings()[i];
    const Integration::Extremes& extremes = run.bearings[i];
    const bool has_gap = std::isfinite(extremes.least_gap);
    Value& value = results.summary["bearings"][bearing.name()];
    value["radial_force_n"] = extremes.radial_force;
    value["least_gap_m"] = has_gap ? Value(run.touching == static_cast<int>(i) ? 0 : extremes.least_gap) : Value();
    value["least_gap_time_s"] = has_gap ? Value(extremes.least_gap_time) : Value();
    if (has_gap && run.end != IntegrationEnd::touchdown)
      results.headlines.push_back(fmt::format("{}: least gap {:.4g} um, at {:.4g} s", bearing.name(),
                                              1e6 * extremes.least_gap, extremes.least_gap_time));
    if (run.end == IntegrationEnd::failed || extremes.reach < 0) continue;
    for (const BearingState& state : {extremes.furthest, run.last.bearings[i].state}) {
      if (const auto answer = bearing.evaluate(state, Want::report))
        results.warnings.merge(bearing.named(answer->report.warnings));
    }
  }
}

void add_ending(const System& system, const Integration& run, Results& results) {
  const Instant& end = run.last.instant;
  const std::string when = fmt::format("after {:.6g} s, at {:.6g} rpm", end.time, to_rpm(end.speed));
  results.summary["outcome"] = integration_end_names.at(static_cast<size_t>(run.end));
  results.summary["end_time_s"] = end.time;
  results.summary["end_speed_rpm"] = to_rpm(end.speed);
  results.summary["touchdown_bearing"] =
      run.end == IntegrationEnd::touchdown ? Value(system.bearings()[run.touching].name()) : Value();
  results.summary["steps"] = run.steps;
  results.summary["rejected_steps"] = run.rejected_steps;
  results.summary["step_error"] = run.error;
  results.failure = run.failure;
  results.headlines.push_back(fmt::format("{} {}, in {} steps", results.summary.at("outcome").text(), when, run.steps));
  if (run.end == IntegrationEnd::touchdown)
    results.warnings.add(Severity::danger, fmt::format("touchdown in bearing \"{}\" {}; the results end there",
                                                       system.bearings()[run.touching].name(), when));
  if (run.end == IntegrationEnd::unbounded)
    results.warnings.add(
        Severity::danger,
        fmt::format(
            "the motion passed a tenth of the rotor's length {}, so it is unstable or not held; the results end there",
            when));
  if (run.end == IntegrationEnd::interrupted) results.warnings.add("interrupted " + when + "; the results end there");
  if (run.error > 0.01)
    results.warnings.add(
        fmt::format("the steps are too long: frequencies are off by about {:.2g} %; shorten time_step, or leave it out",
                    100 * run.error));
}

/// In time a bearing acts by its force alone, which cannot lag unless it has an inner state.
void warn_of_lost_lag(const System& system, const OperatingPoint& point, double frequency, Warnings& warnings) {
  for (size_t i = 0; i < point.states.size() && frequency > 0; ++i) {
    const Bearing& bearing = system.bearings()[i];
    if (!bearing.depends_on_frequency() || bearing.inner_count() > 0) continue;
    const Impedance whole = bearing.impedance(point.states[i], point.responses[i], {0, frequency});
    const Impedance quasi_static = quasi_static_impedance(point.responses[i], {0, frequency});
    const double change = (ComplexVector::Map(whole.data(), 36) - ComplexVector::Map(quasi_static.data(), 36)).norm() /
                          ComplexVector::Map(whole.data(), 36).norm();
    if (change > 0.01)
      warnings.add(
          fmt::format("bearing \"{}\" has no inner state, so it acts as for slow motion; at {:.4g} Hz that is {:.2g} % "
                      "off its impedance",
                      bearing.name(), to_hz(frequency), 100 * change));
  }
}

/// What the other ranks must know of the run, which is the first rank's alone.
struct Told {
  Value summary{};
  std::string failure{};
  Warnings warnings{};
  std::vector<double> times{};
  std::vector<Vector> positions{};
  auto members() { return std::tie(summary, failure, warnings, times, positions); }
};

Told follow_motion(const ReducedModel& reduced, const TransientSettings& settings, double valid_up_to,
                   Results& results) {
  const System& system = *reduced.system;
  const OperatingPoint point = starting_point(reduced, settings);
  if (!point.exists())
    throw SolveError("there is no equilibrium to start from: " + point.failure +
                     "; start at another speed, or with start = \"centred\"");
  results.warnings.merge(point.warnings);
  warn_of_lost_lag(system, point, settings.excitation > 0 ? settings.excitation : valid_up_to / 3, results.warnings);

  MotionEquation equation(reduced, settings.drive, point);
  const IntegrationSettings stepping = march_settings(reduced, settings);
  const double interval = settings.duration / stepping.intervals;
  Recorder recorder(reduced, settings, interval);
  const Integration run = integrate(equation, first_motion(equation, point, settings), stepping, std::ref(recorder));

  add_ending(system, run, results);
  results.summary["sample_interval_s"] = interval;
  results.summary["highest_frequency_hz"] = to_hz(valid_up_to);
  results.summary["probes"] = Value();
  if (const History& history = recorder.history; history.size() > 0) {
    const bool ramps = !settings.drive.schedule.is_constant();
    add_history(history, results);
    add_envelopes(history, ramps, results);
    add_last_turns(history, settings.revolutions, results);
    add_spectra(history, reduced.outside_products.norm() > 1e-30 && valid_up_to > 0 ? to_hz(valid_up_to) : HUGE_VAL,
                results);
    add_waterfalls(history, ramps, results);
  }
  add_bearing_extremes(system, run, results);
  if (recorder.aliases())
    results.warnings.add(
        "the probes move much between samples, so spectra and amplitudes are not to be trusted; shorten "
        "sample_interval");
  for (const TimeLoad& load : settings.drive.loads) {
    if (load.start >= settings.duration) results.warnings.add("a load starts only after the run has ended");
    const double fastest = settings.drive.schedule.fastest();
    if (settings.time_step && load.is_missed_by(*settings.time_step, fastest))
      results.warnings.add("time_step is too long to follow a load; shorten it, or leave it out");
    if (prestress_matters(system.structure(), system.model(), load.load[motion::z]))
      results.warnings.add(
          "an axial load in time is large enough to change the shaft's bending stiffness, but only the axial forces at "
          "the start of the run do so");
    if (load.follows_angle() && fastest == 0)
      results.warnings.add("a load follows the rotor's turns, but the rotor does not spin; give a speed");
  }
  Told told{results.summary, results.failure, results.warnings};
  for (const auto& [time, position] : recorder.frames) {
    told.times.push_back(time);
    told.positions.push_back(position);
  }
  return told;
}

Results run_transient(System& system, const TransientSettings& settings) {
  Results results{.warnings = settings.warnings};
  ReducedBasis basis(system, settings.solve, transient_loads(system, settings));
  const double modes_up_to = system.free_modes().frequency_above(followed_modes);
  // Where no body can vibrate by itself, the basis is complete, and the search for a film's roots must know that.
  if (std::isinf(system.free_modes().frequency_above(0))) basis.raise_cutoff(HUGE_VAL);
  const double valid_up_to =
      std::max(settings.highest_frequency,
               std::isfinite(modes_up_to) ? std::min(modes_up_to, system.structure().resolved_frequency()) : 0);
  check_resolution(system, settings.excitation, results.warnings);
  if (const double first = settings.drive.schedule.speeds.front(); first != settings.drive.schedule.fastest())
    solve_each(basis, 1, [&](size_t) { return Equilibrium(basis.reduced()).at(first); });
  settle_basis(basis, valid_up_to, settings.drive.schedule.fastest(), results.warnings);

  const Communicator& comm = system.workers();
  const InterruptGuard guard(comm.rank() == 0);  // on the ranks that wait too, since a launcher ends all when one dies
  const Told told =
      comm.parallel_map(comm.size(),
                        [&](size_t rank) {
                          return rank == 0 ? follow_motion(basis.reduced(), settings, valid_up_to, results) : Told();
                        })
          .front();
  results.summary = told.summary;
  results.failure = told.failure;
  results.warnings = told.warnings;
  if (told.times.empty()) return results;
  Scene& scene = results.scenes.emplace_back(Scene{"motion", system.visualiser().output_mesh()});
  for (size_t i = 0; i < told.times.size(); ++i)
    scene.frames.push_back(
        {told.times[i], {{"displacement", 3, system.visualiser().displacement(basis.expand(told.positions[i]))}}});
  return results;
}

Job prepare_transient(const Fields& fields, const CaseContext& context) {
  const TransientSettings settings = read_transient_settings(fields, context.model);
  return {{.bending_modes = 2 * followed_modes,
           .frequency = settings.highest_frequency,
           .spins = any_spin(settings.drive.schedule.speeds)},
          [settings](System& system) { return run_transient(system, settings); }};
}

}  // namespace

AnalysisType transient_analysis() { return {transient_schema(), prepare_transient}; }

}  // namespace whorl
