// The default method: greedy seeds, the portfolio, annealing, the bound and an exhaustive finish.
#pragma once

#include "bounds/ceiling.hpp"
#include "search/solution.hpp"

namespace fjsway::search {

struct Settings {
  std::uint64_t seed;
  double effort;              // a multiple of the default amount of work
  bool use_all_time;          // go on after that, until the context's time is up
  bool exhaustive;            // finish by enumeration where that is cheap
  bool prove;                 // give a flip's lower bound more than one solve
  std::vector<Roles> starts;  // worth starting from
};

struct Answer {
  Solution best;
  Cost lower_bound;  // for a flip
  bool optimal;
  bool finished = false;  // the work that the effort asks for was done within the time limit
};

Answer find(Context& context, const Task& task, const Vector& before, const Ceiling& ceiling,
            const Settings& settings);

}  // namespace fjsway::search
