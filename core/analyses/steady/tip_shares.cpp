// By virtual work: the forces that a unit load at the tip leaves in a part, times that part's deformation, are the
// part's share of the tip's deflection. The shares add up exactly, on nonlinear bearings too.
#include "analyses/steady/tip_shares.h"

#include <fmt/core.h>

#include "analyses/common/bearing_results.h"
#include "model/geometry.h"
#include "results/display.h"
#include "solvers/steady/linearised_model.h"
#include "support/text.h"

namespace whorl {
namespace {

/// Where the outermost bearings and supports hold the rotor sideways.
std::array<double, 2> span_of(const Model& model, const OperatingPoint& point) {
  std::array span{HUGE_VAL, -HUGE_VAL};
  const auto widen = [&](const Part& part, bool holds) {
    if (holds && part.place.body == 0) span = {std::min(span[0], part.place.z), std::max(span[1], part.place.z)};
  };
  for (size_t i = 0; i < model.bearings.size(); ++i) {
    const SixBySix& stiffness = point.responses[i].stiffness;
    const std::optional<Place>& other = model.bearings[i].other_end;
    widen(model.bearings[i], std::abs(stiffness[0]) + std::abs(stiffness[7]) > 0.01 * std::abs(stiffness[14]) &&
                                 !(other && model.bodies[other->body].spinning));
  }
  for (const Support& support : model.supports) widen(support, support.fixed[motion::x] || support.fixed[motion::y]);
  return span;
}

std::string zone_at(const Model& model, int body, double z, const std::array<double, 2>& span, const TipSettings& tip) {
  if (body > 0) return model.bodies[body].spinning ? "tool" : model.bodies[body].name;
  for (const Section& section : model.bodies[0].sections) {
    if (z >= section.start && z < section.end() && std::ranges::count(tip.tool_sections, section.name) > 0)
      return "tool";
  }
  return z > span[0] && z < span[1] ? "span" : "overhang";
}

struct Shares {
  std::vector<std::pair<std::string, Eigen::Vector2d>> parts;  ///< compliance, then deflection

