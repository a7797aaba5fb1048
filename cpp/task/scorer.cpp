#include "task/scorer.hpp"

#include <cmath>
#include <utility>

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

// Some consecutive nodes, with all in doubles so that vector instructions can take them.
struct Batch {
  static constexpr int kSize = 128;
  using Each = double[kSize];

  Each resistance[3], innate[3];  // in each role; one that is not offered is like the plain one
  Each role, others, returning, heard, opinion, influence, slope, centre;
  Each weight;  // of a vote, or a curvature
  Each value, best;
};

// A change at u moves x[u], and everything else follows from x[u]. How far it moves depends on the
// chance that a walk from u returns, estimated from two steps. The effect on u's own vote is taken
// through the sigmoid; that on the others is linearised.
template <bool kVotes>
FJSWAY_INLINE void score_nodes(Batch& in, int count, bool monotone, double sharpness) {
#pragma omp simd
  for (int i = 0; i < count; ++i) {
    const double x = in.opinion[i], others = in.others[i], role = in.role[i], centre = in.centre[i];
    const double escape = larger(others - in.returning[i], 1e-3 * others);
    const double outside = in.heard[i] - (others - escape) * x;
    const auto pivot = [&](double a) { return others + a > 0 ? a + (1 - a) * escape : 1; };
    const auto opinion_as = [&](Role which) {
      const double a = in.resistance[which][i], s = in.innate[which][i];
      return s - (1 - a) * (escape * s - outside) / pivot(a);
    };
    const auto in_role = [&](double plain, double lower, double upper) {
      return role == 0 ? plain : role == 1 ? lower : upper;
    };
    const double plain = opinion_as(kPlain), lower = opinion_as(kLower), upper = opinion_as(kUpper);
    const double now = in_role(plain, lower, upper);
    const double reach =
        in.influence[i] * pivot(in_role(in.resistance[kPlain][i], in.resistance[kLower][i],
                                        in.resistance[kUpper][i]));
    const auto gain = [&](double opinion) {
      const double move = opinion - now;
      if constexpr (!kVotes) return (reach + in.weight[i] * move) * move;
      const double own =
          smoothed_vote((x + move - centre) * sharpness) - smoothed_vote((x - centre) * sharpness);
      return in.weight[i] * own + larger(reach - in.slope[i], 0) * move;
    };
    const bool up = kVotes || monotone ? upper > lower : gain(upper) > gain(lower);
    const double best = up ? upper : lower;
    in.best[i] = best == plain ? 0 : up ? 2 : 1;
    in.value[i] = gain(role > 0 ? plain : best) * (role > 0 ? -1 : 1);
  }
}

FJSWAY_VECTORISED void score_batch(Batch& batch, int count, bool votes, bool monotone,
                                   double sharpness) noexcept {
  if (votes) return score_nodes<true>(batch, count, monotone, sharpness);
  score_nodes<false>(batch, count, monotone, sharpness);
}

}  // namespace

Scorer::Scorer(const Task& task)
    : task_(task),
      returning_(task.size()),
      value_(task.size()),
      offered_(task.size()),
      best_role_(task.size()) {
  if (!task.graph.symmetric() || !task.graph.out().weight.empty()) {
    mutual_ = mutual_weights(task.graph);
  }
  for (Node u = 0; u < task.size(); ++u)
    offered_[u] = task.or_plain(u, kLower) | task.or_plain(u, kUpper);
}

// Few couplings change from one score to the next.
void Scorer::follow(Context& context, const Vector& coupling) {
  const Rows& mutual = mutual_.size() ? mutual_ : task_.graph.out();
  if (coupling_.empty()) {
    coupling_ = coupling;
    over_chunks(context, task_.graph.out(), [&](Node begin, Node end) {
      mutual.multiply(begin, end, coupling.data(), returning_.data());
      return Totals{};
    });
  }
  for (Node u = 0; u < task_.size(); ++u) {
    if (coupling[u] == coupling_[u]) continue;
    const double change = coupling[u] - std::exchange(coupling_[u], coupling[u]);
    for (Node e = mutual.start[u]; e < mutual.start[u + 1]; ++e)
      returning_[mutual.column[e]] += change * mutual.weight_at(e);
  }
}

void Scorer::score(Context& context, Solver& solver, const Roles& roles, const Vector& opinions,
                   const SmoothedVote& vote) {
  const Graph& graph = task_.graph;
  const Goal& goal = task_.goal;
  goal.slope(context, graph, opinions, vote, slope_);
  const double error = goal.by_votes() ? tuning.vote_score_error : tuning.objective_score_error;
  const Vector& influence = solver.adjoint(context, slope_, error);
  const Coefficients& system = solver.system().coefficients();
  follow(context, system.coupling);

  const auto score_range = [&](Node first, Node end) {
    for (Batch batch; first < end; first += Batch::kSize) {
      const int count = std::min(Batch::kSize, end - first);
      for (int i = 0; i < count; ++i) {
        const Node u = first + i;
        const Setting plain{task_.resistance[u], task_.innate[u]};
        for (const Role role : {kPlain, kLower, kUpper}) {
          const Setting setting =
              offered_[u] & role ? task_.intervention.setting(u, plain, role) : plain;
          batch.resistance[role][i] = setting.resistance, batch.innate[role][i] = setting.innate;
        }
        batch.role[i] = roles[u], batch.others[i] = graph.others_share(u);
        batch.returning[i] = graph.scale(u) * returning_[u];
        batch.opinion[i] = opinions[u], batch.influence[i] = influence[u];
        batch.slope[i] = slope_[u];
        batch.weight[i] = goal.own_weight(u, vote), batch.centre[i] = vote.centre(u);
        // The node's own equation says what it hears, unless it hardly listens.
        const double slack = system.slack[u], own = slack * batch.innate[roles[u]][i];
        batch.heard[i] = slack < 0.9 ? batch.others[i] * (opinions[u] - own) / (1 - slack)
                                     : graph.scale(u) * graph.out().dot(u, opinions.data());
      }
      score_batch(batch, count, goal.by_votes(), goal.monotone(), vote.sharpness());
      for (int i = 0; i < count; ++i) {
        value_[first + i] = batch.value[i];
        best_role_[first + i] = static_cast<std::uint8_t>(batch.best[i]);
      }
    }
    return Totals{};
  };
  over_chunks(context, graph.out(), score_range, /*light=*/true);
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
      if (roles[u] && task_.intervention.kind == StoogeKind::resistance) continue;
      const bool lower = reach < 0 && task_.intervention.kind != StoogeKind::resistance;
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
