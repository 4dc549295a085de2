// Finds the roots of all blocks, refines those that are to be reported, and sets them beside the count of unstable
// roots. If a check fails, the search is repeated with more effort.
#include "solvers/frequency/mode_finder.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "solvers/frequency/mode_selection.h"
#include "solvers/frequency/roots.h"
#include "solvers/frequency/stability.h"
#include "support/conversions.h"

namespace whorl {
namespace {

constexpr double max_refinement = 2e-3;  // of a root, beyond which the training subspace is not trusted

bool has_repeated_mode(const std::vector<Candidate*>& listed) {
  for (size_t i = 1; i < listed.size(); ++i) {
    const Mode& a = listed[i - 1]->mode;
    const Mode& b = listed[i]->mode;
    if (std::abs(a.root - b.root) < 1e-5 * std::abs(a.root) && mac(a.shape, b.shape) > 0.99) return true;
  }
  return false;
}

std::vector<Mode> modes_of(const std::vector<Candidate*>& candidates, const ModeClassifier& classifier, double spin) {
  std::vector<Mode> modes;
  modes.reserve(candidates.size());
  for (const Candidate* candidate : candidates) modes.push_back(candidate->mode);
  classifier.sort_and_set_whirls(modes, spin);
  return modes;
}

/// Refines a candidate's root, and says whether it was already close to it.
bool refine(Candidate& candidate, const LinearisedModel& linearised) {
  auto& [block, root, mode, refined, pure_shape] = candidate;
  const bool converged = refine_root(*block, root, linearised.reduced().tolerance / 10);
  const bool close = converged && std::abs(root.s - mode.root) <= max_refinement * std::abs(root.s);
  mode.root = {root.s.real(), mode.root.imag() == 0 ? 0 : std::abs(root.s.imag())};
  mode.shape = block->within(linearised.reduced().size(), root.shape);
  refined = true;
  return close;
}

/// The candidates rise in frequency. A passive block has no unstable root, whatever round-off makes of its highest
/// ones.
Candidate* lowest_unstable(std::vector<Candidate>& candidates, const std::vector<RootCounter>& counters,
                           const LinearisedModel& linearised) {
  for (Candidate& candidate : candidates) {
    if (!candidate.mode.is_unstable() || counters[candidate.block - linearised.blocks().data()].is_passive()) continue;
    if (!candidate.refined) refine(candidate, linearised);
    if (candidate.mode.is_unstable()) return &candidate;
  }
  return nullptr;
}

/// In rad/s: up to where an unstable root above the listed modes is followed. A solid's modes are too costly to follow
/// all.
double highest_followed(const LinearisedModel& linearised, double highest_listed) {
  const Structure& structure = linearised.reduced().structure();
  const double affordable =
      structure.traits.distributed ? 4 * (highest_listed + std::abs(linearised.spin())) : HUGE_VAL;
  return std::max(highest_listed, std::min(structure.resolved_frequency(), affordable));
}

/// How many more unstable roots the block has than are among the candidates; empty if the count fails.
std::optional<int> missed_roots(const Block& block, const RootCounter& counter,
                                const std::vector<Candidate>& candidates) {
  std::vector<Complex> known;
  int found = 0;
  for (const Candidate& candidate : candidates) {
    if (candidate.block != &block) continue;
    const Complex root = candidate.mode.root;
    if (candidate.refined || block.depends_on_frequency()) known.push_back(root);
    if (counter.counts(root)) found += root.imag() > 0 ? 2 : 1;
  }
  const std::optional<int> count = counter.count(known);
  return count ? std::optional(*count - found) : std::nullopt;
}

/// Sets the candidates beside the count of unstable roots, and says whether they agree. The QR method on a whole block
/// with constant coefficients gives every finite root, and needs no count.
bool agrees_with_count(const LinearisedModel& linearised, const std::vector<RootCounter>& counters,
                       const std::vector<Candidate>& candidates, bool whole, ModeSet& mode_set) {
  bool agrees = true;
  bool failed = false;
  for (size_t i = 0; i < counters.size(); ++i) {
    const Block& block = linearised.blocks()[i];
    if (counters[i].diverges_without_mass()) {
      mode_set.rootless_instability = "a part without mass meets a negative stiffness, and gives way at once";
    } else if (block.depends_on_frequency() ? block.is_damped() : !whole) {
      const std::optional<int> missed = missed_roots(block, counters[i], candidates);
      if (missed && *missed <= 0) continue;
      agrees = false;
      if (missed)
        mode_set.rootless_instability = fmt::format(
            "a count shows {} growing roots that the search did not find; a transient analysis shows the motion",
            *missed);
      else
        failed = true;
    }
  }
  mode_set.counted = mode_set.counted && !failed;
  if (failed)
    mode_set.warnings.add("count of roots",
                          fmt::format("at {:.6g} rpm the unstable roots could not be counted, so stability is not "
                                      "confirmed; a bearing's impedance may not be smooth in s",
                                      to_rpm(linearised.spin())));
  return agrees;
}

/// Sets the residuals of the roots that are to be reported, and collects the films' warnings about them.
void check_reported(const Selection& chosen, const LinearisedModel& linearised, ModeSet& mode_set) {
  std::vector<Candidate*> reported = chosen.listed;
  reported.insert(reported.end(), chosen.other_roots.begin(), chosen.other_roots.end());
  std::vector<LinearisedModel::Motion> motions;
  for (const Candidate* candidate : reported) {
    motions.push_back({candidate->root.s, candidate->mode.shape, candidate->root.check});
    candidate->block->collect_warnings(candidate->root.s, mode_set.warnings);
  }
  const std::vector<double> residuals = linearised.residuals(motions, mode_set.enrichment);
  for (size_t i = 0; i < reported.size(); ++i) reported[i]->mode.residual = residuals[i];
}

}  // namespace

const Mode* ModeSet::least_stable() const {
  const Mode* least = nullptr;
  for (const auto* list : {&modes, &other_roots}) {
    for (const Mode& mode : *list) {
      if (least == nullptr || mode.damping_ratio() < least->damping_ratio()) least = &mode;
    }
  }
  return least;
}

double ModeSet::worst_residual() const {
  double worst = point.residual;
  for (const Mode& mode : modes) worst = std::max(worst, mode.residual);
  return worst;
}

ModeFinder::ModeFinder(const ReducedModel& reduced, const ModeRequest& request)
    : reduced_(&reduced), request_(request), equilibrium_(reduced) {}

const ModeClassifier& ModeFinder::classifier() {
  if (!classifier_ || classified_size_ != reduced_->size()) classifier_.emplace(*reduced_);
  classified_size_ = reduced_->size();
  return *classifier_;
}

ModeSet ModeFinder::at(double speed, std::optional<Shortcuts>& shortcuts) {
  OperatingPoint point = equilibrium_.at(speed);
  if (!point.exists()) return {.point = point};
  const LinearisedModel linearised(*reduced_, point, request_.damped);
  std::optional<ModeSet> mode_set;
  if (shortcuts && shortcuts->training.suits(point)) {
    shortcuts->followers.begin_speed(linearised);
    mode_set = search(linearised, Effort::following, &*shortcuts);
    if (!mode_set && shortcuts->followers.give_up()) mode_set = search(linearised, Effort::training, &*shortcuts);
  }
  if (!mode_set) mode_set = search(linearised, Effort::whole);
  if (!mode_set) mode_set = search(linearised, Effort::thorough);
  mode_set->buckles = mode_set->is_unstable() && buckles(linearised);
  mode_set->enrichment.merge(std::exchange(point.enrichment, {}));
  mode_set->enrichment.cutoff = std::max(mode_set->enrichment.cutoff, cutoff_for(*mode_set, speed));
  mode_set->point = std::move(point);
  return std::move(*mode_set);
}

ModeSet ModeFinder::again(const ModeSet& earlier) {
  if (shortcuts_) return at(earlier.point.speed);
  std::optional<Shortcuts> own = shortcuts_from({&earlier});
  return at(earlier.point.speed, own);
}

std::optional<ModeSet> ModeFinder::search(const LinearisedModel& linearised, Effort effort, Shortcuts* shortcuts) {
  const bool use_training = shortcuts != nullptr;
  const double scale = std::sqrt(reduced_->structure().shift);
  const double reach = use_training ? shortcuts->training.reach() : std::min(reduced_->cutoff, 1e4 * scale);
  // No mesh is exactly round, which moves the roots of a spinning or stressed solid's free motions off zero.
  const double disturbing =
      std::max(std::abs(linearised.spin()), linearised.conditions().prestress.size() > 0 ? scale : 0);
  const double mesh_noise = reduced_->structure().traits.mesh_asymmetry * disturbing;
  ModeSet mode_set;
  std::vector<Candidate> candidates;
  std::vector<RootCounter> counters;
  std::map<size_t, std::vector<Root>> searched;  // by block
  double horizon = HUGE_VAL;
  for (size_t i = 0; i < linearised.blocks().size(); ++i) {
    const Block& block = linearised.blocks()[i];
    const Matrix subspace = use_training ? shortcuts->training.within(block) : Matrix();
    const double feeding = counters.emplace_back(linearised, block).feeding_frequency();
    const RootSearch where{scale, std::max(reach, feeding), linearised.spin(),
                           subspace.size() > 0 ? &subspace : nullptr, effort == Effort::thorough};
    const std::optional<std::vector<Root>> followed =
        effort == Effort::following ? shortcuts->followers.follow(i, block, where, reduced_->tolerance / 10, horizon)
                                    : std::nullopt;
    for (const Root& root : followed ? *followed : searched[i] = find_roots(block, where)) {
      if (root.is_zero || std::abs(root.s) < mesh_noise)
        mode_set.zero_roots += root.s.imag() > 0 ? 2 : 1;
      else
        candidates.push_back({&block, root, {root.s}});
    }
  }

  Selection chosen = select_modes(candidates, request_, classifier(), linearised);
  if (!chosen.lies_below(horizon)) return std::nullopt;
  for (const auto* list : {&chosen.listed, &chosen.other_roots}) {
    for (Candidate* candidate : *list) {
      if (!refine(*candidate, linearised) && use_training) return std::nullopt;
    }
  }
  if (use_training && (has_repeated_mode(chosen.listed) || std::ssize(chosen.listed) < request_.count))
    return std::nullopt;

  // Stability is a matter of all roots, however few modes are asked for.
  Candidate* unstable = lowest_unstable(candidates, counters, linearised);
  if (unstable != nullptr &&
      std::ranges::count(chosen.listed, unstable) + std::ranges::count(chosen.other_roots, unstable) == 0) {
    if (use_training) return std::nullopt;
    const double frequency = unstable->mode.frequency();
    const double followed =
        highest_followed(linearised, chosen.listed.empty() ? 0 : chosen.listed.back()->mode.frequency());
    mode_set.enrichment.cutoff =
        1.25 * std::min(frequency, followed) + reduced_->spin_reach * std::abs(linearised.spin());
    classifier().set_kind(unstable->mode);
    mode_set.counted = frequency <= followed;
    if (mode_set.counted)
      chosen.other_roots.push_back(unstable);
    else
      mode_set.warnings.add(
          "unresolved root",
          fmt::format("at {:.6g} rpm a root near {:.3g} Hz is unstable, beyond the {:.3g} Hz up to which roots are "
                      "resolved; a bearing's coefficients feed energy there, as a cross-coupled mass does",
                      to_rpm(linearised.spin()), to_hz(frequency), to_hz(followed)));
  }
  if (!agrees_with_count(linearised, counters, candidates, !use_training, mode_set) && effort != Effort::thorough)
    return std::nullopt;

  check_reported(chosen, linearised, mode_set);
  mode_set.modes = modes_of(chosen.listed, classifier(), linearised.spin());
  mode_set.other_roots = modes_of(chosen.other_roots, classifier(), linearised.spin());
  auto beyond = mode_set.modes.begin();
  while (beyond != mode_set.modes.end() &&
         wants_another(request_, beyond - mode_set.modes.begin(), beyond->frequency()))
    ++beyond;
  mode_set.reserve_modes.assign(beyond, mode_set.modes.end());
  mode_set.modes.erase(beyond, mode_set.modes.end());
  for (const Mode& mode : mode_set.reserve_modes) {
    if (mode.is_unstable()) mode_set.other_roots.push_back(mode);
  }
  for (const Candidate* candidate : chosen.reserve_modes) mode_set.reserve_modes.push_back(candidate->mode);
  const double highest = chosen.reserve_modes.empty() ? 0 : chosen.reserve_modes.back()->mode.frequency();
  for (auto& [i, roots] : searched) {
    if (use_training)
      shortcuts->followers[i].start(linearised.blocks()[i], linearised.spin(), std::move(roots), highest);
  }
  return mode_set;
}

/// A residual cannot show a missing mode. Spin lowers a free mode by at most `spin_reach` times the speed, and a
/// root that still counts as a mode has a modulus of up to 1.9 times its frequency. Under the damping b K, no free mode
/// above 2 / b oscillates.
double ModeFinder::cutoff_for(const ModeSet& mode_set, double spin) const {
  const Structure& structure = reduced_->structure();
  const double oscillating =
      2 / creep_times(reduced_->system->model(), request_.damped).first + reduced_->spin_reach * std::abs(spin);
  if (std::ssize(mode_set.modes) < request_.count)
    return std::min({3 * structure.resolved_frequency(), 4 * reduced_->cutoff, oscillating});
  const bool heavy =
      std::ranges::any_of(mode_set.modes, [](const Mode& mode) { return std::abs(mode.log_decrement()) > 1; });
  const double highest = mode_set.modes.size() < max_listed_modes
                             ? std::max(request_.up_to, mode_set.modes.back().frequency())
                             : mode_set.modes.back().frequency();
  return (heavy || !mode_set.other_roots.empty() ? 1.9 : 1.25) * highest + reduced_->spin_reach * std::abs(spin);
}

void ModeFinder::train_on(const std::vector<const ModeSet*>& mode_sets) { shortcuts_ = shortcuts_from(mode_sets); }

std::optional<ModeFinder::Shortcuts> ModeFinder::shortcuts_from(const std::vector<const ModeSet*>& mode_sets) const {
  Matrix shapes(reduced_->size(), 0);
  double reach = request_.up_to;
  std::vector<const OperatingPoint*> points;
  for (const ModeSet* mode_set : mode_sets) {
    if (mode_set->point.exists()) points.push_back(&mode_set->point);
    for (const auto* list : {&mode_set->modes, &mode_set->other_roots, &mode_set->reserve_modes}) {
      for (const Mode& mode : *list) {
        // A reserve mode only has to be found if it comes down among the modes, so it need not be described as well.
        append_columns(shapes,
                       (list == &mode_set->reserve_modes ? 0.1 : 1) * parts_of(padded(mode.shape, shapes.rows())));
        reach = std::max(reach, list == &mode_set->modes ? 1.5 * std::abs(mode.root) : 0);
      }
    }
  }
  if (shapes.cols() == 0) return std::nullopt;
  const auto [slowest, fastest] = std::ranges::minmax(mode_sets, {}, [](const ModeSet* s) { return s->point.speed; });
  return Shortcuts{TrainingSubspace(*reduced_, points, shapes, reach),
                   RootFollowers((fastest->point.speed - slowest->point.speed) / min_intervals)};
}

}  // namespace whorl
