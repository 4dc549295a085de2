// Units, overrides, and what users are told of bad input.
#include "input/formats/toml_reader.h"
#include "input/units.h"
#include "support/cases.h"

namespace whorl::test::input_test {
namespace {

const std::string valid = R"([materials.steel]
density = "7.81 g/cm^3"
youngs_modulus = "211 GPa"
poisson_ratio = 0.3
[[shaft]]
name = "nose"
length = "0.1 m"
outer_diameter = "40 mm"
material = "steel"
[[shaft]]
name = "tail"
length = "130 mm"
outer_diameter = "40 mm"
material = "steel"
[[bearing]]
name = "front"
type = "linear"
at = { section = "tail", offset = "10 mm" }
kxx = "250 N/µm"
[[bearing]]
type = "linear"
at = 0.23
kxx = 1e8
[[force]]
at = 0
x = "1 kN"
[[analysis]]
type = "static"
)";

std::string with(const std::string& old, const std::string& replacement) {
  return std::string(valid).replace(valid.find(old), old.size(), replacement);
}

TEST(Units, AreConvertedAsEngineersMeanThem) {
  const std::vector<std::tuple<const char*, const char*, double>> examples{
      {"250 N/µm", "N/m", 250e6},  {"60 rpm", "rad/s", 2 * pi},   {"60 1/min", "rad/s", 2 * pi},
      {"1 Hz", "rad/s", 2 * pi},   {"2 kHz", "rad/s", 4000 * pi}, {"90 deg", "rad", pi / 2},
      {"12 g*mm", "kg m", 12e-6},  {"3 Ns/m", "N s/m", 3},        {"5 Nm", "N m", 5},
      {"10 cP", "Pa s", 0.01},     {"20 °C", "K", 293.15},        {"6 bar", "Pa", 6e5},
      {"3 KN*S/MM", "N s/m", 3e6}, {"2 n/UM", "N/m", 2e6},        {"2 in", "m", 0.0508}};
  for (const auto& [text, unit, expected] : examples) EXPECT_THAT(to_si(text, unit), Near(expected, 1e-12)) << text;
}

TEST(Case, PositionsFollowSectionsAndTolerateRoundOff) {
  EXPECT_THAT(number(analyse(valid), "bearings.front.force_n.0"), Near(-1000 * 0.23 / 0.12, 1e-8));
  EXPECT_THAT(number(analyse(valid, {"shaft.nose.length=0.15", "bearing.2.at=280 mm"}), "bearings.front.force_n.0"),
              Near(-1000 * 0.28 / 0.12, 1e-8));
}

TEST(Case, BadInputNamesItsLineKeyAndCause) {
  const std::vector<std::pair<std::string, std::vector<std::string>>> mistakes{
      {with("outer_diameter", "outer_diamter"),
       {"case.toml:8", "shaft.nose.outer_diamter", "did you mean", "outer_diameter"}},
      {with("kxx = \"250", "kxxx = \"250"), {"case.toml:19", "bearing.front.kxxx", "did you mean"}},
      {with("211 GPa", "211 mm"), {"case.toml:3", "youngs_modulus", "Pa"}},
      {with("\"211 GPa\"", "211"), {"case.toml:3", "bare number"}},
      {with("1e8", "nan"), {"case.toml:23", "kxx", "finite"}},
      {with("\"0.1 m\"", "\"-0.1 m\""), {"case.toml:7", "length", "at least"}},
      {with("\"0.1 m\"", "\"100 km\""), {"case.toml:7", "at most"}},
      {with("material = \"steel\"", "material = \"steel\"\ninner_diameter = \"50 mm\""),
       {"case.toml:10", "inner_diameter", "no wall"}},
      {with("material = \"steel\"", "material = \"stel\""), {"case.toml:9", "did you mean"}},
      {with("material = \"steel\"", "material = \"steel\"\nelements = 1000000"), {"case.toml:10", "at most"}},
      {with("at = 0.23", "at = 0.25"), {"case.toml:22", "is off \"rotor\""}},
      {with("poisson_ratio = 0.3", "poisson_ratio = 0.3 0.4"), {"case.toml:4"}},
      {with("static", "statik"), {"case.toml:28", "did you mean"}},
      {valid + "speed = 3000", {"case.toml:29", "speed", "unit"}},
      {valid + "speed = \"1,500 rpm\"", {"case.toml:29", "comma"}},
      {valid + "name = \"../x\"", {"case.toml:29", "folder"}},
      {valid + analysis("static"), {"case.toml:29", "two [[analysis]]"}},
      {valid + analysis("campbell", "speeds = { from = '0 rpm', to = '1 rpm', count = 1e9 }"),
       {"case.toml:31", "count", "at most"}},
      {valid + analysis("frf", "frequencies = '1 Hz'\ninput = 'tip'"), {"case.toml:32", "no [[probe]]"}},
      {valid + probe("tip", 0) + analysis("frf", "frequencies = '10 MHz'\ninput = 'tip'"),
       {"case.toml:", "beam elements"}},
      {"format = 2\n" + valid, {"case.toml:1", "update Whorl"}},
  };
  for (const auto& [text, parts] : mistakes) {
    const std::string message = refusal(text);
    for (const std::string& part : parts) EXPECT_THAT(message, HasSubstr(part));
  }
}

TEST(Case, LikelySlipsOfUnitsRunWithAWarning) {
  const std::string text = steel + shaft(0.3, 0.03) + spring(0, 1e7) + spring(0.3, 1e7) + lateral_modes(2);
  const auto warnings = [&](const char* change) { return warnings_of(solve(text, {change})); };
  EXPECT_THAT(warnings("materials.steel.density=7.83"), Contains(HasSubstr("write \"7.83 g/cm^3\"")));
  EXPECT_THAT(warnings("bearing.1.kxx=250"), Contains(HasSubstr("write \"250 N/um\"")));
  EXPECT_THAT(warnings("analysis.1.speed=90.000 rpm"), Contains(HasSubstr("not thousands")));
  for (const char* meant : {"bearing.1.kxx=250 N/m", "analysis.1.speed=90.5 rpm", "analysis.1.speed=9000.000 rpm"})
    EXPECT_THAT(warnings(meant), IsEmpty()) << meant;
}

TEST(Case, ABadOverrideIsBlamedOnTheCommandLine) {
  EXPECT_THAT(refusal(valid, {"bearing.frnt.kxx=1"}), AllOf(HasSubstr("--set"), HasSubstr("did you mean")));
  EXPECT_THAT(refusal(valid, {"bearing.front.kxx=3 kg"}), AllOf(HasSubstr("--set"), HasSubstr("N/m")));
}

TEST(Case, KeysOfAnInlineTableKeepTheirOrder) {
  const Node root = read_toml("table = { z = 1, a = 2, m = 3 }\n", "case.toml");
  std::string keys;
  for (const Node& item : root.find("table")->items) keys += item.key;
  EXPECT_EQ(keys, "zam");
}

}  // namespace
}  // namespace whorl::test::input_test
