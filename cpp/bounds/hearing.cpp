#include "bounds/hearing.hpp"

namespace fjsway {

Hearing::Hearing(Context& context, const Task& task, const Vector& before, const Vector& ceiling)
    : least(task.size()), most(task.size()) {
  const double solving = task.error(), scale = task.scale();
  over_rows(context, task.graph.out(), [&](Node u) {
    const double error = solving + task.graph.rounding(u) * scale;
    least[u] = task.graph.heard_from_others(u, before.data()) - error;
    most[u] = std::max(least[u], task.graph.heard_from_others(u, ceiling.data()) + error);
  });
}

// A node hears at most its speakers as plain nodes, and the best gains that the budget buys.
void Hearing::limit(Context& context, const Task& task, double budget) {
  constexpr int kPasses = 5;
  const Graph& graph = task.graph;
  const Rows& out = graph.out();
  const double scale = task.scale();
  Vector plain(task.size()), extra(task.size());
  const auto update = [&](Node u) {
    plain[u] = task.line(u, kPlain).at(most[u]);
    const bool affordable = static_cast<double>(task.cost[u]) <= budget;
    extra[u] =
        affordable * std::max(0.0, task.line(u, task.raising(u, most[u])).at(most[u]) - plain[u]);
  };
  for (Node u = 0; u < task.size(); ++u) update(u);
  std::vector<std::pair<double, double>> gains;  // for each unit of cost, and the cost
  for (int sweep = 0; sweep < kPasses; ++sweep) {
    context.poll();
    for (Node u = 0; u < task.size(); ++u) {
      if (graph.others_share(u) == 0) continue;
      gains.clear();
      double total = 0, sum = out.dot(u, plain.data());
      for (Node e = out.start[u]; e < out.start[u + 1]; ++e) {
        const Node v = out.column[e];
        const auto cost = static_cast<double>(task.cost[v]);
        if (extra[v] > 0)
          gains.emplace_back(out.weight_at(e) * extra[v] / cost, cost), total += cost;
      }
      if (total > budget) std::sort(gains.begin(), gains.end(), std::greater());
      double left = budget;
      for (const auto& [rate, cost] : gains) {
        sum += rate * std::min(cost, left);
        if ((left -= cost) <= 0) break;
      }
      const double error = 8 * graph.rounding(u) * scale;  // of two sums, and of their terms
      most[u] = std::clamp(graph.to_others(u) * sum + error, least[u], most[u]);
      update(u);
    }
  }
}

}  // namespace fjsway
