// A spring that hardens, beside a damper. Put your own bearing in its place; <whorl/plugin.hpp> lists what else it may
// offer. All values are in SI units.
#include <whorl/plugin.hpp>

using namespace whorl::plugin;

class Bearing {
 public:
  // These become the keys of its [[bearing]] table, with their checks, unit conversion and help.
  static void declare(Schema& schema) {
    schema.number("stiffness", "N/m", "At the centre.").required().above(0);
    schema.number("reach", "m", "Where hardening has doubled the force.").defaults_to("10 um").above(0);
    schema.number("damping", "N s/m", "Along x and y.").defaults_to("0").at_least(0);
  }

  explicit Bearing(const Parameters& given)
      : stiffness_(given.number("stiffness")), reach_(given.number("reach")), damping_(given.number("damping")) {}

  // The force on the rotor along x y z rx ry rz, and minus its slopes as 6 x 6 matrices, row by row.
  void evaluate(const State& state, Response& response, const Host& /*host*/) const {
    for (const int i : {0, 1}) {
      const double ratio = state.displacement[i] / reach_;
      response.force[i] = -stiffness_ * state.displacement[i] * (1 + ratio * ratio) - damping_ * state.velocity[i];
      response.stiffness[6 * i + i] = stiffness_ * (1 + 3 * ratio * ratio);
      response.damping[6 * i + i] = damping_;
    }
  }

 private:
  double stiffness_;
  double reach_;
  double damping_;
};

WHORL_EXPORT_BEARING(Bearing, "my_bearing", "A spring that hardens, beside a damper.")
