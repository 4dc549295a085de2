#include "plugin/inspection.h"

#include <fmt/core.h>

#include <cmath>

#include "input/fields.h"
#include "input/units.h"
#include "support/text.h"

namespace whorl {
namespace {

constexpr double tangent_tolerance = 0.02;  // a film that cavitates, or a ball that lifts, is not smooth
constexpr double repeat_tolerance = 1e-4;   // a warm start leaves the round-off of an iteration
constexpr double lever = 0.05;              // m; turns and moments count as they act here

double arm_of(size_t motion) { return motion < 3 ? 1 : lever; }

BearingResponse answer_of(const Bearing& bearing, const BearingState& state) {
  const std::optional<BearingResponse> response = bearing.evaluate(state, Want::tangents);
  if (!response) throw SolveError("it reports contact; choose a smaller --displacement");
  return *response;
}

/// Each entry counts against the largest in its row and column, so that a stiff direction hides no soft one.
Finding compare(const std::string& subject, const SixBySix& given, const SixBySix& expected, double tolerance,
                const char* source) {
  const auto scaled = [](double value, size_t k) { return std::abs(value) / (arm_of(k / 6) * arm_of(k % 6)); };
  Six sizes{};
  for (size_t k = 0; k < 36; ++k) {
    for (const size_t i : {k / 6, k % 6}) sizes[i] = std::max({sizes[i], scaled(given[k], k), scaled(expected[k], k)});
  }
  const double floor = 1e-4 * std::ranges::max(sizes) + 1e-9;
  SixBySix errors{};
  for (size_t k = 0; k < 36; ++k)
    errors[k] = scaled(given[k] - expected[k], k) / (std::sqrt(sizes[k / 6] * sizes[k % 6]) + floor);
  const auto k = std::ranges::max_element(errors) - errors.begin();
  if (errors[k] <= tolerance) return {subject, true, fmt::format("within {:.1e} of {}", errors[k], source)};
  return {subject, false,
          fmt::format("the entry for force {} and motion {} is {:.6g}, against {:.6g} from {}", load_names[k / 6],
                      motion_names[k % 6], given[k], expected[k], source)};
}

/// Minus the force's slope in the displacement or the velocity, by central differences.
SixBySix differences(const Bearing& bearing, const BearingState& state, Six BearingState::*member, double step) {
  SixBySix gradients{};
  for (size_t j = 0; j < 6; ++j) {
    for (const double signed_step : {step / arm_of(j), -step / arm_of(j)}) {
      BearingState moved = state;
      (moved.*member)[j] += signed_step;
      const Six force = answer_of(bearing, moved).force;
      for (size_t i = 0; i < 6; ++i) gradients[6 * i + j] -= force[i] / (2 * signed_step);
    }
  }
  return gradients;
}

Finding inspect_damping(const Bearing& bearing, const BearingState& state, const BearingResponse& response,
                        double offset) {
  const SixBySix gradients = differences(bearing, state, &BearingState::velocity, 0.1 * offset);
  if (gradients == SixBySix{} && response.damping != SixBySix{})
    return {"damping", true, "unchecked, since the force ignores the velocity"};
  // A film without pressure ruptures on one side at any velocity, so its force has no slope there.
  if (bearing.evaluate(state, Want::report)->report.warnings.has("unloaded"))
    return {"damping", true, "unchecked, since the bearing says that it is unloaded"};
  return compare("damping", response.damping, gradients, tangent_tolerance, "finite differences");
}

Finding inspect_impedance(const Bearing& bearing, const BearingState& state, const BearingResponse& response) {
  static_cast<void>(bearing.impedance(state, response, {-300, 3000}));  // throws unless it is finite
  const Impedance slow = bearing.impedance(state, response, {0, response.integral_stiffness == Six{} ? 1e-3 : 0});
  SixBySix real{};
  for (size_t k = 0; k < 36; ++k)  // beside a damping alone, the real part is of second order in s
    real[k] =
        std::abs(slow[k].real()) < 1e-3 * std::abs(slow[k].imag()) && response.stiffness[k] == 0 ? 0 : slow[k].real();
  return compare("slow impedance", real, response.steady_stiffness(), tangent_tolerance, "the stiffness");
}

/// From the steady inner state, a step that goes nowhere must leave the steady force.
Finding inspect_inner_state(const Bearing& bearing, BearingState state, const BearingResponse& response,
                            double offset) {
  bearing.require_time_stepping(true);
  const bool settled = bearing.settle_inner(state);
  const std::vector<double> known = state.inner;
  const std::optional<BearingResponse> stepped = settled ? bearing.try_step(state, known, 1e-4, false) : std::nullopt;
  bearing.finish_step(false);
  if (!stepped) return {"inner state", false, "it reports contact where evaluate does not"};
  double change = 0;
  double size = 1e-9;
  for (size_t i = 0; i < 6; ++i) {
    change = std::max(change, std::abs(stepped->force[i] - response.force[i]) / arm_of(i));
    size = std::max({size, std::abs(response.force[i]) / arm_of(i),
                     std::abs(response.stiffness[7 * i]) * offset / std::pow(arm_of(i), 2)});
  }
  return {"inner state", change <= tangent_tolerance * size,
          fmt::format("a step from the steady state changes the force by {:.1e} of itself", change / size)};
}

Finding inspect_repeat(const BearingResponse& first, const BearingResponse& later, double offset) {
  SixBySix first_force = first.stiffness;  // the force counts beside what the stiffness gives over the offset
  SixBySix later_force = first.stiffness;
  for (size_t i = 0; i < 6; ++i) {
    first_force[7 * i] = std::abs(first.stiffness[7 * i]) + std::abs(first.force[i]) * arm_of(i) / offset;
    later_force[7 * i] = first_force[7 * i] + (later.force[i] - first.force[i]) * arm_of(i) / offset;
  }
  for (const auto& [name, a, b] : {std::tuple("force", first_force, later_force),
                                   {"stiffness", first.stiffness, later.stiffness},
                                   {"damping", first.damping, later.damping},
                                   {"mass", first.mass, later.mass}}) {
    if (!compare("", a, b, repeat_tolerance, "").passed)
      return {"repeatability", false, fmt::format("its {} depends on what it was asked before", name)};
  }
  return {"repeatability", true};
}

}  // namespace

Finding inspect_declarations(const Schema& schema) {
  std::vector<std::string> faults;
  for (const Parameter& parameter : schema.parameters) {
    if (!is_si_unit(parameter.unit))
      faults.push_back(fmt::format("{} is declared in \"{}\", which is no SI unit", parameter.name, parameter.unit));
    if (parameter.help.empty()) faults.push_back(parameter.name + " has no help");
    if (parameter.fallback.empty()) continue;
    Node table;
    table.where = {"the default"};
    try {
      const Fields defaults({"", "", {parameter}}, table, "");
    } catch (const InputError& error) {
      faults.emplace_back(error.what());
    }
  }
  return {"units, defaults and help", faults.empty(), join(faults, "; ")};
}

std::vector<Finding> inspect_answers(const Bearing& bearing, const Bearing& twin, double speed,
                                     std::optional<double> offset) {
  std::vector<Finding> findings;
  try {
    BearingState state{speed};
    const BearingResponse centred = answer_of(bearing, state);
    // An integrator would answer a usual displacement with a force that no bearing has.
    const double integral = std::ranges::max(centred.integral_stiffness);
    const double size = offset.value_or(integral > 0            ? 1e-6 * std::ranges::max(centred.stiffness) / integral
                                        : centred.least_gap > 0 ? centred.least_gap / 10
                                                                : 1e-6);
    state.displacement = {0.8 * size, -0.6 * size, 0.3 * size, 0.05 * size / lever, 0.08 * size / lever, 0};
    const BearingResponse response = answer_of(twin, state);
    const SixBySix gradients = differences(bearing, state, &BearingState::displacement, 1e-3 * size);
    findings.push_back(
        compare("stiffness", response.steady_stiffness(), gradients, tangent_tolerance, "finite differences"));
    if (bearing.inner_count() == 0) findings.push_back(inspect_damping(bearing, state, response, size));
    if (bearing.depends_on_frequency()) findings.push_back(inspect_impedance(bearing, state, response));
    if (bearing.inner_count() > 0) findings.push_back(inspect_inner_state(bearing, state, response, size));
    findings.push_back(inspect_repeat(response, answer_of(bearing, state), size));
    static_cast<void>(bearing.evaluate(state, Want::report));
    findings.push_back({"finite values", true});
  } catch (const SolveError& error) {
    findings.push_back({"finite values", false, error.what()});
  }
  return findings;
}

}  // namespace whorl
