// Greedy and lazy greedy: Algorithm 2 of the paper.
#pragma once

#include <optional>
#include <vector>

#include "task/task.hpp"

namespace fjsway {

struct GreedyRun {
  std::vector<Change> changes;  // in the order chosen
  Vector levels;                // after each, or NaN inside a batch
};

// Adds the stooge with the greatest rise of the level per cost, until the vote flips, the budget
// is spent, nothing gains or time runs out. Without a laziness φ, every round evaluates every node.
// With `screen`, lazy greedy ranks nodes by fresh estimates instead of by stored gains. Its first
// shortlist is so many nodes longer than the usual, and each later one half as many.
GreedyRun greedy(Context& context, const Task& task, const Vector& before,
                 std::optional<double> laziness, std::optional<Node> screen = {});

}  // namespace fjsway
