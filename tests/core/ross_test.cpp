// Saved ROSS models against the same rotors written as cases.
#include <fmt/core.h>

#include "input/ross/import.h"
#include "support/cases.h"
#include "support/program.h"
#include "support/text.h"

namespace whorl::test::ross_test {
namespace {

const std::string ross_steel = "{ name = 'steel', rho = 7810, E = 211e9, G_s = 81.2e9 }";

std::string element(const std::string& tag, int node, double inner, double outer, const std::string& more = "",
                    const std::string& material = ross_steel) {
  return fmt::format("['ShaftElement_{}']\nn = {}\nL = 0.25\nidl = {}\nodl = {}\nmaterial = {}\n{}\n", tag, node, inner,
                     outer, material, more);
}

const std::string two_elements = element("b", 1, 0, 0.04) + element("a", 0, 0, 0.04);
const std::string two_bearings =
    "[BearingElement_1]\nn = 0\nkxx = [2e7]\ncxx = [300]\n[BearingElement_2]\nn = 2\nkxx = 1e7\nkyy = 3e7\n";
const std::string same_bearings = spring(0, 2e7, "cxx = 300") + spring(0.5, 1e7, "kyy = 3e7");
const std::string same_rotor = steel + shaft(0.5, 0.04) + same_bearings;

void expect_same_modes(const std::string& saved, const std::string& written) {
  const std::string converted = ross::convert(saved, "saved").case_text;
  const Scratch scratch;
  const Value modes = find(solve_file(scratch.write("case.toml", converted + lateral_modes(4, 500)), {}, "modal"),
                           "analyses.modal.modes");
  const Value expected = analyse(written + lateral_modes(4, 500)).at("modes");
  for (const char* key : {"frequency_hz", "log_decrement"})
    EXPECT_THAT(numbers(modes, key), AllNear(numbers(expected, key), 1e-4)) << converted;
}

std::string import_refusal(const std::string& saved) {
  try {
    ross::convert(saved, "saved");
  } catch (const InputError& error) {
    return error.what();
  }
  return "";
}

TEST(RossImport, LayersAddAndASoftSleeveAddsMassAlone) {
  const std::string sleeve = "{ name = 'steel', rho = 5000, E = 6895, G_s = 6895 }";
  expect_same_modes(element("sleeve", 1, 0.03, 0.07, "", sleeve) + two_elements + two_bearings +
                        "[DiskElement_d]\nn = 1\nm = 3\nIp = 0.02\nId = 0.011",
                    same_rotor + disk(0.25, 3, 0.02, 0.011) +
                        "[materials.sleeve]\ndensity = 5000\nyoungs_modulus = 1e9\npoisson_ratio = 0\n"
                        "[[layer]]\nat = 0.25\nlength = 0.25\ninner_diameter = 0.03\nouter_diameter = 0.07\nmaterial = "
                        "'sleeve'\nstiffness_share = 0\noverlaps = true\n");
  const std::string off = "shear_effects = false\nrotary_inertia = false\ngyroscopic = false";
  expect_same_modes(element("a", 0, 0, 0.04, off) + element("core", 1, 0, 0.03, off) +
                        element("tube", 1, 0.03, 0.04, off) + two_bearings,
                    "[rotor]\ntheory = 'euler_bernoulli'\n" + same_rotor);
}

TEST(RossImport, HutchinsonsShearCoefficientIsThatOfASolidCircle) {
  const double nu = steel_modulus / (2 * steel_shear_modulus) - 1;
  const std::string method = "shear_method_calc = 'hutchinson'";
  expect_same_modes(
      element("a", 0, 0, 0.2, method) + element("b", 1, 0, 0.2, method) + two_bearings,
      steel + shaft(0.5, 0.2, fmt::format("shear_coefficient = {}", 6 * (1 + nu) / (7 + 12 * nu + 4 * nu * nu))) +
          same_bearings);
}

TEST(RossImport, FrequencyMeansTheSpinOnlyBeforeVersionThree) {
  const std::string seal = two_elements + two_bearings + "[SealElement_s]\nn = 1\nmxx = 2\ncxx = 900\n";
  const std::string table = "kxx = [1e6, 5e6]\nfrequency = [0, 1000]\n";
  const std::string same = same_rotor + spring(0.25, 3e6, "mxx = 2\ncxx = 900");
  const std::string three = "ross_version = '3.1.0'\n";
  expect_same_modes("ross_version = '2.0.0'\n" + seal + table, same);
  expect_same_modes(three + seal + "kxx = [1e6, 5e6]\nspeed = [0, 1000]", same);
  expect_same_modes(three + seal + "kxx = [[1e6, 9e6], [4e6, 6e6]]\nspeed = [0, 1000]\nfrequency = [0, 2000]", same);
  EXPECT_THAT(ross::convert(seal + table, "saved").notes, IsEmpty());
  EXPECT_THAT(ross::convert(three + seal + table, "saved").notes, Contains(HasSubstr("frequency of vibration")));
}

TEST(RossImport, ALinkedNodeBecomesABody) {
  expect_same_modes(two_elements + two_bearings +
                        "[BearingElement_3]\nn = 1\nn_link = 7\nkxx = 4e6\n[BearingElement_4]\nn = 7\nkxx = 9e6\ncxx = "
                        "80\n[PointMass_p]\nn = 7\nmx = 2\nmy = 5\nmz = 2",
                    same_rotor +
                        "[[body]]\nname = 'p'\nmodel = 'rigid'\nmass = 2\npolar_inertia = 0\ndiametral_inertia = "
                        "0\ncentre_of_mass = 0.25\n" +
                        spring(0.25, 4e6, "to = 'p'") + spring(0.25, 9e6, "body = 'p'\ncxx = 80\nmyy = 3"));
}

TEST(RossImport, ReadsJsonAndKeepsTagsPlainText) {
  expect_same_modes(R"({"_note": "x", "parameters": {"min_w": null},
      "ShaftElement_0": {"n": 0, "L": 0.5, "idl": 0, "odl": 0.04, "tag": "a\"\n[[disk]]\\",
                         "material": {"name": "a.b", "rho": 7810, "E": 211e9, "G_s": 81.2e9}},
      "Odd_\n[[disk]]": {},
      "BearingElement_1": {"n": 0, "kxx": [2e7], "cxx": [300], "n_link": null, "tag": "same"},
      "BallBearingElement_2": {"n": 1, "kxx": [1e7], "kyy": [3e7], "tag": "same"}})",
                    same_rotor);
}

