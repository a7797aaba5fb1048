#include "bounds/flows.hpp"

#include <numeric>

namespace fjsway {

Flows::Flows(const Graph& graph, const std::vector<Rise>& rises, double budget, double slack)
    : graph_(graph), rises_(rises), budget_(budget), slack_(slack), to_others_(graph.size()) {
  for (Node u = 0; u < graph.size(); ++u) to_others_[u] = graph.to_others(u);
}

// φ, the price of the node's opinion: its share in the flows of those who listen to it.
template <class T>
FJSWAY_INLINE Flows::Lanes<T> Flows::inflow(Node u) const {
  const Rows& in = graph_.in();
  Lanes<T> total = Lanes<T>::Zero();
  const Node begin = in.start[u], end = in.start[u + 1];
  if (in.weight.empty()) {
    for (Node e = begin; e < end; ++e) total += sent_[in.column[e]].template cast<T>();
  } else {
    for (Node e = begin; e < end; ++e) {
      total += static_cast<T>(in.weight[e]) * sent_[in.column[e]].template cast<T>();
    }
  }
  return total;
}

// A node keeps what its stooge could pay for at the price, and passes on the rest. Returns by how
// much the flows were still off, in opinion.
Flows::Lanes<float> Flows::push(std::span<const Target> targets, const Lanes<float>& price,
                                float relaxation) {
  constexpr float kFaint = 1e-20f;  // no flow is less, or it would turn subnormal, and slow
  Lanes<float> off = Lanes<float>::Zero();
  std::size_t next = 0;
  for (Node u = 0; u < graph_.size(); ++u) {
    const Rise& rise = rises_[u];
    const auto room = static_cast<float>(rise.room), share = static_cast<float>(to_others_[u]);
    const bool target = next < targets.size() && targets[next].node == u;
    next += target;
    if (share == 0 || room < 1e-9f) continue;
    const Lanes<float> received = inflow<float>(u);
    const Lanes<float> kept =
        (price * static_cast<float>(rise.cost)).max(received * static_cast<float>(rise.least));
    const Lanes<float> passed = (received * static_cast<float>(rise.most) - kept)
                                    .max(received * static_cast<float>(rise.plain));
    Lanes<float> change = passed * (share / room) - sent_[u];
    if (target) change += Eigen::Vector<float, kTargets>::Unit(next - 1).array() * share;
    off += change.abs() * (room / share);
    sent_[u] = (sent_[u] + relaxation * change).max(kFaint * share);
  }
  return off;
}

// The bound at these flows: each node's best choice, and the price of the budget.
Flows::Lanes<double> Flows::weigh(std::span<const Target> targets,
                                  const Lanes<double>& price) const {
  Lanes<double> value = price * budget_, size = Lanes<double>::Ones();
  std::size_t next = 0;
  for (Node u = 0; u < graph_.size(); ++u) {
    const Rise& rise = rises_[u];
    Lanes<double> flow = sent_[u].cast<double>() * (to_others_[u] > 0 ? 1 / to_others_[u] : 0);
    size += flow;
    if (next < targets.size() && targets[next].node == u) flow[next++] -= 1;
    const Lanes<double> received = inflow<double>(u), charge = flow * rise.room;
    const Lanes<double> stooge = (received * rise.least).max(received * rise.most - charge);
    value += (received * rise.plain - charge).max(stooge - price * rise.cost).max(0.0);
  }
  // No term is negative, so the rounding of the sum is a share of it. That within a term is slack.
  return (value + slack_ * size) * (1 + (graph_.size() + 100.0) * kEpsilon);
}

int Flows::lower(Context& context, std::span<Target> targets) {
  const auto count = static_cast<int>(targets.size());
  sent_.assign(graph_.size(), Lanes<float>::Zero());
  Lanes<double> price = Lanes<double>::Ones();
  Lanes<float> per_room = Lanes<float>::Zero();
  for (int k = 0; k < count; ++k) {
    price[k] = targets[k].price, targets[k].rise = kInfinity;
    per_room[k] = static_cast<float>(1 / rises_[targets[k].node].room / count);
  }
  int sweeps = 0;
  for (int tried = 0; tried < tuning.flow_prices; ++tried) {
    for (int sweep = 0; sweep < tuning.flow_sweeps && !context.out_of_time(); ++sweep) {
      context.poll();
      ++sweeps;
      const float relaxation = sweep < tuning.plain_flow_sweeps ? 1 : tuning.flow_relaxation;
      const Lanes<float> off = push(targets, price.cast<float>(), relaxation) * per_room;
      if (!(std::accumulate(off.begin(), off.end(), 0.0f) > tuning.flow_tolerance)) break;
    }
    const Lanes<double> rise = weigh(targets, price);
    sweeps += 2;
    int gaining = 0;
    for (int k = 0; k < count; ++k) {
      if (!(rise[k] < targets[k].rise)) continue;
      targets[k].rise = rise[k], targets[k].price = price[k];
      ++gaining;
    }
    if (gaining < tuning.gaining_share * count) break;
    price /= tuning.price_step;
  }
  return sweeps;
}

}  // namespace fjsway
