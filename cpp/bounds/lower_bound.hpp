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

// `before` is the equilibrium without stooges, and `ceiling` bounds every equilibrium from above.
// Each round tightens the bound at the price of two solves.
LowerBound find_lower_bound(Context& context, const Task& task, const Vector& before,
                            const Vector& ceiling, int norm, int rounds);

}  // namespace fjsway
