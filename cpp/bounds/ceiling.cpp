#include "bounds/ceiling.hpp"

#include "task/stage.hpp"

namespace fjsway {
namespace {

constexpr int kMaxPolicies = 1000;
constexpr int kSweeps = 4;

// A walk in a closed group that no protected member can stop meets every member in the end. So the
// whole group can have the best opinion that a changeable member offers, or else its consensus.
// Such groups are marked in `settled`, and get that value in `innate`.
void settle_groups(Context& context, const Task& task, const Mask& changeable, Mask& settled,
                   Vector& innate, Roles& roles) {
  const ClosedGroups& groups = task.graph.closed_groups();
  std::optional<Solver> solver;
  for (Node group = 0; group < groups.count(); ++group) {
    const auto members = groups.members(group);
    double best = -kInfinity, best_protected = -kInfinity;
    bool stopped = false;
    for (const Node u : members) {
      const bool can_resist = changeable[u] && task.means.most(u) > 0;
      double& highest = can_resist ? best : best_protected;
      highest = std::max(highest, task.innate[u]);
      stopped |= (changeable[u] ? task.means.least(u) : task.resistance[u]) > 0;
    }
    if (stopped) continue;
    double value = best;
    if (best_protected > best) {
      if (!solver) solver.emplace(task.graph, task.innate, task.solver);
      value = std::max(best, solver->consensus(context, group));
    }
    for (const Node u : members) {
      settled[u] = true;
      innate[u] = value;
      if (changeable[u]) roles[u] = task.or_plain(u, task.innate[u] == value ? kUpper : kLower);
    }
  }
}

// A stooge that changes its opinion never does harm.
Ceiling with_everyone(Context& context, const Task& task, const Mask& changeable) {
  Roles roles(task.size(), kPlain);
  for (Node u = 0; u < task.size(); ++u) {
    if (changeable[u]) roles[u] = task.or_plain(u, kUpper);
  }
  return {Stage(task).equilibrium(context, roles, kTight), roles};
}

}  // namespace

Ceiling find_ceiling(Context& context, const Task& task, const Mask& changeable, double tolerance,
                     const Vector* guess) try {
  if (task.means.kind != StoogeKind::resistance) return with_everyone(context, task, changeable);
  const Graph& graph = task.graph;
  const Node n = task.size();
  Mask settled(n, false);
  Vector innate = task.innate;
  Roles roles(n, kPlain);
  settle_groups(context, task, changeable, settled, innate, roles);
  if (std::count(settled.begin(), settled.end(), false) == 0) return {innate, roles};

  Solver solver(graph, innate, task.solver);
  const double tie = 8 * tolerance * solver.scale();
  Vector policy = task.resistance;
  for (Node u = 0; u < n; ++u) {
    if (settled[u]) policy[u] = 1;
  }
  for (int round = 0; round < kMaxPolicies && !(round > 20 && context.out_of_time()); ++round) {
    Vector v = guess && round == 0 ? *guess : solver.equilibrium(context, policy, tolerance);
    // Sweeps of value iteration carry an improvement further than one edge per policy.
    bool improved = false;
    for (int sweep = 0; sweep < kSweeps && (improved || sweep == 0); ++sweep) {
      context.poll();
      for (Node k = 0; k < n; ++k) {
        const Node u = sweep % 2 ? k : n - 1 - k;
        if (settled[u]) continue;
        const double heard = graph.heard_from_others(u, v.data());
        if (changeable[u]) {
          // Listening on a tie costs nothing, and lets a distant rise through at once.
          const double wanted = innate[u] > heard + tie ? task.means.most(u) : task.means.least(u);
          improved |= wanted != policy[u] && std::abs(innate[u] - heard) > tie;
          if (round == 0 || std::abs(innate[u] - heard) > tie) policy[u] = wanted;
        }
        if (!improved) continue;
        const double openness = (1 - policy[u]) * graph.others_share(u);
        v[u] = heard + policy[u] / (policy[u] + openness) * (innate[u] - heard);
      }
    }
    if (guess && round == 0) solver.guess(v);
    if (improved || round == 0) continue;
    for (Node u = 0; u < n; ++u) {
      if (!settled[u] && policy[u] != task.resistance[u])
        roles[u] = policy[u] > task.resistance[u] ? kUpper : kLower;
    }
    return {v, roles};
  }
  throw ConvergenceError("policy iteration did not end");
} catch (const ConvergenceError&) {
  const double highest = *std::max_element(task.innate.begin(), task.innate.end());
  return {Vector(task.size(), task.means.kind == StoogeKind::resistance ? highest : task.means.top),
          {}};
}

}  // namespace fjsway
