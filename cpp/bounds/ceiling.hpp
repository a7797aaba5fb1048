// The unbudgeted optimum: the highest opinions that any resistances can give.
#pragma once

#include "task/task.hpp"

namespace fjsway {

struct Ceiling {
  Vector opinions;    // reached for all nodes at once
  Vector resistance;  // that reaches them; empty if the opinions are only an upper bound

  bool exact() const { return !resistance.empty(); }
};

// Optimal stopping, by policy iteration over the nodes in `changeable`. If time runs out or a
// policy is too ill-conditioned to evaluate, the answer is a mere upper bound.
Ceiling find_ceiling(Context& context, const Task& task, const Mask& changeable);

}  // namespace fjsway
