// Tries every set of stooges that could still beat the answer, where there are few enough.
#pragma once

#include "bounds/lower_bound.hpp"

namespace fjsway::search {

struct Exhaustion {
  Vector resistance;  // an answer better than the one given, or empty
  Cost lower_bound;   // for a flip
  bool complete;      // nothing better remains
};

// Looks for a flip that costs less than `cost`, level by level from the lower bound upward.
Exhaustion exhaust_flips(Context& context, const Task& task, const LowerBound& bound, Cost cost,
                         double work);

// Looks for a shift to a quantile above `level`.
Exhaustion exhaust_shifts(Context& context, const Task& task, double level, double work);

}  // namespace fjsway::search
