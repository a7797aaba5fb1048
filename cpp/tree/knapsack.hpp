// The dynamic program of appendix B.
#pragma once

#include <optional>

#include "tree/hierarchy.hpp"
#include "tree/sieve.hpp"

namespace fjsway::tree {

struct Goal {
  Node needed;       // voters above `low`, of whom all but one must also be above `high`
  double low, high;  // equal for a flip
  Cost cap;          // nothing dearer is of interest
  Node max_swing;    // trusts that a subtree sways at most so many ancestors; exact if large
  // If each node's rounding error is given, a vote that it leaves in doubt counts if `hopeful`.
  std::span<const double> errors = {};
  bool hopeful = false;
};

// The cheapest stooges that meet the goal, if any do. A sieve is for flips only.
// Throws TooLarge or OutOfTime.
std::optional<std::vector<Change>> cheapest(Context& context, const Hierarchy& hierarchy,
                                            const Goal& goal, Limits& limits,
                                            Sieve* sieve = nullptr);

}  // namespace fjsway::tree
