#include "solvers/frequency/mode.h"

#include <algorithm>

#include <numeric>
#include "support/conversions.h"

namespace whorl {

double Mode::log_decrement() const { return -2 * pi * root.real() / root.imag(); }

ModeClassifier::ModeClassifier(const ReducedModel& reduced) : reduced_(&reduced) {
  const Structure& structure = reduced.structure();
  // A trace of the full mass lets the motion of massless parts be judged too.
  mass_ = reduced.sum_terms(2, {}) + 1e-6 * reduced.matrices[Structure::full_mass];
  for (int direction = 0; direction < 2; ++direction) {
    axis_.at(direction).resize(std::ssize(structure.axis), reduced.size());
    for (Index i = 0; i < std::ssize(structure.axis); ++i) {
      const AxisSample& sample = structure.axis[i];
      // A body that does not spin counts only where nothing else moves.
      const double weight = reduced.system->model().bodies[sample.place.body].spinning ? 1 : 1e-8;
      axis_.at(direction).row(i) =
          std::sqrt(weight * sample.length) * reduced.stations.row(6 * sample.station + direction);
    }
  }
}

/// The kind is the one whose groups hold most of the kinetic energy y' M y. A mixed group goes by its nodal diameters
/// n: lateral for n = 1, and for n = 0 axial or torsional, unless it mostly breathes radially.
void ModeClassifier::set_kind(Mode& mode) const {
  using enum ModeKind;
  const Structure& structure = reduced_->structure();
  const auto family_of = [&](Index i) { return structure.groups[reduced_->groups[i]].family; };
  std::array kinds{lateral, lateral, axial, torsional, other};  // by family
  int diameters = 0;
  if (structure.has_mixed_groups()) {
    ComplexVector part = mode.shape;
    for (Index i = 0; i < part.size(); ++i) part[i] *= family_of(i) == family::mixed ? 1 : 0;
    const auto square = [&](int matrix) { return part.dot(times(reduced_->matrices[matrix], part)).real(); };
    const double mass = std::max(square(Structure::full_mass), 1e-300);
    const double direction = square(structure.axial_torsion_matrix) / mass;
    diameters = static_cast<int>(std::lround(std::sqrt(std::abs(square(structure.nodal_diameter_matrix)) / mass)));
    kinds[family::mixed] = diameters == 1                               ? lateral
                           : diameters > 1 || std::abs(direction) < 0.3 ? other
                           : direction > 0                              ? axial
                                                                        : torsional;
  }
  const ComplexVector momentum = times(mass_, mode.shape);
  std::array<double, 4> energies{};
  for (Index i = 0; i < momentum.size(); ++i)
    energies.at(static_cast<size_t>(kinds.at(family_of(i)))) += (std::conj(mode.shape[i]) * momentum[i]).real();
  mode.kind = static_cast<ModeKind>(std::ranges::max_element(energies) - energies.begin());
  mode.nodal_diameters = mode.kind == lateral ? 1 : mode.kind == other ? diameters : 0;
}

/// Pure shapes make the mean square of the nodal diameters stationary; a share of the direction parts axial from
/// torsional ones. They are matched with the mixed ones in the order of that measure.
std::vector<ComplexVector> ModeClassifier::unmixed(const std::vector<ComplexVector>& shapes) const {
  const Structure& structure = reduced_->structure();
  const Matrix measure =
      reduced_->matrices[structure.nodal_diameter_matrix] + 0.3 * reduced_->matrices[structure.axial_torsion_matrix];
  const Index count = std::ssize(shapes);
  ComplexMatrix measures(count, count);
  ComplexMatrix masses(count, count);
  for (Index j = 0; j < count; ++j) {
    const ComplexVector measured = times(measure, shapes[j]);
    const ComplexVector momentum = times(mass_, shapes[j]);
    for (Index i = 0; i < count; ++i) {
      measures(i, j) = shapes[i].dot(measured);
      masses(i, j) = shapes[i].dot(momentum);
    }
  }
  const std::optional<ComplexMatrix> mixes = hermitian_eigenvectors(measures, masses);
  if (!mixes) return {};
  std::vector<Index> order(count);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](Index i) { return measures(i, i).real() / masses(i, i).real(); });
  std::vector<ComplexVector> pure(count, ComplexVector::Zero(reduced_->size()));
  for (Index j = 0; j < count; ++j) {
    for (Index i = 0; i < count; ++i) pure[order[j]] += (*mixes)(i, j) * shapes[i];
  }
  return pure;
}

