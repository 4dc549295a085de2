#pragma once

#include <cstddef>
#include <vector>

/// Sampling and distributions. They keep Boost out of everything else.
namespace whorl {

/// A point of the unit cube, in which searches and samples work whatever the parameters' units.
using CubePoint = std::vector<double>;

double distance_between(const CubePoint& a, const CubePoint& b);

/// The first points of Sobol's sequence, strictly inside the cube. The seed picks a random digital shift, which keeps
/// their even spread and makes each point uniform on its own.
std::vector<CubePoint> sobol_points(size_t dimensions, size_t count, unsigned seed);

double normal_quantile(double probability);
double student_quantile(double probability, double degrees_of_freedom);
double chi_squared_quantile(double probability, double degrees_of_freedom);

/// The value below which this share of `values` lies, interpolated between them. There must be at least one.
double percentile(std::vector<double> values, double share);

}  // namespace whorl
