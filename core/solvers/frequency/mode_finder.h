#pragma once

#include <optional>
#include <tuple>
#include <vector>

#include "solvers/frequency/mode.h"
#include "solvers/frequency/root_follower.h"
#include "solvers/frequency/training_subspace.h"

namespace whorl {

struct ModeRequest {
  int count = 0;
  std::array<bool, 4> kinds{true, true, true, true};  ///< by `ModeKind`
  bool damped = true;
  double up_to = 0;  ///< rad/s; the modes below it are listed too, beyond `count`
};

inline constexpr int max_listed_modes = 200;
/// A range of speed is searched for all its roots in at least this many steps.
inline constexpr int min_intervals = 24;

/// The modes at one speed.
struct ModeSet {
  OperatingPoint point{};
  std::vector<Mode> modes{};  ///< the lowest of the kinds asked for, by rising frequency
  /// Roots within the range of `modes` that do not oscillate, and unstable ones of the kinds not asked for. If none of
  /// these is unstable, the lowest unstable root above that range is here too.
  std::vector<Mode> other_roots{};
  std::vector<Mode> reserve_modes{};  ///< the next few; unchecked, and only for following shapes from speed to speed
  int zero_roots = 0;
  /// An instability that is counted, but has no root to show. Empty if there is none.
  std::string rootless_instability{};
  bool buckles = false;
  bool counted =
      true;  ///< every unstable root is accounted for: an independent count agrees, and none is beyond the mesh
  Warnings warnings{};
  EnrichmentRequest enrichment{};

  [[nodiscard]] const Mode* least_stable() const;
  [[nodiscard]] bool has_unstable_root() const { return least_stable() != nullptr && least_stable()->is_unstable(); }
  [[nodiscard]] bool is_unstable() const { return has_unstable_root() || !rootless_instability.empty(); }
  [[nodiscard]] double worst_residual() const;
  auto members() {
    return std::tie(point, modes, other_roots, reserve_modes, zero_roots, rootless_instability, buckles, counted,
                    warnings, enrichment);
  }
};

/// Finds the modes at any speed in a basis as it stands. Nothing here is collective.
class ModeFinder {
 public:
  ModeFinder(const ReducedModel& reduced, const ModeRequest& request);

  ModeSet at(double speed) { return at(speed, shortcuts_); }
  /// At the speed of an earlier result, once the basis has gained no more than what its residuals called for.
  ModeSet again(const ModeSet& earlier);

  /// From now on, looks first among the shapes of these mode sets, which is several times faster. What is found there
  /// is refined in the whole basis, and the whole basis is searched if that changes it much. Between speeds that are
  /// close, the roots are followed instead.
  void train_on(const std::vector<const ModeSet*>& mode_sets);

  const ModeClassifier& classifier();

 private:
  /// Each gives way to the next where its roots do not stand up to their checks.
  enum class Effort { following, training, whole, thorough };
  /// What the first two of them need.
  struct Shortcuts {
    TrainingSubspace training;
    RootFollowers followers;
  };

  ModeSet at(double speed, std::optional<Shortcuts>& shortcuts);
  std::optional<ModeSet> search(const LinearisedModel& linearised, Effort effort, Shortcuts* shortcuts = nullptr);
  [[nodiscard]] std::optional<Shortcuts> shortcuts_from(const std::vector<const ModeSet*>& mode_sets) const;
  [[nodiscard]] double cutoff_for(const ModeSet& mode_set, double spin) const;

  const ReducedModel* reduced_;
  ModeRequest request_;
  Equilibrium equilibrium_;
  std::optional<ModeClassifier> classifier_;
  Index classified_size_ = 0;
  std::optional<Shortcuts> shortcuts_;
};

}  // namespace whorl
