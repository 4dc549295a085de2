#pragma once

#include "film/film.h"

namespace whorl::film {

/// Gives Whorl the film's absolute pressure and its gap, for VTK and the report.
void report_fields(const Film& film, double ambient, const plugin::Host& host);

}  // namespace whorl::film
