#include "analyses/steady/influence.h"

#include <fmt/core.h>

#include "analyses/common/model_description.h"
#include "elements/rigid.h"
#include "solvers/frequency/harmonic.h"

namespace whorl {

void add_influence_coefficients(const ReducedModel& reduced, const OperatingPoint& point, Results& results) {
  const AxisSample& end = reduced.structure().axis.front();
  const Matrix centre = product(to_matrix(rigid_offset(mass_with_disks(*reduced.system, 0).centre - end.place.z)),
                                reduced.stations.middleRows(6 * end.station, 6));
  const LinearisedModel linearised(reduced, point, true);
  const auto response = [&](int load, int moved) {
    return centre.row(moved).dot(
        solve_harmonic(linearised, 0, centre.row(load).transpose().cast<Complex>()).shapes.col(0).real());
  };
  Value planes;
  try {
    // A slope along +z is ry in the x plane, and -rx in the y plane.
    for (const auto& [along, about, sign] :
         {std::tuple(motion::x, motion::ry, 1), std::tuple(motion::y, motion::rx, -1)}) {
      Value& plane = planes[motion_names.at(along)];
      plane["delta_11_m_per_n"] = response(along, along);
      plane["delta_12_rad_per_n"] = sign * response(along, about);
      plane["delta_22_rad_per_n_m"] = response(about, about);
    }
  } catch (const SolveError&) {
    planes = Value();  // the bearings do not hold it in both shift and tilt
  }
  results.summary["influence_coefficients"] = planes;
  if (!planes.has("x")) return;
  const Value& x = planes.at("x");
  const bool couples = std::abs(x.at(1).number()) > 1e-9 * std::sqrt(std::abs(x.at(0).number() * x.at(2).number()));
  results.headlines.push_back(
      fmt::format("influence coefficients along x: {:.4g} um/N, {:.4g} urad/N, {:.4g} urad/(N m)",
                  1e6 * x.at(0).number(), couples ? 1e6 * x.at(1).number() : 0.0, 1e6 * x.at(2).number()));
}

}  // namespace whorl