TEST(RossImport, KeepsAlphaAndBetaOfTheRotorOrOfAllItsElements) {
  const std::string saved_disk = "[DiskElement_d]\nn = 1\nm = 4\nId = 0.01\nIp = 0.02\n";
  const std::string factors = "alpha = 8\nbeta = 1e-5\n";
  const std::string damped = same_rotor + disk(0.25, 4, 0.02, 0.01) +
                             "[damping]\nmass_factor = 8\nstiffness_factor = 1e-5\nincludes_bearings = false\n";
  expect_same_modes("[parameters]\n" + factors + two_elements + two_bearings + saved_disk, damped);
  expect_same_modes(element("a", 0, 0, 0.04, factors) + element("b", 1, 0, 0.04, factors) + two_bearings + saved_disk,
                    damped + "includes_disks = false\n");
}

TEST(RossImport, NamesWhatItLeavesOut) {
  const auto notes =
      ross::convert("[parameters]\ndefault_damping_ratio = 0.01\n" +
                        element("a", 0, 0, 0.04, "axial_force = 100\ngyroscopic = false") +
                        "[MotorElement_m]\nn = 0\n[SealElement_s]\nn = 0\nkxx = [0, 1e6, 9e6]\nfrequency = [0, 1, 2]",
                    "saved")
          .notes;
  EXPECT_THAT(notes, testing::UnorderedElementsAre(HasSubstr("ShaftElement \"a\": axial_force"),
                                                   HasSubstr("gyroscopic"), HasSubstr("MotorElement \"m\""),
                                                   HasSubstr("default_damping_ratio"), HasSubstr("straight lines")));
}

