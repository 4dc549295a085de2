#pragma once

#include <array>

#include "support/cases.h"

/// For the tests of air and oil bearings. `keys` are the lines of a `[[bearing]]` table, which is named "b".
namespace whorl::test {

std::string film_bearing(const std::string& keys);
/// A rigid rotor whose mass lies at the bearing, and which cannot tilt.
std::string floating_mass(double mass);
/// The whole summary of a `bearing` analysis with the lines `state`, and that analysis alone.
Value film_summary(const std::string& keys, const std::string& state = "");
Value film_results(const std::string& keys, const std::string& state = "");
std::string film_refusal(const std::string& keys);

/// Checks that a mass on this bearing, released beside its equilibrium, vibrates as its least damped mode does.
/// `more` holds further tables, and `keys_in_time` further keys of the transient.
void expect_decay_of_its_mode(const std::string& keys, double mass, double speed, const std::string& more = "",
                              const std::string& keys_in_time = "", const std::string& direction = "x");

/// Checks the static stiffness in `motions` against central differences of the force. `displacement` is in m and rad;
/// `lever` is the distance at which a tilt counts as a displacement.
void expect_stiffness_of_differences(const std::string& keys, double speed, const std::array<double, 5>& displacement,
                                     const std::vector<int>& motions, double lever, double tolerance);

}  // namespace whorl::test
