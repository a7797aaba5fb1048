// A fill-reducing order, what LU in that order would cost, and whether it is worth that.
#pragma once

#include <optional>
#include <vector>

#include "graph/graph.hpp"

namespace fjsway {

// The most entries that L and U may hold: about 5 GB, and well inside Eigen's 32-bit offsets.
inline constexpr double kMaxFactorEntries = 2e8;

struct Ordering {
  std::vector<Node> position;  // of each node in the order of elimination
  double entries = 0;          // of L and U together; counting stops past kMaxFactorEntries
  double operations = 0;       // multiply-adds to factorise

  // The work to factorise, and that of a column of the inverse as one of a block.
  double work() const {
    return operations / 2 + tuning.fill_work * entries + tuning.pivot_work * position.size();
  }
  double column_work() const {
    return tuning.vector_work * (entries + tuning.node_work * position.size());
  }
  bool fits() const { return entries <= kMaxFactorEntries; }
};

enum class SolverKind { automatic, lu, iterative };

// Rent or buy, for every solver: `automatic` turns into `lu` once that is the cheaper.
struct Choice {
  const Graph& graph;
  SolverKind kind;
  std::optional<Ordering> found{};

  bool lu() const { return kind == SolverKind::lu; }
  // Takes the work of iterating for so many columns. Returns whether that has turned it.
  bool weigh(Context& context, double iterating, double columns);
  // Approximate minimum degree on the pattern of A + Aᵀ. The counts are exact for an undirected
  // graph and upper bounds for a directed one.
  const Ordering& ordering(Context& context);
};

}  // namespace fjsway
