#include "search/attempt.hpp"

#include <utility>

namespace fjsway::search {
namespace {

// Releases a share of the stooges: scattered at random, or those nearest to one of them.
std::vector<Change> ruin(const Task& task, const Roles& roles, double share, Random& random) {
  const auto stooges = stooges_of(roles);
  std::vector<Change> released;
  if (stooges.empty()) return released;
  const auto wanted = 1 + static_cast<std::size_t>(share * static_cast<double>(stooges.size()));
  const auto any_stooge = [&] { return stooges[random.below(stooges.size())].node; };
  const auto release = [&](Node u) { released.push_back({u, kPlain}); };
  if (random.chance(0.5)) {
    while (released.size() < wanted) release(any_stooge());
    return released;
  }
  Mask seen(task.size(), false);
  std::vector<Node> queue{any_stooge()};
  seen[queue[0]] = true;
  for (std::size_t i = 0; i < queue.size() && released.size() < wanted; ++i) {
    const Node u = queue[i];
    if (roles[u]) release(u);
    for (const Rows* rows : {&task.graph.out(), &task.graph.in()}) {
      for (Node e = rows->start[u]; e < rows->start[u + 1]; ++e) {
        if (!std::exchange(seen[rows->column[e]], true)) queue.push_back(rows->column[e]);
      }
    }
  }
  return released;
}

}  // namespace

std::optional<Solution> make(Context& context, const Task& task, const Ceiling& ceiling,
                             Editor& editor, const Attempt& attempt) try {
  Random random(attempt.seed);
  editor.start(context, *attempt.parent, attempt.growing, random.next());
  if (attempt.mate) {
    editor.apply(context, stooges_of(attempt.mate->roles));
  } else if (attempt.ruin > 0) {
    editor.apply(context, ruin(task, attempt.parent->roles, attempt.ruin, random));
  }

  if (!task.goal.is_flip()) {
    editor.grow(context, task.budget);
  } else if (attempt.from_ceiling || !editor.grow(context, 0)) {
    // No single change helps. The unbudgeted optimum is a flip, and can be cut back instead.
    if (!ceiling.exact() || context.out_of_time()) return std::nullopt;
    std::vector<Change> everything;
    for (Node u = 0; u < task.size(); ++u) everything.push_back({u, Role{ceiling.roles[u]}});
    editor.apply(context, everything);
  }
  const Cost cost = editor.solution().cost;
  if (attempt.overshoot > 0 && !attempt.from_ceiling) {
    editor.grow(context,
                cost + 1 + static_cast<Cost>(attempt.overshoot * static_cast<double>(cost)));
  }

  editor.restyle(attempt.cutting);
  if (!task.goal.is_flip()) {
    editor.shrink(context, task.budget);
  } else if (editor.flipped()) {
    editor.prune(context, attempt.patience);
  } else {
    return std::nullopt;
  }
  return editor.solution();
} catch (const ConvergenceError&) {  // it strayed into an ill-conditioned set
  return std::nullopt;
}

}  // namespace fjsway::search
