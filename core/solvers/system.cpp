#include "solvers/system.h"

#include "solvers/free_modes.h"
#include "structure/figure.h"

namespace whorl {

System::System(Model model, PluginLoader& loader, const Resolution& resolution, Team workers)
    : model_(std::move(model)), workers_(workers) {
  workers_.agree([&] {
    for (const BearingPart& part : model_.bearings)
      bearings_.emplace_back(part, loader.load(part.type, part.type_where), model_);
  });
  if (!model_.bodies.empty()) structure_ = std::make_unique<Structure>(build_structure(model_, resolution));
}

System::~System() = default;

const ShiftedSolver& System::solver() {
  if (!solver_) solver_ = std::make_unique<ShiftedSolver>(*structure_);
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
