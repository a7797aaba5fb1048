#include "bounds/neighbour_bounds.hpp"

namespace fjsway {

NeighbourBounds::NeighbourBounds(Context& context, const Task& task, const Vector& before,
                                 const Vector& ceiling)
    : least(task.size()), most(task.size()) {
  const double solving = task.error(), scale = task.scale();
  over_rows(context, task.graph.out(), [&](Node u) {
    const double error = solving + task.graph.rounding(u) * scale;
    least[u] = task.graph.heard_from_others(u, before.data()) - error;
    most[u] = std::max(least[u], task.graph.heard_from_others(u, ceiling.data()) + error);
  });
}

Vector attention(const Graph& graph) {
  Vector to_others(graph.size()), result(graph.size());
  for (Node u = 0; u < graph.size(); ++u) to_others[u] = graph.to_others(u);
  for (Node u = 0; u < graph.size(); ++u) result[u] = 1 + graph.in().dot(u, to_others.data());
  return result;
}

}  // namespace fjsway
