#include "solvers/system.h"

#include "solvers/free_modes.h"
#include "structure/equation.h"
#include "structure/figure.h"

namespace whorl {

std::vector<Bearing> make_bearings(const Model& model, PluginLoader& loader) {
  std::vector<Bearing> bearings;
  bearings.reserve(model.bearings.size());
  for (const BearingPart& part : model.bearings)
    bearings.emplace_back(part, loader.load(part.type, part.type_where), model);
  return bearings;
}

System::System(Model model, PluginLoader& loader, const Resolution& resolution, Team workers)
    : model_(std::move(model)), workers_(workers) {
  workers_.agree([&] { bearings_ = make_bearings(model_, loader); });
  if (model_.bodies.empty()) return;
  std::vector<Seat> footprints;
  for (const Bearing& bearing : bearings_) {
    const WhorlProperties own = bearing.properties();
    footprints.push_back(
        {.width = own.width, .inner_diameter = own.inner_diameter, .outer_diameter = own.outer_diameter});
  }
  structure_ = std::make_unique<Structure>(build_structure(model_, footprints, resolution, workers_));
}

System::~System() = default;

const ShiftedSolver& System::solver() {
  if (solver_) return *solver_;
  solver_ = std::make_unique<ShiftedSolver>(*structure_);
  if (structure_->steady_loads.cols() > 2) {
    // The centrifugal load is in balance, so one correction for the shift leaves its static response.
    const Matrix load = structure_->steady_loads.col(2);
    const Matrix inertia = multiply(*structure_->matrices[Structure::full_mass].sparse, solver_->solve(load));
    add_spin_stiffness(*structure_, solver_->solve(load + structure_->shift * inertia));
  }
  return *solver_;
}

FreeModes& System::free_modes() {
  if (!free_modes_) free_modes_ = std::make_unique<FreeModes>(*structure_, solver());
  return *free_modes_;
}

const Figure& System::figure() {
  if (!figure_) figure_ = std::make_unique<Figure>(model_, *structure_);
  return *figure_;
}

}  // namespace whorl
