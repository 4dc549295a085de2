#pragma once

#include "analyses/common/analysis.h"
#include "solvers/frequency/mode_finder.h"
#include "solvers/reduced/reduced_basis.h"

/// What `modal` and `campbell` share: their keys, and how modes appear in results.
namespace whorl {

struct ModeSettings {
  ModeRequest request;
  SolveSettings solve;

  bool count_given = false;  ///< the user chose how many modes

  [[nodiscard]] Resolution resolution(const std::vector<double>& speeds) const;
};

void add_mode_keys(Schema& schema);
ModeSettings read_mode_settings(const Fields& fields, const Model& model);

/// Collective: a basis that has a first guess of the free modes.
ReducedBasis basis_for_modes(System& system, const ModeSettings& settings);

Value mode_value(const Mode& mode);
/// The members of `first`, then those of the mode.
Value with_mode(Value first, const Mode& mode);
/// `modes`, `other_roots`, `zero_roots`, `stable` and `bearings`, which are null where there is no equilibrium.
void add_mode_set(const System& system, const ModeSet& mode_set, Value& summary);
/// Such as "217.5 Hz, lateral, forward".
std::string describe(const Mode& mode);
/// The warnings of its operating point, and of residuals, the mesh and too few modes.
void check_mode_set(const System& system, const ModeSet& mode_set, const ModeSettings& settings, Warnings& warnings);
/// Why an unstable mode set is so, and that as a whole warning.
std::string describe_cause(const ModeSet& mode_set);
std::string describe_instability(const ModeSet& mode_set);

/// Collective: modes.pvd, and a plot of each mode with its orbits.
void add_mode_shapes(System& system, const ReducedBasis& basis, const std::vector<Mode>& modes,
                     const std::vector<std::string>& titles, Results& results);

/// Puts the lowest lateral mode first among the whirls that the report shows.
void add_first_whirl(const System& system, const ReducedBasis& basis, const ModeSet& mode_set, Results& results);

}  // namespace whorl
