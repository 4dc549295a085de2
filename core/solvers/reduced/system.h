#pragma once

#include <deque>
#include <memory>
#include <vector>

#include "plugin/evaluator.h"
#include "support/communicator.h"

namespace whorl {

struct Resolution;
struct Seat;
struct Structure;
class ShiftedSolver;
class FreeModes;
class ReducedBasis;
class Visualiser;
class ThermalModel;

struct SolveSettings {
  double tolerance = 0;     ///< on relative residuals
  bool warm = false;        ///< operating points are at their steady temperatures
  bool full_order = false;  ///< results come from the full model, and not from the reduced basis
};

/// Throws InputError.
std::vector<Bearing> make_bearings(const Model& model, PluginLoader& loader);

/// A model made ready to solve: its bearings, its structure, and the costly things that its analyses share, which
/// are made when first asked for. Asking is collective.
class System {
 public:
  /// `workers` share out the speeds and frequencies. Throws InputError.
  System(Model model, PluginLoader& loader, EvaluationCache& cache, const Resolution& resolution, Communicator workers);
  ~System();

  /// Collective: becomes the system of another model and returns true, if that has the same layout; see `layout.h`. The
  /// mesh, the factorisation and the free modes are kept. After false or an InputError, only this call may be made.
  bool adopt(const Model& model, PluginLoader& loader, EvaluationCache& cache, const Resolution& resolution);

  /// Whether anyone will see scenes and plots. A study reads only numbers, and analyses then skip what takes time.
  bool is_shown = true;
  /// In a study: how the bases of the last analyses began, which those of the next design may copy.
  std::deque<std::shared_ptr<const ReducedBasis>> first_bases;

  [[nodiscard]] const Model& model() const { return model_; }
  [[nodiscard]] const std::vector<Bearing>& bearings() const { return bearings_; }
  /// One for each bearing.
  [[nodiscard]] const std::vector<BearingEvaluator>& evaluators() const { return evaluators_; }
  [[nodiscard]] const Communicator& workers() const { return workers_; }
  /// For each bearing, the diagonal of its stiffness at rest. It is zero for one that is computed from its dimensions.
  [[nodiscard]] const std::vector<Six>& nominal_stiffnesses() const { return nominal_stiffnesses_; }
  /// The part of a bearing's stiffness that acts on its own motion, if it has a sensor elsewhere; otherwise zero.
  [[nodiscard]] Six local_stiffness(size_t bearing) const;
  /// A case of bearings alone has none.
  [[nodiscard]] bool has_structure() const { return structure_ != nullptr; }
  [[nodiscard]] const Structure& structure() const { return *structure_; }

  /// The structure gains its last term with this, since a solid's stiffness under spin takes a solve.
  const ShiftedSolver& solver();
  /// Gives the structure the geometric stiffness of whatever part of these axial forces it lacks, beyond `tolerance`.
  /// Says whether there was any.
  bool add_prestress(const std::vector<double>& axial_forces, double tolerance);
  /// Whether the solver, as far as it has been needed, keeps its factor in single precision.
  [[nodiscard]] bool has_single_precision() const;
  FreeModes& free_modes();
  const Visualiser& visualiser();
  /// It is made when first asked for, which is not collective.
  [[nodiscard]] const ThermalModel& thermal_model() const;
  /// In m: how much spin widens a bearing's radial gap. It needs `solver` to have been called.
  [[nodiscard]] double gap_growth(size_t bearing, double spin) const {
    return spin_gap_growths_.empty() ? 0 : spin * spin * spin_gap_growths_[bearing];
  }

 private:
  struct Origin;
  std::vector<Seat> set_up_bearings(PluginLoader& loader, EvaluationCache& cache);

  std::unique_ptr<Origin> origin_;
  Model model_;
  Communicator workers_;
  std::vector<Bearing> bearings_;
  std::vector<BearingEvaluator> evaluators_;
  std::vector<Six> nominal_stiffnesses_;
  std::unique_ptr<Structure> structure_;
  std::unique_ptr<ShiftedSolver> solver_;
  std::unique_ptr<FreeModes> free_modes_;
  std::unique_ptr<Visualiser> visualiser_;
  mutable std::unique_ptr<ThermalModel> thermal_model_;
  std::vector<double> spin_gap_growths_;  ///< per squared spin
};

}  // namespace whorl
