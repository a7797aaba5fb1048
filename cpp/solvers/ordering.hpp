// A fill-reducing order, and what an LU factorisation in that order would cost.
#pragma once

#include <vector>

#include "graph/graph.hpp"

namespace fjsway {

// The most entries that L and U may hold: about 5 GB, and well inside Eigen's 32-bit offsets.
inline constexpr double kMaxFactorEntries = 2e8;

struct Ordering {
  std::vector<Node> position;  // of each node in the order of elimination
  double entries = 0;          // of L and U together; counting stops past kMaxFactorEntries
  double operations = 0;       // multiply-adds to factorise

  // The time to factorise, in the time that a product takes for one matrix entry.
  double work() const { return operations / 2 + 50 * entries + 1000.0 * position.size(); }
  bool fits() const { return entries <= kMaxFactorEntries; }
};

// Approximate minimum degree on the pattern of A + Aᵀ. The counts are exact for an undirected
// graph and upper bounds for a directed one.
Ordering order_for_elimination(Context& context, const Graph& graph);

}  // namespace fjsway
