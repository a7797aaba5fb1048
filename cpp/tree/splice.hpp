// A flip between two plans, one with too few votes and one with more than it needs.
#pragma once

#include "tree/plan.hpp"
#include "tree/work.hpp"

namespace fjsway::tree {

// Follows one plan up to some node and the other after it. If `over` wins, so does this, at
// no greater cost. It stops early if time runs out, and may throw TooLarge.
Plan splice(Context& context, const Layout& layout, const Plan& under, const Plan& over,
            Allowance& allowance);

}  // namespace fjsway::tree
