// Mends flips that have lost stooges to a defence.
#pragma once

#include "search/parameters.hpp"
#include "task/task.hpp"

namespace fjsway::search {

struct Damage {
  std::vector<Change> flip;
  std::vector<Node> barred;  // from being stooges, beyond the task's protected nodes
};

struct Mended {
  std::vector<Change> changes;  // none if no repair was found in time
  bool verified = false;        // or else only rough solves take it for a flip
};

// For each, a flip nearby that does without the barred nodes.
std::vector<Mended> repair(Context& context, const Task& task, const Vector& before,
                           const std::vector<Damage>& damages, const Parameters& parameters);

}  // namespace fjsway::search
