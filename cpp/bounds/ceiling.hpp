// The unbudgeted optimum: the highest opinions that any stooges can give.
#pragma once

#include "task/task.hpp"

namespace fjsway {

struct Ceiling {
  Vector opinions;  // reached for all nodes at once
  Roles roles;      // that reach them; empty if the opinions are only an upper bound

  bool exact() const { return !roles.empty(); }
};

// Optimal stopping, by policy iteration over the nodes in `changeable`. It is proved that no roles
// give any node more than kCeilingError tolerances above the answer. If time or the products run
// out, or double precision cannot prove that of a policy, the answer is a mere upper bound. A
// `guess` at the answer saves a solve.
Ceiling find_ceiling(Context& context, const Task& task, const Mask& changeable,
                     double tolerance = kTight, const Vector* guess = nullptr,
                     double most_products = kInfinity);

}  // namespace fjsway
