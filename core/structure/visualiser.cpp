#include "structure/visualiser.h"

#include <algorithm>
#include <cmath>

#include "support/conversions.h"

namespace whorl {
namespace {

constexpr int around = 24;

double between(const std::array<double, 2>& values, const Outline& outline, double z) {
  return std::lerp(values[0], values[1], (z - outline.z[0]) / (outline.z[1] - outline.z[0]));
}

}  // namespace

Visualiser::Visualiser(const Model& model, const Structure& structure)
    : structure_(&structure), output_mesh_(std::make_shared<OutputMesh>()) {
  output_mesh_->spread = structure.comm.size() > 1;
  for (const Outline& outline : outlines_of(model)) {
    const bool meshed = structure.bodies[outline.body]->draws_itself && outline.kind <= Outline::Kind::layer;
    if (meshed || structure.comm.rank() != 0) continue;
    const Face outer = outer_face(model, outline);
    if (outer.size() < 2) continue;
    Face inner(outer.rbegin(), outer.rend());
    for (Circle& circle : inner) circle.radius = between(outline.inner_radius, outline, circle.z);
    // Faces share no points, so that their edges stay sharp when they are lit.
    add_face(outer, outline);
    add_face({outer.back(), inner.front()}, outline);
    add_face({inner.back(), outer.front()}, outline);
    if (outline.inner_radius[0] + outline.inner_radius[1] > 0) add_face(inner, outline);
  }
  for (int body = 0; body < std::ssize(structure.bodies); ++body) structure.bodies[body]->draw(*output_mesh_, body);
}

Visualiser::Face Visualiser::outer_face(const Model& model, const Outline& outline) const {
  Face face;
  const auto add = [&](double z, int station, double station_z) {
    face.push_back({z, between(outline.outer_radius, outline, z), station, station_z});
  };
  if (outline.kind == Outline::Kind::disk) {
    for (const double z : outline.z) add(z, structure_->disk_stations[outline.part], model.disks[outline.part].reach());
  } else if (outline.kind == Outline::Kind::bearing) {
    const int holder = structure_->bearing_ends[outline.part].other_station.value_or(-1);
    for (const double z : outline.z) add(z, holder, model.bearings[outline.part].place.z);
  } else {
    for (const auto& [place, station, length] : structure_->axis) {
      const bool within =
          place.z > outline.z[0] - 4 * position_tolerance && place.z < outline.z[1] + 4 * position_tolerance;
      if (place.body == outline.body && within) add(place.z, station, place.z);
    }
  }
  return face;
}

void Visualiser::add_face(const Face& face, const Outline& outline) {
  for (size_t i = 0; i < face.size(); ++i) {
    const auto first = static_cast<std::int64_t>(output_mesh_->points.size() / 3);
    circles_.push_back(face[i]);
    for (int k = 0; k < around; ++k) {
      const double angle = 2 * pi * k / around;
      for (const double coordinate : {face[i].radius * std::cos(angle), face[i].radius * std::sin(angle), face[i].z}) {
        output_mesh_->points.push_back(static_cast<float>(coordinate));
      }
      const int next = (k + 1) % around;
      if (i == 0) continue;
      output_mesh_->add_cell(OutputMesh::quadrilateral,
                             {first - around + k, first - around + next, first + next, first + k},
                             static_cast<int>(outline.kind), outline.body);
    }
  }
}

std::vector<float> Visualiser::displacement(const Vector& dofs) const {
  const Matrix motions = measure(structure_->comm, structure_->stations, dofs);
  std::vector<float> field(3 * circles_.size() * around);
  for (size_t point = 0; point < circles_.size() * around; ++point) {
    const Circle& circle = circles_[point / around];
    if (circle.station < 0) continue;
    const double* m = &motions(6 * circle.station, 0);
    const double x = output_mesh_->points[3 * point];
    const double y = output_mesh_->points[3 * point + 1];
    const double z = circle.z - circle.station_z;
    field[3 * point] = static_cast<float>(m[motion::x] + m[motion::ry] * z - m[motion::rz] * y);
    field[3 * point + 1] = static_cast<float>(m[motion::y] + m[motion::rz] * x - m[motion::rx] * z);
    field[3 * point + 2] = static_cast<float>(m[motion::z] + m[motion::rx] * y - m[motion::ry] * x);
  }
  for (size_t body = 0; body < structure_->bodies.size(); ++body)
    structure_->bodies[body]->append_displacements(dofs.data() + structure_->first_dofs[body], field);
  return field;
}

std::vector<float> Visualiser::stress(const Vector& dofs) const {
  std::vector<float> field(6 * circles_.size() * around);
  for (size_t body = 0; body < structure_->bodies.size(); ++body)
    structure_->bodies[body]->append_stresses(dofs.data() + structure_->first_dofs[body], field);
  return field;
}

}  // namespace whorl
