// A forest in which nodes listen to their children, and the order in which its tables are built.
#pragma once

#include <array>
#include <span>

#include "task/task.hpp"

namespace fjsway::tree {

// One way to treat a node. Its opinion is constant + slope · Σ W[u, child] · x[child].
struct Choice {
  Cost cost;
  Role role;
  double constant, slope;

  double opinion(double heard) const { return constant + slope * heard; }
};

// An instruction for a stack of tables.
struct Step {
  enum class Kind { start, settle, merge };  // push an empty sum; add `node`; join the top two
  Kind kind;
  Node node;  // for a merge, the parent, or −1 between the roots
};

class Hierarchy {
 public:
  explicit Hierarchy(const Task& task);

  const Task& task() const { return task_; }
  Node parent(Node u) const { return parent_[u]; }    // or −1
  double weight(Node u) const { return weight_[u]; }  // W[parent, u], or 0
  const std::vector<Node>& top_down() const { return top_down_; }
  const std::vector<Step>& steps() const { return steps_; }

  // The first leaves the node as it is.
  std::span<const Choice> choices(Node u, std::array<Choice, 3>& storage) const;

  // The opinions when every node is left alone, or when each takes its best choice.
  Vector opinions(bool best) const;

 private:
  void plan();

  const Task& task_;
  std::vector<Node> parent_, top_down_;
  Vector weight_;
  std::vector<Step> steps_;
};

}  // namespace fjsway::tree
