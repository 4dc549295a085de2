#include "solvers/harmonic.h"

#include <fmt/core.h>

#include "support/conversions.h"

namespace whorl {

Harmonic solve_harmonic(const Dynamics& dynamics, double frequency, const ComplexVector& load) {
  const Projection& projection = dynamics.projection();
  const Complex s(0, frequency);
  const auto fail = [&](const char* cause) {
    throw SolveError(fmt::format("the response at {:.6g} Hz is unbounded: {}", to_hz(frequency), cause));
  };
  Harmonic response{ComplexVector::Zero(projection.size())};
  Block::Check whole;
  for (const Block& block : dynamics.blocks()) {
    const ComplexVector part = block.part_of(load);
    if (part.isZero(0)) continue;
    ComplexMatrix matrix = block.at(s);
    Matrix free = block.idle;
    if (frequency == 0) {
      const Matrix unheld = unresisted_motions(projection, block, {&block.slow.stiffness});
      matrix.real() += product(unheld, unheld.transpose());
      append_columns(free, unheld);
    }
    if (transposed_times(free, part).norm() > 1e-9 * part.norm())
      fail("the load acts on a motion that nothing resists");
    const std::optional<ComplexVector> shape = solve_linear(std::move(matrix), part);
    if (!shape) fail("that is a resonance without damping");
    response.shape += block.within(projection.size(), *shape);
    const Block::Check check = block.check(s, *shape, part);
    whole = {whole.energy + check.energy, std::max(whole.residual, check.residual)};
  }
  response.residual = dynamics.residual(s, response.shape, whole, response.shortfall);
  return response;
}

double harmonic_cutoff(const Projection& projection, double frequency, double spin) {
  return 1.25 * std::abs(frequency) + projection.spin_reach * std::abs(spin);
}

}  // namespace whorl
