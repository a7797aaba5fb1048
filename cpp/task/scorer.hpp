// Estimates, for all nodes at once, what adding or removing each stooge does to a smooth vote.
#pragma once

#include <numeric>

#include "task/task.hpp"

namespace fjsway {

class Scorer {
 public:
  explicit Scorer(const Task& task);

  // Smooths the vote with a step of the given width at `centre`, and takes one adjoint solve.
  // The solver's last equilibrium must be `opinions`, for `resistance`.
  void score(Context& context, Solver& solver, const Vector& resistance, const Vector& opinions,
             double centre, double width);

  // The better of 0 and 1 for the node.
  double best_resistance(Node u) const { return best_resistance_[u]; }
  // Votes won by making it a stooge, or, if it is one, lost by releasing it.
  double value(Node u) const { return value_[u]; }
  // Votes won by raising all opinions alike, for each unit of rise.
  double density() const { return std::accumulate(slope_.begin(), slope_.end(), 0.0); }

 private:
  void score_anchors(const Vector& resistance, const Vector& opinions, const Vector& influence);

  const Task& task_;
  Rows mutual_;  // A[u, v] · A[v, u], unless that is A itself
  Vector slope_, coupling_, heard_, returning_, value_;
  Mask best_resistance_;
};

}  // namespace fjsway
