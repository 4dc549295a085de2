// Solves capacity dT/dt + H T = heat(T). At given temperatures, the growth moves the bearings, the equilibrium gives
// their loads, and the loads give their heat.
#include "solvers/steady/thermal_solver.h"

#include <fmt/core.h>

#include "support/conversions.h"
#include "support/progress.h"

namespace whorl {
namespace {

constexpr double runaway_temperature =
    freezing + 400;  // far beyond any lubricant, so no real steady state lies above it
constexpr double harmful_temperature = freezing + 120;  // the usual limit of greases and phenolic cages
constexpr double perfect_contact = 1e6;                 // W/K; a kilowatt then takes a thousandth of a kelvin
constexpr double steady_tolerance = 1e-5;               // K
constexpr double step_tolerance = 5e-3;                 // K, of a step before it is extrapolated

void require_way_out(const HeatBalance& balance) {
  if (const double trapped = balance.trapped_heat(); trapped > 0) {
    throw SolveError(
        fmt::format("{:.4g} W of heat has no path by which to leave, so there is no steady state; add a jacket, an air "
                    "gap or an ambient_coefficient",
                    trapped));
  }
}

void mark_seized(OperatingPoint& point, const std::string& cause) {
  point = {.speed = point.speed,
           .outcome = Outcome::seized,
           .failure = fmt::format("thermal seizure at {:.6g} rpm: {}", to_rpm(point.speed), cause)};
  point.warnings.add("seizure",
                     point.failure +
                         ". Try a spring preload, more clearance, or more cooling of the shaft. With rolling bearings, "
                         "uncertain constants may decide this; a thermal analysis gives their range",
                     Severity::danger);
}

}  // namespace

ThermalSolver::ThermalSolver(const ReducedModel& reduced)
    : reduced_(&reduced),
      model_(&reduced.system->model()),
      bodies_(reduced.system->thermal_model()),
      equilibrium_(reduced),
      first_nodes_{bodies_.size()} {
  for (const Bearing& bearing : reduced.system->bearings())
    first_nodes_.push_back(first_nodes_.back() + static_cast<Index>(bearing.thermal_node_count()));
}

void ThermalSolver::add_bearing(size_t index, const BearingState& state, HeatBalance& balance) const {
  const BearingHeat own = reduced_->system->bearings()[index].heat(state);
  const Index count = std::ssize(own.nodes);
  for (Index k = 0; k < count; ++k) {
    const WhorlThermalNode& given = own.nodes[k];
    const Index node = first_nodes_[index] + k;
    balance.capacity[node] = given.heat_capacity;
    balance.heat[node] = given.heat;
    balance.cool(node, given.coolant_conductance, given.coolant_temperature);
    for (Index other = 0; other < k; ++other)
      balance.link(node, first_nodes_[index] + other, own.conductances[count * k + other]);
    if (given.touches == WHORL_TOUCHES_NOTHING) continue;
    const double contact = std::min(given.contact_conductance, perfect_contact);
    const std::vector<NodeShare>& seat = bodies_.bearing_seat(index, given.touches == WHORL_TOUCHES_BODY ? 0 : 1);
    balance.link_means({{node, 1}}, seat, contact);
    if (seat.empty()) balance.cool(node, contact, model_->surroundings.ambient_temperature);
  }
}

ThermalSolver::Trial ThermalSolver::settle(double speed, const Vector& temperatures, bool linearised) {
  Trial trial{{.point = {.speed = speed}, .temperatures = temperatures}, HeatBalance(temperatures.size())};
  OperatingPoint& point = trial.state.point;
  if (!(temperatures.maxCoeff() < runaway_temperature)) {
    mark_seized(point,
                fmt::format("heat outruns cooling, and temperatures pass {:g} degC", runaway_temperature - freezing));
    return trial;
  }
  std::vector<BearingThermalState> thermal_states;
  for (size_t i = 0; i < model_->bearings.size(); ++i) {
    const Growth growth = bodies_.growth_in(i, temperatures);
    thermal_states.push_back({growth.axial,
                              growth.radial,
                              {temperatures.data() + first_nodes_[i], temperatures.data() + first_nodes_[i + 1]}});
  }
  // What worked cold and fails when hot has been crushed by its own growth.
  const bool hot = temperatures.maxCoeff() > harmful_temperature;
  try {
    point = equilibrium_.at(speed, thermal_states, linearised);
    for (size_t i = 0; i < point.states.size(); ++i) add_bearing(i, point.states[i], trial.balance);
  } catch (const SolveError& error) {
    if (!hot) throw;
    mark_seized(point, error.what());
  }
  if (hot && !point.exists() && point.outcome != Outcome::seized) mark_seized(point, std::string(point.failure));
  if (!point.exists()) return trial;
  if (hot)
    point.warnings.add(
        "hot", fmt::format("at {:.6g} rpm a temperature reaches {:.0f} degC, more than most lubricants and cages bear",
                           to_rpm(speed), temperatures.maxCoeff() - freezing));
  bodies_.fill(speed, trial.balance);
  bodies_.check(speed, point.warnings);
  trial.state.heat_generated = trial.balance.heat.sum();
  trial.state.heat_removed = trial.balance.heat_removed(temperatures);
  return trial;
}

ThermalState ThermalSolver::cold(double speed) {
  return settle(speed, Vector::Constant(first_nodes_.back(), model_->surroundings.assembly_temperature), false).state;
}

/// Repeats the loop, stretching each change by the gain seen in the last two. That estimate lags a rising gain, so the
/// iteration approaches from below and cannot jump to the hot, unstable balance as Newton's method can.
std::optional<ThermalState> ThermalSolver::try_steady(double speed) {
  constexpr int max_rounds = 300;
  constexpr double largest_change = 25;  // K
  Vector temperatures = Vector::Constant(first_nodes_.back(), model_->surroundings.assembly_temperature);
  Vector last_change;
  double stretch = 1;
  for (int round = 0; round < max_rounds; ++round) {
    const Trial trial = settle(speed, temperatures, false);
    if (!trial.state.point.exists()) return trial.state;
    if (round == 0) require_way_out(trial.balance);
    const Vector change =
        trial.balance.after_step(temperatures, std::numeric_limits<double>::infinity()) - temperatures;
    const double size = change.cwiseAbs().maxCoeff();
    if (size < steady_tolerance) return settle(speed, temperatures + change, true).state;
    if (round > 0) {
      const double shrinkage = 1 - change.dot(last_change) / last_change.squaredNorm();
      stretch = shrinkage > 0 ? std::clamp(stretch / shrinkage, 0.1, 2 * std::max(stretch, 1.0)) : 2 * stretch;
    }
    stretch = std::min(stretch, largest_change / size);
    temperatures += stretch * change;
    last_change = change;
  }
  return std::nullopt;
}

ThermalState ThermalSolver::steady(double speed) {
  if (std::optional<ThermalState> state = try_steady(speed)) return *std::move(state);
  throw SolveError(fmt::format(
      "the temperatures at {:.6g} rpm neither settle nor run away; give the analysis a duration to follow them in time",
      to_rpm(speed)));
}

double ThermalSolver::seizure_speed(double settling, double seizing) {
  while (std::abs(seizing - settling) > 5e-4 * std::abs(seizing) + 1e-3) {
    double speed = (settling + seizing) / 2;
    std::optional<ThermalState> state = try_steady(speed);
    if (!state) {  // the iteration creeps when it is right at the limit, so step aside
      speed = std::lerp(settling, seizing, 0.3);
      state = steady(speed);
    }
    (state->point.outcome == Outcome::seized ? seizing : settling) = speed;
  }
  return (settling + seizing) / 2;
}

/// A whole step and two halves give the error, and their extrapolation is of second order.
void ThermalSolver::advance(Trial& now, double end, double& step) {
  const double speed = now.state.point.speed;
  const Vector start = now.state.temperatures;
  while (true) {
    const double length = std::min(step, end - now.state.time);
    const double time = length < step ? end : now.state.time + length;
    const Vector whole = now.balance.after_step(start, length);
    const Trial middle = settle(speed, now.balance.after_step(start, length / 2), false);
    const Vector halves =
        middle.state.point.exists() ? middle.balance.after_step(middle.state.temperatures, length / 2) : start;
    const double error = std::max((halves - whole).cwiseAbs().maxCoeff(), 1e-12);
    // The allowance grows with the change, so that a runaway is followed to its end in a bounded number of steps.
    const double allowed = step_tolerance + 0.005 * (whole - start).cwiseAbs().maxCoeff();
    const double factor = std::clamp(0.85 * std::sqrt(allowed / error), 0.2, 3.0);
    if (error > allowed && length > 1e-6) {
      step = factor * length;
      continue;
    }
    step = std::max(factor * length, length < step ? step : 0);
    now = middle.state.point.exists() ? settle(speed, 2 * halves - whole, false) : middle;
    now.state.time = time;
    return;
  }
}

std::vector<ThermalState> ThermalSolver::in_time(const std::vector<Stage>& schedule, const std::vector<double>& times) {
  std::vector<ThermalState> states;
  Trial now = settle(schedule.front().speed,
                     Vector::Constant(first_nodes_.back(), model_->surroundings.assembly_temperature), false);
  auto next = schedule.begin() + 1;
  double step = 0.01;
  for (const double time : times) {
    while (now.state.time < time && now.state.point.exists()) {
      if (next != schedule.end() && now.state.time >= next->start) {
        now = settle(next->speed, now.state.temperatures, false);
        now.state.time = (next++)->start;
        continue;
      }
      advance(now, next != schedule.end() ? std::min(time, next->start) : time, step);
    }
    show_progress(fmt::format("{:.0f} s", time));
    states.push_back(now.state.point.exists() ? settle(now.state.point.speed, now.state.temperatures, true).state
                                              : now.state);
    states.back().time = now.state.time;
    if (!states.back().point.exists()) break;
  }
  return states;
}

}  // namespace whorl
