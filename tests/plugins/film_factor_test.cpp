// The films' sparse factorisation against LAPACK's dense one, on random networks.
#include <gtest/gtest.h>

#include "film/sparse_lu.h"
#include "linalg/dense.h"
#include "support/random.h"

namespace whorl::test::film_factor_test {
namespace {

constexpr int first_free = 3;

/// A periodic grid whose first row drains to a fixed node, with a hub that stands for a recess, a few repeated links,
/// and a node that is joined to nothing but the supply.
std::vector<film::Coupling> random_network(Random& random, int rows, int columns, bool slides) {
  std::vector<film::Coupling> couplings;
  const auto join = [&](int from, int to) {
    const double ease = random.spanning(1e-3, 1);
    const double drag = slides ? random.between(-0.9, 0.9) * ease : 0;
    if (from != to) couplings.push_back({from, to, ease + drag, -ease + drag});
  };
  const int hub = first_free + rows * columns;
  for (int k = 0; k < rows * columns; ++k) {
    join(first_free + k, first_free + k / columns * columns + (k + 1) % columns);
    for (int copies = random.chance(0.1) ? 2 : 1; copies > 0; --copies)
      join(first_free + k, k < columns ? 0 : first_free + k - columns);
    if (random.chance(0.05)) join(hub, first_free + k);
  }
  join(2, hub);
  join(2, hub + 1);
  return couplings;
}

Matrix dense_jacobian(const std::vector<film::Coupling>& couplings, const film::Vector& diagonal,
                      const std::vector<char>& held) {
  Matrix jacobian = Matrix::Zero(std::ssize(held), std::ssize(held));
  for (const auto& [from, to, by_from, by_to] : couplings) {
    for (const auto& [row, sign] : {std::pair{from, 1}, {to, -1}}) {
      jacobian(row, from) += sign * by_from;
      jacobian(row, to) += sign * by_to;
    }
  }
  for (Index node = 0; node < jacobian.rows(); ++node) {
    if (!diagonal.empty()) jacobian(node, node) += diagonal[node];
    if (held[node] != 0) jacobian.row(node) = Vector::Unit(jacobian.cols(), node);
  }
  return jacobian;
}

TEST(FilmFactor, SolvesAsLapackDoesOnRandomNetworks) {
  for (unsigned seed = 1; seed <= 40; ++seed) {
    Random random(seed);
    const int rows = random.one_of<int>({1, 2, 7, 15});
    const int columns = random.one_of<int>({1, 3, 10, 33});
    const int count = first_free + rows * columns + 2;
    std::vector<film::Coupling> couplings = random_network(random, rows, columns, seed % 2 == 0);
    std::vector<std::pair<int, int>> links(couplings.size());
    std::ranges::transform(couplings, links.begin(), [](const film::Coupling& c) { return std::pair(c.from, c.to); });
    const film::Elimination plan(count, first_free, links);
    film::SparseLu factors(plan);
    for (const double cavitated : {0.3, 0.0}) {  // the second factorisation reuses the memory of the first
      std::vector<char> held(count, 1);
      for (int node = first_free; node < count; ++node) held[node] = random.chance(cavitated) ? 1 : 0;
      const film::Vector diagonal(random.chance(0.5) ? count : 0, 0.01);
      factors.factor(couplings, diagonal, held);

      std::vector<film::Vector> outflows(1 + seed % 7, film::Vector(count));
      Matrix loads(count, std::ssize(outflows));
      for (Index k = 0; k < loads.size(); ++k) {
        outflows[k / count][k % count] = random.normal();
        loads(k) = held[k % count] != 0 ? 0 : outflows[k / count][k % count];
      }
      const Matrix exact = *solve_linear(dense_jacobian(couplings, diagonal, held), loads);
      const std::vector<film::Vector> together = factors.solve(outflows);
      for (Index j = 0; j < exact.cols(); ++j) {
        for (const film::Vector& x : {together[j], factors.solve(outflows[j])})
          EXPECT_LE((Vector::Map(x.data(), count) - exact.col(j)).norm(), 1e-10 * exact.col(j).norm()) << seed;
      }
    }
  }
}

}  // namespace
}  // namespace whorl::test::film_factor_test
