// Tries every set of stooges that could still beat the answer, where there are few enough.
#pragma once

#include "bounds/lower_bound.hpp"

namespace fjsway::search {

// Levels of a shift that are closer than this share of their scale count as equal.
inline constexpr double kTied = 100 * kTight;

struct Exhaustion {
  Roles roles;                 // an answer better than the one given, or empty
  Cost lower_bound = 0;        // for a flip
  double highest = kInfinity;  // for a shift: no level is more than the task's error above this
};

// Looks for a flip that costs less than `cost`, level by level from the `proved` minimum upward.
Exhaustion exhaust_flips(Context& context, const Task& task, const LowerBound& bound, Cost proved,
                         Cost cost, double work, double climbing);

// Looks for a shift above `level`, of a task that is monotone.
Exhaustion exhaust_shifts(Context& context, const Task& task, double level, double work);

}  // namespace fjsway::search
