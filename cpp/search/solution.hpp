// A set of stooges, and what it brings about.
#pragma once

#include <utility>

#include "task/task_solver.hpp"

namespace fjsway::search {

struct Solution {
  Roles roles;
  Vector opinions;
  Cost cost = 0;
  double level = -kInfinity;  // the goal's

  Node stooges() const {
    return static_cast<Node>(std::ssize(roles) - std::count(roles.begin(), roles.end(), kPlain));
  }
};

// Replaces rough opinions with proved ones. False if that fails, or a flip turns out to be none.
inline bool verified(Context& context, const Task& task, TaskSolver& checker,
                     Solution& solution) try {
  checker.solver().guess(solution.opinions);
  solution.opinions = checker.equilibrium(context, solution.roles, kTight);
  solution.level = task.goal.level(solution.opinions);
  return !task.goal.is_flip() || task.surely_meets(solution.level);
} catch (const ConvergenceError&) {
  return false;
}

// The nodes that can be reached from the first through those that are `left`, the nearest first.
// They are no longer left afterwards.
inline std::vector<Node> take_component(const Graph& graph, Node first, Mask& left) {
  std::vector<Node> component{first};
  left[first] = false;
  for (std::size_t i = 0; i < component.size(); ++i) {
    for (const Rows* rows : {&graph.out(), &graph.in()}) {
      for (Node e = rows->start[component[i]]; e < rows->start[component[i] + 1]; ++e) {
        if (std::exchange(left[rows->column[e]], false)) component.push_back(rows->column[e]);
      }
    }
  }
  return component;
}

}  // namespace fjsway::search
