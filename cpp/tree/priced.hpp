// The program of appendix B with a price on votes in place of their count.
#pragma once

#include "tree/front.hpp"
#include "tree/plan.hpp"
#include "tree/work.hpp"

namespace fjsway::tree {

inline constexpr std::size_t kMaxWidth = 1 << 16;  // what an Origin can count

// Both keep at most `width` entries of a front, and are exact if no front has more. They throw
// TooLarge or OutOfTime.

// A plan with a high profit.
Plan profitable_plan(Context& context, const Layout& layout, Price price, std::size_t width,
                     Allowance& allowance);

// A profit that no plan exceeds.
Profit profit_bound(Context& context, const Layout& layout, Price price, std::size_t width,
                    Allowance& allowance);

}  // namespace fjsway::tree
