#include "bounds/ceiling.hpp"

#include <cmath>

namespace fjsway {
namespace {

constexpr int kMaxPolicies = 1000;
constexpr int kSweeps = 4;

// A walk in a closed group that no protected member can stop meets every member in the end. So the
// whole group can have the best opinion that a changeable member offers, or else its consensus.
// Such groups are marked in `settled`, and get that value in `innate`.
void settle_groups(Context& context, const Task& task, const Mask& changeable, Mask& settled,
                   Vector& innate, Vector& resistance) {
  const ClosedGroups& groups = task.graph.closed_groups();
  std::optional<Solver> solver;
  for (Node group = 0; group < groups.count(); ++group) {
    const auto members = groups.members(group);
    double best = -kInfinity, best_protected = -kInfinity;
    bool stopped = false;
    for (const Node u : members) {
      double& highest = changeable[u] ? best : best_protected;
      highest = std::max(highest, task.innate[u]);
      stopped |= !changeable[u] && task.resistance[u] > 0;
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
      if (changeable[u] && members.size() > 1) resistance[u] = task.innate[u] == value;
    }
  }
}

}  // namespace

Ceiling find_ceiling(Context& context, const Task& task, const Mask& changeable) try {
  const Graph& graph = task.graph;
  const Node n = task.size();
  Mask settled(n, false);
  Vector innate = task.innate, resistance = task.resistance;
  settle_groups(context, task, changeable, settled, innate, resistance);
  if (std::count(settled.begin(), settled.end(), false) == 0) return {innate, resistance};

  Solver solver(graph, innate, task.solver);
  const double tie = 8 * kTight * solver.scale();
  Vector policy = task.resistance;
  for (Node u = 0; u < n; ++u) {
    if (settled[u]) policy[u] = 1;
  }
  for (int round = 0; round < kMaxPolicies && !(round > 20 && context.out_of_time()); ++round) {
    Vector v = solver.equilibrium(context, policy, kTight);
    // Sweeps of value iteration carry an improvement further than one edge per policy.
    bool improved = false;
    for (int sweep = 0; sweep < kSweeps && (improved || sweep == 0); ++sweep) {
      context.poll();
      for (Node k = 0; k < n; ++k) {
        const Node u = sweep % 2 ? k : n - 1 - k;
        if (settled[u]) continue;
        const double heard = graph.scale(u) * graph.out().dot(u, v.data()) / graph.others_share(u);
        if (changeable[u]) {
          // Listening on a tie costs nothing, and lets a distant rise through at once.
          const double wanted = innate[u] > heard + tie ? 1 : 0;
          improved |= wanted != policy[u] && std::abs(innate[u] - heard) > tie;
          if (round == 0 || std::abs(innate[u] - heard) > tie) policy[u] = wanted;
        }
        if (!improved) continue;
        const double openness = (1 - policy[u]) * graph.others_share(u);
        v[u] = heard + policy[u] / (policy[u] + openness) * (innate[u] - heard);
      }
    }
    if (improved || round == 0) continue;
    for (Node u = 0; u < n; ++u) {
      if (!settled[u]) resistance[u] = policy[u];
    }
    return {v, resistance};
  }
  throw ConvergenceError("policy iteration did not end");
} catch (const ConvergenceError&) {
  return {Vector(task.size(), *std::max_element(task.innate.begin(), task.innate.end())), {}};
}

}  // namespace fjsway
