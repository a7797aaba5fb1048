// Ceilings under a budget: limits on what each node hears in any flip that costs no more.
#pragma once

#include "bounds/flows.hpp"

namespace fjsway {

// That of a usual wave of flows.
double wave_work(const Task& task);

class Budgeted {
 public:
  // The limits must hold for this budget, as those for a larger one do.
  Budgeted(const Task& task, NeighbourBounds heard_range);

  // Goes on to a budget that is no larger, and lowers every limit by what its speakers can give.
  // Returns the work.
  double reduce(Context& context, double budget);
  // Lowers those limits that matter most by flows, while that gains and `spend` says to go on.
  // It is told the work of each wave. Returns whether nothing was left to gain.
  bool tighten(Context& context, const std::function<bool(double)>& spend);

  double budget() const { return budget_; }
  const NeighbourBounds& heard_range() const { return heard_range_; }
  // Whether too few voters can cross.
  bool rules_out() const;
  // Between the limits of all nodes, by their importance.
  double total_room() const;

 private:
  // Of the last flows to a node.
  struct Visit {
    float share = 0;  // of the node's room that the budget was worth at the best price
    float drop = 1;   // of its room
    float total = 0;  // room of all nodes, at that time
  };

  void sweep(Context& context);
  std::vector<Flows::Target> targets(double total) const;
  double room(Node u) const { return (heard_range_.most[u] - heard_range_.least[u]) / unit_; }

  const Task* task_;
  double unit_, budget_ = kInfinity;
  NeighbourBounds heard_range_;
  Vector importance_;  // 1, and the share that its listeners give the node
  std::vector<Visit> visits_;
  double fresh_drop_ = 1;  // of the last nodes that had their first flows
};

}  // namespace fjsway
