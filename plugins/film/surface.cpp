#include "film/surface.h"

#include <algorithm>
#include <cmath>

namespace whorl::film {

using plugin::BadParameter;

void Surface::declare_journal(plugin::Schema& schema) {
  schema.number("diameter", "m", "Diameter of the journal.").at_least(1e-5).at_most(20);
  schema.number("length", "m", "Axial length of the journal bearing.").at_least(1e-5).at_most(20);
  schema.number("radial_clearance", "m", "Radial clearance of the journal: half the diametral clearance.")
      .at_least(1e-8);
  schema.flag("growth", "Whether a journal's clearance follows the growth of its two seats with spin and heat.")
      .defaults_to("false");
  schema.integer("grid_refinement", "Factor on the number of grid cells in each direction.")
      .defaults_to("1")
      .at_least(1)
      .at_most(8);
}

void Surface::declare(plugin::Schema& schema) {
  schema.choice("shape", "journal thrust", "Shape of the bearing: a cylindrical journal, or a flat thrust pad.")
      .defaults_to("journal");
  declare_journal(schema);
  schema.number("inner_diameter", "m", "Inner diameter of the thrust pad; 0 gives a full disc.").at_least(0);
  schema.number("outer_diameter", "m", "Outer diameter of the thrust pad.").at_least(1e-5).at_most(20);
  schema.number("gap", "m", "Gap of each thrust pad when the rotor is not displaced.").at_least(1e-8);
  schema.choice("pushes", "+z -z both",
                "Direction in which the thrust pad pushes the rotor; `both` gives an opposed pair of pads.");
}

Surface::Surface(const plugin::Parameters& parameters)
    : is_journal(!parameters.has("shape") || parameters.choice("shape") == "journal"),
      refinement(parameters.integer("grid_refinement")) {
  const char* gap_key = is_journal ? "radial_clearance" : "gap";
  if (is_journal) {
    refuse_keys(parameters, {"inner_diameter", "outer_diameter", "gap", "pushes"}, "unless shape = \"thrust\"");
    outer_radius = parameters.number("diameter") / 2;
    end = parameters.number("length") / 2;
    start = -end;
  } else {
    refuse_keys(parameters, {"diameter", "length", "radial_clearance"}, "for a thrust pad");
    if (parameters.flag("growth")) refuse_keys(parameters, {"growth"}, "for a thrust pad");
    start = parameters.number("inner_diameter") / 2;
    outer_radius = end = parameters.number("outer_diameter") / 2;
    if (start >= end) throw BadParameter("inner_diameter", "it must be less than outer_diameter");
    const std::string pushes = parameters.choice("pushes");
    sides = pushes == "both" ? Vector{1, -1} : Vector{pushes == "+z" ? 1.0 : -1.0};
  }
  clearance = parameters.number(gap_key);
  grows = parameters.flag("growth");
  const double extent = std::min(outer_radius, width());
  if (clearance > 0.1 * extent)
    throw BadParameter(gap_key,
                       rounded(1e3 * clearance) +
                           " mm is over 10 % of the film's width or radius, so there is no thin film; check the unit");
  if (clearance > 0.02 * extent)
    parameters.warn("the gap is over 2 % of the film's width or radius, but the Reynolds equation needs a thin film");
}

std::vector<int> Surface::motions() const { return is_journal ? std::vector{0, 1, 3, 4} : std::vector{2, 3, 4}; }

Six Surface::gap_gradients(double angle, double across) const {
  const double cosine = std::cos(angle);
  const double sine = std::sin(angle);
  if (is_journal) return {-cosine, -sine, 0, across * sine, -across * cosine, 0};
  return {0, 0, 1, across * sine, -across * cosine, 0};
}

double Surface::runout(const Six& displacement) const {
  const auto& [x, y, z, rx, ry, rz] = displacement;
  if (!is_journal) return end * std::hypot(rx, ry);
  return std::max(std::hypot(x + end * ry, y - end * rx), std::hypot(x - end * ry, y + end * rx));
}

double Surface::least_gap(const Six& displacement) const {
  const double lift = is_journal ? 0 : std::min(sides.front() * displacement[2], sides.back() * displacement[2]);
  return clearance + lift - runout(displacement);
}

double Surface::widest_gap(const Six& displacement) const {
  const double lift = is_journal ? 0 : std::max(sides.front() * displacement[2], sides.back() * displacement[2]);
  return clearance + lift + runout(displacement);
}

void Surface::give_footprint(WhorlProperties& properties) const {
  if (is_journal) {
    properties.width = width();
  } else {
    properties.inner_diameter = 2 * start;
    properties.outer_diameter = 2 * end;
  }
}

void refuse_keys(const plugin::Parameters& parameters, std::initializer_list<const char*> keys,
                 const std::string& where) {
  for (const char* key : keys) {
    if (parameters.given(key)) throw BadParameter(key, "it has no meaning " + where);
  }
}

void declare_pressures(plugin::Schema& schema) {
  schema.number("supply_pressure", "Pa", "Absolute supply pressure. Give this or `supply_gauge_pressure`.")
      .above(0)
      .at_most(1e9);
  schema.number("supply_gauge_pressure", "Pa", "Supply pressure above the ambient pressure.").at_most(1e9);
  declare_ambient_pressure(schema);
}

void declare_ambient_pressure(plugin::Schema& schema) {
  schema.number("ambient_pressure", "Pa", "Absolute ambient pressure, which acts at the edges of the film.")
      .defaults_to("101325 Pa")
      .above(0);
}

double read_supply_pressure(const plugin::Parameters& parameters) {
  const double ambient = parameters.number("ambient_pressure");
  const bool gauge = parameters.has("supply_gauge_pressure");
  if (gauge) refuse_keys(parameters, {"supply_pressure"}, "together with supply_gauge_pressure; give one of the two");
  const char* key = gauge ? "supply_gauge_pressure" : "supply_pressure";
  const double supply = parameters.number(key) + (gauge ? ambient : 0);
  if (supply <= ambient) {
    throw BadParameter(key, "the supply pressure, " + rounded(1e-3 * supply) +
                                " kPa absolute, must be above the ambient pressure of " + rounded(1e-3 * ambient) +
                                " kPa");
  }
  return supply;
}

}  // namespace whorl::film
