// One attempt of the search: disturb a set, grow it past the goal, and cut it back.
#pragma once

#include <optional>

#include "bounds/ceiling.hpp"
#include "search/editor.hpp"

namespace fjsway::search {

// Stooges work in groups: a cluster without resistance lets outside opinion in, while each member
// alone gains nothing. Growing past the goal lets such groups form before anything is released.
struct Attempt {
  const Solution* parent = nullptr;
  const Solution* mate = nullptr;  // whose stooges join the parent's
  double ruin = 0;                 // or the share of the parent's that is released first
  bool from_ceiling = false;       // or the unbudgeted optimum is cut back, for a flip
  double overshoot = 0;            // as a share of the cost at the goal
  Style growing{}, cutting{};
  int patience = 1;  // stooges found indispensable before cutting stops
  std::uint64_t seed = 0;
};

// A flip or a shift within the budget, as far as rough solves can tell.
std::optional<Solution> make(Context& context, const Task& task, const Ceiling& ceiling,
                             Editor& editor, const Attempt& attempt);

}  // namespace fjsway::search
