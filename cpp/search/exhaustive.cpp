#include "search/exhaustive.hpp"

#include <utility>

#include "bounds/ceiling.hpp"

namespace fjsway::search {
namespace {

constexpr std::size_t kMaxStooges = 64;  // bounds the recursion

// Lists sets of nodes. Being allowed to change one more node never hurts, so only sets that leave
// no room for another are listed, and only those whose worth can make a flip.
class Sets {
 public:
  Sets(const Task& task, const Vector& worth, double required)
      : task_(task), worth_(worth), required_(required) {
    for (Node u = 0; u < task.size(); ++u) {
      if (worth[u] >= 0) nodes_.push_back(u);
    }
    std::stable_sort(nodes_.begin(), nodes_.end(),
                     [&](Node a, Node b) { return rate(a) > rate(b); });
    cheapest_from_.assign(nodes_.size() + 1, kInfiniteCost);
    total_from_.assign(nodes_.size() + 1, 0);
    for (std::size_t i = nodes_.size(); i-- > 0;) {
      cheapest_from_[i] = std::min(cheapest_from_[i + 1], task.cost[nodes_[i]]);
      total_from_[i] = total_from_[i + 1] + task.cost[nodes_[i]];
    }
  }

  // Returns false if there are more than `most`.
  bool list(Cost budget, double most) {
    found.clear();
    steps_left_ = 20 * most;
    most_ = most;
    chosen_.clear();
    return extend(0, budget, 0, kInfiniteCost);
  }

  std::vector<std::vector<Node>> found;

 private:
  double rate(Node u) const { return worth_[u] / static_cast<double>(task_.cost[u]); }

  // `skipped` is the cheapest node passed over.
  bool extend(std::size_t i, Cost left, double worth, Cost skipped) {
    if (chosen_.size() > kMaxStooges) return false;
    if (cheapest_from_[i] > left) {
      if (skipped > left && worth >= required_) found.push_back(chosen_);
      return static_cast<double>(found.size()) <= most_;
    }
    for (; i < nodes_.size(); ++i) {
      if (--steps_left_ < 0) return false;
      const Node u = nodes_[i];
      if (worth + rate(u) * static_cast<double>(left) < required_ - 1e-9) break;
      if (left - total_from_[i] >= skipped) break;
      if (task_.cost[u] > left) continue;
      chosen_.push_back(u);
      if (!extend(i + 1, left - task_.cost[u], worth + worth_[u], skipped)) return false;
      chosen_.pop_back();
      skipped = std::min(skipped, task_.cost[u]);
    }
    return true;
  }

  const Task& task_;
  const Vector& worth_;
  const double required_;
  std::vector<Node> nodes_, chosen_;
  std::vector<Cost> cheapest_from_, total_from_;
  double most_ = 0, steps_left_ = 0;
};

double work_per_set(const Task& task) { return 150 * (task.graph.product_work() + 200); }

// The best roles when only the given nodes may change.
Ceiling best_for(Context& context, const Task& task, const std::vector<Node>& nodes) {
  Mask changeable(task.size(), false);
  for (const Node u : nodes) changeable[u] = true;
  return find_ceiling(context, task, changeable);
}

// The set whose best roles give the highest level, and that level. Nothing if some set could
// not be evaluated.
std::optional<std::pair<Roles, double>> best_of(Context& context, const Task& task,
                                                const std::vector<std::vector<Node>>& sets) {
  if (sets.empty()) return std::pair{Roles{}, -kInfinity};
  Vector levels(sets.size(), kInfinity);
  context.parallel(sets.size(), [&](std::size_t i, int) {
    if (context.out_of_time()) return;
    const Ceiling best = best_for(context, task, sets[i]);
    if (best.exact()) levels[i] = task.goal.level(best.opinions);
  });
  const auto top = std::max_element(levels.begin(), levels.end());
  if (*top == kInfinity) return std::nullopt;
  const Context::Overtime overtime(context);
  Ceiling winner = best_for(context, task, sets[top - levels.begin()]);
  if (!winner.exact()) return std::nullopt;
  return std::pair{std::move(winner.roles), *top};
}

}  // namespace

Exhaustion exhaust_flips(Context& context, const Task& task, const LowerBound& bound, Cost proved,
                         Cost cost, double work, double climbing) {
  Exhaustion result{{}, proved};
  double allowance = work / work_per_set(task);
  if (allowance < 1) return result;
  Sets sets(task, bound.worth, bound.required - 1e-12 * std::abs(bound.required));  // for rounding
  // Try just below the answer, which may settle it at once; if that is too much, climb from below.
  for (bool from_below = false; result.lower_bound < cost;) {
    const Cost budget = from_below ? result.lower_bound : cost - 1;
    if (!sets.list(budget, allowance)) {
      if (std::exchange(from_below, true)) return result;
      allowance = std::min(allowance, climbing / work_per_set(task));
      continue;
    }
    allowance -= static_cast<double>(sets.found.size()) + 1;
    auto best = best_of(context, task, sets.found);
    if (!best) return result;
    if (!task.goal.possibly_met(best->second, task.error())) {
      result.lower_bound = budget + 1;
    } else if (task.surely_meets(best->second)) {
      result.roles = std::move(best->first);
      cost = task.cost_of(result.roles);
    } else {
      break;  // too near the cutoff to tell
    }
  }
  return result;
}

Exhaustion exhaust_shifts(Context& context, const Task& task, double level, double work) {
  if (work < work_per_set(task)) return {};
  Vector worth(task.size());
  for (Node u = 0; u < task.size(); ++u) {
    worth[u] = task.offers_any(u) ? 0 : -1;
  }
  Sets sets(task, worth, 0);
  if (!sets.list(task.budget, work / work_per_set(task))) return {};
  auto best = best_of(context, task, sets.found);
  if (!best) return {};
  const bool higher = best->second > level + kTied * task.level_scale();
  return {higher ? std::move(best->first) : Roles{}, 0, best->second};
}

}  // namespace fjsway::search
