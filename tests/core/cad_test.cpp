// Parts as CAD users draw them: anywhere in space, with keyways, fillets and fits. Gmsh draws each for its test.
#include <fmt/core.h>

#include "support/cases.h"
#include "support/program.h"
#include "support/text.h"

namespace whorl::test::cad_test {
namespace {

/// Volume 1: a shaft of 40 mm by 100 mm, and behind it one of 30 mm by 60 mm.
const std::string stepped =
    "Cylinder(11) = {0,0,0, 0,0,100, 20}; Cylinder(12) = {0,0,100, 0,0,60, 15};\n"
    "BooleanUnion(1) = {Volume{11}; Delete;}{Volume{12}; Delete;};\n";
const double stepped_mass = steel_density * pi * (0.02 * 0.02 * 0.1 + 0.015 * 0.015 * 0.06);
const double stepped_polar = steel_density * pi / 2 * (std::pow(0.02, 4) * 0.1 + std::pow(0.015, 4) * 0.06);
const double stepped_centre = (400 * 0.1 * 0.05 + 225 * 0.06 * 0.13) / (400 * 0.1 + 225 * 0.06);

class Cad : public testing::Test {
 protected:
  /// Saves the geometry as part.step, or with `mesh_options` as part.msh.
  void draw(const std::string& geometry, const std::string& mesh_options = "") {
    file_ = mesh_options.empty() ? "part.step" : "part.msh";
    scratch_.write("part.geo", "SetFactory(\"OpenCASCADE\");\n" + geometry);
    const Finished run = run_script(
        fmt::format("gmsh part.geo {} -o {}", mesh_options.empty() ? "-0" : mesh_options, file_), scratch_ / "");
    ASSERT_EQ(run.status, 0) << run.output;
  }
  [[nodiscard]] Value describe(const Overrides& overrides = {}) const {
    const std::string text = fmt::format("[rotor]\nmesh = '{}'\nlength_unit = 'mm'\nmaterial = 'steel'\n", file_) +
                             steel + analysis("static", "speed = '1000 rpm'");
    return solve_file(scratch_.write("case.toml", text), overrides, "none");
  }
  [[nodiscard]] std::string refusal_with(const Overrides& overrides) const {
    try {
      return to_text(describe(overrides));
    } catch (const InputError& error) {
      return error.what();
    }
  }
  static std::string to_text(const Value& summary) { return join(warnings_of(summary)); }
  [[nodiscard]] const Scratch& scratch() const { return scratch_; }

