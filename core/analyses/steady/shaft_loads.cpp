#include "analyses/steady/shaft_loads.h"

#include <fmt/core.h>

#include "structure/structure.h"
#include "support/text.h"

namespace whorl {
namespace {

struct LoadColumn {
  const char* name;
  const char* unit_key;
  double SectionLoads::*member;
  size_t plot;
  double plotted_share;  ///< from SI to the plot's unit
};

constexpr std::array<LoadColumn, 6> load_columns{
    {{"axial_force", "n", &SectionLoads::axial_force, 0, 1},
     {"shear_force", "n", &SectionLoads::shear_force, 0, 1},
     {"bending_moment", "n_m", &SectionLoads::bending_moment, 1, 1},
     {"torque", "n_m", &SectionLoads::torque, 1, 1},
     {"bending_stress", "pa", &SectionLoads::bending_stress, 2, 1e-6},
     {"von_mises_stress", "pa", &SectionLoads::von_mises_stress, 2, 1e-6}}};

/// The first place where a value is largest in size; round-off does not move it along a stretch where the value is
/// constant.
const SectionLoads& largest_of(const std::vector<SectionLoads>& loads, double SectionLoads::*member) {
  const auto size = [&](const SectionLoads& at) { return std::abs(at.*member); };
  const double largest = size(std::ranges::max(loads, {}, size));
  return *std::ranges::find_if(loads, [&](const SectionLoads& at) { return !(size(at) < (1 - 1e-6) * largest); });
}

Value maxima_of(const std::vector<SectionLoads>& loads) {
  Value value;
  for (const LoadColumn& column : load_columns) {
    const SectionLoads& largest = largest_of(loads, column.member);
    value[fmt::format("maximum_{}_{}", column.name, column.unit_key)] = std::abs(largest.*column.member);
    if (column.plot > 0 && column.member != &SectionLoads::torque)
      value[fmt::format("maximum_{}_z_m", column.name)] = largest.z;
  }
  return value;
}

/// The least ratio of a section's strength to its nominal von Mises stress, where the material has a strength.
void add_yield_safety(const Body& body, const std::vector<SectionLoads>& loads, Value& value, Warnings& warnings) {
  constexpr double negligible_stress = 1;  // Pa
  std::pair least{HUGE_VAL, 0.0};
  for (const SectionLoads& at : loads) {
    for (const Section& section : body.sections) {
      if (at.z >= section.start && at.z <= section.end() && section.material.yield_strength &&
          at.von_mises_stress > negligible_stress)
        least = std::min(least, {*section.material.yield_strength / at.von_mises_stress, at.z});
    }
  }
  if (std::isfinite(least.first)) value["yield_safety"] = least.first;
  if (least.first < 1)
    warnings.add(
        Severity::danger,
        fmt::format(
            "\"{}\" yields at {:.4g} mm, where the nominal stress is {:.3g} times the strength of its material; "
            "the elastic results do not hold. Thicken it there, or use a stronger material",
            body.name, 1e3 * least.second, 1 / least.first));
}

}  // namespace

void add_shaft_loads(const System& system, const Vector& dofs, double speed, Results& results) {
  const Structure& structure = system.structure();
  const Model& model = system.model();
  Table table{"shaft_loads", {"body", "position_m"}};
  for (const LoadColumn& column : load_columns)
    table.headings.push_back(fmt::format("{}_{}", column.name, column.unit_key));
  std::array plots{Plot{"Forces in the shaft", "z (mm)", "force (N)"},
                   Plot{"Moments in the shaft", "z (mm)", "moment (N m)"},
                   Plot{"Nominal stress, without notch factors", "z (mm)", "stress (MPa)"}};

  for (size_t body = 0; body < model.bodies.size(); ++body) {
    // Beside a solid, the first rank alone holds the beams.
    const std::vector<SectionLoads> loads =
        structure.comm
            .parallel_map(structure.comm.size(),
                          [&](size_t) {
                            return structure.bodies[body]->section_loads(
                                {dofs.data() + structure.first_dofs[body], model.gravity, speed});
                          })
            .front();
    if (loads.empty()) continue;
    const std::string& name = model.bodies[body].name;
    Value& maxima = (body == 0 ? results.summary["shaft"] : results.summary["bodies"][name]) = maxima_of(loads);
    add_yield_safety(model.bodies[body], loads, maxima, results.warnings);
    for (const SectionLoads& at : loads) {
      std::vector<Value>& row = table.rows.emplace_back(std::vector<Value>{name, at.z});
      for (const LoadColumn& column : load_columns) row.emplace_back(at.*column.member);
    }
    for (const LoadColumn& column : load_columns) {
      std::vector<Curve>& curves = plots.at(column.plot).curves;
      if (std::abs(largest_of(loads, column.member).*column.member) * column.plotted_share < 1e-6) continue;
      Curve& curve = curves.emplace_back(
          Curve{name + " " + replace_all(column.name, "_", " "), Curve::Style::line, static_cast<int>(curves.size())});
      for (const SectionLoads& at : loads) curve.add(1e3 * at.z, column.plotted_share * at.*column.member);
    }
    const SectionLoads& moment = largest_of(loads, &SectionLoads::bending_moment);
    const SectionLoads& stress = largest_of(loads, &SectionLoads::bending_stress);
    if (moment.bending_moment > 1e-6)
      results.headlines.push_back(
          fmt::format("{}: largest bending moment {:.4g} N m at {:.4g} mm, and bending stress {:.4g} MPa at {:.4g} mm",
                      name, moment.bending_moment, 1e3 * moment.z, 1e-6 * stress.bending_stress, 1e3 * stress.z));
  }
  if (!table.rows.empty()) results.tables.push_back(std::move(table));
  std::ranges::copy_if(plots, std::back_inserter(results.plots), [](const Plot& plot) { return !plot.curves.empty(); });
}

}  // namespace whorl
