#include "bounds/ceiling.hpp"

#include <utility>

#include "bounds/certificate.hpp"
#include "task/task_solver.hpp"

namespace fjsway {
namespace {

constexpr int kMaxPolicies = 1000;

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
      const bool can_resist = changeable[u] && task.intervention.most(u) > 0;
      double& highest = can_resist ? best : best_protected;
      highest = std::max(highest, task.innate[u]);
      stopped |= (changeable[u] ? task.intervention.least(u) : task.resistance[u]) > 0;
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
  return {TaskSolver(task).equilibrium(context, roles, kTight), roles};
}

}  // namespace

Ceiling find_ceiling(Context& context, const Task& task, const Mask& changeable, double tolerance,
                     const Vector* guess, double most_products) try {
  if (task.intervention.kind != StoogeKind::resistance)
    return with_everyone(context, task, changeable);
  const Graph& graph = task.graph;
  const Node n = task.size();
  Mask settled(n, false);
  Vector innate = task.innate;
  Roles roles(n, kPlain);
  settle_groups(context, task, changeable, settled, innate, roles);
  if (std::count(settled.begin(), settled.end(), false) == 0) return {innate, roles};

  Solver solver(graph, innate, task.solver);
  Vector policy = task.resistance;
  for (Node u = 0; u < n; ++u) {
    if (settled[u]) policy[u] = 1;
  }
  Certificate certificate(task, innate, tolerance * solver.scale(),
                          [&](Node u) { return changeable[u] && !settled[u]; });
  // A policy that will change again is solved only as accurately as the last change suggests.
  double accuracy = std::max(tolerance, tuning.first_policy_error);
  Vector v = guess ? *guess : solver.equilibrium(context, policy, accuracy), heard(n);
  for (int round = 0; round < kMaxPolicies && solver.products() < most_products; ++round) {
    context.keep_time();
    if (round > 0) v = solver.equilibrium(context, policy, accuracy);
    // Typical errors are far below the proved one, and a wrong choice only costs a round.
    const double tie = std::max(8 * tolerance, round > 0 ? accuracy / 8 : 0) * solver.scale();
    // Returns by how much the node's choice was wrong.
    const auto choose = [&](Node u, double hears) {
      if (!changeable[u] || settled[u]) return 0.0;
      // Listening on a tie costs nothing, and lets a distant rise through at once.
      const double wanted =
          innate[u] > hears + tie ? task.intervention.most(u) : task.intervention.least(u);
      const double gap = std::abs(innate[u] - hears) > tie ? std::abs(innate[u] - hears) : 0;
      return (round == 0 || gap > 0) && std::exchange(policy[u], wanted) != wanted ? gap : 0;
    };
    const double regret =
        over_chunks(context, graph.out(),
                    [&](Node begin, Node end) {
                      graph.out().multiply(begin, end, v.data(), heard.data());
                      Totals part;
                      for (Node u = begin; u < end; ++u)
                        part.largest =
                            larger(part.largest, choose(u, graph.to_others(u) * heard[u]));
                      return part;
                    })
            .largest /
        solver.scale();
    // Sweeps of value iteration carry an improvement further than one edge per policy.
    const int sweeps = regret > 0 && round >= tuning.policy_sweeps ? tuning.policy_sweeps : 0;
    for (int sweep = 0; sweep < sweeps; ++sweep) {
      context.poll();
      for (Node k = 0; k < n; ++k) {
        const Node u = sweep % 2 ? k : n - 1 - k;
        if (settled[u]) continue;
        const double hears = graph.heard_from_others(u, v.data());
        choose(u, hears);
        v[u] = Line({policy[u], innate[u]}, graph.others_share(u)).at(hears);
      }
    }
    if (round == 0) solver.guess(v);
    const double solved_to =
        std::exchange(accuracy, std::clamp(regret * regret / 4, tolerance, accuracy));
    if (regret > 0 || round == 0 || solved_to > tolerance) continue;
    if (!certificate.prove(context, solver.system(), v, policy)) continue;
    for (Node u = 0; u < n; ++u) {
      if (!settled[u] && policy[u] != task.resistance[u])
        roles[u] = policy[u] > task.resistance[u] ? kUpper : kLower;
    }
    return {v, roles};
  }
  throw ConvergenceError("policy iteration did not end");
} catch (const ConvergenceError&) {
  const double highest = *std::max_element(task.innate.begin(), task.innate.end());
  return {
      Vector(task.size(),
             task.intervention.kind == StoogeKind::resistance ? highest : task.intervention.top),
      {}};
}

}  // namespace fjsway
