#include "bounds/budgeted.hpp"

#include <deque>
#include <numeric>
#include <optional>

namespace fjsway {

double wave_work(const Task& task) {
  return tuning.flow_batches * tuning.flow_prices * tuning.flow_sweeps / 2 * tuning.flow_products *
         task.graph.product_work();
}

Budgeted::Budgeted(const Task& task, NeighbourBounds heard_range)
    : task_(&task),
      unit_(task.spread()),
      heard_range_(std::move(heard_range)),
      importance_(attention(task.graph)),
      visits_(task.size()) {}

double Budgeted::reduce(Context& context, double budget) {
  budget_ = budget;
  for (int pass = 0; pass < tuning.ceiling_sweeps && !context.out_of_time(); ++pass) sweep(context);
  return tuning.ceiling_sweeps * tuning.ceiling_products * task_->graph.product_work();
}

// With no flow at all, a node hears its speakers as plain nodes, and the best gains among them.
void Budgeted::sweep(Context& context) {
  context.poll();
  const Task& task = *task_;
  const Graph& graph = task.graph;
  const Rows& out = graph.out();
  const double scale = task.scale();
  Vector plain(task.size()), extra(task.size());
  const auto update = [&](Node u) {
    const Response response(task, u, budget_);
    plain[u] = response.plain.at(heard_range_.most[u]);
    extra[u] = std::max(0.0, response.stooge(heard_range_.most[u]) - plain[u]);
  };
  for (Node u = 0; u < task.size(); ++u) update(u);
  std::vector<std::pair<double, double>> gains;  // for each unit of cost, and the cost
  for (Node u = 0; u < task.size(); ++u) {
    if (graph.others_share(u) == 0) continue;
    gains.clear();
    double total = 0, sum = out.dot(u, plain.data());
    for (Node e = out.start[u]; e < out.start[u + 1]; ++e) {
      const Node v = out.column[e];
      const auto cost = static_cast<double>(task.cost[v]);
      if (extra[v] > 0) gains.emplace_back(out.weight_at(e) * extra[v] / cost, cost), total += cost;
    }
    if (total > budget_) std::sort(gains.begin(), gains.end(), std::greater());
    double left = budget_;
    for (const auto& [rate, cost] : gains) {
      sum += rate * std::min(cost, left);
      if ((left -= cost) <= 0) break;
    }
    const double error = 8 * graph.rounding(u) * scale;  // of two sums, and of their terms
    double& most = heard_range_.most[u];
    most = std::clamp(graph.to_others(u) * sum + error, heard_range_.least[u], most);
    update(u);
  }
}

bool Budgeted::rules_out() const {
  const Electorate& electorate = task_->goal.electorate();
  const double cutoff = electorate.cutoff() - task_->error();
  const auto may_cross = [&](Node u) {
    const Response response(*task_, u, budget_);
    const double most = heard_range_.most[u];
    return std::max(response.plain.at(most), response.stooge(most)) > cutoff;
  };
  return !electorate.wins_if(may_cross);
}

double Budgeted::total_room() const {
  double total = 0;
  for (Node u = 0; u < task_->size(); ++u) total += importance_[u] * room(u);
  return total;
}

// Those whose flows promise most: by their last gain, and by what others have gained since.
std::vector<Flows::Target> Budgeted::targets(double total) const {
  std::vector<std::pair<double, Node>> ranked;
  for (Node u = 0; u < task_->size(); ++u) {
    if (task_->graph.out().degree(u) < 2 || room(u) < 1e-6) continue;
    const Visit& visit = visits_[u];
    const double drop = visit.share > 0
                            ? tuning.repeated_gain * visit.drop + (1 - total / visit.total)
                            : fresh_drop_;
    ranked.emplace_back(-importance_[u] * room(u) * drop, u);
  }
  const auto count = std::min<std::size_t>(ranked.size(), tuning.flow_batches * Flows::kTargets);
  std::partial_sort(ranked.begin(), ranked.begin() + count, ranked.end());
  std::sort(ranked.begin(), ranked.begin() + count,
            [](const auto& a, const auto& b) { return a.second < b.second; });
  std::vector<Flows::Target> chosen;
  for (const auto& [promise, u] : std::span(ranked).first(count)) {
    const double share = visits_[u].share > 0 ? visits_[u].share * tuning.price_step : 1;
    chosen.push_back({u, std::min(share, tuning.first_price) * room(u) / budget_, 0});
  }
  return chosen;
}

bool Budgeted::tighten(Context& context, const std::function<bool(double)>& spend) {
  const Task& task = *task_;
  const Graph& graph = task.graph;
  const double scale = task.scale();
  std::vector<Rise> rises(task.size());
  Vector lowest(task.size());
  for (Node u = 0; u < task.size(); ++u) lowest[u] = task.line(u, kPlain).at(heard_range_.least[u]);
  double slack = 0;
  for (Node u = 0; u < task.size(); ++u) {
    if (graph.others_share(u) == 0) continue;
    slack = std::max(slack, graph.heard_from_others(u, lowest.data()) - heard_range_.least[u]);
  }
  // A flow is in its node's term and in those of its speakers, each a sum over a row.
  slack += 8 * (graph.out().longest + graph.in().longest + 32.0) * kEpsilon * scale;

  std::vector<std::optional<Flows>> flows(context.threads());
  std::deque<double> totals{total_room()};
  while (budget_ > 0 && !rules_out()) {
    for (Node u = 0; u < task.size(); ++u) {
      const Response response(task, u, budget_);
      const double least = heard_range_.least[u], most = heard_range_.most[u];
      rises[u] = {room(u), response.plain.slope * room(u),
                  (response.stooge(least) - lowest[u]) / unit_,
                  (response.stooge(most) - lowest[u]) / unit_, static_cast<double>(task.cost[u])};
    }
    std::vector<Flows::Target> chosen = targets(totals.back());
    if (chosen.empty()) break;
    std::vector<int> sweeps((chosen.size() - 1) / Flows::kTargets + 1);
    context.parallel(sweeps.size(), [&](std::size_t batch, int worker) {
      if (!flows[worker]) flows[worker].emplace(graph, rises, budget_, slack / unit_);
      const auto rest = std::span(chosen).subspan(batch * Flows::kTargets);
      sweeps[batch] = flows[worker]->lower(
          context, rest.first(std::min<std::size_t>(rest.size(), Flows::kTargets)));
    });
    double fresh = 0, dropped = 0;
    for (const auto& [u, price, rise] : chosen) {
      const double drop = std::max(0.0, 1 - rise / room(u));
      if (visits_[u].share == 0) ++fresh, dropped += drop;
      visits_[u] = {static_cast<float>(std::max(price * budget_ / room(u), 1e-6)),
                    static_cast<float>(drop), static_cast<float>(totals.back())};
      const double most = heard_range_.least[u] + rise * unit_ + 8 * kEpsilon * scale;
      heard_range_.most[u] = std::min(heard_range_.most[u], most);
    }
    if (fresh > 0) fresh_drop_ = (fresh_drop_ + dropped / fresh) / 2;
    sweep(context);

    const double passes = std::accumulate(sweeps.begin(), sweeps.end(), 0.0);
    const bool going =
        spend((passes * tuning.flow_products + tuning.ceiling_products) * graph.product_work());
    totals.push_back(total_room());
    if (std::ssize(totals) > tuning.flow_patience) {
      if (totals.back() > (1 - tuning.proof_gain) * totals.front()) break;
      totals.pop_front();
    }
    if (!going) return false;
  }
  return true;
}

}  // namespace fjsway
