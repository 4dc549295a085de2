#include "solvers/mode.h"

#include <algorithm>

#include "elements/beam.h"
#include "support/conversions.h"

namespace whorl {

double Mode::log_decrement() const { return -2 * pi * root.real() / root.imag(); }

ShapeJudge::ShapeJudge(const Projection& projection) : projection_(&projection) {
  const Structure& structure = projection.structure();
  // A trace of the full mass lets the motion of massless parts be judged too.
  mass_ = projection.sum_terms(2, 0, true) + 1e-6 * projection.matrices[Structure::full_mass];
  for (int direction = 0; direction < 2; ++direction) {
    axis_.at(direction).resize(std::ssize(structure.axis), projection.size());
    for (Index i = 0; i < std::ssize(structure.axis); ++i) {
      const AxisSample& sample = structure.axis[i];
      // A body that does not spin counts only where nothing else moves.
      const double weight = projection.system->model().bodies[sample.place.body].spinning ? 1 : 1e-8;
      axis_.at(direction).row(i) =
          std::sqrt(weight * sample.length) * projection.stations.row(6 * sample.station + direction);
    }
  }
}

ModeKind ShapeJudge::kind_of(const ComplexVector& shape) const {
  const ComplexVector momentum = times(mass_, shape);
  std::array<double, 3> energies{};
  for (Index i = 0; i < shape.size(); ++i) {
    const int family = projection_->structure().groups[projection_->groups[i]].family;
    energies.at(family == beam::axial       ? 1
                : family == beam::torsional ? 2
                                            : 0) += (std::conj(shape[i]) * momentum[i]).real();
  }
  return static_cast<ModeKind>(std::ranges::max_element(energies) - energies.begin());
}

void ShapeJudge::set_whirl(Mode& mode, double spin) const {
  if (mode.kind != ModeKind::lateral) return;
  const ComplexVector x = times(axis_[0], mode.shape);
  const ComplexVector y = times(axis_[1], mode.shape);
  const double total = x.squaredNorm() + y.squaredNorm();
  if (total == 0) return;
  const Vector turning = (spin < 0 ? 2 : -2) * x.conjugate().cwiseProduct(y).imag() / total;
  mode.whirl_index = turning.sum() + 0.0;  // never a negative zero
  const double roundness = turning.cwiseAbs().sum();
  if (roundness < 0.01) {
    mode.whirl = Whirl::none;
  } else if (std::abs(mode.whirl_index) < std::min(0.2, roundness / 2)) {
    mode.whirl = Whirl::mixed;
  } else {
    mode.whirl = mode.whirl_index > 0 ? Whirl::forward : Whirl::backward;
  }
}

void ShapeJudge::separate_whirls(std::vector<Mode*>& equals, double spin) const {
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

Matrix ShapeJudge::likenesses(const std::vector<Mode>& a, const std::vector<Mode>& b) const {
  const Index size = projection_->size();
  std::vector<ComplexVector> momenta;
  for (const Mode& mode : a) {
    const ComplexVector shape = padded(mode.shape, size);
    const ComplexVector momentum = times(mass_, shape);
    momenta.emplace_back(momentum / std::sqrt(shape.dot(momentum).real()));
  }
  Matrix result(a.size(), b.size());
  for (Index j = 0; j < result.cols(); ++j) {
    const ComplexVector shape = padded(b[j].shape, size);
    const double energy = shape.dot(times(mass_, shape)).real();
    for (Index i = 0; i < result.rows(); ++i) result(i, j) = std::norm(momenta[i].dot(shape)) / energy;
  }
  return result;
}

}  // namespace whorl
