#include "support/cases.h"

#include <fmt/core.h>

#include "input/case/overrides.h"
#include "input/formats/toml_reader.h"
#include "output/files.h"
#include "output/json.h"
#include "study/study.h"
#include "support/installation.h"
#include "support/text.h"

namespace whorl::test {

std::filesystem::path Scratch::write(const std::string& name, const std::string& text) const {
  std::filesystem::create_directories((*this / name).parent_path());
  write_file(*this / name, {text});
  return *this / name;
}

std::filesystem::path source_folder() { return WHORL_SOURCE_FOLDER; }
std::filesystem::path test_plugin_folder() { return installation_folder() / "test_plugins"; }

CaseResults run_file(const std::filesystem::path& file, const Overrides& overrides, const std::string& only) {
  Case given = Case::read(file);
  for (const std::string& assignment : overrides) apply_override(given.root, assignment);
  Engine engine({.plugin_paths = {test_plugin_folder()}});
  if (only == "none" || (given.root.find("analysis") == nullptr && given.root.find("top_speed") == nullptr))
    return Study(given, engine).describe();
  return engine.run(given, {.only = only.empty() ? Overrides() : Overrides{only}});
}

Value solve_file(const std::filesystem::path& file, const Overrides& overrides, const std::string& only) {
  return summary_of(run_file(file, overrides, only));
}

Value solve(const std::string& text, const Overrides& overrides) {
  return solve_file(Scratch().write("case.toml", text), overrides);
}

Value analyse(const std::string& text, const Overrides& overrides) {
  Value results = solve(text, overrides).at("analyses").at(0);
  if (results.has("error")) throw std::runtime_error("the analysis failed: " + results.at("error").text());
  return results;
}

std::string refusal(const std::string& text, const Overrides& overrides) {
  try {
    solve(text, overrides);
  } catch (const InputError& error) {
    return error.what();
  }
  return "";
}

const Value& find(const Value& value, const std::string& path) {
  const Value* found = &value;
  for (const std::string& step : split(path, '.'))
    found = found->kind() == Value::Kind::list ? &found->at(std::stoul(step)) : &found->at(step);
  return *found;
}

double number(const Value& value, const std::string& path) { return find(value, path).number(); }

std::vector<double> numbers(const Value& list, const std::string& key) {
  std::vector<double> values;
  for (const Value& item : list.items()) values.push_back(key.empty() ? item.number() : number(item, key));
  return values;
}

std::vector<std::string> warnings_of(const Value& summary) {
  std::vector<std::string> texts;
  for (const Value& item : summary.at("warnings").items()) texts.push_back(item.text());
  return texts;
}

std::complex<double> response(const Value& analysis, const std::string& path, size_t index) {
  const Value& motion = find(analysis, path);
  return std::polar(motion.at(0).at(index).number(), motion.at("phase_deg").at(index).number() * pi / 180);
}

testing::Matcher<double> Near(double expected, double tolerance) {
  return testing::DoubleNear(expected, tolerance * std::abs(expected));
}

testing::Matcher<std::vector<double>> AllNear(const std::vector<double>& expected, double tolerance) {
  std::vector<testing::Matcher<double>> matchers;
  matchers.reserve(expected.size());
  for (const double value : expected) matchers.push_back(Near(value, tolerance));
  return testing::ElementsAreArray(matchers);
}

std::string shaft(double length, double diameter, const std::string& more) {
  return fmt::format("[[shaft]]\nlength = {}\nouter_diameter = {}\nmaterial = 'steel'\n{}\n", length, diameter, more);
}

std::string disk(double at, double mass, double polar_inertia, double diametral_inertia) {
  return fmt::format("[[disk]]\nat = {}\nmass = {}\npolar_inertia = {}\ndiametral_inertia = {}\n", at, mass,
                     polar_inertia, diametral_inertia);
}

std::string spring(double at, double stiffness, const std::string& more) {
  return fmt::format("[[bearing]]\ntype = 'linear'\nat = {}\nkxx = {}\n{}\n", at, stiffness, more);
}

std::string oscillator(double mass, double stiffness, double damping_ratio, const std::string& more) {
  return fmt::format(
             "[rotor]\nmodel = 'rigid'\nmass = {}\npolar_inertia = 1e-3\ndiametral_inertia = 1e-3\ncentre_of_mass = "
             "0\n",
             mass) +
         spring(0, stiffness,
                fmt::format("cxx = {}\nk_tilt = 1e5\nc_tilt = 1\n{}", 2 * damping_ratio * std::sqrt(stiffness * mass),
                            more)) +
         probe("tip", 0);
}

std::string support(double at, const std::string& fix) {
  return fmt::format("[[support]]\nat = {}\nfix = {}\n", at, fix);
}
std::string probe(const std::string& name, double at) {
  return fmt::format("[[probe]]\nname = '{}'\nat = {}\n", name, at);
}
std::string analysis(const std::string& type, const std::string& more) {
  return fmt::format("[[analysis]]\ntype = '{}'\n{}\n", type, more);
}

std::string lateral_modes(int count, double speed) {
  return analysis("modal", fmt::format("modes = {}\nkinds = ['lateral']\nspeed = '{} rad/s'", count, speed));
}

}  // namespace whorl::test
