// At a synchronous critical speed w, (K + f Kb + w^2 K2 - w^2 M + i w^2 G) x = 0. With B = M - K2 - i G, which is
// Hermitian, that is the eigenproblem (K + f Kb) x = w^2 B x for each factor f on the bearings' stiffness Kb.
#include "analyses/frequency/stiffness_map.h"

#include "solvers/frequency/mode.h"
#include "solvers/steady/linearised_model.h"
#include "structure/structure.h"
#include "support/conversions.h"

namespace whorl {
namespace {

constexpr size_t mapped_speeds = 3;

struct SynchronousProblem {
  std::vector<Index> coordinates;  ///< those that can move sideways
  Matrix fixed;
  Matrix bearings;
  ComplexMatrix inertia;
  double radial_stiffness = 0;  ///< of all bearings together
};

SynchronousProblem synchronous_problem(const ReducedModel& reduced, const OperatingPoint& point) {
  const Structure& structure = reduced.structure();
  SynchronousProblem problem;
  for (Index i = 0; i < reduced.size(); ++i) {
    const int own = structure.groups[reduced.groups[i]].family;
    if (own != family::axial && own != family::torsional) problem.coordinates.push_back(i);
  }
  const Matrix at_rest = reduced.sum_terms(0, {0, false, point.prestress});
  Matrix fixed = at_rest;
  Matrix mass = reduced.sum_terms(2, {}) - (reduced.sum_terms(0, {1, false, point.prestress}) - at_rest);
  Matrix bearings = Matrix::Zero(reduced.size(), reduced.size());
  for (size_t i = 0; i < point.responses.size(); ++i) {
    const Quadratic tangents = bearing_tangents(*reduced.system, point, i, false);
    const Matrix& motions = reduced.bearing_motions[i];
    const bool carries_rotor =
        structure.bearing_ends[i].spin_share == 1 && tangents.stiffness(0, 0) + tangents.stiffness(1, 1) >= 0;
    add_inner_products(carries_rotor ? bearings : fixed, motions,
                       product((tangents.stiffness + tangents.stiffness.transpose()) / 2, motions));
    add_inner_products(mass, motions, product(tangents.mass, motions));
    problem.radial_stiffness += carries_rotor ? (tangents.stiffness(0, 0) + tangents.stiffness(1, 1)) / 2 : 0;
  }
  const std::vector<Index>& kept = problem.coordinates;
  problem.fixed = fixed(kept, kept);
  problem.bearings = bearings(kept, kept);
  problem.inertia.resize(std::ssize(kept), std::ssize(kept));
  problem.inertia.real() = mass(kept, kept);
  problem.inertia.imag() = -reduced.sum_terms(1, {1, false})(kept, kept);
  return problem;
}

/// A shift makes the stiffness positive definite where the rotor has free motions. Speeds beyond half the cut-off of
/// the basis are left out, since it lacks the modes to give them well.
std::vector<double> forward_critical_speeds(const ReducedModel& reduced, const ModeClassifier& classifier,
                                            const SynchronousProblem& problem, double factor) {
  const Matrix stiffness = problem.fixed + factor * problem.bearings;
  const double shift = 1e-4 * reduced.structure().shift;
  const std::optional<ComplexMatrix> shapes =
      hermitian_eigenvectors(problem.inertia, stiffness.cast<Complex>() + shift * problem.inertia);
  std::vector<double> speeds;
  for (Index j = shapes ? shapes->cols() - 1 : -1; j >= 0 && speeds.size() < mapped_speeds; --j) {
    const ComplexVector shape = shapes->col(j);
    const double strain = shape.dot(times(stiffness, shape)).real();  // with the shifted inertia, it sums to 1
    if (strain < 0.5) continue;                                       // a free motion
    const double speed = std::sqrt(strain / shape.dot(problem.inertia.lazyProduct(shape)).real());
    if (!(speed < reduced.cutoff / 2)) break;
    std::vector<Mode> mode{{Complex(0, speed), ComplexVector::Zero(reduced.size())}};
    mode[0].shape(problem.coordinates) = shape;
    classifier.set_kind(mode[0]);
    classifier.sort_and_set_whirls(mode, 1);
    const bool is_new = speeds.empty() || speed > (1 + 1e-6) * speeds.back();
    if (mode[0].kind == ModeKind::lateral && mode[0].whirl_index > -1e-6 && is_new) speeds.push_back(speed);
  }
  return speeds;
}

}  // namespace

void add_critical_speed_map(const ReducedModel& reduced, const OperatingPoint& point, Results& results) {
  // Its eigenproblem is symmetric, which that of a sensor beside its bearing is not.
  if (std::ranges::any_of(reduced.sensor_motions, [](const Matrix& motions) { return motions.size() > 0; })) return;
  constexpr int steps = 5;  // to either side, which together span a factor of about 2000
  if (point.responses.empty() || !reduced.stiff_motions.empty()) return;
  const SynchronousProblem problem = synchronous_problem(reduced, point);
  if (!(problem.radial_stiffness > 0)) return;
  const ModeClassifier classifier(reduced);
  Plot plot{.title = "Critical speed map, without damping",
            .x_label = "radial stiffness of all bearings together (N/m)",
            .y_label = "forward critical speed (rpm)",
            .logarithmic = true,
            .logarithmic_x = true};
  for (const char* name : {"first", "second", "third"})
    plot.curves.push_back({name, Curve::Style::line, static_cast<int>(plot.curves.size())});
  Curve design{"this design", Curve::Style::markers, -1};
  Table table{"critical_speed_map", {"bearing_stiffness_n_per_m", "first_rpm", "second_rpm", "third_rpm"}};
  for (int step = -steps; step <= steps; ++step) {
    const double factor = std::pow(10, step / 3.0);
    std::vector<double> speeds = forward_critical_speeds(reduced, classifier, problem, factor);
    speeds.resize(mapped_speeds, NAN);
    table.rows.push_back({factor * problem.radial_stiffness});
    for (size_t k = 0; k < mapped_speeds; ++k) {
      table.rows.back().emplace_back(to_rpm(speeds[k]));
      plot.curves[k].add(factor * problem.radial_stiffness, to_rpm(speeds[k]));
      if (step == 0) design.add(problem.radial_stiffness, to_rpm(speeds[k]));
    }
  }
  plot.curves.push_back(design);
  results.plots.push_back(plot);
  results.tables.push_back(table);
}

}  // namespace whorl
