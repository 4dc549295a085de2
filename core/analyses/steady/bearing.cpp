// The `bearing` analysis: one bearing by itself, at a given displacement or load.
#include <fmt/core.h>

#include "analyses/common/analysis.h"
#include "analyses/common/bearing_results.h"
#include "input/case/case_schema.h"
#include "results/display.h"
#include "support/conversions.h"

namespace whorl {
namespace {

struct BearingSettings {
  size_t bearing = 0;
  double speed = 0;
  double frequency = 0;
  OptionalSix displacement;
  OptionalSix load;
};

StaticProblem problem_of(const BearingEvaluator& bearing, const BearingSettings& settings) {
  Link link{&bearing, settings.speed, Matrix(6, 0)};
  std::vector<double> loads;
  for (int i = 0; i < 6; ++i) {
    link.offset.at(i) = settings.displacement.at(i).value_or(0);
    if (!settings.load.at(i)) continue;
    append_columns(link.motions, Vector::Unit(6, i));
    loads.push_back(*settings.load.at(i));
  }
  const Index count = std::ssize(loads);
  return {Matrix::Zero(count, count), Vector::Map(loads.data(), count), count, {link}};
}

void add_touchdown(const Bearing& bearing, const StaticSolution& solution, Results& results) {
  std::string text = fmt::format("touchdown in bearing \"{}\": ", bearing.name());
  if (solution.forces.empty()) {
    text += "the displacement closes its gap";
  } else {
    const Six& force = solution.forces.front();
    results.summary["force_at_touchdown"] = Value::list(force);
    text += describe_force_at_touchdown(force);
  }
  results.warnings.add(text);
}

void add_coefficients(const Bearing& bearing, const BearingState& state, const BearingResponse& response,
                      double frequency, Results& results) {
  Matrix stiffness = to_matrix(response.stiffness);
  Matrix damping = to_matrix(response.damping);
  if (frequency != 0 && bearing.depends_on_frequency()) {
    const Impedance z = bearing.impedance(state, response, {0, frequency}, &results.warnings);
    for (int k = 0; k < 36; ++k) {
      stiffness(k / 6, k % 6) = z.at(k).real() + frequency * frequency * response.mass.at(k);
      damping(k / 6, k % 6) = z.at(k).imag() / frequency;
    }
  }
  const std::array<std::pair<const char*, Matrix>, 4> matrices{
      {{"static_stiffness", to_matrix(response.steady_stiffness())},
       {"stiffness", stiffness},
       {"damping", damping},
       {"mass", to_matrix(response.mass)}}};
  Table table{.name = "coefficients",
              .headings = {"matrix_si", "force", "x", "y", "z", "rx", "ry", "rz"},
              .has_keys_in_rows = true};
  for (const auto& [name, m] : matrices) {
    results.summary[name] = matrix_value(m);
    for (int i = 0; i < 6; ++i) {
      if (!m.row(i).isZero(0))
        table.rows.push_back({name, load_names.at(i), m(i, 0), m(i, 1), m(i, 2), m(i, 3), m(i, 4), m(i, 5)});
    }
  }
  results.tables.push_back(table);
  results.headlines.push_back(
      fmt::format("at {:.5g} Hz: stiffness ({:.4g}, {:.4g}, {:.4g}) N/um, damping ({:.4g}, {:.4g}, {:.4g}) N s/m",
                  to_hz(frequency), 1e-6 * stiffness(0, 0), 1e-6 * stiffness(1, 1), 1e-6 * stiffness(2, 2),
                  damping(0, 0), damping(1, 1), damping(2, 2)));
  Index stiffest = 0;
  const double largest = stiffness.diagonal().head(3).maxCoeff(&stiffest);
  const Six& q = state.displacement;
  const double offset = std::hypot(q[0], q[1], q[2]);
  const double load = std::hypot(response.force[0], response.force[1], response.force[2]);
  results.figures.push_back(
      {bearing.name() + " alone", shown(largest, "stiffness_n_per_m"),
       fmt::format("along {}, {}; {}", motion_names.at(stiffest), describe_state(state.speed, false),
                   offset < 1e-12 ? "centred"
                                  : fmt::format("carries {} at a displacement of {}", shown(load, "force_n"),
                                                shown(offset, "displacement_m"))),
       58});
  for (int i = 0; i < 5; ++i) {
    if (damping(i, i) >= -1e-9 * damping.norm()) continue;
    results.warnings.add(
        "negative damping",
        fmt::format(
            "bearing \"{}\" has negative damping in {} at {:.5g} Hz, and so can excite a mode near that frequency",
            bearing.name(), motion_names.at(i), to_hz(frequency)));
  }
}

Results solve(const BearingEvaluator& evaluator, const BearingSettings& settings) {
  const Bearing& bearing = evaluator.bearing();
  const StaticProblem problem = problem_of(evaluator, settings);
  const StaticSolution solution = solve_equilibrium(problem, Vector::Zero(problem.load.size()));
  if (solution.outcome == Outcome::unheld)
    throw SolveError(fmt::format("bearing \"{}\" does not resist that load", bearing.name()));
  if (solution.outcome == Outcome::diverged)
    throw SolveError(fmt::format("the search for the displacement of bearing \"{}\" did not converge", bearing.name()));
  Results results;
  results.summary["speed_rpm"] = to_rpm(settings.speed);
  results.summary["frequency_hz"] = to_hz(settings.frequency);
  results.summary["equilibrium"] = status_of(solution.outcome);
  for (const char* key : {"displacement", "force", "static_stiffness", "stiffness", "damping", "mass", "outputs"})
    results.summary[key] = Value();
  const BearingState state = problem.links.front().state(solution.position);
  const std::optional<Evaluation> response =
      solution.outcome == Outcome::balanced ? evaluator.at(state, Want::fields) : std::nullopt;
  if (!response) {
    add_touchdown(bearing, solution, results);
    return results;
  }
  const BearingReport& report = response->report;
  results.warnings = report.warnings;
  results.summary["displacement"] = Value::list(state.displacement);
  results.summary["force"] = Value::list(response->force);
  results.summary["outputs"] = outputs_value(report.outputs);
  const Six& q = state.displacement;
  const Six& f = response->force;
  results.headlines.push_back(fmt::format("displacement ({:.4g}, {:.4g}, {:.4g}) um, force ({:.5g}, {:.5g}, {:.5g}) N",
                                          1e6 * q[0], 1e6 * q[1], 1e6 * q[2], f[0], f[1], f[2]));
  add_coefficients(bearing, state, *response, settings.frequency, results);
  Table outputs{.name = "outputs", .headings = {"output", "value"}, .has_keys_in_rows = true};
  for (const BearingOutput& output : report.outputs) {
    for (const double value : output.values) outputs.rows.push_back({output.name, value});
  }
  results.tables.push_back(outputs);
  add_surface_fields(bearing.name(), 0, report.fields, results);
  return results;
}

Job prepare_bearing(const Fields& fields, const CaseContext& context) {
  const std::vector<std::string> names = names_of(context.model.bearings);
  const BearingSettings settings{
      !fields.has("bearing") && names.size() == 1 ? 0 : read_part(fields, "bearing", names, "bearing"),
      fields.number("speed"), fields.optional_number("frequency").value_or(std::abs(fields.number("speed"))),
      read_six(fields, "displacement", motion_names, {"m", "rad"}), read_six(fields, "load", load_names, {"N", "N m"})};
  return {.run = [settings](System& system) {
    Results results;
    system.workers().throw_on_all([&] { results = solve(system.evaluators()[settings.bearing], settings); });
    return results;
  }};
}

}  // namespace

AnalysisType bearing_analysis() {
  Schema schema = analysis_schema("bearing", "One bearing's force, coefficients and outputs. It needs no shaft.");
  schema.text("bearing", "Name of the bearing. It is needed if the case has several.");
  add_speed_key(schema);
  limit_rate(
      schema.number("frequency", "rad/s",
                    "Frequency of the vibration for which the coefficients are given. The default is the spin speed."))
      .at_least(0);
  schema.other(
      "displacement",
      "Displacement of the rotor, such as `{ x = \"2 um\" }`, with any of `x y z rx ry rz`. The default is 0.");
  schema.other("load",
               "The outside force on the rotor, with any of `x y z mx my mz`. These motions are solved for, starting "
               "from `displacement`.");
  return {.schema = schema, .prepare = prepare_bearing, .needs_rotor = false};
}

}  // namespace whorl
