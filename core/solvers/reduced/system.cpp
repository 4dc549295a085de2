#include "solvers/reduced/system.h"

#include "input/input_errors.h"
#include "model/geometry.h"
#include "model/layout.h"
#include "solvers/reduced/free_modes.h"
#include "structure/equation.h"
#include "structure/prestress.h"
#include "structure/thermal_model.h"
#include "structure/visualiser.h"

namespace whorl {

namespace {

/// Only a bearing that is given by its coefficients can be stiff enough to stand for a rigid one, so films are spared
/// the solve.
Six nominal_stiffness(const Bearing& bearing) {
  Six diagonal{};
  if (bearing.has_dimensions()) return diagonal;
  try {
    const std::optional<BearingResponse> response = bearing.evaluate({}, Want::stiffness);
    for (size_t i = 0; i < 6 && response; ++i) diagonal[i] = std::abs(response->stiffness[7 * i]);
  } catch (const SolveError&) {
    return {};  // an analysis that meets this state reports the failure
  }
  return diagonal;
}

/// K^-1 load, for a load that is in balance. Each pass of u = A^-1 (load + shift M u) removes 99 % of the shift's
/// effect.
Vector static_response(const Structure& structure, const ShiftedSolver& solver, const Matrix& load, int passes) {
  Matrix response = solver.solve(load);
  for (int pass = 0; pass < passes; ++pass)
    response =
        solver.solve(load + structure.shift * multiply(*structure.matrices[Structure::full_mass].sparse, response));
  return response;
}

/// Collective: the radial growth of a seat per squared spin. A body that is not meshed inside grows like a thick ring
/// of the radii a and b, by density b ((3 + nu) a^2 + (1 - nu) b^2) / (4 E) at the radius b.
double spin_growth(const Model& model, const Structure& structure, int index, const Seat& seat, const Vector& growth) {
  const Body& body = model.bodies[index];
  if (structure.bodies[index]->has_spin_stress) {
    const double own =
        structure.bodies[index]->radial_growth(seat, growth.data() + structure.first_dofs[index]).value_or(0);
    return traits_of(body).distributed ? own : structure.comm.sum(own);
  }
  if (body.sections.empty() || body.is_from_file()) return 0;
  const Material& material = rings_at(body, seat.z).front()->material;
  double here = outer_radius_at(body, seat.z);
  double opposite = bore_radius_at(body, seat.z);
  if (seat.in_bore) std::swap(here, opposite);
  return material.density * here *
         ((3 + material.poisson_ratio) * opposite * opposite + (1 - material.poisson_ratio) * here * here) /
         (4 * material.youngs_modulus);
}

}  // namespace

std::vector<Bearing> make_bearings(const Model& model, PluginLoader& loader) {
  std::vector<Bearing> bearings;
  bearings.reserve(model.bearings.size());
  InputErrors errors;
  for (const BearingPart& part : model.bearings)
    errors.attempt([&] { bearings.emplace_back(part, loader.load(part.type, part.type_where), model); });
  errors.throw_if_any();
  return bearings;
}

/// What the structure was built from.
struct System::Origin {
  Model model;
  Resolution resolution;
  std::vector<Seat> footprints{};
  std::vector<Six> local_stiffnesses{};
};

/// Returns their footprints.
std::vector<Seat> System::set_up_bearings(PluginLoader& loader, EvaluationCache& cache) {
  evaluators_.clear();
  nominal_stiffnesses_.clear();
  workers_.throw_on_all([&] { bearings_ = make_bearings(model_, loader); });
  for (const Bearing& bearing : bearings_) evaluators_.emplace_back(bearing, cache);
  std::vector<Seat> footprints;
  if (model_.bodies.empty()) return footprints;
  for (const Bearing& bearing : bearings_) {
    nominal_stiffnesses_.push_back(model_.bearings[footprints.size()].sensor_z ? Six{} : nominal_stiffness(bearing));
    const WhorlProperties own = bearing.properties();
    footprints.push_back(
        {.width = own.width, .inner_diameter = own.inner_diameter, .outer_diameter = own.outer_diameter});
  }
  return footprints;
}

System::System(Model model, PluginLoader& loader, EvaluationCache& cache, const Resolution& resolution,
               Communicator workers)
    : origin_(new Origin{model, resolution}), model_(std::move(model)), workers_(workers) {
  origin_->footprints = set_up_bearings(loader, cache);
  if (model_.bodies.empty()) return;
  structure_ = std::make_unique<Structure>(build_structure(model_, origin_->footprints, resolution, workers_));
  for (size_t i = 0; i < bearings_.size(); ++i)
    add_local_stiffness(*structure_, structure_->bearing_ends[i],
                        origin_->local_stiffnesses.emplace_back(local_stiffness(i)));
}

Six System::local_stiffness(size_t bearing) const {
  return model_.bearings[bearing].sensor_z ? std::to_array(bearings_[bearing].properties().local_stiffness) : Six{};
}

bool System::adopt(const Model& model, PluginLoader& loader, EvaluationCache& cache, const Resolution& resolution) {
  if (!has_structure() || resolution != origin_->resolution || !have_same_layout(model, origin_->model)) return false;
  copy_all_but_layout(model, model_);
  if (set_up_bearings(loader, cache) != origin_->footprints) return false;
  for (size_t i = 0; i < bearings_.size(); ++i) {
    if (local_stiffness(i) != origin_->local_stiffnesses[i]) return false;
  }
  thermal_model_.reset();
  remove_prestress(*structure_);
  add_steady_loads(*structure_, model_);
  return true;
}

System::~System() = default;

const ShiftedSolver& System::solver() {
  if (solver_) return *solver_;
  solver_ = std::make_unique<ShiftedSolver>(*structure_);
  Vector growth;
  if (structure_->steady_loads.cols() > 2) {
    growth = static_response(*structure_, *solver_, structure_->steady_loads.col(2), 2);
    add_spin_stiffness(*structure_, growth);
  }
  for (size_t i = 0; i < bearings_.size(); ++i) {
    const BearingEnds& ends = structure_->bearing_ends[i];
    const double own = ends.spin_share != 0 && bearings_[i].has_dimensions()
                           ? spin_growth(model_, *structure_, model_.bearings[i].place.body, ends.seats[0], growth)
                           : 0;
    spin_gap_growths_.push_back(ends.seats[0].in_bore ? own : -own);
  }
  return *solver_;
}

bool System::add_prestress(const std::vector<double>& axial_forces, double tolerance) {
  const Vector forces = Vector::Map(axial_forces.data(), std::ssize(axial_forces));
  const Vector lacking = prestress_residual(*structure_, model_, forces);
  if (lacking.norm() <= tolerance) return false;
  const Vector pattern = lacking.normalized();
  add_prestress_pattern(*structure_, model_, pattern,
                        static_response(*structure_, solver(), prestress_load(*structure_, pattern), 2));
  structure_->largest_prestress = std::max(structure_->largest_prestress, forces.norm());
  return true;
}

bool System::has_single_precision() const { return solver_ && solver_->has_single_precision(); }

FreeModes& System::free_modes() {
  if (!free_modes_) free_modes_ = std::make_unique<FreeModes>(*structure_, solver());
  return *free_modes_;
}

const ThermalModel& System::thermal_model() const {
  if (!thermal_model_) thermal_model_ = std::make_unique<ThermalModel>(model_, *structure_);
  return *thermal_model_;
}

const Visualiser& System::visualiser() {
  if (!visualiser_) visualiser_ = std::make_unique<Visualiser>(model_, *structure_);
  return *visualiser_;
}

}  // namespace whorl
