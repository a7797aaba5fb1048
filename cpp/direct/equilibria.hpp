// Equilibria straight from the caller's matrix, without compiling a Graph.
#pragma once

#include "direct/schedule.hpp"

namespace fjsway::direct {

inline constexpr double kMaxOpinion = 1e150;

// `innate`, the guess `start` and `opinions` hold `columns` values for each node, side by side.
struct Request {
  Matrix matrix;
  double self_weight;
  const double *resistance, *innate, *start;
  std::size_t columns;
  double tolerance;  // relative to the largest innate opinion of a column
};

// Checks the input as it goes, and proves its error. Returns false if the input is
// bad or unusual, or if sweeps would crawl: a compiled Graph must then take over.
bool equilibria(Context& context, const Request& request, double* opinions);

}  // namespace fjsway::direct
