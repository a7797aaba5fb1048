// Looks for the prices that make the hull bound highest.
#include "bounds/hull.hpp"
#include "bounds/quasi_newton.hpp"

namespace fjsway {
namespace {

class HullAscent {
 public:
  HullAscent(Context& context, const Task& task)
      : context_(context), task_(task), stretch_(task.size() + 1), prices_(task.size() + 1) {
    // A node that others hear much needs a high price. That of a vote moves every term.
    const Graph& graph = task.graph;
    Vector to_others(task.size());
    for (Node u = 0; u < task.size(); ++u) to_others[u] = graph.to_others(u);
    for (Node u = 0; u < task.size(); ++u) {
      stretch_[u] = static_cast<float>(std::sqrt(1 + graph.in().dot(u, to_others.data())));
    }
    stretch_.back() = static_cast<float>(1 / std::sqrt(task.size()));
    point_.assign(task.size() + 1, 0);
  }

  // Cools from one temperature to another, and proves the bound at each on the way.
  LowerBound climb(const Hearing& hearing, double hot, double cold, int stages, double steps,
                   double until) {
    Hull hull(context_, task_, hearing);
    double temperature = hot, done = 0;
    const auto function = [&](const QuasiNewton::Floats& point, QuasiNewton::Floats& gradient) {
      context_.poll();
      ++done;
      for (std::size_t i = 0; i < point.size(); ++i) prices_[i] = point[i] * stretch_[i];
      const double value =
          hull.smoothed(prices_.data(), static_cast<float>(temperature), gradient.data());
      for (std::size_t i = 0; i < point.size(); ++i) gradient[i] *= stretch_[i];
      return value;
    };
    QuasiNewton ascent(function, point_, hot);
    const double cooling = std::pow(hot / cold, 1.0 / std::max(stages - 1, 1));
    const double begun = context_.time_used();
    LowerBound best;
    for (int stage = 1; stage <= stages; ++stage) {
      const double share = static_cast<double>(stage) / stages;
      const double end = begun + share * (until - begun);
      double mark = ascent.value();
      for (int step = 1; done < share * steps && context_.time_used() < end; ++step) {
        if (!ascent.step()) break;
        if (step % 20) continue;
        if (ascent.value() - mark < 1e-4 * std::max(best.spent, hot)) break;
        mark = ascent.value();
      }
      point_ = ascent.point();
      Hull::Prices prices{Vector(task_.size()),
                          static_cast<double>(point_.back() * stretch_.back())};
      for (Node u = 0; u < task_.size(); ++u) prices.heard[u] = point_[u] * stretch_[u];
      LowerBound found = hull.prove(prices);
      if (found.spent > best.spent && found.spent < kInfinity) best = std::move(found);
      if (stage == stages || context_.time_used() >= until) break;
      temperature /= cooling;
      ascent.restart(cooling);
    }
    return best;
  }

 private:
  Context& context_;
  const Task& task_;
  QuasiNewton::Floats stretch_, prices_, point_;
};

double step_work(const Task& task) { return 2 * task.graph.product_work() + 20.0 * task.size(); }

double steps_for(const Task& task, double effort) {
  const double steps = effort * std::min(tuning.hull_steps, tuning.hull_work / step_work(task));
  return steps < tuning.least_hull_steps ? 0 : steps;
}

}  // namespace

double hull_work(const Task& task, double effort) {
  const double steps = steps_for(task, effort);
  return steps * step_work(task) *
         (steps < tuning.budget_steps ? 1 : 1 + tuning.hull_budgets / 3.0);
}

void raise_by_hull(Context& context, const Task& task, const Vector& before, const Vector& ceiling,
                   double effort, LowerBound& best) {
  const double steps = steps_for(task, effort), begun = context.time_used();
  const double time_share = begun + tuning.hull_time * (1 - begun);
  if (steps == 0 || context.out_of_time()) return;
  double cheapest = kInfinity;
  for (Node u = 0; u < task.size(); ++u) {
    if (task.offers_any(u)) cheapest = std::min(cheapest, static_cast<double>(task.cost[u]));
  }
  if (cheapest == kInfinity) return;
  const Hearing hearing(context, task, before, ceiling);
  HullAscent ascent(context, task);
  const int budgets = steps < tuning.budget_steps ? 0 : tuning.hull_budgets;
  LowerBound found = ascent.climb(hearing, 0.05 * cheapest, 0.002 * cheapest, 3, steps,
                                  budgets ? (begun + time_share) / 2 : time_share);
  if (found.spent > best.spent) best = std::move(found);

  // A flip either costs more than a budget, or hears no more than that budget allows. The best
  // budget equals its own bound. Each node's worth holds only within it, so those are not kept.
  double budget = std::floor(1.5 * best.spent + cheapest);
  for (int left = budgets; left > 0 && context.time_used() < time_share; --left) {
    Hearing limited = hearing;
    limited.limit(context, task, budget);
    const double now = context.time_used(), until = now + (time_share - now) / left;
    const double bound =
        ascent.climb(limited, 0.004 * cheapest, 0.001 * cheapest, 2, steps / 3, until).spent;
    const double gained = std::min(budget + 1, bound) / best.spent;
    best.spent = std::max(best.spent, std::min(budget + 1, bound));
    if (gained < 1.01 && bound < 0.9 * budget && left < tuning.hull_budgets) break;
    budget = std::max(std::ceil(best.spent),
                      std::floor(std::sqrt(budget * std::min(bound, 4 * budget))));
  }
}

}  // namespace fjsway
