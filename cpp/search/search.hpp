// The default method. It goes in rounds, each with as much work as all before it. A round gives
// fixed shares to explorations, to annealing and to revisions, and stretches annealing's by what it
// has lately gained. Then it tries to prove the answer optimal. No round depends on the effort,
// which only says how many there are, so more effort never gives a worse answer.
#pragma once

#include "bounds/ceiling.hpp"
#include "search/parameters.hpp"
#include "search/solution.hpp"

namespace fjsway::search {

struct Settings {
  std::uint64_t seed;
  double effort;              // a multiple of the default work, rounded to a power of two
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
            const Settings& settings, const Parameters& parameters);

}  // namespace fjsway::search
