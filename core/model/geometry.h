#pragma once

#include <vector>

#include "model/model.h"

namespace whorl {

/// The section and the layers of `body` that hold z. On a step it is the ones that start there.
std::vector<const Section*> rings_at(const Body& body, double z);

/// Every z at which a section or layer starts or ends, rising.
std::vector<double> steps_of(const Body& body);

/// The largest outer radius at z, on either side of a step; 0 where the body has no section.
double outer_radius_at(const Body& body, double z);

/// The smallest inner radius at z.
double bore_radius_at(const Body& body, double z);

bool rings_overlap(const Section& a, const Section& b);

/// Of the sections and layers alone. With `count_massless`, massless sections weigh what their material would.
MassProperties section_mass(const Body& body, bool count_massless = false);

MassProperties combine(const MassProperties& a, const MassProperties& b);

}  // namespace whorl
