#include "study/step_import.h"

#include <fmt/core.h>

#include <cmath>
#include <fstream>

#include "input/case/materials.h"
#include "input/ross/draft.h"
#include "mesh/solid_source.h"
#include "mesh/turned_profile.h"
#include "model/geometry.h"
#include "support/text.h"

namespace whorl {
namespace {

/// To a tenth of a micrometre, so that the CAD kernel's round-off does not show.
double rounded(double length) { return std::round(1e7 * length) / 1e7 + 0.0; }

void add_length_key(const char* key, double length, ross::Draft& draft) {
  draft.add_line(fmt::format(R"({} = "{:.9g} mm")", key, 1e3 * rounded(length)));
}

void add_ring_table(const Section& ring, double origin, const std::string& material, ross::Draft& draft) {
  add_length_key("length", rounded(ring.end() - origin) - rounded(ring.start - origin), draft);
  add_length_key("outer_diameter", ring.outer_diameter[0], draft);
  if (rounded(ring.inner_diameter[0]) > 0) add_length_key("inner_diameter", ring.inner_diameter[0], draft);
  if (rounded(ring.outer_diameter[1]) != rounded(ring.outer_diameter[0]))
    add_length_key("outer_diameter_end", ring.outer_diameter[1], draft);
  if (rounded(ring.inner_diameter[1]) != rounded(ring.inner_diameter[0]))
    add_length_key("inner_diameter_end", ring.inner_diameter[1], draft);
  draft.add_line("material = " + ross::toml_string(material));
}

std::vector<std::string> notes_on(const SolidMesh& section, Body body, const std::string& material) {
  for (auto* rings : {&body.sections, &body.layers}) {
    for (Section& ring : *rings) ring.material.density = 1;
  }
  const double misfit = section_mass(body).mass / section.volume - 1;
  std::vector<std::string> notes = warnings_of_file(body, section).texts();
  if (material.empty())
    notes.emplace_back("a STEP file gives no materials, so every section is steel; change that, or use --material");
  if (section.frame.unturned_share > 0 || std::abs(misfit) > 0.005)
    notes.push_back(fmt::format("the sections have {:.2g} % {} volume than the part{}", 100 * std::abs(misfit),
                                misfit > 0 ? "more" : "less",
                                section.frame.unturned_share > 0
                                    ? ", which is not a body of revolution: its keyways, flats and holes are left out"
                                    : ""));
  if (std::ranges::count(body.layers, 0, &Section::stiffness_share) > 0)
    notes.emplace_back(
        "a rim that overhangs the shaft is a layer with mass but no stiffness; to model its own bending, give the STEP "
        "file as mesh, with model = \"axisymmetric\"");
  return notes;
}

}  // namespace

bool is_step_file(const std::filesystem::path& file) {
  std::string start(12, '\0');
  if (std::error_code ignored; std::filesystem::is_regular_file(file, ignored))
    std::ifstream(file, std::ios::binary).read(start.data(), std::ssize(start));
  return start == "ISO-10303-21";
}

ross::Import convert_step(const std::filesystem::path& file, const std::string& material) {
  if (!material.empty() && built_in_material(material) == nullptr) {
    std::vector<std::string> names;
    std::ranges::transform(built_in_materials(), std::back_inserter(names), &Material::name);
    throw InputError({"--material " + material}, "no such material is built in; " + suggest(material, names));
  }
  Body body;
  body.solid.file = file;
  SolidMesh section;
  try {
    section = read_section_file(body);
    body = rings_of_section(section);
  } catch (const std::runtime_error& error) {
    throw InputError({file}, error.what());
  }
  body.name = file.filename();
  ross::Draft draft;
  draft.add_line("format = 1\ntitle = " + ross::toml_string(decode_text(file.stem()).value_or("")));
  for (const auto* rings : {&body.sections, &body.layers}) {
    const bool is_layer = rings == &body.layers;
    for (const Section& ring : *rings) {
      const std::string stem = ring.name.empty() ? is_layer ? "layer" : "section" : decode_text(ring.name).value_or("");
      draft.open(is_layer ? "layer" : "shaft", fmt::format("{}_{}", stem, &ring - rings->data() + 1));
      if (is_layer) add_length_key("at", ring.start - body.start, draft);
      add_ring_table(ring, body.start, material.empty() ? "steel" : material, draft);
      if (ring.stiffness_share == 0) draft.add("stiffness_share", 0);
      // Rounding can move a taper into its seat.
      const bool is_tapered = rounded(ring.inner_diameter[0]) != rounded(ring.inner_diameter[1]);
      const auto meets = [&](const Section& other) { return &other != &ring && rings_overlap(ring, other); };
      if (is_layer &&
          (is_tapered || std::ranges::any_of(body.sections, meets) || std::ranges::any_of(body.layers, meets)))
        draft.add_line("overlaps = true");
    }
  }
  draft.add_line(
      "\n# Add the bearings, for example:\n# [[bearing]]\n# name = \"front\"\n# type = \"linear\"\n# at = \"50 mm\"\n# "
      "kxx = \"200 N/um\"\n"
      "\n[[analysis]]\ntype = \"modal\"");
  ross::Import result{ross::one_line(fmt::format("# The sections of {}, without small chamfers, fillets and reliefs.",
                                                 decode_text(body.name).value_or(""))) +
                          fmt::format("\n# In that file the axis lies {}.\n# Here z = 0 is at {:.9g} mm along it.\n",
                                      section.frame.text(), 1e3 * rounded(body.start)),
                      notes_on(section, body, material)};
  for (const std::string& note : result.notes)
    result.case_text += "# " + ross::one_line(decode_text(note).value_or("")) + "\n";
  result.case_text += draft.text();
  return result;
}

}  // namespace whorl
