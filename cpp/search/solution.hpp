// A set of stooges, and what it brings about.
#pragma once

#include "task/task.hpp"

namespace fjsway::search {

struct Solution {
  Roles roles;
  Vector opinions;
  Cost cost = 0;
  double level = -kInfinity;  // the goal's

  Score score() const { return {cost, level}; }
};

}  // namespace fjsway::search
