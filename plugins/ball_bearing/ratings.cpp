#include "ratings.h"

#include <algorithm>

#include "rolling/root.h"

namespace whorl::ball_bearing {
namespace {

/// Lundberg and Palmgren's load integrals for half the balls loaded: the radial force over the mean ball load, Z and
/// cos(angle), on a turning and on a standing ring.
constexpr Sides<double> radial_zone{0.407, 0.389};

/// The capacity of the inner ring over that of the outer, under equal loads on all balls.
double capacity_ratio(const Design& design) {
  const double gamma = design.diameter_ratio() * std::cos(design.contact_angle);
  const auto [inner, outer] = design.conformity;
  return std::pow((1 - gamma) / (1 + gamma), 1.72) *
         std::pow(inner * (2 * outer - 1) / (outer * (2 * inner - 1)), 0.41);
}

}  // namespace

/// The load at which the most loaded ball reaches the denting pressure. That ball takes Stribeck's 5 / Z of a radial
/// load, or 1 / Z of a thrust. The pressure of a point contact goes with the cube root of its load.
double static_rating_per_ball(const Design& design, const Sides<Groove>& grooves) {
  const double cosine = std::cos(design.contact_angle);
  const double under_one_newton =
      std::max(grooves.inner.patch(1, cosine).pressure, grooves.outer.patch(1, cosine).pressure);
  return std::pow(ball_denting_pressure / under_one_newton, 3) *
         (design.is_thrust_bearing() ? std::sin(design.contact_angle) : cosine / 5);
}

/// Lundberg and Palmgren's formula in N and mm, with the factor 1.3 for today's steels and their reduction factors. A
/// thrust bearing has the same capacity of a contact, but all balls carry the load.
double steel_dynamic_rating(const Design& design, double count) {
  const double cosine = std::cos(design.contact_angle);
  const double sine = std::sin(design.contact_angle);
  const double gamma = design.diameter_ratio() * cosine;
  const double diameter = 1e3 * design.element_diameter;
  const double inner = design.conformity.inner;
  const double ratio = (design.is_thrust_bearing() ? 1 : 1.04) * capacity_ratio(design);
  const double geometry = 39.9 * std::pow(1 + std::pow(ratio, 10.0 / 3), -0.3) * std::pow(gamma, 0.3) *
                          std::pow(1 - gamma, 1.39) / std::cbrt(1 + gamma) *
                          std::pow(2 * inner / (2 * inner - 1), 0.41);
  const double size = diameter > 25.4 ? 3.647 * std::pow(diameter, 1.4) : std::pow(diameter, 1.8);
  const double reduction = design.is_thrust_bearing() ? 0.9 * (1 - sine / 3) * sine / cosine / radial_zone.inner : 0.95;
  return 1.3 * reduction * geometry * std::pow(cosine, 0.7) * std::pow(count, 2.0 / 3) * size;
}

/// At the loaded angle a, the balls overlap their grooves by d = A (cos a0 / cos a - 1), where A is the distance
/// between the grooves' centres. Each carries Q = k d^1.5, and has the stiffness 1.5 Q / d along that line
/// and Q / (A + d) across.
double axial_stiffness(const Design& design, const Sides<Groove>& grooves, double count, double thrust) {
  double stiffness = 0;
  const auto excess = [&](double angle) {
    const double sine = std::sin(angle);
    const double cosine = std::cos(angle);
    const double distance = design.groove_distance() * std::cos(design.contact_angle) / cosine;
    const double overlap = std::max(distance - design.groove_distance(), 0.0);
    const double hertz = std::pow(std::pow(grooves.inner.stiffness({cosine}).value, -2.0 / 3) +
                                      std::pow(grooves.outer.stiffness({cosine}).value, -2.0 / 3),
                                  -1.5);
    const double secant = count * hertz * std::sqrt(overlap);
    stiffness = secant * (1.5 * sine * sine + overlap / distance * cosine * cosine);
    return std::pair(secant * overlap * sine - thrust, stiffness * distance / cosine);
  };
  excess(rising_root(excess, design.contact_angle, 1.55, design.contact_angle + 0.05, 1e-14));
  return stiffness;
}

/// Lundberg and Palmgren's split of a bearing's rating between its rings.
Sides<double> ring_capacities(const Design& design, double dynamic_rating) {
  const Sides<double> zone = design.is_thrust_bearing() ? Sides<double>{1, 1} : radial_zone;
  const double ratio = zone.inner / zone.outer * capacity_ratio(design);
  const double along = design.is_thrust_bearing() ? std::sin(design.contact_angle) : std::cos(design.contact_angle);
  const double per_ball = dynamic_rating / (design.element_count * along);
  return {per_ball / zone.inner * std::pow(1 + std::pow(ratio, 10.0 / 3), 0.3),
          per_ball / zone.outer * std::pow(1 + std::pow(ratio, -10.0 / 3), 0.3)};
}

}  // namespace whorl::ball_bearing
