// The shortcuts that make solves faster or smaller give the results of the long way.
#include <fmt/core.h>

#include "linalg/direct_solver.h"
#include "numerics/extrapolation.h"
#include "oracles/pinned_shaft.h"
#include "support/program.h"
#include "support/random.h"

namespace whorl::test::shortcut_test {
namespace {

std::string speeds_up_to(double top, int count) {
  return fmt::format("speeds = {{ from = '0 rad/s', to = '{} rad/s', count = {} }}\n", top, count);
}

/// In Hz. The spin is negative for backward whirl.
double whirl_frequency(const PinnedShaft& pinned, int half_waves, double spin) {
  double frequency = pinned.frequency(half_waves);
  for (int pass = 0; pass < 20; ++pass) frequency = pinned.frequency(half_waves, 0, spin / frequency);
  return to_hz(frequency);
}

/// Two bearings that differ between x and y, and two disks.
std::string random_rotor(Random& random) {
  std::string text = steel + shaft(0.15, random.between(0.03, 0.06)) + shaft(0.45, random.between(0.04, 0.08)) +
                     probe("tip", 0) + "[[unbalance]]\nat = 0\namount = 1e-4\n";
  for (const double at : {0.0, random.between(0.2, 0.6)}) {
    const double inertia = random.spanning(0.002, 0.05);
    text += disk(at, random.between(1, 8), random.between(1, 2) * inertia, inertia);
  }
  for (const double at : {0.15, 0.55}) {
    const double stiffness = random.spanning(1e7, 5e8);
    text += spring(at, stiffness,
                   fmt::format("kyy = {}\ncxx = {}", stiffness * (random.chance(0.3) ? 1 : random.between(0.6, 1)),
                               random.spanning(100, 2e4)));
  }
  return text;
}

Value eight_modes(const std::string& rotor, const char* type, const std::string& keys) {
  return analyse(rotor + analysis(type, "modes = 8\nkinds = ['lateral']\n" + keys));
}

TEST(FollowedRoots, AreThoseOfTheFullSolverOnRandomRotors) {
  for (unsigned seed = 1; seed <= 10; ++seed) {
    Random random(seed);
    const std::string rotor = random_rotor(random);
    const Value campbell = eight_modes(rotor, "campbell", speeds_up_to(6000, 151));
    for (const size_t point : {2, 23, 78, 141}) {
      const Value full = eight_modes(rotor, "modal", fmt::format("speed = '{} rad/s'\nsolver = 'full'", 40 * point));
      for (const char* key : {"frequency_hz", "log_decrement"}) {
        // Each analysis chooses its own mesh.
        EXPECT_THAT(numbers(campbell.at("points").at(point).at("modes"), key),
                    AllNear(numbers(full.at("modes"), key), *key == 'f' ? 1e-4 : 1e-3))
            << "seed " << seed << ", point " << point;
      }
    }
  }
}

TEST(FollowedRoots, OfAPinnedShaftAreExactAndHaveNoDamping) {
  const PinnedShaft stout{0.4, 0.05};
  const Value campbell =
      analyse(stout.text() + analysis("campbell", speeds_up_to(10000, 201) + "modes = 4\nkinds = ['lateral']"));
  for (size_t point = 1; point <= 200; ++point) {
    const Value& modes = campbell.at("points").at(point).at("modes");
    std::vector<double> exact(4);
    for (int k = 0; k < 4; ++k) exact[k] = whirl_frequency(stout, 1 + k / 2, (k % 2 == 0 ? -50.0 : 50.0) * point);
    EXPECT_THAT(numbers(modes, "frequency_hz"), AllNear(exact, 1e-4)) << point;
    EXPECT_THAT(numbers(modes, "log_decrement"), testing::Each(testing::DoubleNear(0, 1e-9))) << point;
  }
}

// A mass of 1 kg hangs on the shaft by a spring that is too weak to matter. At one speed its own bearing lets its mode
// fall from far above the list to below all others, without disturbing them.
TEST(FollowedRoots, DoNotHideAModeThatFallsIntoTheListAtOneSpeed) {
  const PinnedShaft stout{0.4, 0.05};
  const std::string hung = R"(
    body = [{ name = 'mass', model = 'rigid', spinning = true, mass = 1, polar_inertia = 0, diametral_inertia = 1e-3, centre_of_mass = 0.13 }]
    bearing = [
      { type = 'linear', at = 0.13, to = 'mass', kxx = '1 N/m' },
      { type = 'linear', at = 0.13, body = 'mass', speeds = ['0 rad/s', '460 rad/s', '470 rad/s', '480 rad/s', '1000 rad/s'], kxx = [1e11, 1e11, 1e6, 1e11, 1e11] },
    ]
  )";
  const Value campbell =
      analyse(hung + stout.text() + analysis("campbell", speeds_up_to(1000, 101) + "modes = 4\nkinds = ['lateral']"));
  EXPECT_THAT(number(campbell, "points.47.modes.0.frequency_hz"), Near(to_hz(1000), 1e-5));
  EXPECT_THAT(number(campbell, "points.48.modes.0.frequency_hz"), Near(whirl_frequency(stout, 1, -480), 1e-4));
}

// With 70 modes, SLEPc takes over from the Lanczos method on the way.
TEST(FreeModes, OfRandomRotorsGiveTheResultsThatSlepcAloneGives) {
  const Scratch scratch;
  for (unsigned seed = 1; seed <= 8; ++seed) {
    Random random(seed);
    const double diameter = random.spanning(0.001, 0.02);  // apart, since compilers order arguments differently
    const std::string tool = shaft(random.between(0.02, 0.1), diameter);
    const std::string text = random_rotor(random) + tool + lateral_modes(seed % 4 == 0 ? 70 : 10, 2000);
    const Finished run =
        run_whorl({"run", scratch.write("case.toml", text), "-o", scratch / "out", "--", "-eps_tol", "1e-9"});
    ASSERT_EQ(run.status, 0) << run.output;
    EXPECT_THAT(numbers(analyse(text).at("modes"), "frequency_hz"),
                AllNear(numbers(find(read_summary(scratch / "out"), "analyses.modal.modes"), "frequency_hz"), 1e-8))
        << seed;
  }
}

TEST(ChangeOfSpeed, GivesTheUnbalanceResponseOfTheFullSolverOnRandomRotors) {
  for (unsigned seed = 1; seed <= 5; ++seed) {
    Random random(seed);
    const std::string text = random_rotor(random) +
                             analysis("unbalance", "speeds = { from = '-3000 rad/s', to = '5000 rad/s', count = 40 }");
    EXPECT_THAT(
        numbers(find(analyse(text), "probes.tip.x.amplitude_m")),
        AllNear(numbers(find(analyse(text, {"analysis.unbalance.solver=full"}), "probes.tip.x.amplitude_m")), 1e-6))
        << seed;
  }
}

TEST(Extrapolation, IsExactForAPolynomialAndDropsPlacesThatWouldMagnifyErrors) {
  const std::deque<double> places{4, 3, 1.5, 1};
  const std::vector<double> weights = extrapolation_weights(places, 5);
  double cube = 0;
  for (size_t k = 0; k < weights.size(); ++k) cube += weights[k] * std::pow(places[k], 3);
  EXPECT_THAT(cube, Near(125, 1e-12));
  EXPECT_THAT(extrapolation_weights({4, 3.999}, 5), testing::ElementsAre(1));
  EXPECT_THAT(extrapolation_weights({4, 4}, 4), testing::ElementsAre(1));
}

/// The band matrix of a difference stencil, whose ends see an odd reflection. Its eigenvectors are sines.
SharedSparse stencil_matrix(int size, const std::vector<double>& stencil) {
  const int reach = static_cast<int>(stencil.size()) / 2;
  SparseRows rows;
  for (int i = 0; i < size; ++i) {
    std::vector<SparseRows::Entry> row;
    for (int j = std::max(i - reach, 0); j <= std::min(i + reach, size - 1); ++j)
      row.emplace_back(j,
                       stencil[j - i + reach] - (reach == 2 && i == j && (i == 0 || i == size - 1) ? stencil[0] : 0));
    rows.add_row(row);
  }
  return make_sparse(Communicator::self(), rows);
}

/// The largest error of the responses to the first sines, of which one is scaled to nothing and one beyond the range of
/// single precision.
double error_for_sines(DirectSolver& solver, int size, int power) {
  constexpr int count = 20;
  Matrix loads(size, count);
  Vector flexibilities(count);
  for (int k = 0; k < count; ++k) {
    const double wave = (k + 1) * pi / (size + 1);
    for (int i = 0; i < size; ++i) loads(i, k) = (k == 3 ? 0 : k == 4 ? 1e-60 : 1) * std::sin(wave * (i + 1));
    flexibilities[k] = std::pow(2 * std::sin(wave / 2), -power);
  }
  const Matrix responses = solver.solve(loads);
  double error = responses.col(3).norm();
  for (int k = 0; k < count; ++k) {
    if (k != 3)
      error = std::max(error, (responses.col(k) / flexibilities[k] - loads.col(k)).norm() / loads.col(k).norm());
  }
  return error;
}

TEST(SinglePrecisionFactor, SolvesAStringAsWellAsADoubleOne) {
  const SharedSparse matrix = stencil_matrix(1000, {-1, 2, -1});
  EXPECT_FALSE(DirectSolver(*matrix).has_single_precision());
  DirectSolver solver(*matrix, -1);
  EXPECT_LT(error_for_sines(solver, 1000, 2), 1e-7);
  EXPECT_TRUE(solver.has_single_precision());
}

// The condition number is 2.6e12, which leaves double precision about four digits, and single precision none.
TEST(SinglePrecisionFactor, GivesWayToADoubleOneForASlenderBeam) {
  const SharedSparse matrix = stencil_matrix(2000, {1, -4, 6, -4, 1});
  DirectSolver solver(*matrix, -1);
  EXPECT_LT(error_for_sines(solver, 2000, 4), 1e-3);
  EXPECT_FALSE(solver.has_single_precision());
}

TEST(EqualBearings, ShareTheirSolvesAndKeepTheirOwnWarnings) {
  const Value summary = solve_file(source_folder() / "cases/grinding_spindle.toml",
                                   {"analysis.campbell.speeds=['29000 rpm', '30000 rpm']"}, "campbell");
  for (const char* name : {"front", "rear"})
    EXPECT_THAT(warnings_of(summary), Contains(HasSubstr(fmt::format("bearing \"{}\": the oil runs at", name))));
}

}  // namespace
}  // namespace whorl::test::shortcut_test
