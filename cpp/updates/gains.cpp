#include "updates/gains.hpp"

#include <atomic>
#include <cmath>

namespace fjsway {

Gains::Gains(Updater& updater, const Mask& voter, double quantile, int sign)
    : updater_(updater),
      groups_(updater.graph().closed_groups()),
      sign_(sign),
      quantile_(voter, quantile) {
  refresh();
}

double Gains::refresh() {
  if (sign_ > 0) return quantile_.reset(updater_.opinions());
  Vector mirrored = updater_.opinions();
  for (double& x : mirrored) x = -x;
  return quantile_.reset(mirrored);
}

bool Gains::evaluate(Context& context, std::span<const Node> nodes, const Cost* costs,
                     std::vector<Gain>& gains) {
  Columns& columns = updater_.columns(context);
  scratch_.resize(context.threads());
  gains.assign(nodes.size(), {});
  std::vector<std::size_t> ordinary;
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    const auto effect = updater_.group_effect(nodes[i], 0);
    if (effect == Updater::GroupEffect::anchors) {
      gains[i] = anchoring_gain(context, nodes[i]);
    } else if (effect == Updater::GroupEffect::sets_adrift) {
      gains[i] = drifting_gain(context, nodes[i]);
    } else {
      ordinary.push_back(i);
    }
  }

  // Well above the resolution at which callers compare gains, so the winner never depends on
  // the order in which threads finish.
  const double slack = 1e-8 * updater_.solver().scale();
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
      if (towards == 0 || gain.resistance == updater_.resistance()[u]) continue;
      helpful[count] = u;
      slot[count++] = &gain;
    }
    const double* g[kBlock];
    columns.fetch(context, worker, {helpful, count}, g);
    for (std::size_t i = 0; i < count; ++i) {
      const double t = sign_ * updater_.step(helpful[i], slot[i]->resistance, g[i]);
      if (!(t > 0 && t < kInfinity)) continue;
      const double cost = costs ? static_cast<double>(costs[helpful[i]]) : 1;
      const double rival = costs ? best_rate * cost - slack : 0;
      if (rival > 0 && !quantile_.may_reach(t, g[i], quantile() + rival)) continue;
      slot[i]->rise = quantile_.after(t, g[i], scratch_[worker]) - quantile();
      const double rate = (slot[i]->rise - slack) / cost;
      if (costs && rate > best_rate) best_rate = rate;  // a lost race only prunes less
    }
  });
  return complete;
}

// s[u] − (Wx)[u]: more resistance raises opinions when this is positive.
double Gains::pull(Node u) const {
  return sign_ * (updater_.innate()[u] - updater_.graph().heard(u, updater_.opinions().data()));
}

// A group without resistance follows its first member that gains any.
Gains::Gain Gains::anchoring_gain(Context& context, Node u) {
  const Node pinned = groups_.members(groups_.of(u))[0];
  return {1, rise_of_group(context, pinned, updater_.innate()[u] - updater_.opinions()[u])};
}

// A group whose last resisting member gives way moves from that member's opinion to its consensus.
Gains::Gain Gains::drifting_gain(Context& context, Node u) {
  const double consensus = updater_.solver().consensus(context, groups_.of(u));
  return {0, rise_of_group(context, u, consensus - updater_.opinions()[u])};
}

// The whole group moves by `lift`, and the column of its one pinned member says who follows.
double Gains::rise_of_group(Context& context, Node pinned, double lift) {
  if (sign_ * lift <= 0) return 0;
  context.poll();
  const double* g = updater_.columns(context).column(context, pinned);
  return quantile_.after(sign_ * lift / g[pinned], g, scratch_[0]) - quantile();
}

}  // namespace fjsway
