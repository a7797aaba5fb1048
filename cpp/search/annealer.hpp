// Simulated annealing over single stooges, which stays near the goal.
#pragma once

#include <array>

#include "runtime/random.hpp"
#include "search/field.hpp"

namespace fjsway::search {

// Minimises cost − price · smoothed votes, and steers the price so that a flip keeps its majority,
// or a shift its budget. It serves quantiles only. Two chains, each of so much work, run from the
// first starts, which have at least one stooge. Late on, they take from each other and from all the
// starts the patches that are better there. Returns their last states, which have rough opinions
// and no level.
std::array<Solution, 2> anneal(Context& context, const Task& task, const Parameters& parameters,
                               std::span<const Solution> starts, const Vector& before, double work,
                               Random& random);

}  // namespace fjsway::search
