#include "structure/structure.h"

#include <algorithm>
#include <cmath>

#include "elements/rigid.h"
#include "model/geometry.h"
#include "model/outline.h"
#include "structure/bodies/body_types.h"
#include "structure/equation.h"

namespace whorl {
namespace {

/// With `stand_off`, the station is at the end of a rigid arm of that length along z.
int add_station(Structure& structure, int body, const Seat& seat, double stand_off = 0) {
  SparseRows rows;
  const auto find_rows = [&] { rows = structure.bodies[body]->station(seat); };
  if (structure.bodies[body]->is_distributed)
    find_rows();
  else
    structure.comm.throw_on_all(find_rows);  // only the rank that holds it can find that a seat lies beyond it
  if (stand_off != 0) {
    const SixBySix arm = rigid_offset(stand_off);
    const SparseRows at_seat = std::exchange(rows, {});
    for (int motion = 0; motion < 6; ++motion) {
      std::vector<SparseRows::Entry> entries;
      for (int source = 0; source < 6; ++source) {
        for (int k = at_seat.starts[source]; k < at_seat.starts[source + 1]; ++k)
          entries.emplace_back(at_seat.columns[k], arm.at(6 * motion + source) * at_seat.values[k]);
      }
      rows.add_row(std::move(entries));
    }
  }
  structure.stations.append(rows, structure.first_dofs[body]);
  return structure.stations.rows() / 6 - 1;
}

template <class Parts>
std::vector<int> add_stations(Structure& structure, const Parts& parts) {
  std::vector<int> stations;
  stations.reserve(parts.size());
  for (const Part& part : parts)
    stations.push_back(add_station(structure, part.place.body, {part.place.z, &part, part.seat_width}, part.stand_off));
  return stations;
}

/// Distributed bodies come first, since one from a file may place parts on the others. The others are small, and stay
/// on the first rank.
void make_bodies(Structure& structure, Model& model, const Resolution& resolution, const std::vector<Seat>& footprints,
                 const Communicator& workers) {
  structure.bodies.resize(model.bodies.size());
  for (const bool distributed : {true, false}) {
    for (int index = 0; index < std::ssize(model.bodies); ++index) {
      if (traits_of(model.bodies[index]).distributed != distributed) continue;
      std::unique_ptr<DiscreteBody> body;
      const auto make = [&] {
        body = type_of(model.bodies[index]).make({model, index, resolution, structure.comm, footprints});
      };
      if (distributed)
        make();
      else
        workers.throw_on_all(make);  // each rank meshes it, and one alone may run out of time or disk
      body->is_distributed = distributed;
      structure.bodies[index] = distributed || structure.comm.rank() == 0 ? std::move(body) : make_remote_body(*body);
    }
  }
}

void number_dofs(Structure& structure, const Model& model) {
  structure.first_dofs = {0};
  for (int index = 0; index < std::ssize(model.bodies); ++index) {
    const DiscreteBody& mesh = *structure.bodies[index];
    const int first_group = static_cast<int>(structure.groups.size());
    for (const int group : mesh.dof_groups()) structure.group_of_dof.push_back(first_group + group);
    for (const DofGroup& group : mesh.groups) structure.groups.emplace_back(group).body = index;
    structure.first_dofs.push_back(static_cast<int>(structure.group_of_dof.size()));
    structure.mass += mesh.mass.mass;
    structure.spinning_mass += model.bodies[index].spinning ? mesh.mass.mass : 0;
  }
  structure.dofs = std::lround(structure.comm.sum(static_cast<double>(structure.local_dofs())));

  structure.rigid_motions = Matrix::Zero(structure.local_dofs(), 6 * std::ssize(model.bodies));
  for (Index column = 0; column < structure.rigid_motions.cols(); ++column) {
    const DiscreteBody& mesh = *structure.bodies[column / 6];
    const std::vector<double> values = mesh.rigid_motion(static_cast<int>(column % 6), mesh.mass.centre);
    std::ranges::copy(values, structure.rigid_motions.col(column).data() + structure.first_dofs[column / 6]);
  }

  // A body may lack some of them, as an axisymmetric one without sideways harmonics does.
  Vector sizes = structure.rigid_motions.cwiseAbs().colwise().sum();
  structure.comm.sum(std::span(sizes.data(), sizes.size()));
  std::vector<Index> present;
  for (Index column = 0; column < sizes.size(); ++column) {
    if (sizes[column] > 0) present.push_back(column);
  }
  structure.rigid_motion_numbers = present;
  structure.rigid_motions = structure.rigid_motions(Eigen::indexing::all, present).eval();

  // Far below the first flexible mode, so that static responses are nearly exact, yet well clear of round-off.
  double lowest = std::numeric_limits<double>::infinity();
  for (const auto& body : structure.bodies) lowest = std::min(lowest, body->first_frequency);
  structure.shift = std::isfinite(lowest) ? 1e-2 * lowest * lowest : 1e4;
}

void add_bearings(Structure& structure, const Model& model, const std::vector<Seat>& footprints) {
  for (size_t i = 0; i < model.bearings.size(); ++i) {
    const BearingPart& bearing = model.bearings[i];
    const Body& body = model.bodies[bearing.place.body];
    const Body* other = bearing.other_end ? &model.bodies[bearing.other_end->body] : nullptr;
    Seat seat = bearing.seat_width > 0 ? Seat{.width = bearing.seat_width} : footprints[i];
    seat.z = bearing.place.z;
    seat.part = &bearing;
    seat.in_bore =
        other != nullptr && !other->sections.empty() && outer_radius_at(*other, seat.z) < outer_radius_at(body, seat.z);
    const bool other_spins = other != nullptr && other->spinning;
    BearingEnds ends{.station = add_station(structure, bearing.place.body, seat),
                     .spin_share = body.spinning && !other_spins ? 1.0 : 0.0,
                     .turns_along = other_spins};
    ends.seats[0] = seat;
    seat.in_bore = !seat.in_bore;
    seat.is_other_end = true;
    ends.seats[1] = seat;
    if (other != nullptr) ends.other_station = add_station(structure, bearing.other_end->body, seat);
    if (bearing.sensor_z) ends.sensor_station = add_station(structure, bearing.place.body, {*bearing.sensor_z});
    if (bearing.sensor_z && other != nullptr)
      ends.other_sensor_station = add_station(structure, bearing.other_end->body, {*bearing.sensor_z});
    structure.bearing_ends.push_back(ends);
  }
}

/// A relative probe reads a station of its own, whose rows are the difference of those on its two bodies.
void add_probe_readings(Structure& structure, const Model& model) {
  structure.probe_readings = structure.probe_stations;
  for (size_t i = 0; i < model.probes.size(); ++i) {
    const Probe& probe = model.probes[i];
    if (!probe.relative_to) continue;
    const double z = probe.place.z;
    const bool in_bore =
        outer_radius_at(model.bodies[*probe.relative_to], z) > outer_radius_at(model.bodies[probe.place.body], z);
    const int other = add_station(
        structure, *probe.relative_to,
        {.z = z, .part = &probe, .width = probe.seat_width, .in_bore = in_bore, .is_other_end = true}, probe.stand_off);
    SparseRows& rows = structure.stations;
    for (int motion = 0; motion < 6; ++motion) {
      std::vector<SparseRows::Entry> entries;
      for (const auto& [row, sign] :
           {std::pair{6 * structure.probe_stations[i] + motion, 1}, {6 * other + motion, -1}}) {
        for (int k = rows.starts[row]; k < rows.starts[row + 1]; ++k)
          entries.emplace_back(rows.columns[k], sign * rows.values[k]);
      }
      rows.add_row(std::move(entries));
    }
    structure.probe_readings[i] = other + 1;
  }
}

void add_axis(Structure& structure, const Model& model, int body) {
  const auto [from, to] = extent_of(model, body);
  std::vector<double> steps = steps_of(model.bodies[body]);
  if (steps.empty()) steps = {from, to};
  const double spacing = (to - from) / structure.bodies[body]->axis_samples;
  structure.axis.push_back({{body, from}, add_station(structure, body, {from}), 0});
  for (size_t i = 1; i < steps.size(); ++i) {
    const int count = static_cast<int>(std::ceil((steps[i] - steps[i - 1]) / spacing));
    const double length = (steps[i] - steps[i - 1]) / count;
    for (int k = 1; k <= count; ++k) {
      const Place place{body, steps[i - 1] + k * length};
      structure.axis.back().length += length / 2;
      structure.axis.push_back({place, add_station(structure, body, {place.z}), length / 2});
    }
  }
}

}  // namespace

double TermConditions::factor_of(const Term& term) const {
  if ((term.dissipative && !damped) || term.prestress >= prestress.size()) return 0;
  return term.scale * std::pow(spin, term.spin_power) * (term.prestress >= 0 ? prestress[term.prestress] : 1);
}

double Structure::resolved_frequency() const {
  double lowest = std::numeric_limits<double>::infinity();
  for (const auto& body : bodies) lowest = std::min(lowest, body->resolved_frequency);
  return lowest;
}

Matrix Structure::unit_loads(const std::vector<int>& rows) const {
  Matrix loads = Matrix::Zero(local_dofs(), std::ssize(rows));
  for (Index j = 0; j < loads.cols(); ++j) {
    for (int k = stations.starts[rows[j]]; k < stations.starts[rows[j] + 1]; ++k)
      loads(stations.columns[k], j) = stations.values[k];
  }
  return loads;
}

Vector Structure::load_at(int station, const Six& load) const {
  Vector sum = Vector::Zero(local_dofs());
  for (int i = 0; i < 6; ++i) {
    if (load[i] != 0) sum += load[i] * unit_loads({6 * station + i});
  }
  return sum;
}

Structure build_structure(Model& model, const std::vector<Seat>& footprints, const Resolution& resolution,
                          const Communicator& comm) {
  Structure structure;
  structure.traits = traits_of(model);
  structure.spins = resolution.spins;
  if (structure.traits.distributed) structure.comm = comm;
  make_bodies(structure, model, resolution, footprints, comm);
  number_dofs(structure, model);
  add_bearings(structure, model, footprints);
  structure.force_stations = add_stations(structure, model.forces);
  structure.disk_stations = add_stations(structure, model.disks);
  structure.support_stations = add_stations(structure, model.supports);
  structure.unbalance_stations = add_stations(structure, model.unbalances);
  structure.probe_stations = add_stations(structure, model.probes);
  add_probe_readings(structure, model);
  for (int body = 0; body < std::ssize(model.bodies); ++body) add_axis(structure, model, body);
  add_terms(structure, model);
  add_steady_loads(structure, model);
  return structure;
}

}  // namespace whorl
