// The proof that no resistances do much better than a policy. docs/bounds.md explains it.
#pragma once

#include <functional>

#include "task/task.hpp"

namespace fjsway {

// A small gain in one step proves nothing, because a walk can collect it any number of times. What
// does is a vector that no row's step raises, at either end of its range. This looks for one just
// above the policy's opinions: the best that a walk can do if every step earns a small bonus.
class Certificate {
 public:
  // Nodes that are not `free` keep the policy's resistance. Some member of each closed group must
  // resist under every policy.
  Certificate(const Task& task, const Vector& innate, double tolerance,
              std::function<bool(Node)> free);

  // Whether it is proved that no policy passes `opinions`, those of `policy`, by kCeilingError
  // tolerances. If not, `policy` becomes a better one. Throws ConvergenceError if neither can be.
  bool prove(Context& context, System& system, const Vector& opinions, Vector& policy);

 private:
  const Task& task_;
  const Vector& innate_;
  const double tolerance_;
  const std::function<bool(Node)> free_;
  double bonus_ = kInfinity;  // it only falls, or two policies could take turns for ever
  int rounds_ = 0;
};

}  // namespace fjsway
