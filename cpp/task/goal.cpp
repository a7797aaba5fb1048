#include "task/goal.hpp"

#include "task/level.hpp"

namespace fjsway {

Goal Goal::flip(Electorate electorate) {
  Goal goal(std::move(electorate));
  goal.is_flip_ = true;
  return goal;
}

Goal Goal::shift(Electorate electorate, std::shared_ptr<const Objective> objective, double scale) {
  Goal goal(std::move(electorate));
  goal.curvature_ = objective ? objective->curvature() : nullptr;
  goal.objective_ = std::move(objective);
  goal.scale_ = scale;
  return goal;
}

double Goal::level(const Vector& opinions) const { return Level(*this).reset(opinions); }

void Goal::slope(Context& context, const Graph& graph, const Vector& opinions,
                 const SmoothedVote& vote, Vector& slope) const {
  if (objective_) return objective_->slope(opinions, slope);
  slope.resize(graph.size());
  over_rows(context, graph.out(), [&](Node u) { slope[u] = vote.slope(u, opinions[u]); });
}

}  // namespace fjsway
