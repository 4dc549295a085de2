#include "input/formats/csv_headings.h"

#include <algorithm>
#include <array>

#include "input/units.h"
#include "support/text.h"

namespace whorl {
namespace {

/// Other names for a key, without spaces or signs, in lower case. Those after the bar are loose.
constexpr std::array<std::pair<const char*, const char*>, 19> other_spellings{{
    {"speeds",
     "speed rpm rotorspeed shaftspeed spindlespeed spinspeed rotationalspeed rotationspeed rotatingspeed drehzahl | n "
     "w omega frequency"},
    {"cxx", "dxx bxx"},
    {"cxy", "dxy bxy"},
    {"cyx", "dyx byx"},
    {"cyy", "dyy byy"},
    {"czz", "dzz bzz"},
    {"time", "| t"},
    {"x", "fx"},
    {"y", "fy"},
    {"z", "fz"},
    {"length", "len sectionlength | l"},
    {"outer_diameter", "od odl odleft do da outsidediameter externaldiameter outerdia | diameter dia d"},
    {"inner_diameter", "idl idleft di bore borediameter insidediameter internaldiameter innerdia | id"},
    {"outer_diameter_end", "odr odright odend"},
    {"inner_diameter_end", "idr idright idend"},
    {"name", "section sectionname label | description"},
    {"material", "mat"},
    {"elements", "numberofelements"},
    {"shear_coefficient", "kappa"},
}};

std::string letters_of(const std::string& text) {
  std::string letters = lower_case(text);
  std::erase_if(letters, [](char c) { return std::string_view(" _-.:").find(c) != std::string_view::npos; });
  return letters;
}

CsvHeading match_name(const std::string& name, const Schema& schema, const std::vector<Parameter::Kind>& kinds) {
  std::string letters = letters_of(name);
  for (const char* filler : {"stiffness", "damping", "coefficient"}) {  // as in "Stiffness Kxx"
    if (letters != filler) letters = replace_all(letters, filler, "");
  }
  CsvHeading heading{nullptr, lower_case(trim(name)), ""};
  for (const Parameter& parameter : schema.parameters) {
    if (std::ranges::count(kinds, parameter.kind) == 0 || letters.empty()) continue;
    const std::string key = letters_of(parameter.name);
    if (key == letters_of(name) || key == letters || key == letters + "s") return {&parameter, heading.name, ""};
    for (const auto& [meant, spellings] : other_spellings) {
      if (parameter.name != meant) continue;
      const std::vector<std::string> words = split(spellings, ' ');
      if (const auto word = std::ranges::find(words, letters); word != words.end() && letters != "|")
        heading = {&parameter, heading.name, letters == "rpm" ? "rpm" : "", word > std::ranges::find(words, "|")};
    }
  }
  return heading;
}

bool converts(const std::string& unit, const Parameter& parameter) {
  try {
    to_si(1, unit, parameter.unit);
    return !unit.empty();
  } catch (const UnitError&) {
    return false;
  }
}

/// The unit after a name without brackets: "kxx, N/um", "speed in rpm", or "kxx_n_per_m" as Whorl writes it.
std::string unit_in_tail(const std::string& tail) {
  std::string unit = trim(tail.substr(std::min(tail.find_first_not_of(" ,/_"), tail.size())));
  if (unit.starts_with("in ")) unit = trim(unit.substr(3));
  if (!tail.starts_with('_')) return unit;
  std::vector<std::string> words = split(unit, '_');
  for (std::string& word : words) word = word == "per" ? "/" : word == "n" ? "N" : word;
  return join(words, " ");
}

}  // namespace

SplitHeading split_heading(const std::string& cell) {
  size_t open = cell.rfind('[');
  if (open == std::string::npos) {
    int depth = 0;
    for (size_t i = 0; i < cell.size(); ++i) {  // brackets after a slash belong to the unit before them
      if (cell[i] == '(' && depth++ == 0 && (open == std::string::npos || !trim(cell.substr(0, i)).ends_with('/')))
        open = i;
      if (cell[i] == ')') --depth;
    }
  }
  if (open == std::string::npos) return {trim(cell), ""};
  const size_t close = cell.find_last_of("])");
  const std::string unit = trim(cell.substr(open + 1, close > open ? close - open - 1 : std::string::npos));
  return {trim(cell.substr(0, open)), unit == "-" ? "" : unit, true};
}

CsvHeading read_heading(const std::string& cell, const Schema& schema, const std::vector<Parameter::Kind>& kinds) {
  constexpr size_t longest_heading = 100;
  if (cell.size() > longest_heading || cell.find_first_not_of("0123456789+-.,eE") == std::string::npos)
    return {nullptr, cell, ""};
  const SplitHeading split = split_heading(cell);
  CsvHeading whole = match_name(split.name, schema, kinds);
  if (!split.unit.empty()) whole.unit = split.unit;
  if (whole.parameter != nullptr || split.has_brackets) return whole;
  for (size_t at = cell.find_first_of(" ,/_"); at != std::string::npos; at = cell.find_first_of(" ,/_", at + 1)) {
    CsvHeading heading = match_name(cell.substr(0, at), schema, kinds);
    heading.unit = unit_in_tail(cell.substr(at));
    if (heading.parameter != nullptr && converts(heading.unit, *heading.parameter)) return heading;
  }
  return whole;
}

}  // namespace whorl
