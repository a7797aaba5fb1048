// Stationary distributions of closed groups.
#pragma once

#include "solvers/system.hpp"

namespace fjsway {

// Weights that, within each of the given closed groups, are proportional to its distribution π.
// Each group's are right to 1e-15 of their sum, and a few roundings.
Vector stationary_weights(Context& context, const Graph& graph, const std::vector<Node>& groups,
                          SolverKind kind);

}  // namespace fjsway
