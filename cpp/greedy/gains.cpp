#include "greedy/gains.hpp"

#include <atomic>
#include <cmath>

namespace fjsway {

Gains::Gains(Context& context, const Task& task, bool few)
    : task_(task),
      groups_(task.graph.closed_groups()),
      solver_(task.graph, task.innate, task.solver),
      columns_(context, task.graph,
               few && task.solver == SolverKind::automatic ? SolverKind::iterative : task.solver),
      quantile_(task),
      resistance_(task.resistance),
      resisting_(groups_.count()),
      scratch_(context.threads()) {
  rebase(context);
}

bool Gains::evaluate(Context& context, std::span<const Node> nodes, bool best_only,
                     std::vector<Gain>& gains) {
  gains.assign(nodes.size(), {});
  std::vector<std::size_t> ordinary;
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    if (group_effect({nodes[i], 1}) == GroupEffect::anchors) {
      gains[i] = anchoring_gain(context, nodes[i]);
    } else if (group_effect({nodes[i], 0}) == GroupEffect::sets_adrift) {
      gains[i] = drifting_gain(context, nodes[i]);
    } else {
      ordinary.push_back(i);
    }
  }

  // Well above the resolution at which callers compare gains, so the winner never depends on
  // the order in which threads finish.
  const double slack = 1e-8 * scale();
  std::atomic<double> best_rate{0};
  std::atomic<bool> complete{true};
  constexpr std::size_t kBlock = Columns::kBlock;
  context.parallel((ordinary.size() + kBlock - 1) / kBlock, [&](std::size_t block, int worker) {
    context.poll();
    if (context.out_of_time()) complete = false;
    if (!complete) return;
    Node helpful[kBlock];
    Gain* slot[kBlock];
    std::size_t count = 0;
    for (auto k = block * kBlock; k < std::min(ordinary.size(), (block + 1) * kBlock); ++k) {
      const Node u = nodes[ordinary[k]];
      const double towards = pull(u);
      Gain& gain = gains[ordinary[k]];
      gain.resistance = towards > 0;
      if (towards == 0 || gain.resistance == resistance_[u]) continue;
      helpful[count] = u;
      slot[count++] = &gain;
    }
    const double* g[kBlock];
    columns_.fetch(context, worker, {helpful, count}, g);
    for (std::size_t i = 0; i < count; ++i) {
      const double t = step({helpful[i], slot[i]->resistance}, g[i]);
      if (!(t > 0 && t < kInfinity)) continue;
      const auto cost = static_cast<double>(task_.cost[helpful[i]]);
      const double rival = best_only ? best_rate * cost - slack : 0;
      if (rival > 0 && !quantile_.may_reach(t, g[i], quantile() + rival)) continue;
      slot[i]->rise = quantile_.after(t, g[i], scratch_[worker]) - quantile();
      const double rate = (slot[i]->rise - slack) / cost;
      if (rate > best_rate) best_rate = rate;  // a lost race only prunes less
    }
  });
  return complete;
}

Vector Gains::estimate(Context& context) {
  if (!scorer_) scorer_.emplace(task_);
  resolve(context);
  scorer_->score(context, solver_, resistance_, opinions_, quantile(), task_.spread() / 30);
  const double density = scorer_->density();
  Vector rises(task_.size());
  for (Node u = 0; u < task_.size(); ++u) rises[u] = scorer_->value(u) / density;
  return rises;
}

void Gains::accept(Context& context, Change change) {
  const Node u = change.node;
  const double from = resistance_[u];
  const bool rank_one = group_effect(change) == GroupEffect::none;
  if (rank_one) {
    const double* g = columns_.column(context, u);
    const double t = step(change, g);
    for (Node v = 0; v < task_.size(); ++v) opinions_[v] += t * g[v];
    columns_.update(u, from, change.resistance, g);
    if (groups_.of(u) != ClosedGroups::kNone) {
      resisting_[groups_.of(u)] += (change.resistance > 0) - (from > 0);
    }
  }
  resistance_[u] = change.resistance;
  if (rank_one && !columns_.stale()) {
    quantile_.reset(opinions_);
  } else {
    rebase(context);
  }
}

void Gains::resolve(Context& context) {
  if (!opinions_.empty()) solver_.guess(opinions_);
  opinions_ = solver_.equilibrium(context, resistance_, kTight);
  quantile_.reset(opinions_);
}

Gains::GroupEffect Gains::group_effect(Change change) const {
  const Node group = groups_.of(change.node);
  if (group == ClosedGroups::kNone) return GroupEffect::none;
  if (resisting_[group] == 0) return GroupEffect::anchors;
  const bool last = resisting_[group] == 1 && resistance_[change.node] > 0;
  return last && change.resistance == 0 ? GroupEffect::sets_adrift : GroupEffect::none;
}

// s[u] − (Wx)[u]: more resistance raises opinions when this is positive.
double Gains::pull(Node u) const {
  return task_.innate[u] - task_.graph.heard(u, opinions_.data());
}

double Gains::step(Change change, const double* g) const {
  const double delta = change.resistance - resistance_[change.node];
  return delta * pull(change.node) / (1 + delta * task_.graph.heard(change.node, g));
}

// A group without resistance follows its first member that gains any.
Gains::Gain Gains::anchoring_gain(Context& context, Node u) {
  const Node pinned = groups_.members(groups_.of(u))[0];
  return {1, rise_of_group(context, pinned, task_.innate[u] - opinions_[u])};
}

// A group whose last resisting member gives way moves from that member's opinion to its consensus.
Gains::Gain Gains::drifting_gain(Context& context, Node u) {
  if (groups_.members(groups_.of(u)).size() == 1) return {};
  return {0, rise_of_group(context, u, solver_.consensus(context, groups_.of(u)) - opinions_[u])};
}

// The whole group rises by `lift`, and the column of its one pinned member says who follows.
double Gains::rise_of_group(Context& context, Node pinned, double lift) {
  if (lift <= 0) return 0;
  context.poll();
  const double* g = columns_.column(context, pinned);
  return quantile_.after(lift / g[pinned], g, scratch_[0]) - quantile();
}

void Gains::rebase(Context& context) {
  Vector pinned = resistance_;
  for (Node group = 0; group < groups_.count(); ++group) {
    resisting_[group] = groups_.resisting(group, resistance_);
    if (resisting_[group] == 0) pinned[groups_.members(group)[0]] = 1;
  }
  columns_.rebase(context, pinned);
  resolve(context);
}

}  // namespace fjsway