 private:
  Scratch scratch_;
  std::string file_;
};

const Overrides coarse{"rotor.mesh_size=20 mm"};
const Overrides revolved{"rotor.model=axisymmetric"};

void expect_stepped_shaft(const Value& summary, double shift, double tolerance) {
  const Value& body = find(summary, "model.bodies.rotor");
  EXPECT_THAT(number(body, "mass_kg"), Near(stepped_mass, tolerance));
  EXPECT_THAT(number(body, "polar_inertia_kg_m2"), Near(stepped_polar, tolerance));
  EXPECT_THAT(number(body, "centre_of_mass_m"), Near(stepped_centre + shift, tolerance));
  EXPECT_THAT(warnings_of(summary), IsEmpty());
}

TEST_F(Cad, TheAxisIsFoundWhereverItLies) {
  // The turn takes z to (0, -sin 0.6, cos 0.6), along which the move is 40 sin 0.6 + 25 cos 0.6 mm.
  const std::string moved = stepped + "Rotate {{1,0,0},{0,0,0},0.6} {Volume{1};} Translate {300,-40,25} {Volume{1};}\n";
  const double shift = 0.04 * std::sin(0.6) + 0.025 * std::cos(0.6);
  draw(moved);
  expect_stepped_shaft(describe(coarse), shift, 2e-3);
  expect_stepped_shaft(describe(revolved), shift, 1e-6);
  EXPECT_THAT(find(describe(revolved), "model.bodies.rotor.axis_in_file").text(),
              HasSubstr("tilted by 34.4 deg from z"));
  draw(moved, "-3 -order 2 -clmax 10");
  expect_stepped_shaft(describe(), shift, 2e-3);
}

TEST_F(Cad, ADrumAlongYIsToldByItsFacesAndNotByItsInertias) {
  const std::string drum = "Cylinder(1) = {7,0,0, 0,30*Sqrt(3),0, 30};\n";
  for (const char* options : {"", "-3 -order 2 -clmax 12", "-3 -clmax 8"}) {
    draw(drum, options);
    const std::string axis =
        find(describe(*options == 0 ? coarse : Overrides()), "model.bodies.rotor.axis_in_file").text();
    EXPECT_THAT(axis, testing::ContainsRegex("^along y, through z = 0 mm and x = (7|6\\.9[0-9]*|7\\.0[0-9]*) mm"))
        << options;
  }
}

TEST_F(Cad, ANamedAxisWinsOverALargerTurnedFace) {
  draw(
      "Cylinder(11) = {0,0,-50, 0,0,100, 20}; Cylinder(12) = {-60,0,0, 120,0,0, 8};\nBooleanUnion(1) = {Volume{11}; "
      "Delete;}{Volume{12}; Delete;};\n");
  EXPECT_THAT(find(describe(coarse), "model.bodies.rotor.axis_in_file").text(), HasSubstr("along z"));
  EXPECT_THAT(find(describe({coarse[0], "rotor.axis=x"}), "model.bodies.rotor.axis_in_file").text(),
              HasSubstr("along x, through y = 0 mm and z = 0 mm"));
}

TEST_F(Cad, AFlatGivesTheFiguresOfItsSection) {
  // A circle of radius r without the segment of half angle a.
  const double r = 0.02;
  const double a = std::acos(0.017 / r);
  const double area = r * r * (pi - a + std::sin(a) * std::cos(a));
  const double first = 2 * std::pow(r * std::sin(a), 3) / 3;
  const double weak = std::pow(r, 4) / 4 * (pi - a + std::sin(4 * a) / 4) - first * first / area;
  const double strong = std::pow(r, 4) / 12 * (3 * pi - 3 * a + 2 * std::sin(2 * a) - std::sin(4 * a) / 4);
  draw(
      "Cylinder(11) = {0,0,0, 0,0,100, 20}; Box(12) = {17,-20,-1, 10,40,102};\nBooleanDifference(1) = {Volume{11}; "
      "Delete;}{Volume{12}; Delete;};\n");
  const Value summary = describe({"rotor.mesh_size=7 mm"});
  EXPECT_THAT(find(summary, "model.bodies.rotor.axis_in_file").text(), HasSubstr("x = 0 mm and y = 0 mm"));
  EXPECT_THAT(to_text(summary), HasSubstr(fmt::format("differ by {} %, which matters",
                                                      with_figures(200 * (strong - weak) / (strong + weak), 2))));
  EXPECT_THAT(to_text(summary),
              HasSubstr(fmt::format("unbalance of about {} g mm", with_figures(1e6 * steel_density * 0.1 * first, 2))));
}

TEST_F(Cad, ACircleOfHolesWarnsButDoesNotMatterAtSpeed) {
  draw(
      "Cylinder(11) = {0,0,0, 0,0,10, 50};\nFor k In {0:5}\nCylinder(20 + k) = {35*Cos(k*Pi/3),35*Sin(k*Pi/3),-1, "
      "0,0,12, 4};\nEndFor\n"
      "BooleanDifference(1) = {Volume{11}; Delete;}{Volume{20:25}; Delete;};\n");
  for (const Overrides& model : {Overrides{"rotor.mesh_size=12 mm"}, revolved})
    EXPECT_THAT(to_text(describe(model)),
                testing::AllOf(HasSubstr("not a body of revolution"), testing::Not(HasSubstr("matters"))));
}

TEST_F(Cad, AShrinkFitIsJoinedAndEachNamedSolidHasItsMaterial) {
  draw(stepped +
       "Cylinder(21) = {0,0,20, 0,0,50, 30}; Cylinder(22) = {0,0,20, 0,0,50, 19.985};\nBooleanDifference(2) = "
       "{Volume{21}; Delete;}{Volume{22}; Delete;};\n");
  ASSERT_EQ(
      run_script(R"(sed -i -E "s/Open CASCADE STEP translator [0-9.]+ [0-9]+\.2/sleeve/g" part.step)", scratch() / "")
          .status,
      0);
  const double mass = stepped_mass + 2700 * pi * (0.03 * 0.03 - 0.02 * 0.02) * 0.05;
  for (const Overrides& model : {coarse, revolved}) {
    const Value summary = describe({model[0], "rotor.materials={sleeve='aluminium'}"});
    EXPECT_THAT(number(summary, "model.mass_kg"), Near(mass, 1e-3));
    EXPECT_THAT(warnings_of(summary), IsEmpty());
  }
  EXPECT_THAT(refusal_with({coarse[0], "rotor.materials={sleve='aluminium'}"}), HasSubstr("did you mean \"sleeve\""));
}

const std::string rounded_ring =
    "Rectangle(1) = {15,0,0, 3,12, 0.25};\nExtrude {{0,1,0},{0,0,0},2*Pi} {Surface{1};}\nRecursive Delete "
    "{Surface{1};}\n";

TEST_F(Cad, SmallFilletsLeaveTheDefaultMeshItsUsualSize) {
  draw(rounded_ring);
  const Value summary = describe();
  EXPECT_THAT(number(summary, "model.mass_kg"),
              Near(steel_density * 2 * pi * 0.0165 * (36e-6 - (4 - pi) * 0.25e-3 * 0.25e-3), 1e-3));
  EXPECT_LT(number(summary, "model.dofs"), 70000);
}

TEST_F(Cad, MeshingStopsWithAdviceAtItsLimit) {
  draw(rounded_ring);
  scratch().write("case.toml",
                  "[rotor]\nmesh = 'part.step'\nmaterial = 'steel'\nmesh_size = '0.6 mm'\nmesh_time_limit = '1 ms'\n");
  const Finished run = run_whorl({"check", scratch() / "case.toml"});
  EXPECT_EQ(run.status, 2);
  EXPECT_THAT(run.output, testing::AllOf(HasSubstr("passed its limit"), HasSubstr("larger mesh_size")));
}

TEST_F(Cad, ImportGivesTheSectionsOfTheDrawingWithoutItsDetails) {
  const std::vector<std::array<double, 2>> profile{{5, 0},   {19.5, 0},    {20, 0.5},  {20, 50},  {45, 50},  {45, 52},
                                                   {15, 52}, {14.7, 52.3}, {15, 53.5}, {15, 100}, {10, 140}, {5, 140}};
  std::string geometry;
  for (size_t i = 0; i < profile.size(); ++i)
    geometry += fmt::format("Point({}) = {{{}, {}, 0}};\n", i + 1, profile[i][1] - 30, profile[i][0]);
  for (size_t i = 0; i < profile.size(); ++i)
    geometry += fmt::format("Line({}) = {{{}, {}}};\n", i + 1, i + 1, (i + 1) % profile.size() + 1);
  draw(geometry +
       "Curve Loop(1) = {1:12}; Plane Surface(1) = {1};\nExtrude {{1,0,0},{0,0,0},2*Pi} {Surface{1};}\nRecursive "
       "Delete {Surface{1};}\n");
  const Finished run = run_script(
      "whorl import part.step -o shaft.toml --material titanium; whorl run shaft.toml -q\n"
      "echo SIZES $(grep -E '^(length|outer|inner)' shaft.toml | grep -o '[0-9.]* mm' | tr -d m)",
      scratch() / "");
  ASSERT_EQ(run.status, 0) << run.output;
  EXPECT_THAT(run.output, HasSubstr("SIZES 50 40 10 2 90 10 48 30 10 40 30 10 20\n"));
  EXPECT_THAT(read_text_file(scratch() / "shaft.toml"),
              testing::AllOf(HasSubstr("along x"), HasSubstr("z = 0 is at -30 mm"), HasSubstr("titanium")));
}

}  // namespace
}  // namespace whorl::test::cad_test
