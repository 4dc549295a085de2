// Users' own meshes and STEP files, good and bad.
#include <fmt/core.h>

#include <map>

#include "elements/solid_shape.h"
#include "support/cases.h"
#include "support/program.h"
#include "support/text.h"

namespace whorl::test::mesh_file_test {
namespace {

/// A square bar of hexahedra along z, in mm, as a Gmsh 2.2 file.
struct Bar {
  SolidKind kind = SolidKind::hexahedron20;
  int cells = 4;
  double side = 2;
  double length = 100;
  double x_offset = 0;
  double gap = 0;                          ///< between cells
  std::vector<std::vector<int>> groups{};  ///< each cell's physical tags; 1 when absent

  [[nodiscard]] std::string text() const {
    const SolidShape& shape = solid_shape(kind);
    std::map<Point, size_t> nodes;
    std::string elements;
    int count = 0;
    for (int cell = 0; cell < cells; ++cell) {
      std::string corners;
      for (const auto& [x, y, z] : shape.reference_nodes) {
        const Point at{x_offset + x * side / 2, y * std::abs(side) / 2,
                       (cell + (z + 1) / 2) * length / cells + cell * gap};
        corners += fmt::format(" {}", nodes.try_emplace(at, nodes.size() + 1).first->second);
      }
      for (const int group : groups.empty() ? std::vector{1} : groups.at(cell))
        elements += fmt::format("{} {} 2 {} 1{}\n", ++count,
                                shape.nodes == 8    ? 5
                                : shape.nodes == 20 ? 17
                                                    : 12,
                                group, corners);
    }
    std::string text = fmt::format("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{}\n", nodes.size());
    for (const auto& [at, tag] : nodes) text += fmt::format("{} {} {} {}\n", tag, at[0], at[1], at[2]);
    return text + fmt::format("$EndNodes\n$Elements\n{}\n{}$EndElements\n", count, elements);
  }
};

/// Without Poisson's effect, the bar's axial waves are exactly those of a rod.
const std::string bar_case =
    "[rotor]\nmesh = 'bar.msh'\nlength_unit = 'mm'\nmaterial = 'plain'\n[materials.plain]\ndensity = "
    "8000\nyoungs_modulus = 2e11\npoisson_ratio = 0\n" +
    support(0, "'all'") + analysis("modal", "modes = 1\nkinds = ['axial']");
constexpr double bar_frequency = 5000 / (4 * 0.1);

Value solve_bar(const std::string& mesh, const Overrides& overrides = {}) {
  const Scratch scratch;
  scratch.write("bar.msh", mesh);
  return solve_file(scratch.write("case.toml", bar_case), overrides);
}

std::string bar_refusal(const std::string& mesh, const Overrides& overrides = {}) {
  try {
    solve_bar(mesh, overrides);
  } catch (const InputError& error) {
    return error.what();
  }
  return "";
}

TEST(MeshFile, ABarBesideTheOriginSpinsAboutItsOwnAxis) {
  const Value body = find(solve_bar(Bar{.x_offset = 5}.text()), "model.bodies.rotor");
  EXPECT_THAT(number(body, "polar_inertia_kg_m2"), Near(8000 * 0.1 * std::pow(0.002, 4) / 6, 1e-9));
  EXPECT_THAT(body.at("axis_in_file").text(), HasSubstr("x = 5 mm"));
}

TEST(MeshFile, HeatOnTheOutlineOfASquareBarWarns) {
  const Scratch scratch;
  scratch.write("bar.msh", Bar().text());
  const Value summary = solve_file(
      scratch.write("case.toml", bar_case + "[[heat]]\ntype = 'given'\nat = 0.1\npower = 0.01\n" + analysis("thermal")),
      {"materials.plain.conductivity=45", "materials.plain.specific_heat=470",
       "materials.plain.thermal_expansion=1e-5"},
      "thermal");
  EXPECT_THAT(warnings_of(summary), Contains(HasSubstr("is solved on its outline")));
  EXPECT_THAT(number(summary, "analyses.thermal.heat_removed_w"), Near(0.01, 1e-4));
}

double bar_error(const Bar& bar, Overrides overrides = {}) {
  overrides.emplace_back("analysis.modal.tolerance=1e-6");
  return number(solve_bar(bar.text(), overrides), "analyses.modal.modes.0.frequency_hz") / bar_frequency - 1;
}

TEST(MeshFile, HexahedraConvergeAtTheirOrders) {
  using enum SolidKind;
  for (const auto& [kind, order] :
       {std::pair{hexahedron8, 2}, std::pair{hexahedron20, 4}, std::pair{hexahedron27, 4}}) {
    EXPECT_NEAR(std::log2(bar_error({kind, 3}) / bar_error({kind, 6})), order, 0.1);
  }
}

TEST(MeshFile, FirstOrderElementsAreRaisedOrWarnedOf) {
  const Bar bar{SolidKind::hexahedron8};
  EXPECT_THAT(warnings_of(solve_bar(bar.text())), Contains(HasSubstr("first-order")));
  EXPECT_THAT(bar_error(bar, {"rotor.raise_order=true"}), Near(bar_error({SolidKind::hexahedron20}), 1e-3));
}

TEST(MeshFile, ABodyThatIsNotRoundIsWarnedOfAtSpeed) {
  EXPECT_THAT(warnings_of(solve_bar(Bar{}.text(), {"analysis.modal.speed=100 rpm"})),
              Contains(HasSubstr("not a body of revolution")));
  EXPECT_THAT(warnings_of(solve_bar(Bar{}.text())), testing::Not(Contains(HasSubstr("revolution"))));
}

TEST(MeshFile, BadOnesAreRefusedWithTheirCause) {
  const std::string surface =
      "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n3\n1 0 0 0\n2 9 0 0\n3 0 9 0\n$EndNodes\n$Elements\n1\n1 2 2 1 1 "
      "1 2 3\n$EndElements\n";
  const std::string good = Bar{}.text();
  EXPECT_THAT(bar_refusal(Bar{.side = -2}.text()), AllOf(HasSubstr("case.toml:2: bar.msh"), HasSubstr("inverted")));
  EXPECT_THAT(bar_refusal(surface), HasSubstr("no volume elements"));
  EXPECT_THAT(bar_refusal(Bar{.gap = 1}.text()), HasSubstr("unconnected"));
  EXPECT_THAT(bar_refusal(good.substr(0, good.size() / 2)), HasSubstr("Gmsh cannot read"));
  EXPECT_THAT(bar_refusal(good, {"rotor.length_unit=m"}), HasSubstr("wrong length_unit"));
  EXPECT_THAT(bar_refusal(good, {"rotor.materials.hub=plain"}), HasSubstr("no physical volume \"hub\""));
  EXPECT_THAT(bar_refusal(good, {"support.1.seat=end"}), HasSubstr("no physical surface \"end\""));
  EXPECT_THAT(bar_refusal(good, {"support.1.at=10 mm"}), HasSubstr("no faces in that plane"));
  EXPECT_THAT(bar_refusal(good, {"support.1.at=200 mm", "support.1.fix=x"}), HasSubstr("no surface to sit on"));
  EXPECT_THAT(refusal("[rotor]\nmodel = 'solid'\nmesh_size = '0.02 mm'\n" + steel + shaft(0.5, 0.1)),
              AllOf(HasSubstr("case.toml:3"), HasSubstr("GB of memory")));
}

TEST(MeshFile, NeverRunsAsAScript) {
  const Scratch scratch;
  const std::string script = fmt::format("Printf(\"ran\") > \"{}\";\n", (scratch / "ran").string());
  const auto file = scratch.write("case.toml", bar_case);
  scratch.write("bar.msh", script);
  EXPECT_THROW(solve_file(file), InputError);
  scratch.write("bar.msh", Bar{}.text());
  scratch.write("bar.msh.opt", script);
  EXPECT_EQ(find(solve_file(file), "analyses.modal.status").text(), "ok");
  EXPECT_FALSE(std::filesystem::exists(scratch / "ran"));
}

const std::string quill = "[rotor]\nmesh = '" + (source_folder() / "meshes/quill.msh").string() +
                          "'\nlength_unit = 'mm'\nmaterial = 'steel'\nmaterials = { wheel = 'light' }\n" + steel +
                          "[materials.light]\ndensity = 2500\nyoungs_modulus = 7e10\npoisson_ratio = "
                          "0.2\n[[support]]\nseat = 'end'\nfix = 'all'\n" +
                          "[[force]]\nseat = 'rim'\nx = 100\n" + analysis("static") + lateral_modes(2);

TEST(MeshFile, GroupsGiveMaterialsAndSeats) {
  const Value summary = solve(quill);
  EXPECT_THAT(number(summary, "model.mass_kg"),
              Near(pi * (2500 * 0.02 * 0.02 * 0.01 + steel_density * 0.008 * 0.008 * 0.06), 1e-3));
  EXPECT_THAT(number(summary, "analyses.static.supports.support1.moment_n_m.1"), Near(100 * 0.065, 1e-4));
}

void expect_multigrid_to_agree(const std::string& text, const std::string& analysis_name, const std::string& path,
                               int ranks) {
  const Scratch scratch;
  const Finished run =
      run_whorl({"run", scratch.write("case.toml", text), "--only", analysis_name, "-o", scratch / "out", "--",
                 "-ksp_type", "cg", "-pc_type", "gamg", "-mg_levels_pc_type", "sor", "-pc_gamg_threshold", "0.02",
                 "-pc_gamg_coarse_eq_limit", "1000", "-ksp_converged_reason"},
                ranks);
  ASSERT_EQ(run.status, 0) << run.output;
  EXPECT_THAT(run.output, HasSubstr("CONVERGED_RTOL"));
  const Value expected = solve(text);
  for (const int k : {0, 1})
    EXPECT_THAT(number(read_summary(scratch / "out"), fmt::format(fmt::runtime(path), k)),
                Near(number(expected, fmt::format(fmt::runtime(path), k)), 1e-5));
}

TEST(MeshFile, MultigridAgreesWithTheFactorisation) {
  expect_multigrid_to_agree(quill, "modal", "analyses.modal.modes.{}.frequency_hz", 2);
}

// Its mesh has groups of nodes that lie in a line.
TEST(MeshFile, MultigridSolvesARevolvedShaftOnBearings) {
  expect_multigrid_to_agree("[rotor]\nmodel = 'solid'\nmesh_size = 0.025\n" + steel +
                                shaft(0.4, 0.06, "inner_diameter = 0.02") + spring(0.08, 2e8) + spring(0.36, 1e8) +
                                probe("nose", 0) + "[[force]]\nat = 0\nx = 100\ny = 50\n" + analysis("static"),
                            "static", "analyses.static.probes.nose.displacement_m.{}", 1);
}

TEST(MeshFile, EveryFormatGivesTheSameModes) {
  const Scratch scratch;
  const std::vector<double> expected = numbers(find(solve(quill), "analyses.modal.modes"), "frequency_hz");
  for (const std::vector<std::string>& format :
       {std::vector<std::string>{"-format", "msh22"}, {"-format", "msh22", "-bin"}, {"-format", "msh41", "-bin"}}) {
    std::vector<std::string> command{"gmsh", source_folder() / "meshes/quill.msh", "-save", "-o",
                                     scratch / "other.msh"};
    command.insert(command.end(), format.begin(), format.end());
    ASSERT_EQ(run_command(command).status, 0);
    const Value summary = solve(quill, {"rotor.mesh='" + (scratch / "other.msh").string() + "'"});
    EXPECT_THAT(numbers(find(summary, "analyses.modal.modes"), "frequency_hz"), AllNear(expected, 1e-6))
        << join(format);
  }
}

TEST(StepFile, HasTheMassOfItsGeometryInItsOwnUnitOrAGivenOne) {
  const double volume =
      1e-9 * pi *
      (140 * 140 * 24 + 26 * (70 * 70 + 70 * 40 + 40 * 40) / 3.0 + 40 * 40 * 190 - 20 * 20 * 232 - 100 * 100 * 8);
  const auto mass = [](const Overrides& overrides) {
    return number(solve_file(source_folder() / "cases/table_from_step.toml", overrides, "none"), "model.mass_kg");
  };
  EXPECT_THAT(mass({}), Near(7850 * volume, 1e-3));
  EXPECT_THAT(mass({"rotor.length_unit=cm", "rotor.mesh_size=200 mm"}), Near(7850e3 * volume, 1e-3));
}

// All cells lie in one elementary entity. A cell in two groups is listed twice, and the inner group's material holds.
TEST(MeshFile, ElementsOfVersionTwoKeepTheirOwnGroups) {
  const Overrides two{"materials.soft={ density = 2000, youngs_modulus = 5e10, poisson_ratio = 0 }",
                      "rotor.materials={ 1 = 'plain', 2 = 'soft' }"};
  for (const std::vector<std::vector<int>>& groups :
       std::vector<std::vector<std::vector<int>>>{{{1}, {1}, {1}, {2}}, {{1}, {1}, {1}, {2, 1}}}) {
    const Value summary = solve_bar(Bar{.groups = groups}.text(), two);
    EXPECT_THAT(number(summary, "model.mass_kg"), Near(4e-6 * (0.075 * 8000 + 0.025 * 2000), 1e-9));
    // Sound is equally fast in both, so tan(3 a) tan(a) is the ratio of their impedances, with a = k L / 4.
    const double a = 2 * pi * number(summary, "analyses.modal.modes.0.frequency_hz") / 5000 * 0.025;
    EXPECT_THAT(std::tan(3 * a) * std::tan(a), Near(4, 2e-3));
  }
  EXPECT_THAT(bar_refusal(Bar{.groups = {{1}, {1, 2}, {2}, {2}}}.text(), two), HasSubstr("overlap"));
}

TEST(MeshFile, TakesABuiltInMaterialInAnySpelling) {
  const double mass = number(solve_bar(Bar().text(), {"rotor.material=aluminium"}), "model.mass_kg");
  EXPECT_THAT(mass, Near(2700 * 4e-7, 1e-9));
  for (const char* change : {"rotor.material=Aluminum", "rotor.materials={1='aluminum'}"})
    EXPECT_EQ(number(solve_bar(Bar().text(), {change}), "model.mass_kg"), mass) << change;
}

TEST(MeshFile, SaysThatItReplacesLayers) {
  const Scratch scratch;
  scratch.write("bar.msh", Bar().text());
  const std::string sleeve =
      "[[layer]]\nname = 'sleeve'\nat = 0\nlength = 0.05\ninner_diameter = 0.002\n"
      "outer_diameter = 0.004\nmaterial = 'steel'\n";
  EXPECT_THAT(warnings_of(solve_file(scratch.write("case.toml", bar_case + steel + shaft(0.1, 0.002) + sleeve))),
              Contains(HasSubstr("the layer \"sleeve\" is left out")));
}

// Only the first rank holds the housing, and so only it can find the mistake.
TEST(MeshFile, APartBeyondASectionBesideASolidIsRefusedOnAllRanks) {
  const Scratch scratch;
  scratch.write("bar.msh", Bar().text());
  const std::string housing = fmt::format(
      "[[body]]\nname = 'housing'\nmodel = 'axisymmetric'\nmesh = '{}'\nmaterial = 'plain'\n"
      "[[force]]\nbody = 'housing'\nat = 5\nx = 1\n",
      (source_folder() / "meshes/table.step").string());
  const Finished run = run_whorl({"check", scratch.write("case.toml", bar_case + housing)}, 2);
  EXPECT_EQ(run.status, 2);
  EXPECT_THAT(run.output, HasSubstr("no surface"));
}

}  // namespace
}  // namespace whorl::test::mesh_file_test