  void add(const std::string& name, const Eigen::Vector2d& share) {
    const auto found = std::ranges::find(parts, name, [](const auto& part) { return part.first; });
    (found != parts.end() ? *found : parts.emplace_back(name, Eigen::Vector2d::Zero())).second += share;
  }
};

/// `shapes` are the response to the unit load, the deflection, and the virtual displacement.
Shares shares_of(const ReducedBasis& basis, const OperatingPoint& point, const TipSettings& tip, const Matrix& shapes) {
  const ReducedModel& reduced = basis.reduced();
  const Structure& structure = reduced.structure();
  const Model& model = reduced.system->model();
  const std::array span = span_of(model, point);
  Shares shares;
  for (const char* name : {"tool", "overhang", "span"}) shares.add(name, {0, 0});
  const std::array dofs{basis.expand(shapes.col(0)), basis.expand(shapes.col(1)), basis.expand(shapes.col(2))};
  for (int body = 0; body < std::ssize(model.bodies); ++body) {
    if (!traits_of(model.bodies[body]).deforms) continue;
    std::vector<double> cuts = steps_of(model.bodies[body]);
    std::ranges::copy_if(span, std::back_inserter(cuts), [](double z) { return std::isfinite(z); });
    std::ranges::sort(cuts);
    std::array<std::vector<double>, 2> works;
    const int first = structure.first_dofs[body];
    for (size_t k = 0; k < 2; ++k) {
      works.at(k) = structure.bodies[body]->strain_work(dofs[2].data() + first, dofs.at(k).data() + first, cuts);
      structure.comm.sum(works.at(k));
    }
    for (size_t i = 0; i < works[0].size(); ++i)
      shares.add(zone_at(model, body, (cuts[i] + cuts[i + 1]) / 2, span, tip), {works[0][i], works[1][i]});
  }
  shares.add("joint", {0, 0});
  for (size_t i = 0; i < model.bearings.size(); ++i) {
    Matrix stiffness = bearing_tangents(*reduced.system, point, i, true).stiffness;
    stiffness.diagonal() += Vector::Map(point.responses[i].integral_stiffness.data(), 6);
    const Matrix forces = product(product(stiffness, reduced.sensed(i)) - reduced.local_forces(i), shapes);
    const Vector motions = times(reduced.bearing_motions[i], Vector(shapes.col(2)));
    shares.add(structure.bearing_ends[i].turns_along ? "joint" : model.bearings[i].name,
               {motions.dot(forces.col(0)), motions.dot(forces.col(1))});
  }
  const auto add_term = [&](const char* name, const Matrix& stiffness) {
    const Vector forces = transposed_times(stiffness, Vector(shapes.col(2)));
    if (!stiffness.isZero(0)) shares.add(name, {forces.dot(shapes.col(0)), forces.dot(shapes.col(1))});
  };
  const Matrix unstressed = reduced.sum_terms(0, {point.speed});
  add_term("spin", unstressed - reduced.matrices[Structure::stiffness]);
  add_term("axial force", reduced.sum_terms(0, point.conditions()) - unstressed);
  return shares;
}

/// The three largest shares, with the rows of a set taken together.
std::string main_shares(const Model& model, const Table& table) {
  Shares shares;
  for (const std::vector<Value>& row : table.rows) {
    std::string name = row[0].text();
    for (const BearingSet& set : model.bearing_sets) {
      for (size_t k = 0; k < set.marks.size(); ++k)
        name = model.bearings[set.first_row + k].name == row[0].text() ? set.name + " set" : name;
    }
    shares.add(name, {row[2].number(), 0});
  }
  std::ranges::stable_sort(shares.parts, {}, [](const auto& part) { return -part.second[0]; });
  std::vector<std::string> texts;
  for (const auto& [name, share] : shares.parts) {
    if (texts.size() < 3 && share[0] >= 0.005) texts.push_back(fmt::format("{} {:.0f} %", name, 100 * share[0]));
  }
  return join(texts);
}

}  // namespace

void add_tip_keys(Schema& schema) {
  schema.text("tip",
              "The probe whose deflection is split into the shares of the parts. The default is the first probe at "
              "which a lateral force acts.");
  schema.choice("direction", {"x", "y", "z"},
                "Direction of that deflection. The default is the direction of the force at the tip, or x.");
  schema.add(Parameter::Kind::choices, "tool", "",
             "The rotor's sections that count as the tool. The default is the section named `tool`. Other spinning "
             "bodies always count as the tool.");
}

std::optional<TipSettings> read_tip(const Fields& fields, const Model& model) {
  const auto force_at = [&](const Part& probe) {
    return std::ranges::find_if(model.forces, [&](const Force& force) {
      return force.place.body == probe.place.body && std::abs(force.reach() - probe.reach()) < position_tolerance &&
             (force.load[0] != 0 || force.load[1] != 0);
    });
  };
  const size_t probe = fields.has("tip") ? read_part(fields, "tip", names_of(model.probes), "probe")
                                         : std::ranges::find_if(model.probes, [&](const Part& part) {
                                             return force_at(part) != model.forces.end();
                                           }) - model.probes.begin();
  if (probe == model.probes.size()) {
    if (fields.has("direction") || fields.has("tool")) fields.fail("tip", "name the probe at the tip");
    return std::nullopt;
  }
  const auto force = force_at(model.probes[probe]);
  const bool along_y = force != model.forces.end() && std::abs(force->load[1]) > std::abs(force->load[0]);
  TipSettings tip{probe, fields.has("direction") ? fields.text("direction").front() - 'x' : along_y ? 1 : 0, {"tool"}};
  if (!fields.has("tool")) return tip;
  tip.tool_sections = fields.words("tool");
  const std::vector<std::string> known = names_of(model.bodies[0].sections);
  for (const std::string& name : tip.tool_sections) {
    if (std::ranges::count(known, name) == 0)
      fields.fail("tool", fmt::format("the rotor has no section \"{}\"; {}", name, suggest(name, known)));
  }
  return tip;
}

Matrix tip_load(const Structure& structure, const std::optional<TipSettings>& tip) {
  return tip ? structure.unit_loads({6 * structure.probe_stations[tip->probe] + tip->direction}) : Matrix();
}

void add_tip_shares(ReducedBasis& basis, const OperatingPoint& point, const TipSettings& tip, Results& results) {
  const ReducedModel& reduced = basis.reduced();
  const Vector load = reduced.loads.rightCols(1);
  Matrix shapes = Matrix::Zero(reduced.size(), 3);
  shapes.col(1) = padded(point.position, reduced.size());
  const LinearisedModel linearised(reduced, point, true);
  for (const Block& block : linearised.blocks()) {
    const Matrix free = unresisted_motions(reduced, block, {&block.quasi_static.stiffness});
    const Matrix part = load(block.coordinates);
    const auto integrates = [](const FrequencyDependentBearing& own) {
      return own.tangents.integral_stiffness != Six{};
    };
    const Matrix steady = std::ranges::any_of(block.frequency_dependent(), integrates) ? Matrix(block.at(0).real())
                                                                                       : block.quasi_static.stiffness;
    const Matrix stiffness = steady + product(free, free.transpose());
    const std::optional<Matrix> direct = solve_linear(stiffness, part);
    const std::optional<Matrix> adjoint = solve_linear(Matrix(stiffness.transpose()), part);
    if (!direct || !adjoint || inner_products(free, part).norm() > 1e-9 * part.norm())
      return results.warnings.add("nothing holds the tip in that direction, so it has no stiffness");
    shapes(block.coordinates, 0) = direct->col(0);
    shapes(block.coordinates, 2) = adjoint->col(0);
  }
  const std::string& name = reduced.system->model().probes[tip.probe].name;
  const double compliance = load.dot(shapes.col(0));
  Value& value = results.summary["tip"];
  value["probe"] = name;
  value["direction"] = motion_names.at(tip.direction);
  value["stiffness_n_per_m"] = 1 / compliance;
  value["compliance_m_per_n"] = compliance;
  value["deflection_m"] = load.dot(shapes.col(1));
  Table table{"tip_shares", {"part", "compliance_m_per_n", "share", "deflection_m"}};
  std::vector<std::string> texts;
  for (const auto& [part, share] : shares_of(basis, point, tip, shapes).parts) {
    table.rows.push_back({part, share[0], share[0] / compliance, share[1]});
    for (size_t k = 1; k < table.headings.size(); ++k) value["shares"][part][table.headings[k]] = table.rows.back()[k];
    if (std::abs(share[0]) >= 0.005 * std::abs(compliance))
      texts.push_back(fmt::format("{} {:.0f} %", part, 100 * share[0] / compliance));
  }
  results.tables.push_back(table);
  const std::string when = describe_state(point.speed, reduced.warm);
  results.figures.push_back({name + " stiffness", shown(1 / compliance, "stiffness_n_per_m"),
                             fmt::format("along {}, {}; {}", motion_names.at(tip.direction), when,
                                         main_shares(reduced.system->model(), table)),
                             10, "tip.stiffness_n_per_m"});
  results.headlines.push_back(fmt::format("{} has a stiffness of {:.4g} N/um along {}; its compliance comes from: {}",
                                          name, 1e-6 / compliance, motion_names.at(tip.direction), join(texts)));
}

}  // namespace whorl
