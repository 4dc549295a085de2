#include "design.h"

namespace whorl::ball_bearing {
namespace {

// The radial section and the width of light-series spindle bearings are both about this many ball diameters.
constexpr double usual_section = 1.7;

double read_conformity(const Parameters& parameters, const char* key) {
  const double conformity = parameters.number(key);
  if (conformity <= 0.5) {
    throw BadParameter(key,
                       "a conformity of 0.5 or less makes the groove no wider than the ball; it is the groove's radius "
                       "over the ball's diameter, usually 0.51 to 0.57");
  }
  return conformity;
}

void check_sizes(const Design& design) {
  if (design.ball_diameter > design.pitch_diameter / 2) {
    throw BadParameter("ball_diameter", "balls of " + millimetres(design.ball_diameter) +
                                            " do not fit a pitch circle of " + millimetres(design.pitch_diameter) +
                                            ": they leave no room for the inner ring");
  }
  const int most = static_cast<int>(pi / std::asin(design.diameter_ratio()));
  if (design.balls > most) {
    throw BadParameter("balls", std::to_string(design.balls) + " balls of " + millimetres(design.ball_diameter) +
                                    " do not fit a pitch circle of " + millimetres(design.pitch_diameter) +
                                    ", which holds at most " + std::to_string(most));
  }
  const Sides<double> raceway = design.raceway_diameter();
  if (design.bore >= raceway.inner)
    throw BadParameter("bore", "it must be less than the inner raceway's diameter, " + millimetres(raceway.inner));
  if (design.outer_diameter <= raceway.outer) {
    throw BadParameter("outer_diameter",
                       "it must be more than the outer raceway's diameter, " + millimetres(raceway.outer));
  }
}

}  // namespace

void Design::declare(Schema& schema) {
  schema.integer("balls", "Number of balls.").required().at_least(3).at_most(500);
  schema.number("ball_diameter", "m", "Of one ball.").required().at_least(1e-4).at_most(0.5);
  schema.number("pitch_diameter", "m", "Of the circle through the balls' centres.").required().above(0).at_most(20);
  schema.number("contact_angle", "rad", "Unmounted and without load, up to 60 deg; 0 makes a deep-groove bearing.")
      .required()
      .at_least(0)
      .at_most(1.05);
  schema.number("inner_conformity", "", "Inner groove's radius over the ball's diameter; more than 0.5.")
      .required()
      .at_most(1);
  schema.number("outer_conformity", "", "Outer groove's radius over the ball's diameter; more than 0.5.")
      .required()
      .at_most(1);
  schema.material("ring_material", "Of both rings.").required();
  schema.material("ball_material", "Of the balls.").required();
  schema.number("bore", "m", "Of the inner ring; pitch diameter less 1.7 ball diameters when absent.").above(0);
  schema.number("outer_diameter", "m", "Of the outer ring; pitch diameter plus 1.7 ball diameters when absent.")
      .above(0);
  schema.number("width", "m", "Of the rings; 1.7 ball diameters when absent.").above(0);
}

Design::Design(const Parameters& parameters)
    : balls(parameters.integer("balls")),
      ball_diameter(parameters.number("ball_diameter")),
      pitch_diameter(parameters.number("pitch_diameter")),
      contact_angle(parameters.number("contact_angle")),
      conformity{read_conformity(parameters, "inner_conformity"), read_conformity(parameters, "outer_conformity")},
      ring_material(parameters.material("ring_material")),
      ball_material(parameters.material("ball_material")),
      bore(parameters.number_or("bore", pitch_diameter - usual_section * ball_diameter)),
      outer_diameter(parameters.number_or("outer_diameter", pitch_diameter + usual_section * ball_diameter)),
      width(parameters.number_or("width", usual_section * ball_diameter)),
      envelope_given(parameters.has("bore") && parameters.has("outer_diameter") && parameters.has("width")) {
  check_sizes(*this);
}

void refuse_without(const Parameters& parameters, const std::string& needed, std::initializer_list<const char*> keys) {
  for (const char* key : keys) {
    if (parameters.given(key)) throw BadParameter(key, "it has no effect without " + needed);
  }
}

double thermal_property(double value, const char* property, const char* key) {
  if (std::isnan(value))
    throw BadParameter(key, std::string("temperatures need the ") + property + " of its " + key + ", which has none");
  return value;
}

}  // namespace whorl::ball_bearing
