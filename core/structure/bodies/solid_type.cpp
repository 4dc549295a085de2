// Makes a solid body, and completes the model with what only its mesh can tell.
#include <cmath>

#include "structure/bodies/body_types.h"
#include "structure/bodies/solid_body.h"

namespace whorl {

void complete_from_mesh(Model& model, int index, const MeshSummary& summary) {
  Body& body = model.bodies[index];
  body.start = summary.start;
  body.solid.found_axis = summary.axis;
  body.sections.clear();
  body.layers.clear();
  const double step = (summary.end - summary.start) / static_cast<double>(summary.slices.size());
  for (const auto& [bore, outside] : summary.slices) {
    const auto near = [&](double diameter, double radius) { return std::abs(diameter / 2 - radius) < step / 2; };
    if (body.sections.empty() || !near(body.sections.back().outer_diameter[0], outside) ||
        !near(body.sections.back().inner_diameter[0], bore)) {
      Section section;
      section.name = body.name;
      section.start = body.end();
      section.outer_diameter.fill(2 * outside);
      section.inner_diameter.fill(2 * bore);
      body.sections.push_back(section);
    }
    body.sections.back().length += step;
  }
  auto centre = summary.group_centres.begin();
  for_each_part(model, [&](Part& part) {
    if (part.place.body != index || part.seat_group.empty()) return;
    if (std::isnan(part.place.z)) part.place.z = *centre;
    ++centre;
  });
  for (BearingPart& bearing : model.bearings) {
    if (!bearing.other_end || bearing.place.body != index) continue;
    const double z = bearing.other_end->z = bearing.place.z;
    const Body& other = model.bodies[bearing.other_end->body];
    if (other.sections.empty() || (z > other.start - position_tolerance && z < other.end() + position_tolerance))
      continue;
    throw InputError(bearing.where,
                     "the seat of \"" + bearing.name + "\" lies beyond the ends of \"" + other.name + "\"");
  }
}

std::unique_ptr<DiscreteBody> make_solid_body(const BodyRequest& request) {
  const Body& body = request.model.bodies[request.index];
  auto solid = std::make_unique<SolidBody>(request.model, request.index, body.spinning && request.resolution.spins,
                                           request.comm);
  if (body.is_from_file()) complete_from_mesh(request.model, request.index, solid->summary());
  return solid;
}

}  // namespace whorl
