#include "greedy/batches.hpp"

#include "task/scorer.hpp"
#include "task/task_solver.hpp"

namespace fjsway {

std::size_t batch_limit(const Task& task) {
  const bool linear = !task.goal.by_votes() && task.goal.monotone();
  const double root = linear ? task.size() / tuning.batched_rows : 1;
  return static_cast<std::size_t>(std::clamp<double>(root * root, 1, task.size()));
}

void choose_in_batches(Context& context, const Task& task, const Vector& before,
                       GreedyRun& result) {
  note(Path::batches);
  TaskSolver solves(task);
  Scorer scorer(task);
  Roles roles(task.size(), kPlain);
  solves.solver().guess(before);
  std::vector<std::tuple<double, Node, Node>> ranked;  // ties go to the caller's earlier node
  for (Cost left = task.budget;;) {
    const Vector& opinions = solves.equilibrium(context, roles, tuning.resolution);
    if (!result.levels.empty()) result.levels.back() = task.goal.level(opinions);
    context.report(static_cast<double>(task.budget - left), static_cast<double>(task.budget));
    if (left == 0 || context.out_of_time()) return;
    const SmoothedVote unused = task.goal.smoothed(opinions, 0, 1, /*cutting=*/false);
    scorer.score(context, solves.solver(), roles, opinions, unused);
    ranked.clear();
    for (Node u = 0; u < task.size(); ++u) {
      if (roles[u] || task.cost[u] > left ||
          !(scorer.value(u) > tuning.resolution * task.level_scale()))
        continue;
      ranked.emplace_back(-scorer.value(u) / static_cast<double>(task.cost[u]),
                          task.graph.original(u), u);
    }
    if (ranked.empty()) return;
    const auto end = ranked.begin() + std::min(batch_limit(task), (ranked.size() + 1) / 2);
    std::partial_sort(ranked.begin(), end, ranked.end());
    const Cost kept_back = left / 2;
    for (auto next = ranked.begin(); next != end && left > kept_back; ++next) {
      const Node u = std::get<2>(*next);
      if (task.cost[u] > left) break;
      roles[u] = scorer.best_role(u);
      left -= task.cost[u];
      result.changes.push_back({u, scorer.best_role(u)});
      result.levels.push_back(std::nan(""));
    }
  }
}

}  // namespace fjsway
