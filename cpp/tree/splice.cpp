#include "tree/splice.hpp"

#include <algorithm>

namespace fjsway::tree {
namespace {

// The steps at which two plans differ, parents first and larger subtrees last. Wherever that
// order is cut, at most log n nodes hear both sides, so the plans spoil little of each other.
std::vector<std::size_t> differences(const Hierarchy& hierarchy, const Plan& a, const Plan& b) {
  const auto& steps = hierarchy.steps();
  const Node n = hierarchy.task().size();
  std::vector<Node> size(n, 1), rank(n), end(n + 1);  // entry 0 of `end` is for the roots
  for (const auto& [kind, u] : steps) {
    if (kind != Step::Kind::settle) continue;
    if (const Node parent = hierarchy.parent(u); parent >= 0) size[parent] += size[u];
  }
  end[0] = n;
  std::vector<std::size_t> found;
  for (std::size_t i = steps.size(); i-- > 0;) {  // meets the largest child first
    const auto [kind, u] = steps[i];
    if (kind != Step::Kind::settle) continue;
    Node& room = end[hierarchy.parent(u) + 1];
    end[u + 1] = room;
    rank[u] = room -= size[u];
    if (a.choices[i] != b.choices[i]) found.push_back(i);
  }
  std::sort(found.begin(), found.end(), [&](std::size_t i, std::size_t j) {
    return rank[steps[i].node] < rank[steps[j].node];
  });
  return found;
}

}  // namespace

Plan splice(Context& context, const Layout& layout, const Plan& under, const Plan& over,
            Allowance& allowance) {
  Meter meter(context, allowance);
  std::vector<std::size_t> order = differences(layout.hierarchy(), under, over);
  Plan best = over;
  const auto flips = [&](std::size_t cut) {
    meter.spend(8 * layout.size());
    Mask choices = under.choices;
    for (std::size_t k = 0; k < cut; ++k) choices[order[k]] = over.choices[order[k]];
    Plan plan = layout.evaluate(std::move(choices));
    if (!plan.wins) return false;
    if (!best.wins || plan.cost < best.cost) best = std::move(plan);
    return true;
  };
  try {
    for (int side = 0; side < 2; ++side) {
      std::size_t low = 0, high = order.size();
      while (high - low > 1) {
        const std::size_t middle = (low + high) / 2;
        (flips(middle) ? high : low) = middle;
      }
      std::reverse(order.begin(), order.end());
    }
  } catch (const OutOfTime&) {  // the best so far is a flip too
  }
  return best;
}

}  // namespace fjsway::tree
