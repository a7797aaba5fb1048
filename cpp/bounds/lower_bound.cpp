#include "bounds/lower_bound.hpp"

#include "bounds/hull_ascent.hpp"
#include "task/knapsack.hpp"

namespace fjsway {
namespace {

constexpr double kAdjointTolerance = 1e-7;

// A voter who does not yet vote for the change, and how far its signal must rise before it does.
// The signal is what it hears under ℓ0, and its own opinion under ℓ1. Infinity means never.
struct Holdout {
  Node node;
  double weight;
  double gap;         // if it is left alone
  double stooge_gap;  // if it may be a stooge; never the larger
  double price = 0;   // λ: votes credited for each unit of rise

  double credit(double distance) const {
    return distance < kInfinity ? std::max(0.0, weight - price * distance) : 0;
  }
};

// A change that can be bought in any fraction.
struct Item {
  Node node;
  double cost;
  double push;  // the most that it adds to the right-hand side of X x = α·s
  double worth = 0;
};

class Relaxation {
 public:
  Relaxation(const Task& task, const Vector& before, const Vector& ceiling, int norm)
      : task_(task),
        norm_(norm),
        shortfall_(task.goal.electorate().shortfall(before)),
        room_(task.size()) {
    const Electorate& electorate = task.goal.electorate();
    const double solving = task.error(), scale = task.scale(), cutoff = electorate.cutoff();
    for (Node u = 0; u < task.size(); ++u) {
      const double alpha = task.resistance[u], s = task.innate[u];
      const double error = solving + task.graph.rounding(u) * scale;
      const double least = task.graph.heard(u, before.data()) - error;
      const double most = task.graph.heard(u, ceiling.data()) + error;
      room_[u] = ceiling[u] - before[u] + 2 * error;
      if (task.changeable[u]) add_items(u, s - least, most - s);
      if (electorate.weight(u) == 0 || before[u] > cutoff || ceiling[u] + error <= cutoff) continue;
      const double gap = std::max(0.0, cutoff - before[u] - error);
      Holdout holdout{u, electorate.weight(u), gap, gap};
      if (norm == 0) {
        const bool may_cross = alpha < 1 && alpha * s + (1 - alpha) * most + error > cutoff;
        holdout.gap = may_cross ? gap / (1 - alpha) : kInfinity;
        const double as_stooge = s > cutoff ? 0 : std::max(0.0, cutoff - least - 2 * error);
        holdout.stooge_gap = task.changeable[u] ? std::min(holdout.gap, as_stooge) : holdout.gap;
      }
      holdouts_.push_back(holdout);
    }
  }

  // The bound at the present prices, for any `reach` with no negative entry.
  LowerBound bound(const Vector& reach, double unexplained) {
    const double n = task_.size(), rounding = 1e-9 + 4 * n * n * kEpsilon;  // of sums of credits
    LowerBound result{0, Vector(task_.size(), -1), shortfall_ - unexplained - rounding};
    Vector own(task_.size(), 0);
    for (const Holdout& holdout : holdouts_) {
      result.required -= holdout.credit(holdout.gap);
      own[holdout.node] = holdout.credit(holdout.stooge_gap) - holdout.credit(holdout.gap);
    }
    for (Item& item : items_) {
      item.worth = reach[item.node] * item.push + own[item.node];
      result.worth[item.node] = item.worth;
    }
    result.spent = fill_knapsack(items_, result.required);
    return result;
  }

  // Raises `best` by a price on each missing vote. Any prices give a valid bound.
  void tighten(Context& context, LowerBound& best) {
    const ClosedGroups& groups = task_.graph.closed_groups();
    for (Node group = 0; group < groups.count(); ++group) {
      if (groups.singular(group, task_.resistance)) return;  // X is singular
    }
    System system(task_.graph, task_.solver);
    system.set_resistance(context, task_.resistance);
    const Vector prices = set_prices(), q = norm_ == 0 ? passed_on(context, prices) : prices;
    Vector reach(task_.size(), 0);
    system.solve_transposed(context, q, kAdjointTolerance, reach);
    for (double& z : reach) z = std::max(z, 0.0);
    LowerBound found = bound(reach, unexplained(context, q, reach));
    if (found.spent > best.spent) best = std::move(found);
  }