/// An orbit (x, y) is the sum of a forward circle of radius |x + i y| / 2 and a backward one of radius |x - i y| / 2,
/// where forward is with the spin. Each place adds the difference of their squares to the whirl index, over the sum of
/// all squares. The roundness adds the sizes of those shares, and below 1 % the orbits are lines. A mode is mixed if it
/// turns both ways along the shaft, and neither way prevails.
void ModeClassifier::set_whirl(Mode& mode, double spin) const {
  constexpr double least_roundness = 0.01;
  constexpr double prevailing_index = 0.2;
  if (mode.kind != ModeKind::lateral) return;
  const ComplexVector x = times(axis_[0], mode.shape);
  const ComplexVector y = times(axis_[1], mode.shape);
  const double total = x.squaredNorm() + y.squaredNorm();
  if (total == 0) return;
  const Vector turning = (spin < 0 ? 2 : -2) * x.conjugate().cwiseProduct(y).imag() / total;
  mode.whirl_index = turning.sum() + 0.0;  // never a negative zero
  const double roundness = turning.cwiseAbs().sum();
  if (roundness < least_roundness) {
    mode.whirl = Whirl::none;
  } else if (std::abs(mode.whirl_index) < std::min(prevailing_index, roundness / 2)) {
    mode.whirl = Whirl::mixed;
  } else {
    mode.whirl = mode.whirl_index > 0 ? Whirl::forward : Whirl::backward;
  }
}

/// Modes with one root come in any mix. The mixes that make the whirl index stationary solve a Hermitian eigenproblem,
/// and run from the most backward to the most forward.
void ModeClassifier::separate_whirls(std::vector<Mode*>& equals, double spin) const {
  const Index count = std::ssize(equals);
  std::vector<ComplexVector> shapes;
  std::vector<ComplexVector> x;
  std::vector<ComplexVector> y;
  for (const Mode* mode : equals) {
    shapes.push_back(mode->shape);
    x.push_back(times(axis_[0], mode->shape));
    y.push_back(times(axis_[1], mode->shape));
  }
  ComplexMatrix turning(count, count);
  ComplexMatrix total(count, count);
  for (Index i = 0; i < count; ++i) {
    for (Index j = 0; j < count; ++j) {
      turning(i, j) = Complex(0, spin < 0 ? -1 : 1) * (x[i].dot(y[j]) - y[i].dot(x[j]));
      total(i, j) = x[i].dot(x[j]) + y[i].dot(y[j]);
    }
  }
  const std::optional<ComplexMatrix> mixes = hermitian_eigenvectors(turning, total);
  if (!mixes) return;
  double worst = 0;
  for (const Mode* mode : equals) worst = std::max(worst, mode->residual);
  for (Index j = 0; j < count; ++j) {
    equals[j]->shape.setZero();
    for (Index i = 0; i < count; ++i) equals[j]->shape += (*mixes)(i, j) * shapes[i];
    equals[j]->shape.normalize();
    equals[j]->residual = worst;
  }
}

/// 1e-7 is the round-off of a root. At rest, the asymmetry of a mesh alone splits a pair.
double ModeClassifier::degeneracy_tolerance(double spin) const {
  return std::max(1e-7, spin == 0 ? 20 * reduced_->structure().traits.mesh_asymmetry : 0);
}

void ModeClassifier::sort_and_set_whirls(std::vector<Mode>& modes, double spin) const {
  std::ranges::stable_sort(modes, {}, &Mode::frequency);
  for (size_t first = 0; first < modes.size(); ++first) {
    std::vector<Mode*> equals;
    const auto is_equal = [&](const Mode& mode) {
      return mode.kind == ModeKind::lateral && mode.oscillates() &&
             std::abs(mode.root - modes[first].root) < degeneracy_tolerance(spin) * std::abs(mode.root);
    };
    if (!is_equal(modes[first])) continue;
    size_t last = first;
    for (size_t i = first;
         i < modes.size() && modes[i].frequency() < modes[first].frequency() * (1 + 2 * degeneracy_tolerance(spin));
         ++i) {
      if (is_equal(modes[i])) equals.push_back(&modes[last = i]);
    }
    if (equals.size() < 2) continue;
    separate_whirls(equals, spin);
    first = last;
  }
  for (Mode& mode : modes) set_whirl(mode, spin);
}

Matrix ModeClassifier::mac_matrix(const std::vector<Mode>& a, const std::vector<Mode>& b) const {
  // The real and imaginary parts are neighbouring columns, so that all products are real ones of whole matrices.
  const auto columns_of = [&](const std::vector<Mode>& modes) {
    Matrix parts(reduced_->size(), 2 * modes.size());
    for (Index k = 0; k < std::ssize(modes); ++k)
      parts.middleCols(2 * k, 2) = parts_of(padded(modes[k].shape, parts.rows()));
    return parts;
  };
  const std::array shapes{columns_of(a), columns_of(b)};
  const std::array momenta{product(mass_, shapes[0]), product(mass_, shapes[1])};
  const auto energies = [&](size_t set) -> Vector {
    const Vector by_part = shapes.at(set).cwiseProduct(momenta.at(set)).colwise().sum();
    return by_part.reshaped(2, by_part.size() / 2).colwise().sum();
  };
  const Matrix products = inner_products(momenta[0], shapes[1]);
  Matrix result = product(energies(0), energies(1).transpose());
  for (Index j = 0; j < result.cols(); ++j) {
    for (Index i = 0; i < result.rows(); ++i) {
      const auto part = products.block<2, 2>(2 * i, 2 * j);
      result(i, j) = std::norm(Complex(part(0, 0) + part(1, 1), part(0, 1) - part(1, 0))) / result(i, j);
    }
  }
  return result;
}

}  // namespace whorl
