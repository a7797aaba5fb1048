#include "bounds/lower_bound.hpp"

#include "bounds/hull.hpp"
#include "bounds/knapsack.hpp"

namespace fjsway {
namespace {

constexpr double kAdjointTolerance = 1e-7;

// A voter who does not yet vote for the change, and how far its signal must rise before it does.
// The signal is what it hears under ℓ0, and its own opinion under ℓ1. Infinity means never.
struct Holdout {
  Node node;
  double gap;         // if it is left alone
  double stooge_gap;  // if it may be a stooge; never the larger
  double price = 0;   // λ: votes credited for each unit of rise

  double credit(double distance) const {
    return distance < kInfinity ? std::max(0.0, 1 - price * distance) : 0;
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
      : task_(task), norm_(norm), shortfall_(task.needed - task.votes(before)) {
    const double error = 20 * kTight * task.scale();  // of `before` and `ceiling`
    for (Node u = 0; u < task.size(); ++u) {
      const double alpha = task.resistance[u], s = task.innate[u];
      const double least = task.graph.heard(u, before.data()) - error;
      const double most = task.graph.heard(u, ceiling.data()) + error;
      if (task.changeable[u]) add_items(u, s - least, most - s);
      if (!task.voter[u] || before[u] > task.bar || ceiling[u] + error <= task.bar) continue;
      const double gap = std::max(0.0, task.bar - before[u] - error);
      Holdout holdout{u, gap, gap};
      if (norm == 0) {
        holdout.gap = alpha * s + (1 - alpha) * most > task.bar ? gap / (1 - alpha) : kInfinity;
        const double as_stooge = s > task.bar ? 0 : std::max(0.0, task.bar - least - 2 * error);
        holdout.stooge_gap = task.changeable[u] ? std::min(holdout.gap, as_stooge) : holdout.gap;
      }
      holdouts_.push_back(holdout);
    }
  }

  // The bound at the present prices. `reach` is Xᵀ-solved from them, with `slack` as its error.
  LowerBound bound(const Vector& reach, double slack) {
    LowerBound result{0, Vector(task_.size(), -1), shortfall_ - slack - 1e-9};
    Vector own(task_.size(), 0);
    for (const Holdout& holdout : holdouts_) {
      result.required -= holdout.credit(holdout.gap);
      own[holdout.node] = holdout.credit(holdout.stooge_gap) - holdout.credit(holdout.gap);
    }
    for (Item& item : items_) {
      item.worth = std::max(0.0, reach[item.node]) * item.push + own[item.node];
      result.worth[item.node] = item.worth;
    }
    bought_.assign(task_.size(), 0);
    pushed_.assign(task_.size(), 0);
    result.spent = fill_knapsack(items_, result.required, [&](const Item& item, double share) {
      bought_[item.node] = share;
      pushed_[item.node] += share * item.push;
    });
    return result;
  }

  // Fictitious play between the prices and the purchases. Any prices give a valid bound.
  void tighten(Context& context, int rounds, LowerBound& best) {
    const Node n = task_.size();
    System system(task_.graph, task_.solver);
    system.set_resistance(context, task_.resistance);
    double largest_push = 0;  // relative to the norm in which the adjoint's error is bounded
    const Vector& pivot = system.coefficients().pivot;
    Vector mean_bought(n, 0), mean_pushed(n, 0), rise(n, 0), reach(n, 0), q(n), sent(n);
    for (const Item& item : items_) {
      largest_push = std::max(largest_push, item.push / pivot[item.node]);
    }
    start_prices();
    for (int round = 0; round < rounds && !context.out_of_time(); ++round) {
      q.assign(n, 0);
      for (const Holdout& holdout : holdouts_) q[holdout.node] = holdout.price;
      if (norm_ == 0) {  // q ← Wᵀ q
        for (Node u = 0; u < n; ++u) sent[u] = q[u] * task_.graph.scale(u);
        for (Node u = 0; u < n; ++u) {
          q[u] = q[u] * task_.graph.self_share(u) + task_.graph.in().dot(u, sent.data());
        }
      }
      system.solve_transposed(context, q, kAdjointTolerance, reach);
      double mass = 0;
      for (Node u = 0; u < n; ++u) mass += std::abs(reach[u]) * pivot[u];
      LowerBound found = bound(reach, 4 * kAdjointTolerance * mass * largest_push);
      if (found.spent > best.spent) best = std::move(found);
      if (round + 1 == rounds) break;

      const double weight = 2.0 / (round + 2);
      for (Node u = 0; u < n; ++u) {
        mean_bought[u] += weight * (bought_[u] - mean_bought[u]);
        mean_pushed[u] += weight * (pushed_[u] - mean_pushed[u]);
      }
      system.solve(context, mean_pushed, 1e-5 * largest_push, rise);
      for (Holdout& holdout : holdouts_) {
        const Node u = holdout.node;
        const double signal = norm_ == 0 ? task_.graph.heard(u, rise.data()) : rise[u];
        holdout.price +=
            (best_price(holdout, signal, mean_bought[u]) - holdout.price) / (round + 3);
      }
    }
  }

 private:
  void add_items(Node u, double per_rise, double per_fall) {
    const double rise = task_.means.most(u) - task_.resistance[u];
    const double fall = task_.resistance[u] - task_.means.least(u);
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
  void start_prices() {
    Vector gaps;
    for (const Holdout& holdout : holdouts_) {
      gaps.push_back(holdout.gap < kInfinity ? holdout.gap : holdout.stooge_gap);
    }
    if (gaps.empty()) return;
    Vector sorted = gaps;
    const auto middle = sorted.begin() + std::min<std::size_t>(shortfall_ / 2, gaps.size() - 1);
    std::nth_element(sorted.begin(), middle, sorted.end());
    least_gap_ = std::max(*middle / 100, 1e-100);
    for (std::size_t i = 0; i < gaps.size(); ++i) {
      holdouts_[i].price = 1 / std::max({gaps[i], *middle, least_gap_});
    }
  }

  // The price that credits the holdout least, given its rise and how much of it was bought.
  double best_price(Holdout holdout, double signal, double bought) const {
    double best = 0, least = kInfinity;
    for (const double gap : {kInfinity, holdout.gap, holdout.stooge_gap}) {
      holdout.price = 1 / std::max(gap, least_gap_);
      const double credited = holdout.price * signal + bought * holdout.credit(holdout.stooge_gap) +
                              (1 - bought) * holdout.credit(holdout.gap);
      if (credited < least) least = credited, best = holdout.price;
    }
    return best;
  }

  const Task& task_;
  const int norm_;
  const Node shortfall_;
  double least_gap_ = 1;
  std::vector<Holdout> holdouts_;
  std::vector<Item> items_;
  Vector bought_, pushed_;
};

bool any_group_adrift(const Task& task) {
  const ClosedGroups& groups = task.graph.closed_groups();
  for (Node group = 0; group < groups.count(); ++group) {
    if (groups.adrift(group, task.resistance)) return true;
  }
  return false;
}

}  // namespace

LowerBound find_lower_bound(Context& context, const Task& task, const Vector& before,
                            const Vector& ceiling, int norm, const BoundEffort& effort) {
  LowerBound best;
  if (task.means.kind == StoogeKind::resistance) {
    Relaxation relaxation(task, before, ceiling, norm);
    best = relaxation.bound(Vector(task.size(), 0), 0);
    try {
      if (effort.rounds > 0 && !any_group_adrift(task))
        relaxation.tighten(context, effort.rounds, best);
    } catch (const ConvergenceError&) {  // what has been proved so far stands
    }
  } else {
    const Hearing hearing(context, task, before, ceiling);
    best = Hull(context, task, hearing).prove({Vector(task.size(), 0), 1});
  }
  if (norm != 0) return best;
  raise_by_hull(context, task, before, ceiling, effort.hull, effort.time_share, best);
  Cost cheapest = std::numeric_limits<Cost>::max();
  for (Node u = 0; u < task.size(); ++u) {
    if (task.changeable[u]) cheapest = std::min(cheapest, task.cost[u]);
  }
  best.spent = std::max(std::ceil(best.spent * (1 - 1e-12)), static_cast<double>(cheapest));
  return best;
}

}  // namespace fjsway
