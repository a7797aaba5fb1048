// The fractional knapsack: of districts, and as the last step of every lower bound.
#pragma once

#include <algorithm>
#include <vector>

#include "runtime/types.hpp"

namespace fjsway {

struct Purchase {
  double worth, cost;
};

// Buys `required` worth as cheaply as fractions allow, and returns no more than that costs.
// A heap serves, because it usually takes few items.
template <class Item>
double fill_knapsack(std::vector<Item>& items, double required) {
  const auto poorer = [](const Item& a, const Item& b) {
    return a.worth * b.cost < b.worth * a.cost;
  };
  std::make_heap(items.begin(), items.end(), poorer);
  // What rounding can do to a sum over the items, and to their order.
  const double surely = 1 - (static_cast<double>(items.size()) + 100) * kEpsilon;
  required *= surely;
  double spent = 0;
  for (auto end = items.end(); required > 0 && end != items.begin() && items[0].worth > 0;) {
    std::pop_heap(items.begin(), end--, poorer);
    const double share = std::min(1.0, required / end->worth);
    spent += share * end->cost;
    required = share < 1 ? 0 : required - end->worth;
  }
  return spent * surely;
}

}  // namespace fjsway