TEST(RossImport, RefusesWhatWouldBeAnotherRotor) {
  for (const auto& [saved, cause] : std::vector<std::pair<std::string, std::string>>{
           {"title = 'a case'", "no ShaftElement"},
           {"{\n\"a\": [1,\n}", "saved:3: this is not valid JSON"},
           {"{\"ShaftElement_a\": {\n\"n\": 0,\n\"L\": \"long\",\n\"idl\": 0}}", "saved:3: ShaftElement \"a\": L must"},
           {"rotor_type = 'MultiRotor'\n" + two_elements, "MultiRotor"},
           {two_elements + element("c", 3, 0, 0.04), "saved:16: ShaftElement \"c\": no shaft element joins"},
           {two_elements + "[CouplingElement_c]", "coupling"},
           {two_elements + "[DiskElement_d]\nn = 1\nm = 1\nIp = 0", "lacks Id"},
           {two_elements + "[BearingElement_b]\nn = 5\nkxx = 1", "node 5"},
           {two_elements + "[BearingElement_b]\nn = 0\nn_link = 2\nkxx = 1", "a node of the shaft"},
           {two_elements + "[SealElement_b]\nn = 0\nkxx = [1, 2, 3]\nfrequency = [0, 1]", "3 values"}}) {
    EXPECT_THAT(import_refusal(saved), HasSubstr(cause));
  }
}

TEST(RossImport, WritesACaseThatRunsAndOverwritesNothing) {
  const Scratch scratch;
  const auto saved = scratch.write("saved.toml", two_elements + two_bearings);
  const Finished run = run_script("whorl import saved.toml -o new/case.toml; whorl run new/case.toml", scratch / "");
  EXPECT_EQ(run.status, 0) << run.output;
  EXPECT_EQ(run_whorl({"import", saved, "-o", saved}).status, 2);
  EXPECT_EQ(read_text_file(saved), two_elements + two_bearings);
}

// A point mass cannot tilt, though it carries bearings at two places.
TEST(RossImport, ASharedHousingOnlyShifts) {
  expect_same_modes(two_elements +
                        "[BearingElement_1]\nn = 0\nn_link = 7\nkxx = 2e7\ncxx = 300\n[BearingElement_2]\nn = "
                        "2\nn_link = 7\nkxx = 1e7\n"
                        "[BearingElement_3]\nn = 7\nkxx = 2e6\ncxx = 100\n[PointMass_p]\nn = 7\nm = 30",
                    steel + shaft(0.5, 0.04) + spring(0, 2e7, "to = 'p'\ncxx = 300") + spring(0.5, 1e7, "to = 'p'") +
                        "[[body]]\nname = 'p'\nmodel = 'rigid'\nmass = 30\npolar_inertia = 1\ndiametral_inertia = "
                        "1\ncentre_of_mass = 0\n" +
                        spring(0, 2e6, "body = 'p'\ncxx = 100\nk_tilt = 1e14"));
}

TEST(RossImport, RigidBearingsActAsPins) {
  const std::string damper =
      "[BearingElement_3]\nn = 1\nkxx = 1e5\ncxx = 50\n[DiskElement_d]\nn = 1\nm = 3\nIp = 0.02\nId = 0.011\n";
  const std::string converted =
      ross::convert(
          two_elements + damper + "[BearingElement_1]\nn = 0\nkxx = 1e20\n[BearingElement_2]\nn = 2\nkxx = 1e20\n",
          "saved")
          .case_text;
  const Value pinned = analyse(steel + shaft(0.5, 0.04) + disk(0.25, 3, 0.02, 0.011) + spring(0.25, 1e5, "cxx = 50") +
                               support(0, "['x', 'y']") + support(0.5, "['x', 'y']") + lateral_modes(6));
  EXPECT_THAT(numbers(find(analyse(converted), "points.0.modes"), "frequency_hz"),
              AllNear(numbers(pinned.at("modes"), "frequency_hz"), 1e-4));
}

}  // namespace
}  // namespace whorl::test::ross_test
