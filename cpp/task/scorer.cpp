#include "task/scorer.hpp"

#include <cmath>

namespace fjsway {
namespace {

Rows mutual_weights(const Graph& graph) {
  const Rows &out = graph.out(), &in = graph.in();
  Rows mutual;
  for (Node u = 0; u < graph.size(); ++u) {
    Node back = in.start[u];
    for (Node e = out.start[u]; e < out.start[u + 1]; ++e) {
      while (back < in.start[u + 1] && in.column[back] < out.column[e]) ++back;
      if (back == in.start[u + 1] || in.column[back] != out.column[e]) continue;
      mutual.column.push_back(out.column[e]);
      mutual.weight.push_back(out.weight_at(e) * in.weight_at(back));
    }
    mutual.start.push_back(static_cast<Node>(mutual.column.size()));
  }
  return mutual;
}

// A sigmoid from −½ to ½ whose tails fall as a power, so that distant voters never vanish.
double step(double t) { return 0.5 * t / std::sqrt(1 + t * t); }
double step_slope(double t) { return 0.5 / ((1 + t * t) * std::sqrt(1 + t * t)); }

}  // namespace

Scorer::Scorer(const Task& task)
    : task_(task),
      slope_(task.size()),
      coupling_(task.size()),
      heard_(task.size()),
      returning_(task.size()),
      value_(task.size()),
      best_resistance_(task.size()) {
  if (!task.graph.symmetric() || !task.graph.out().weight.empty()) {
    mutual_ = mutual_weights(task.graph);
  }
}

// A change at u moves x[u], and everything else follows from x[u]. How far it moves depends on the
// chance that a walk from u returns, estimated from two steps. The effect on u's own vote is taken
// through the sigmoid; that on the others is linearised.
void Scorer::score(Context& context, Solver& solver, const Vector& resistance,
                   const Vector& opinions, double centre, double width) {
  const Graph& graph = task_.graph;
  const Rows& mutual = mutual_.size() ? mutual_ : graph.out();
  const double sharpness = 1 / width;
  over_chunks(context, graph.out(), [&](Node begin, Node end) {
    for (Node u = begin; u < end; ++u) {
      slope_[u] = task_.voter[u] * sharpness * step_slope((opinions[u] - centre) * sharpness);
      const double open = 1 - resistance[u];
      coupling_[u] =
          open * graph.scale(u) / (resistance[u] + open * graph.others_share(u) + 1e-300);
    }
    return Totals{};
  });
  const Vector& influence = solver.adjoint(context, slope_, 0.03);

  over_chunks(context, graph.out(), [&](Node begin, Node end) {
    graph.out().multiply(begin, end, opinions.data(), heard_.data());
    mutual.multiply(begin, end, coupling_.data(), returning_.data());
    for (Node u = begin; u < end; ++u) {
      const double others = graph.others_share(u);
      value_[u] = 0;
      if (!task_.changeable[u] || others == 0) continue;
      const double x = opinions[u], s = task_.innate[u], alpha = resistance[u];
      const double heard = graph.scale(u) * heard_[u];
      const double escape = std::max(others - graph.scale(u) * returning_[u], 1e-3 * others);
      const double pull = others * s - heard + (others - escape) * (x - s);
      best_resistance_[u] = pull > 0;

      const auto opinion_at = [&](double a) { return s - (1 - a) * pull / (a + (1 - a) * escape); };
      const bool stooge = alpha != task_.resistance[u];
      const double move =
          opinion_at(stooge ? task_.resistance[u] : best_resistance_[u]) - opinion_at(alpha);
      const double reach = influence[u] * (alpha + (1 - alpha) * escape) - slope_[u];
      const double own = step((x + move - centre) * sharpness) - step((x - centre) * sharpness);
      value_[u] = (stooge ? -1 : 1) * (task_.voter[u] * own + std::max(reach, 0.0) * move);
    }
    return Totals{};
  });
  score_anchors(resistance, opinions, influence);
}

// A closed group without resistance follows the first member that gains any.
void Scorer::score_anchors(const Vector& resistance, const Vector& opinions,
                           const Vector& influence) {
  const ClosedGroups& groups = task_.graph.closed_groups();
  for (Node group = 0; group < groups.count(); ++group) {
    if (!groups.adrift(group, resistance)) continue;
    const auto members = groups.members(group);
    double reach = 0;
    for (const Node u : members) reach += influence[u];
    for (const Node u : members) {
      if (!task_.changeable[u] || task_.resistance[u] > 0) continue;
      best_resistance_[u] = 1;
      value_[u] = reach * (task_.innate[u] - opinions[u]);
    }
  }
}

}  // namespace fjsway
