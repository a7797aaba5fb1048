// Mends flips that have lost stooges to a defence.
#pragma once

#include <optional>

#include "task/task.hpp"

namespace fjsway::search {

struct Damage {
  std::vector<Change> flip;
  std::vector<Node> barred;  // from being stooges, beyond the task's protected nodes
};

// For each, a flip nearby that does without the barred nodes, as far as rough solves can tell.
std::vector<std::optional<std::vector<Change>>> repair(Context& context, const Task& task,
                                                       const Vector& before,
                                                       const std::vector<Damage>& damages);

}  // namespace fjsway::search
