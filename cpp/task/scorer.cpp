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
      best_role_(task.size()) {
  if (!task.graph.symmetric() || !task.graph.out().weight.empty()) {
    mutual_ = mutual_weights(task.graph);
  }
}

// A change at u moves x[u], and everything else follows from x[u]. How far it moves depends on the
// chance that a walk from u returns, estimated from two steps. The effect on u's own vote is taken
// through the sigmoid; that on the others is linearised.
void Scorer::score(Context& context, Solver& solver, const Roles& roles, const Vector& opinions,
                   double centre, double width) {
  const Graph& graph = task_.graph;
  const Objective* objective = task_.objective.get();
  const Rows& mutual = mutual_.size() ? mutual_ : graph.out();
  const double sharpness = 1 / width;
  const bool monotone = task_.monotone();
  if (objective) objective->slope(opinions, slope_);
  over_rows(context, graph.out(), [&](Node u) {
    if (!objective) {
      slope_[u] = task_.voter[u] * sharpness * step_slope((opinions[u] - centre) * sharpness);
    }
    const double alpha = task_.setting(u, Role{roles[u]}).resistance, open = 1 - alpha;
    coupling_[u] = open * graph.scale(u) / (alpha + open * graph.others_share(u) + 1e-300);
  });
  const Vector& influence = solver.adjoint(context, slope_, objective ? 0.003 : 0.03);

  over_chunks(context, graph.out(), [&](Node begin, Node end) {
    graph.out().multiply(begin, end, opinions.data(), heard_.data());
    mutual.multiply(begin, end, coupling_.data(), returning_.data());
    for (Node u = begin; u < end; ++u) {
      value_[u] = 0;
      if (!task_.changeable[u]) continue;
      const Role now{roles[u]};
      const double x = opinions[u], others = graph.others_share(u);
      const double escape = std::max(others - graph.scale(u) * returning_[u], 1e-3 * others);
      const double outside = graph.scale(u) * heard_[u] - (others - escape) * x;
      const auto pivot = [&](double a) { return others > 0 || a > 0 ? a + (1 - a) * escape : 1; };
      const auto opinion_as = [&](Role role) {
        const auto [a, s] = task_.setting(u, role);
        return s - (1 - a) * (escape * s - outside) / pivot(a);
      };
      const double reach = influence[u] * pivot(task_.setting(u, now).resistance) - slope_[u];
      const auto gain = [&](Role role) {
        const double move = opinion_as(role) - opinion_as(now);
        if (objective) return (reach + slope_[u] + objective->bend(u) * move) * move;
        const double own = step((x + move - centre) * sharpness) - step((x - centre) * sharpness);
        return task_.voter[u] * own + std::max(reach, 0.0) * move;
      };
      Role best = task_.raising(u, others > 0 ? outside / escape : x);
      if (!monotone) {
        const Role lower = task_.or_plain(u, kLower), upper = task_.or_plain(u, kUpper);
        best = gain(upper) > gain(lower) ? upper : lower;
      }
      best_role_[u] = best;
      value_[u] = now ? -gain(kPlain) : gain(best);
    }
    return Totals{};
  });
  score_anchors(roles, opinions, influence);
}

// A closed group without resistance follows the first member that gains any. Until then each
// member's innate opinion has about an equal share in it.
void Scorer::score_anchors(const Roles& roles, const Vector& opinions, const Vector& influence) {
  const ClosedGroups& groups = task_.graph.closed_groups();
  const auto resists = [&](Node u) { return task_.setting(u, Role{roles[u]}).resistance > 0; };
  for (Node group = 0; group < groups.count(); ++group) {
    const auto members = groups.members(group);
    if (members.size() == 1 || std::any_of(members.begin(), members.end(), resists)) continue;
    double reach = 0;
    for (const Node u : members) reach += influence[u];
    for (const Node u : members) {
      if (roles[u] && task_.means.kind == StoogeKind::resistance) continue;
      const bool lower = reach < 0 && task_.means.kind != StoogeKind::resistance;
      const Role role = roles[u] ? Role{roles[u]} : task_.or_plain(u, lower ? kLower : kUpper);
      if (!role) continue;
      const auto [resistance, innate] = task_.setting(u, role);
      best_role_[u] = role;
      value_[u] = reach * (resistance > 0
                               ? innate - opinions[u]
                               : (innate - task_.innate[u]) / static_cast<double>(members.size()));
    }
  }
}

}  // namespace fjsway