 private:
  // Wᵀ y.
  Vector passed_on(Context& context, const Vector& y) const {
    const Graph& graph = task_.graph;
    Vector sent(y.size()), result(y.size());
    over_rows(context, graph.in(), [&](Node u) { sent[u] = y[u] * graph.scale(u); });
    over_chunks(context, graph.in(), [&](Node begin, Node end) {
      graph.in().multiply(begin, end, sent.data(), result.data());
      for (Node u = begin; u < end; ++u) result[u] += y[u] * graph.self_share(u);
      return Totals{};
    });
    return result;
  }

  // The most that the rises of the opinions can earn where Xᵀ·reach falls short of q. So the bound
  // holds however well `reach` was solved for.
  double unexplained(Context& context, const Vector& q, const Vector& reach) const {
    Vector open(task_.size());
    for (Node u = 0; u < task_.size(); ++u) open[u] = (1 - task_.resistance[u]) * reach[u];
    const Vector inflow = passed_on(context, open);
    double total = 0;
    for (Node u = 0; u < task_.size(); ++u) {
      const double rounding = (task_.graph.in().degree(u) + 16.0) * kEpsilon;
      total += std::max((q[u] + inflow[u]) * (1 + rounding) - reach[u], 0.0) * room_[u];
    }
    return total;
  }

  void add_items(Node u, double per_rise, double per_fall) {
    const double rise = task_.intervention.most(u) - task_.resistance[u];
    const double fall = task_.resistance[u] - task_.intervention.least(u);
    const double by_resisting = rise * per_rise, by_yielding = fall * per_fall;
    if (task_.graph.others_share(u) == 0) return;
    if (norm_ == 0) {
      const double push = std::max(by_resisting, by_yielding);
      if (push > 0) items_.push_back({u, static_cast<double>(task_.cost[u]), push});
      return;
    }
    if (by_resisting > 0) items_.push_back({u, rise, by_resisting});
    if (by_yielding > 0) items_.push_back({u, fall, by_yielding});
  }

  // Concedes the nearest half of the missing votes, and charges the others for their distance.
  Vector set_prices() {
    Vector gaps, prices(task_.size(), 0);
    for (const Holdout& holdout : holdouts_) {
      gaps.push_back(holdout.gap < kInfinity ? holdout.gap : holdout.stooge_gap);
    }
    if (gaps.empty()) return prices;
    Vector sorted = gaps;
    const auto middle =
        sorted.begin() + static_cast<Node>(std::clamp(shortfall_ / 2, 0.0, gaps.size() - 1.0));
    std::nth_element(sorted.begin(), middle, sorted.end());
    for (std::size_t i = 0; i < gaps.size(); ++i) {
      prices[holdouts_[i].node] = holdouts_[i].price =
          holdouts_[i].weight / std::max({gaps[i], *middle, 1e-100});
    }
    return prices;
  }

  const Task& task_;
  const int norm_;
  const double shortfall_;
  Vector room_;  // by which each opinion can rise
  std::vector<Holdout> holdouts_;
  std::vector<Item> items_;
};

}  // namespace

LowerBound find_lower_bound(Context& context, const Task& task, const Vector& before,
                            const Vector& ceiling, int norm, double effort) {
  LowerBound best;
  const Node districts = task.goal.electorate().districts();
  if (task.intervention.kind == StoogeKind::resistance && districts == 1) {
    Relaxation relaxation(task, before, ceiling, norm);
    best = relaxation.bound(Vector(task.size(), 0), 0);
    try {
      if (!context.out_of_time()) relaxation.tighten(context, best);
    } catch (const ConvergenceError&) {  // what has been proved so far stands
    }
  } else if (norm == 0) {
    const NeighbourBounds heard_range(context, task, before, ceiling);
    std::vector<float> prices(task.size());
    prices.insert(prices.end(), districts, 1);
    best = Hull(context, task, heard_range, {}).prove(prices.data());
  }
  if (norm != 0) return best;
  raise_by_hull(context, task, before, ceiling, effort, best);
  Cost cheapest = kInfiniteCost;
  for (Node u = 0; u < task.size(); ++u) {
    if (task.changeable[u]) cheapest = std::min(cheapest, task.cost[u]);
  }
  best.spent = std::max(std::ceil(best.spent), static_cast<double>(cheapest));
  return best;
}

}  // namespace fjsway
