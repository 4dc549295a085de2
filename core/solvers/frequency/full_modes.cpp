#include "solvers/frequency/full_modes.h"

#include <fmt/core.h>

#include "solvers/frequency/full_order_model.h"
#include "solvers/reduced/adaptive_solve.h"
#include "support/conversions.h"

namespace whorl {
namespace {

/// The two solvers should agree far better than this share of a root, which is about the error of a default mesh.
constexpr double agreement = 1e-3;

/// Adds a root's shape to the basis, and returns it as a mode with its kind.
Mode mode_of(ReducedBasis& basis, const FullRoot& root) {
  const Structure& structure = basis.reduced().structure();
  Matrix parts(structure.local_dofs(), 2);
  parts << root.x.head(parts.rows()).real(), root.x.head(parts.rows()).imag();
  basis.add(parts);
  const Matrix coordinates = basis.coordinates_of(parts);
  Mode mode{root.s, (coordinates.col(0) + Complex(0, 1) * coordinates.col(1)).normalized()};
  ModeClassifier(basis.reduced()).set_kind(mode);
  return mode;
}

/// The roots of free motions are zero but for round-off, and so come first.
void drop_zero_roots(std::vector<FullRoot>& roots, int count) {
  auto end = roots.begin();
  for (; count > 0 && end != roots.end(); ++end) count -= end->s.imag() > 0 ? 2 : 1;
  roots.erase(roots.begin(), end);
}

/// In the same measure as for a reduced mode: the unbalanced force in the full model, in the energy norm.
void set_residuals(const ReducedModel& reduced, const OperatingPoint& point, bool damped, std::vector<Mode>& modes) {
  const LinearisedModel linearised(reduced, point, damped);
  for (Mode& mode : modes) {
    Block::Check sum;
    double square = 0;
    for (const Block& block : linearised.blocks()) {
      const Block::Check check = block.check(mode.root, mode.shape(block.coordinates));
      sum.energy += check.energy;
      square += check.energy * check.residual * check.residual;
    }
    sum.residual = std::sqrt(square / sum.energy);
    EnrichmentRequest unused;
    mode.residual = linearised.residuals({{mode.root, mode.shape, sum}}, unused).front();
  }
}

/// The lowest modes of the kinds asked for among `count` roots. There are as many as the reduced set has, or fewer.
std::vector<Mode> find_full_modes(ReducedBasis& basis, const FullOrderModel& model, const ModeRequest& request,
                                  const ModeSet& expected, int count) {
  const double highest = std::abs(expected.modes.back().root);
  std::vector<FullRoot> roots = model.roots(count, 2 * highest);
  drop_zero_roots(roots, expected.zero_roots);
  std::ranges::stable_sort(roots, {}, [](const FullRoot& root) { return root.s.imag(); });
  std::vector<Mode> modes;
  for (FullRoot& root : roots) {
    // A mode just beyond the last may be its twin, and is needed to separate their whirls.
    if (modes.size() >= expected.modes.size() && root.s.imag() > (1 + 3 * agreement) * modes.back().frequency()) break;
    if (!Mode{root.s}.oscillates() || !model.refine(root) || !Mode{root.s}.oscillates()) continue;
    Mode mode = mode_of(basis, root);
    if (request.kinds.at(static_cast<size_t>(mode.kind))) modes.push_back(std::move(mode));
  }
  for (Mode& mode : modes) mode.shape = padded(mode.shape, basis.reduced().size());
  set_residuals(basis.reduced(), expected.point, request.damped, modes);
  ModeClassifier(basis.reduced()).sort_and_set_whirls(modes, expected.point.speed);
  if (modes.size() > expected.modes.size()) modes.resize(expected.modes.size());
  return modes;
}

bool solvers_agree(const std::vector<Mode>& full, const std::vector<Mode>& reduced) {
  const auto is_close = [](const Mode& a, const Mode& b) {
    return std::abs(a.frequency() - b.frequency()) < agreement * std::abs(b.root);
  };
  return std::ranges::equal(full, reduced, is_close);
}

}  // namespace

/// SLEPc finds roots by their modulus, among all kinds and with the overdamped ones. So their number is doubled until
/// the list is that of the reduced solver, or until it is plain that it will not be.
void use_full_roots(ReducedBasis& basis, const ModeRequest& request, ModeSet& mode_set) {
  if (mode_set.modes.empty()) return;
  constexpr int max_doublings = 3;
  show_progress(fmt::format("full solve at {:.6g} rpm", to_rpm(mode_set.point.speed)));
  const FullOrderModel model(*basis.reduced().system, mode_set.point, request.damped);
  const int count = static_cast<int>(mode_set.modes.size() + mode_set.other_roots.size()) + mode_set.zero_roots + 4;
  std::vector<Mode> modes;
  // A Krylov method may pass over the twin of the last mode, without which its whirl is arbitrary.
  const auto is_complete = [&] {
    return solvers_agree(modes, mode_set.modes) && modes.back().whirl == mode_set.modes.back().whirl;
  };
  for (int doubling = 0; doubling <= max_doublings && !is_complete(); ++doubling)
    modes = find_full_modes(basis, model, request, mode_set, count << doubling);
  if (modes.size() < mode_set.modes.size()) {
    throw SolveError(
        fmt::format("at {:.6g} rpm SLEPc found only {} of the {} modes, which heavy damping can cause; ask for fewer "
                    "modes, or use the reduced solver",
                    to_rpm(mode_set.point.speed), modes.size(), mode_set.modes.size()));
  }
  if (!solvers_agree(modes, mode_set.modes)) {
    mode_set.warnings.add("solvers differ", fmt::format("at {:.6g} rpm the full and the reduced solver differ by more "
                                                        "than {:g} %; the modes listed are those of the full solver",
                                                        to_rpm(mode_set.point.speed), 100 * agreement));
  }
  // The verdict on stability has been counted, so an unstable root stays even if SLEPc did not reach it.
  for (size_t i = 0; i < modes.size(); ++i) {
    if (mode_set.modes[i].is_unstable() && std::ranges::none_of(modes, &Mode::is_unstable))
      mode_set.other_roots.push_back(mode_set.modes[i]);
  }
  mode_set.modes = std::move(modes);
}

void use_full_roots(ReducedBasis& basis, const ModeRequest& request, const std::vector<double>& speeds,
                    CampbellMap& map) {
  for (ModeSet& mode_set : map.mode_sets) {
    if (std::ranges::count(speeds, mode_set.point.speed) > 0) use_full_roots(basis, request, mode_set);
  }
  ModeFinder finder(basis.reduced(), request);
  for (CriticalSpeed& critical : map.critical_speeds) {
    ModeSet mode_set = solve_each(basis, 1, [&](size_t) { return finder.at(critical.speed); }).front();
    use_full_roots(basis, request, mode_set);
    map.warnings.merge(mode_set.warnings);
    if (mode_set.modes.empty()) continue;
    critical.mode = std::ranges::min(mode_set.modes, {},
                                     [&](const Mode& mode) { return std::abs(mode.root - critical.mode.root); });
    critical.speed = std::copysign(critical.mode.frequency() / critical.order, critical.speed);
  }
}

}  // namespace whorl
