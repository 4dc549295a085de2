#include "heat_paths.h"

#include <algorithm>
#include <limits>
#include <string_view>

namespace whorl::ball_bearing {
namespace {

constexpr double air_conductivity = 0.027;   // W/(m K), near 40 degC
constexpr double air_capacity = 1200;        // J/(m^3 K), at room temperature and pressure
constexpr double doubtful_ball_excess = 30;  // K; steel balls then grow by about as much as a preload compresses them

constexpr std::array<std::string_view, part_count> part_names{"shaft_seat", "inner_ring", "balls", "outer_ring",
                                                              "housing_seat"};

}  // namespace

void HeatPaths::declare(Schema& schema) {
  schema.number("ball_heat_share", "", "The part of the friction heat that enters the balls; the rings halve the rest.")
      .defaults_to("0.5")
      .at_least(0)
      .at_most(1);
  schema
      .number("ball_conductance", "W/K",
              "From all the balls to each ring; when absent, that of dry contacts at rest, which is a lower bound.")
      .above(0);
  schema.number("inner_seat_coefficient", "W/(m^2 K)", "Heat transfer between the inner ring and the shaft.")
      .defaults_to("10000")
      .above(0);
  schema
      .number("outer_seat_coefficient", "W/(m^2 K)",
              "Heat transfer between the outer ring and the housing, where they touch.")
      .defaults_to("10000")
      .above(0);
  schema.number("air_flow", "m^3/s", "Of oil-air lubrication through this bearing, at room pressure.")
      .defaults_to("0")
      .at_least(0);
  schema.number("air_temperature", "K", "Of that air as it enters; that of assembly when absent.").above(0);
  schema.number("convection_base", "W/(m^2 K)", "c0 in that air's heat transfer coefficient, c0 + c1 (u / 1 m/s)^c2.")
      .defaults_to("9.7")
      .at_least(0);
  schema.number("convection_factor", "W/(m^2 K)", "c1 in that coefficient.").defaults_to("5.33").at_least(0);
  schema.number("convection_exponent", "", "c2 in that coefficient.").defaults_to("0.8").at_least(0).at_most(2);
}

HeatPaths::HeatPaths(const Parameters& parameters, const Design& design, const Rings& rings)
    : design_(design),
      rings_(rings.tubes()),
      ball_heat_share_(parameters.number("ball_heat_share")),
      seat_coefficient_{parameters.number("inner_seat_coefficient"), parameters.number("outer_seat_coefficient")},
      air_flow_(parameters.number("air_flow")),
      air_temperature_(parameters.number_or("air_temperature", rings.assembly_temperature())),
      convection_base_(parameters.number("convection_base")),
      convection_factor_(parameters.number("convection_factor")),
      convection_exponent_(parameters.number("convection_exponent")) {
  if (parameters.has("ball_conductance")) ball_conductance_ = parameters.number("ball_conductance");
}

HeatPaths::ByPart HeatPaths::capacities() const {
  const auto of_ring = [&](const Tube& ring) {
    const double volume = pi * (std::pow(ring.outer_radius, 2) - std::pow(ring.inner_radius, 2)) * design_.width;
    return volume * ring.material.density *
           thermal_property(ring.material.specific_heat, "specific_heat", "ring_material");
  };
  const double ball_heat = thermal_property(design_.ball_material.specific_heat, "specific_heat", "ball_material");
  return {0, of_ring(rings_.inner), design_.balls * design_.ball_mass() * ball_heat, of_ring(rings_.outer), 0};
}

HeatPaths::ByPart HeatPaths::air_conductances(double speed) const {
  if (air_flow_ == 0) return {};
  const auto [inner, outer] = design_.raceway_diameter();
  const double diameter = design_.ball_diameter;
  ByPart wetted{0, pi * pi / 2 * inner * design_.conformity.inner * diameter, design_.balls * pi * diameter * diameter,
                pi * pi / 2 * outer * design_.conformity.outer * diameter, 0};
  const double area = wetted[inner_ring] + wetted[ball_row] + wetted[outer_ring];
  const double velocity =
      std::hypot(air_flow_ / (pi / 4 * (outer * outer - inner * inner)), speed * design_.pitch_diameter / 4);
  const double coefficient = convection_base_ + convection_factor_ * std::pow(velocity, convection_exponent_);
  const double stream = air_capacity * air_flow_;  // W/K; the air warms as it passes, which caps what it takes
  const double whole = -stream * std::expm1(-coefficient * area / stream);
  for (double& part : wetted) part *= whole / area;
  return wetted;
}

Sides<double> HeatPaths::ball_conductances(const Running& running, const BallSet& set) const {
  if (ball_conductance_) return {*ball_conductance_, *ball_conductance_};
  const double resistivity = 1 / thermal_property(design_.ring_material.conductivity, "conductivity", "ring_material") +
                             1 / thermal_property(design_.ball_material.conductivity, "conductivity", "ball_material");
  Sides<double> sum;
  for (const Ball& ball : running.balls) {
    const auto [inner, outer] = set.patches(ball);
    sum.inner += inner.conduction / resistivity;
    sum.outer += outer.conduction / resistivity;
  }
  return sum;
}

void HeatPaths::fill(const Running& running, const BallSet& set, double heat, WhorlThermalNode* const* nodes,
                     double* conductances) const {
  const ByPart capacity = capacities();
  const ByPart cooling = air_conductances(running.speed);
  const double ring_share = (1 - ball_heat_share_) / 2;
  const ByPart share{0, ring_share, ball_heat_share_, ring_share, 0};
  for (size_t part = 0; part < part_count; ++part) {
    WhorlThermalNode& node = *nodes[part];
    node.name[part_names[part].copy(node.name, sizeof(node.name) - 1)] = '\0';
    node.heat_capacity = capacity[part];
    node.touches = part == shaft_seat     ? WHORL_TOUCHES_BODY
                   : part == housing_seat ? WHORL_TOUCHES_OTHER_END
                                          : WHORL_TOUCHES_NOTHING;
    node.heat = share[part] * heat;
    node.contact_conductance = node.touches == WHORL_TOUCHES_NOTHING ? 0 : std::numeric_limits<double>::infinity();
    node.coolant_conductance = cooling[part];
    node.coolant_temperature = air_temperature_;
  }
  const auto across_seat = [&](double diameter, double gap, double coefficient) {
    return pi * diameter * design_.width / (gap / air_conductivity + 1 / coefficient);
  };
  const Sides<double> balls = ball_conductances(running, set);
  const std::array chain{across_seat(design_.bore, running.sizes.gap.inner, seat_coefficient_.inner), balls.inner,
                         balls.outer,
                         across_seat(design_.outer_diameter, running.sizes.gap.outer, seat_coefficient_.outer)};
  std::fill_n(conductances, part_count * part_count, 0.0);
  for (size_t i = 0; i < chain.size(); ++i)
    conductances[i * part_count + i + 1] = conductances[(i + 1) * part_count + i] = chain[i];
}

void HeatPaths::check(const Temperatures& temperatures, const Host& host) const {
  if (!design_.envelope_given) {
    host.warn("envelope",
              "its heat capacities and seat areas rest on ring sizes estimated from the ball's; give bore, "
              "outer_diameter and width");
  }
  const double excess = temperatures[ball_row] - std::max(temperatures[inner_ring], temperatures[outer_ring]);
  if (!ball_conductance_ && excess > doubtful_ball_excess) {
    host.warn("hot balls",
              "its balls run " + quantity(excess, "K") +
                  " above its rings, since their contacts are taken as dry and at rest; rolling and oil "
                  "conduct more, so this overstates their growth and the preload; calibrate ball_conductance");
  }
}

}  // namespace whorl::ball_bearing
