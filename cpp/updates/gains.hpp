// The exact effect of one more stooge on a task's level.
#pragma once

#include <array>

#include "task/level.hpp"
#include "task/task.hpp"
#include "updates/updater.hpp"

namespace fjsway {

class Gains {
 public:
  struct Gain {
    Role role = kPlain;
    double rise = 0;  // 0 if no role helps
  };

  // A node's gain starts from its plain setting. With a `sign` of −1 the goal is given the
  // opinions' mirror image. The level of a flip is its quantile here, as in the paper.
  Gains(Updater& updater, const Task& task, int sign = 1);

  // Must follow every change to the updater's opinions. Returns their level.
  double refresh();
  double level() const { return level_.value(); }

  // The gain of each of the distinct nodes, on all threads. Returns false if time ran out.
  // Given `cost`, a node that is clearly beaten in rise per cost may be given a rise of 0.
  bool evaluate(Context& context, std::span<const Node> nodes, const Cost* cost,
                std::vector<Gain>& gains);

  // For each node, a figure that is below 1 only if its gain is clearly below `rise`. It takes one
  // adjoint solve and no column. Empty where there is no such bound.
  Vector prospects(Context& context, double rise);

 private:
  using Pair = std::array<Role, 2>;  // padded with kPlain

  const Vector& upward() const { return sign_ > 0 ? updater_.opinions() : mirrored_; }
  Pair worth_trying(Node u) const;
  bool moves_a_group(Node u, Pair roles) const;
  Gain group_gain(Context& context, Node u, Pair roles);
  Gain best_of(Node u, const double* g, Pair roles, std::array<double, 2> steps, double rival,
               Vector& scratch) const;

  Updater& updater_;
  const Task& task_;
  const ClosedGroups& groups_;
  const int sign_;
  Level level_;
  Vector mirrored_;
  bool prepared_ = false;
  std::unordered_map<Node, double> stationary_;  // π of the members of the groups that needed it
  std::vector<Vector> scratch_;                  // one for each worker
};

}  // namespace fjsway
