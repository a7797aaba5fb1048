#include "solvers/stationary.hpp"

namespace fjsway {
namespace {

// A few steps of the lazy walk: enough to tell which member is visited often.
Vector rough_distribution(Context& context, const Graph& graph, const std::vector<Node>& members) {
  Vector mass(graph.size(), 0), sent(graph.size(), 0);
  for (const Node u : members) mass[u] = 1;
  for (int step = 0; step < 30; ++step) {
    context.poll();
    for (const Node u : members) sent[u] = mass[u] * graph.scale(u);
    for (const Node u : members) {
      mass[u] = (mass[u] * (1 + graph.self_share(u)) + graph.in().dot(u, sent.data())) / 2;
    }
  }
  return mass;
}

}  // namespace

// On an undirected graph π follows the weighted degree. Otherwise it follows the expected visits
// of a walk from one member until its return, which is one transposed solve for all the groups.
Vector stationary_weights(Context& context, const Graph& graph, const std::vector<Node>& groups,
                          SolverKind kind) {
  const Node n = graph.size();
  const ClosedGroups& closed = graph.closed_groups();
  Vector weight(n, 0);
  std::vector<Node> walking;
  for (const Node group : groups) {
    for (const Node u : closed.members(group)) {
      weight[u] = 1 / graph.scale(u);
      if (!graph.symmetric() && closed.members(group).size() > 1) walking.push_back(u);
    }
  }
  if (walking.empty()) return weight;

  const Vector mass = rough_distribution(context, graph, walking);
  Vector resistance(n, 1), first_step(n, 0), visits(n, 0);
  for (const Node u : walking) resistance[u] = 0;
  const Rows& out = graph.out();
  for (const Node group : groups) {
    const auto members = closed.members(group);
    const Node home = *std::max_element(members.begin(), members.end(),
                                        [&](Node a, Node b) { return mass[a] < mass[b]; });
    resistance[home] = 1;
    first_step[home] = graph.self_share(home);
    for (Node e = out.start[home]; e < out.start[home + 1]; ++e) {
      first_step[out.column[e]] = graph.scale(home) * out.weight_at(e);
    }
  }
  System system(graph, kind);
  system.set_resistance(context, resistance);
  const Vector& pivot = system.coefficients().pivot;
  // The solve bounds the error of pivot · visits over all groups together, so the tolerance that
  // serves each group's visits is known only once they are, roughly.
  system.solve_transposed(context, first_step, 1e-3, visits);
  double all = 0, least = kInfinity;
  for (Node u = 0; u < n; ++u) all += pivot[u] * std::abs(visits[u]);
  for (const Node group : groups) {
    double total = -2e-3 * all, least_pivot = 1;
    for (const Node u : closed.members(group)) {
      total += pivot[u] * visits[u];
      least_pivot = std::min(least_pivot, pivot[u]);
    }
    least = std::min(least, std::max(total, 1.0) * least_pivot);  // home is visited once
  }
  system.solve_transposed(context, first_step, 1e-15 * least / all, visits);
  for (const Node u : walking) weight[u] = resistance[u] > 0 ? 1 : visits[u];
  return weight;
}

}  // namespace fjsway
