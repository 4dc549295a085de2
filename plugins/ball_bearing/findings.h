// What a user is told about a settled bearing.
#pragma once

#include "ratings.h"

namespace whorl::ball_bearing {

/// Contact angles, loads and pressures, with a warning where they leave the model's range.
void report_contacts(const Design& design, const BallSet& set, const Running& running, const Host& host);
/// Warns of lost contact, and throws if the bearing is loaded the way that takes it apart.
void check_lift_off(const Design& design, const BallSet& set, const Running& running, const Host& host);
/// The frequencies at which a flaw in each part is struck.
void report_defect_frequencies(const BallSet& set, const Running& running, const Host& host);
void report_ratings(const Ratings& ratings, const Running& running, const Host& host);
void report_fits(const Rings& rings, const BallSet& set, const Running& running, const Host& host);

}  // namespace whorl::ball_bearing
