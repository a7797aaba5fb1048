// Simulated annealing over single stooges, which stays near the goal.
#pragma once

#include <optional>

#include "search/field.hpp"

namespace fjsway::search {

struct Cooling {
  double temperature;  // at the start, in the mean cost of a stooge
  double width;        // of the smoothed vote at the start, in the task's spread
  double work;         // in matrix entries visited
  std::uint64_t seed = 0;
  // Late in the run, each patch in which one of these differs is tried as a single move.
  std::vector<const Roles*> donors{};
};

struct Annealed {
  std::optional<Solution> best;  // that met the goal, as far as rough solves can tell
  Solution last;                 // with rough opinions and no level
};

// Minimises cost − price · smoothed votes, and steers the price so that a flip keeps its majority,
// or a shift its budget. It serves quantiles only, and starts from at least one stooge.
Annealed anneal(Context& context, const Task& task, const Solution& from, const Cooling& cooling);

}  // namespace fjsway::search
