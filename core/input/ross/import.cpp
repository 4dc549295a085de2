#include "input/ross/import.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <filesystem>

#include "input/formats/json_reader.h"
#include "input/formats/toml_reader.h"
#include "input/ross/draft.h"
#include "support/conversions.h"
#include "support/text.h"

namespace whorl::ross {
namespace {

constexpr int newest_version = 3;

/// Returns the major version of ROSS that wrote the file. Files from before version 2 do not state it.
double major_version(const Element& root) {
  if (!root.has("ross_version")) return 1;
  const std::optional<double> major = parse_number(split(root.text_or("ross_version", ""), '.').front());
  if (!major) root.fail("ross_version", R"(ross_version must be a version number such as "3.0.0")");
  return *major;
}

void add_campbell(const Element& parameters, Draft& draft) {
  double from = parameters.number_or("min_w", draft.slowest);
  double to = parameters.number_or("max_w", draft.fastest);
  const bool known = std::isfinite(to) && from < to;
  if (!known) std::tie(from, to) = std::pair(0, 10000 * pi / 30);
  draft.add_line(
      fmt::format("\n[[analysis]]\ntype = \"campbell\"\nspeeds = {{ from = \"{:.12g} rpm\", to = \"{:.12g} rpm\", "
                  "count = 41 }}{}\nmodes = 6\nkinds = [\"lateral\"]",
                  to_rpm(from), to_rpm(to), known ? "" : "  # assumed"));
}

/// The rotor's own alpha and beta act on the shaft and the disks, and those of its elements on the shaft alone.
void add_damping(const Element& parameters, const std::vector<Element>& shaft, const std::vector<Element>& parts,
                 Draft& draft) {
  for (const char* key : {"modal_damping_ratio", "default_damping_ratio"}) {
    if (std::ranges::any_of(parameters.numbers(key), [](double value) { return value != 0; }))
      draft.note(parameters, fmt::format("{} is left out; give [damping]", key));
  }
  using Factors = std::array<double, 2>;
  const auto factors_of = [](const Element& element) {
    return Factors{element.number_or("alpha", 0), element.number_or("beta", 0)};
  };
  const bool is_global = factors_of(parameters) != Factors{};
  const bool is_uniform = std::ranges::all_of(
      shaft, [&](const Element& element) { return factors_of(element) == factors_of(shaft.front()); });
  for (const Element& element : shaft) {
    if (factors_of(element) != Factors{} && (is_global || !is_uniform))
      draft.note(element,
                 "alpha and beta are left out, since Whorl takes one pair for the whole model; give [damping]");
  }
  const Factors factors = is_global ? factors_of(parameters) : is_uniform ? factors_of(shaft.front()) : Factors{};
  if (factors == Factors{}) return;
  draft.add_line("\n[damping]");
  draft.add("mass_factor", factors[0]);
  draft.add("stiffness_factor", factors[1]);
  draft.add_line("includes_bearings = false");
  if (is_global) return;
  draft.add_line("includes_disks = false");
  for (const Element& part : parts) {
    if (part.kind() == "PointMass" && factors[0] != 0)
      draft.note(part, "if it is a support's mass, the shaft's alpha damps it too");
  }
}

}  // namespace

Import convert(const std::string& text, const std::string& file) {
  Node root = trim(text.substr(0, 1000)).starts_with('{') ? read_json(text, file) : read_toml(text, file);
  root.key = "the model";
  const Element model(root);
  if (const std::string type = model.text_or("rotor_type", "Rotor"); type != "Rotor")
    model.fail("rotor_type", fmt::format("it is a {}, and Whorl imports one shaft; save each as a Rotor", type));

  std::vector<Element> shaft;
  std::vector<Element> parts;
  for (const Node& table : root.items) {
    if (table.kind != Node::Kind::table || table.key == "parameters" || table.key.starts_with('_')) continue;
    const Element element(table);
    if (element.kind() == "CouplingElement")
      element.fail(
          "",
          "a coupling divides the shaft; save the rotors on its two sides separately, and join them with a [[joint]]");
    (element.kind().starts_with("ShaftElement") ? shaft : parts).push_back(element);
  }
  if (shaft.empty()) throw InputError({file}, "it holds no ShaftElement; expected a file from ROSS's Rotor.save");
  std::ranges::stable_sort(parts, {},
                           [](const Element& part) { return std::pair(part.kind(), part.number_or("n", 0)); });

  Draft draft;
  const double version = major_version(model);
  if (version > newest_version)
    draft.note(model,
               fmt::format("the file is from a ROSS newer than {}.x, and is read as if it were from that version",
                           newest_version));
  draft.add_line("format = 1\ntitle = " + toml_string(decode_text(std::filesystem::path(file).stem()).value_or("")));
  add_shaft(shaft, draft);
  add_parts(parts, version < 3, draft);
  const Node none;
  const Element parameters(model.has("parameters") ? model.member("parameters") : none);
  add_damping(parameters, shaft, parts, draft);
  add_campbell(parameters, draft);

  Import result{"# Converted from a saved ROSS model. Bare numbers are in SI units.\n", draft.notes()};
  for (const std::string& note : result.notes) result.case_text += "# " + note + "\n";
  result.case_text += draft.text();
  return result;
}

}  // namespace whorl::ross
