#pragma once

#include <functional>
#include <vector>

#include "input/case/tables.h"
#include "input/fields.h"
#include "mesh/beam_mesh.h"
#include "results/results.h"
#include "solvers/reduced/system.h"

namespace whorl {

class Engine;
struct Case;

/// What an analysis may consult while its keys are read.
struct CaseContext {
  const Node& root;     ///< with every `like` resolved
  const Case& written;  ///< for a study that changes keys, so that their copies follow
  const Model& model;
  Engine& engine;  ///< for an analysis that runs other cases
};

/// An analysis whose keys have been checked. `run` is collective over the system's workers.
struct Job {
  Resolution resolution{};  ///< what the mesh must resolve; an analysis without vibrations can leave it empty
  std::function<Results(System&)> run{};
};

struct AnalysisType {
  Schema schema;
  Job (*prepare)(const Fields&, const CaseContext&) = nullptr;
  bool needs_rotor = true;  ///< if false, it also runs in a case without bodies, whose system has no structure
};

/// A schema with `name` and `type`.
Schema analysis_schema(const std::string& type, const std::string& help);
void add_speed_key(Schema& schema);
void add_speeds_key(Schema& schema);
/// `warm` and `tolerance`.
void add_solve_keys(Schema& schema);
/// `solver`, for an analysis that can also solve the full model.
void add_solver_key(Schema& schema);
SolveSettings read_solve_settings(const Fields& fields, const Model& model);
double default_tolerance(const Model& model);
bool any_spin(const std::vector<double>& speeds);
/// The largest size of a speed, whichever way it turns.
double fastest_of(const std::vector<double>& speeds);

/// The index of the part that `key` names; `sort` is such as "probe".
size_t read_part(const Fields& fields, const std::string& key, const std::vector<std::string>& names,
                 const std::string& sort);

template <class Parts>
std::vector<std::string> names_of(const Parts& parts) {
  std::vector<std::string> names;
  names.reserve(parts.size());
  for (const auto& part : parts) names.push_back(part.name);
  return names;
}

/// Warns of a residual above the tolerance, and throws SolveError for one so large that the result means nothing.
void check_residual(double residual, double tolerance, Warnings& warnings);
/// Warns if the mesh is too coarse for this frequency.
void check_resolution(const System& system, double frequency, Warnings& warnings);

}  // namespace whorl
