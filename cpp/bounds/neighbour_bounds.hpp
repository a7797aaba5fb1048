// What each node can hear from others in some cheapest flip.
#pragma once

#include "task/task.hpp"

namespace fjsway {

struct NeighbourBounds {
  Vector least, most;

  // Between the equilibrium without stooges and the ceiling, widened by the solvers' errors.
  NeighbourBounds(Context& context, const Task& task, const Vector& before, const Vector& ceiling);
};

// 1, and the shares that its listeners give to each node.
Vector attention(const Graph& graph);

// A node's opinion by what it hears: as it is, and as the stooge that serves a flip best.
struct Response {
  Line plain, lower, upper;

  // A node that costs more than the budget stays plain.
  Response(const Task& task, Node u, double budget = kInfinity)
      : plain(task.line(u, kPlain)), lower(plain), upper(plain) {
    if (static_cast<double>(task.cost[u]) > budget) return;
    lower = task.line(u, task.or_plain(u, kLower));
    upper = task.line(u, task.or_plain(u, kUpper));
  }

  double stooge(double heard) const { return std::max(lower.at(heard), upper.at(heard)); }
};

}  // namespace fjsway
