// Estimates, for all nodes at once, what adding or removing each stooge does to the goal.
#pragma once

#include <numeric>

#include "task/task.hpp"

namespace fjsway {

class Scorer {
 public:
  explicit Scorer(const Task& task);

  // Takes one adjoint solve for the goal's slope. The solver's last equilibrium must be `opinions`,
  // for `roles`.
  void score(Context& context, Solver& solver, const Roles& roles, const Vector& opinions,
             const SmoothedVote& vote);

  // Makes later scores independent of earlier ones, to the last bit.
  void forget() { coupling_.clear(); }

  // The node's best role as a stooge, which is plain if it has none.
  Role best_role(Node u) const { return Role{best_role_[u]}; }
  // What is won by making it a stooge, or, if it is one, lost by releasing it.
  double value(Node u) const { return value_[u]; }
  // What is won for each unit that the task's level rises.
  double density() const {
    return task_.goal.by_votes() ? std::accumulate(slope_.begin(), slope_.end(), 0.0) : 1;
  }

 private:
  void follow(Context& context, const Vector& coupling);
  void score_anchors(const Roles& roles, const Vector& opinions, const Vector& influence);

  const Task& task_;
  Rows mutual_;                  // A[u, v] · A[v, u], unless that is A itself
  Vector coupling_, returning_;  // at the last score, and the mutual weights times that
  Vector slope_, value_;
  Roles offered_, best_role_;  // the first has a bit for each role
};

}  // namespace fjsway
