#include "solvers/mode_finder.h"

#include <algorithm>

#include "solvers/roots.h"

namespace whorl {
namespace {

constexpr size_t spare_count = 4;
constexpr double shortcut_threshold = 5e-3;  // the least part of a learnt shape that is kept
constexpr double largest_polish = 2e-3;      // of a root, beyond which the shortcut is not trusted

struct Candidate {
  const Block* block;
  Root root;
  Mode mode;
};

/// The candidates to report, the spares, and the roots apart.
struct Selection {
  std::vector<Candidate*> listed;
  std::vector<Candidate*> spares;
  std::vector<Candidate*> apart;
};

/// How far apart, in proportion, two roots may lie and yet be equal. At rest, a mesh alone splits a solid's pairs.
double twin_distance(const Dynamics& dynamics) {
  return dynamics.spin() == 0 && dynamics.projection().structure().has_solid() ? 2e-3 : 1e-7;
}

Selection select(std::vector<Candidate>& candidates, const ModeRequest& request, const ShapeJudge& judge,
                 const Dynamics& dynamics) {
  const Index size = dynamics.projection().size();
  std::ranges::stable_sort(candidates, {},
                           [](const Candidate& c) { return std::pair(c.root.s.imag(), std::abs(c.root.s)); });
  const auto describe = [&](Candidate& candidate) {
    candidate.mode.shape = candidate.block->within(size, candidate.root.shape);
    judge.set_kind(candidate.mode);
    return request.kinds.at(static_cast<size_t>(candidate.mode.kind));
  };
  Selection chosen;
  double frequency = 0;
  double modulus = 0;
  for (Candidate& candidate : candidates) {
    if (!candidate.mode.oscillates() || chosen.spares.size() == spare_count || !describe(candidate)) continue;
    // Equal roots stay together, so that they can be separated by whirl before the list is cut.
    if (std::ssize(chosen.listed) >= request.count &&
        candidate.mode.frequency() > frequency * (1 + 1e-5 + twin_distance(dynamics))) {
      chosen.spares.push_back(&candidate);
      continue;
    }
    chosen.listed.push_back(&candidate);
    frequency = candidate.mode.frequency();
    modulus = std::max(modulus, std::abs(candidate.mode.root));
  }
  if (chosen.listed.empty()) frequency = modulus = std::numeric_limits<double>::infinity();
  for (Candidate& candidate : candidates) {
    const Mode& mode = candidate.mode;
    const bool unstable = mode.is_unstable() && mode.frequency() <= frequency;
    const bool overdamped = !mode.oscillates() && std::abs(mode.root) <= modulus;
    if ((!unstable && !overdamped) || std::ranges::count(chosen.listed, &candidate) > 0) continue;
    if (describe(candidate) || unstable) chosen.apart.push_back(&candidate);
  }
  return chosen;
}

bool has_twins(const std::vector<Candidate*>& listed) {
  for (size_t i = 1; i < listed.size(); ++i) {
    const Mode& a = listed[i - 1]->mode;
    const Mode& b = listed[i]->mode;
    if (std::abs(a.root - b.root) < 1e-5 * std::abs(a.root) && likeness(a.shape, b.shape) > 0.99) return true;
  }
  return false;
}

std::vector<Mode> modes_of(const std::vector<Candidate*>& candidates, const ShapeJudge& judge,
                           const Dynamics& dynamics) {
  const double spin = dynamics.spin();
  std::vector<Mode> modes;
  modes.reserve(candidates.size());
  for (const Candidate* candidate : candidates) modes.push_back(candidate->mode);
  std::ranges::stable_sort(modes, {}, &Mode::frequency);
  for (size_t first = 0; first < modes.size(); ++first) {
    std::vector<Mode*> equals;
    const auto is_equal = [&](const Mode& mode) {
      return mode.kind == ModeKind::lateral && mode.oscillates() &&
             std::abs(mode.root - modes[first].root) < twin_distance(dynamics) * std::abs(mode.root);
    };
    for (size_t i = first; i < modes.size() && is_equal(modes[i]); ++i) equals.push_back(&modes[i]);
    if (equals.size() < 2) continue;
    judge.separate_whirls(equals, spin);
    first += equals.size() - 1;
  }
  for (Mode& mode : modes) judge.set_whirl(mode, spin);
  return modes;
}

}  // namespace

const Mode* Spectrum::least_stable() const {
  const Mode* least = nullptr;
  for (const auto* list : {&modes, &apart}) {
    for (const Mode& mode : *list) {
      if (least == nullptr || mode.damping_ratio() < least->damping_ratio()) least = &mode;
    }
  }
  return least;
}

double Spectrum::worst_residual() const {
  double worst = point.residual;
  for (const Mode& mode : modes) worst = std::max(worst, mode.residual);
  return worst;
}

ModeFinder::ModeFinder(const Projection& projection, const ModeRequest& request)
    : projection_(&projection), request_(request), equilibrium_(projection) {}

const ShapeJudge& ModeFinder::judge() {
  if (!judge_ || judged_size_ != projection_->size()) judge_.emplace(*projection_);
  judged_size_ = projection_->size();
  return *judge_;
}

Spectrum ModeFinder::at(double speed) {
  OperatingPoint point = equilibrium_.at(speed);
  if (!point.exists()) return {.point = point};
  const Dynamics dynamics(*projection_, point, request_.damped);
  std::optional<Spectrum> spectrum = shortcut_groups_.empty() ? std::nullopt : search(dynamics, true);
  if (!spectrum) spectrum = search(dynamics, false);
  spectrum->shortfall.merge(std::exchange(point.shortfall, {}));
  spectrum->shortfall.cutoff = cutoff_for(*spectrum, speed);
  spectrum->point = std::move(point);
  return *spectrum;
}

std::optional<Spectrum> ModeFinder::search(const Dynamics& dynamics, bool use_shortcut) {
  const double scale = std::sqrt(projection_->structure().shift);
  const double reach = use_shortcut ? reach_ : std::min(projection_->cutoff, 1e4 * scale);
  // No mesh is exactly round, which moves the roots of a spinning solid's free motions off zero.
  const double mesh_noise = projection_->structure().has_solid() ? 1e-4 * std::abs(dynamics.spin()) : 0;
  Spectrum spectrum;
  std::vector<Candidate> candidates;
  for (const Block& block : dynamics.blocks()) {
    const Matrix subspace = use_shortcut ? shortcut_for(block) : Matrix();
    for (Root& root : find_roots(block, scale, reach, subspace.size() > 0 ? &subspace : nullptr)) {
      if (root.is_zero || std::abs(root.s) < mesh_noise)
        spectrum.zero_roots += root.s.imag() > 0 ? 2 : 1;
      else
        candidates.push_back({&block, root, {root.s}});
    }
  }
  const Selection chosen = select(candidates, request_, judge(), dynamics);
  for (const auto* list : {&chosen.listed, &chosen.apart}) {
    for (Candidate* candidate : *list) {
      auto& [block, root, mode] = *candidate;
      const bool polished = polish(*block, root, projection_->tolerance / 10);
      if (use_shortcut && (!polished || std::abs(root.s - mode.root) > largest_polish * std::abs(root.s)))
        return std::nullopt;
      mode.root = {root.s.real(), mode.root.imag() == 0 ? 0 : std::abs(root.s.imag())};
      mode.shape = block->within(projection_->size(), root.shape);
      mode.residual = dynamics.residual(root.s, mode.shape, root.check, spectrum.shortfall);
    }
  }
  if (use_shortcut && (has_twins(chosen.listed) || std::ssize(chosen.listed) < request_.count)) return std::nullopt;
  spectrum.modes = modes_of(chosen.listed, judge(), dynamics);
  spectrum.apart = modes_of(chosen.apart, judge(), dynamics);
  const auto beyond = spectrum.modes.begin() + std::min<Index>(request_.count, std::ssize(spectrum.modes));
  spectrum.spares.assign(beyond, spectrum.modes.end());
  spectrum.modes.erase(beyond, spectrum.modes.end());
  for (const Mode& mode : spectrum.spares) {
    if (mode.is_unstable()) spectrum.apart.push_back(mode);
  }
  for (const Candidate* candidate : chosen.spares) spectrum.spares.push_back(candidate->mode);
  return spectrum;
}

/// A residual cannot show a missing mode. Spin lowers a free mode by at most `spin_reach` times the speed, and a
/// root that still counts as a mode has a modulus of up to 1.9 times its frequency.
double ModeFinder::cutoff_for(const Spectrum& spectrum, double spin) const {
  const Structure& structure = projection_->structure();
  if (std::ssize(spectrum.modes) < request_.count)
    return std::min(3 * structure.resolved_frequency(), 4 * projection_->cutoff);
  const bool heavy =
      std::ranges::any_of(spectrum.modes, [](const Mode& mode) { return std::abs(mode.log_decrement()) > 1; });
  return (heavy || !spectrum.apart.empty() ? 1.9 : 1.25) * spectrum.modes.back().frequency() +
         projection_->spin_reach * std::abs(spin);
}

void ModeFinder::learn_from(const std::vector<const Spectrum*>& spectra) {
  const Index size = projection_->size();
  Matrix shapes(size, 0);
  for (const Spectrum* spectrum : spectra) {
    for (const auto* list : {&spectrum->modes, &spectrum->apart, &spectrum->spares}) {
      for (const Mode& mode : *list) {
        // A spare only has to be found if it comes down among the modes, so it need not be described as well.
        append_columns(shapes, (list == &spectrum->spares ? 0.1 : 1) * parts_of(padded(mode.shape, size)));
        reach_ = std::max(reach_, list == &spectrum->modes ? 1.5 * std::abs(mode.root) : 0);
      }
    }
  }
  if (shapes.cols() == 0) return;
  shortcut_ = Matrix::Identity(size, projection_->rigid_count);
  shortcut_groups_.assign(projection_->groups.begin(), projection_->groups.begin() + projection_->rigid_count);
  for (int group = 0; group < std::ssize(projection_->structure().groups); ++group) {
    std::vector<Index> elastic;
    for (Index i = projection_->rigid_count; i < size; ++i) {
      if (projection_->groups[i] == group) elastic.push_back(i);
    }
    const SingularValues svd = singular_values(shapes(elastic, Eigen::all));
    // A group that no mode moves may yet hold an unstable root, and is searched whole.
    const Index count = (svd.values.array() > shortcut_threshold).count();
    Matrix kept = Matrix::Zero(size, count > 0 ? count : std::ssize(elastic));
    kept(elastic, Eigen::all) =
        count > 0 ? Matrix(svd.left.leftCols(count)) : Matrix::Identity(kept.cols(), kept.cols());
    append_columns(shortcut_, kept);
    shortcut_groups_.resize(shortcut_.cols(), group);
  }
}

/// Empty where the block is so small that it is better solved whole.
Matrix ModeFinder::shortcut_for(const Block& block) const {
  constexpr size_t small_block = 12;
  if (block.coordinates.size() <= small_block) return {};
  std::vector<Index> columns;
  for (Index j = 0; j < std::ssize(shortcut_groups_); ++j) {
    if (std::ranges::any_of(block.coordinates, [&](Index i) { return projection_->groups[i] == shortcut_groups_[j]; }))
      columns.push_back(j);
  }
  Matrix whole = Matrix::Zero(projection_->size(), shortcut_.cols());
  whole.topRows(shortcut_.rows()) = shortcut_;
  return whole(block.coordinates, columns);
}

}  // namespace whorl
