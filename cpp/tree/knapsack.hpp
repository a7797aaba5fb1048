// The dynamic program of appendix B.
#pragma once

#include <optional>

#include "tree/plan.hpp"
#include "tree/sieve.hpp"

namespace fjsway::tree {

struct Scope {
  Cost cap;        // nothing dearer is of interest
  Node max_swing;  // trusts that a subtree sways at most so many ancestors; exact if large
  bool hopeful;    // whether a vote counts that rounding leaves in doubt
};

// The cheapest stooges that meet the layout's quota, if any do. Throws TooLarge or OutOfTime.
std::optional<std::vector<Change>> cheapest(Context& context, const Layout& layout, Scope scope,
                                            Allowance& allowance, Sieve& sieve);

}  // namespace fjsway::tree
