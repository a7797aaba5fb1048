// The default method: greedy seeds, the portfolio, annealing, and an exhaustive finish.
#pragma once

#include "bounds/ceiling.hpp"
#include "bounds/lower_bound.hpp"

namespace fjsway::search {

struct Settings {
  std::uint64_t seed;
  double effort;              // a multiple of the default amount of work
  bool use_all_time;          // go on after that, until the context's time is up
  bool exhaustive;            // finish by enumeration where that is cheap
  std::vector<Roles> starts;  // worth starting from
};

struct Answer {
  Roles roles;
  Cost lower_bound;  // for a flip
  bool optimal;
};

// `bound` is used by flips only.
Answer find(Context& context, const Task& task, const Vector& before, const Ceiling& ceiling,
            const LowerBound& bound, const Settings& settings);

}  // namespace fjsway::search
