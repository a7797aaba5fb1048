// A proved minimum for the cost of a flip. docs/bounds.md has the proof.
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

struct BoundEffort {
  int rounds;         // of the linear bound, each at the price of two solves
  double hull;        // a multiple of the default work on the hull bound, which serves ℓ0 only
  double time_share;  // of the context's, after which the hull bound stops
};

// `before` is the equilibrium without stooges, and `ceiling` bounds every equilibrium from above.
LowerBound find_lower_bound(Context& context, const Task& task, const Vector& before,
                            const Vector& ceiling, int norm, const BoundEffort& effort);

}  // namespace fjsway
