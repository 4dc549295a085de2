#include "analyses/common/analysis.h"

#include <fmt/core.h>

#include "input/case/case_schema.h"
#include "input/case/heat_reader.h"
#include "structure/structure.h"
#include "support/conversions.h"
#include "support/text.h"

namespace whorl {

Schema analysis_schema(const std::string& type, const std::string& help) {
  Schema schema{type, help};
  schema.text("name", "Name of the analysis in the results, and of its folder. The default is its type.");
  schema.text("type", "`\"" + type + "\"`").required();
  return schema;
}

void add_speed_key(Schema& schema) { limit_rate(schema.number("speed", "rad/s", "Spin speed.")).defaults_to("0"); }

void add_speeds_key(Schema& schema) {
  limit_rate(schema.numbers("speeds", "rad/s", "Spin speeds, as a list or a range.")).required();
}

void add_solve_keys(Schema& schema) {
  schema.flag("warm", false, "Solve each speed at its steady-state temperatures, and not cold.");
  schema
      .number("tolerance", "",
              "Largest relative residual of the solution. The error of a frequency is about its square. The default is "
              "1e-5, or 5e-4 for a model with a solid.")
      .at_least(1e-7)
      .at_most(1e-2);
}

void add_solver_key(Schema& schema) {
  schema
      .choice("solver", {"reduced", "full"},
              "`full` solves over all degrees of freedom with SLEPc and PETSc. It is a slow check of the default, "
              "which uses a reduced basis.")
      .defaults_to("reduced");
}

double default_tolerance(const Model& model) { return traits_of(model).tolerance; }

SolveSettings read_solve_settings(const Fields& fields, const Model& model) {
  const bool warm = fields.has("warm") && fields.flag("warm");
  if (warm) require_thermal_model(model, fields, "warm");
  return {fields.optional_number("tolerance").value_or(default_tolerance(model)), warm,
          fields.has("solver") && fields.text("solver") == "full"};
}

bool any_spin(const std::vector<double>& speeds) {
  return std::ranges::any_of(speeds, [](double speed) { return speed != 0; });
}

double fastest_of(const std::vector<double>& speeds) {
  return std::max(std::ranges::max(speeds), -std::ranges::min(speeds));
}

size_t read_part(const Fields& fields, const std::string& key, const std::vector<std::string>& names,
                 const std::string& sort) {
  const std::string& name = fields.text(key);
  const auto found = std::ranges::find(names, name);
  if (found != names.end()) return found - names.begin();
  fields.fail(key,
              fmt::format("no [[{}]] is named \"{}\"{}", sort, name, names.empty() ? "" : "; " + suggest(name, names)));
}

void check_residual(double residual, double tolerance, Warnings& warnings) {
  constexpr double meaningless = 0.03;
  constexpr const char* advice = "stiffnesses that differ by many orders, or very short elements, cause this";
  if (!(residual < meaningless))
    throw SolveError(fmt::format("the solution has a relative residual of {:.2g}; {}", residual, advice));
  if (residual > 1.1 * tolerance) {
    warnings.add("residual", fmt::format("a relative residual stays at {:.2g}, above the tolerance of {:.2g}; {}",
                                         residual, tolerance, advice));
  }
}

void check_resolution(const System& system, double frequency, Warnings& warnings) {
  const double resolved = system.structure().resolved_frequency();
  if (frequency <= resolved) return;
  warnings.add("resolution",
               fmt::format("the mesh resolves up to about {:.4g} Hz, but results reach {:.4g} Hz; refine it",
                           to_hz(resolved), to_hz(frequency)));
}

}  // namespace whorl
