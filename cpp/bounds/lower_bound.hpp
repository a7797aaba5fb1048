// A proved minimum for the cost of a flip. docs/proofs.md has the proof.
#pragma once

#include "task/task.hpp"

namespace fjsway {

struct LowerBound {
  double spent = 0;  // in cost, or in ℓ1; no flip spends less
  // Under ℓ0, the stooges of some cheapest flip are worth at least `required` together.
  // A node that can never help has a negative worth.
  Vector worth;
  double required = 0;
};

// `before` is the equilibrium without stooges, and `ceiling` bounds every equilibrium from above.
// An `effort` of 0 takes one solve, and at 1 the hull bound has settled, on all but large graphs.
LowerBound find_lower_bound(Context& context, const Task& task, const Vector& before,
                            const Vector& ceiling, int norm, double effort);

// The work of the hull bound, which serves ℓ0 only, and about that of the whole.
double hull_work(const Task& task, double effort);

}  // namespace fjsway
