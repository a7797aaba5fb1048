#include "bounds/hull_ascent.hpp"

#include "bounds/budgeted.hpp"

namespace fjsway {
namespace {

double steps_for(const Task& task, double effort) {
  const double affordable = tuning.hull_work / hull_step_work(task, 0);
  const double steps = effort * std::min(tuning.hull_steps, affordable);
  return steps < tuning.least_hull_steps ? 0 : steps;
}

}  // namespace

double hull_step_work(const Task& task, std::size_t levels) {
  const double rows = levels + 1.0;
  return rows * (2 * task.graph.product_work() + (18 + 2 * rows) * task.size());
}

HullAscent::HullAscent(Context& context, const Task& task)
    : context_(context), task_(task), stretch_(task.size()), point_(task.size() + 1) {
  // A node that others hear much needs a high price.
  const Vector heard = attention(task.graph);
  for (Node u = 0; u < task.size(); ++u) {
    stretch_[u] = task.graph.others_share(u) > 0 ? static_cast<float>(std::sqrt(heard[u])) : 0;
    if (task.offers_any(u)) cheapest_ = std::min(cheapest_, static_cast<double>(task.cost[u]));
  }
}

// A level's price is the square of its variable, and so never negative.
void HullAscent::add_levels(std::vector<double> levels) {
  levels_ = std::move(levels);
  const auto first = static_cast<float>(tuning.first_level_root * std::sqrt(cheapest_));
  point_.insert(point_.end() - 1, levels_.size() * task_.size(), first);
}

void HullAscent::set_prices(const QuasiNewton::Floats& point) {
  const std::size_t n = task_.size();
  prices_.resize(point.size());
  for (std::size_t u = 0; u < n; ++u) prices_[u] = point[u] * stretch_[u];
  for (std::size_t at = n; at + 1 < point.size(); at += n) {
    for (std::size_t u = 0; u < n; ++u) {
      prices_[at + u] = point[at + u] * point[at + u] * stretch_[u];
    }
  }
  prices_.back() = point.back() / std::sqrt(static_cast<float>(n));  // it moves every term
}

LowerBound HullAscent::climb(const NeighbourBounds& heard_range, const Cooling& cooling) {
  if (cheapest_ == kInfinity) return {};
  Hull hull(context_, task_, heard_range, levels_);
  const double hot = cooling.hot * cheapest_;
  double temperature = hot, done = 0;
  const auto function = [&](const QuasiNewton::Floats& point, QuasiNewton::Floats& gradient) {
    context_.poll();
    ++done, work_ += step_work();
    set_prices(point);
    const double value =
        hull.smoothed(prices_.data(), static_cast<float>(temperature), gradient.data());
    const std::size_t n = task_.size();
    for (std::size_t u = 0; u < n; ++u) gradient[u] *= stretch_[u];
    for (std::size_t at = n; at + 1 < point.size(); at += n) {
      for (std::size_t u = 0; u < n; ++u) gradient[at + u] *= 2 * point[at + u] * stretch_[u];
    }
    gradient.back() /= std::sqrt(static_cast<float>(n));
    return value;
  };
  QuasiNewton ascent(function, point_, hot);
  const double factor = std::pow(cooling.hot / cooling.cold, 1.0 / std::max(cooling.stages - 1, 1));
  const double begun = context_.time_used();
  LowerBound best;
  for (int stage = 1;; ++stage) {
    const double share = static_cast<double>(stage) / cooling.stages;
    const double end = begun + share * (cooling.until - begun);
    double mark = ascent.value();
    for (int step = 1; done < share * cooling.steps && context_.time_used() < end; ++step) {
      if (!ascent.step() || ascent.value() > cooling.enough) break;
      if (step % 20) continue;
      if (ascent.value() - mark < tuning.hull_gain * std::max(best.spent, hot)) break;
      mark = ascent.value();
    }
    set_prices(point_ = ascent.point());
    LowerBound found = hull.prove(prices_.data());
    if (found.spent > best.spent) best = std::move(found);
    if (stage == cooling.stages || context_.time_used() >= cooling.until) return best;
    if (best.spent > cooling.enough) return best;
    temperature /= factor;
    ascent.restart(factor);
  }
}

double hull_work(const Task& task, double effort) {
  const double steps = steps_for(task, effort);
  return steps * hull_step_work(task, 0) *
         (steps < tuning.budget_steps ? 1 : 1 + tuning.hull_budgets / 3.0);
}

void raise_by_hull(Context& context, const Task& task, const Vector& before, const Vector& ceiling,
                   double effort, LowerBound& best) {
  const double steps = steps_for(task, effort), begun = context.time_used();
  const double time_share = begun + tuning.hull_time * (1 - begun);
  if (steps == 0 || context.out_of_time()) return;
  HullAscent ascent(context, task);
  if (ascent.cheapest() == kInfinity) return;
  const NeighbourBounds heard_range(context, task, before, ceiling);
  const int budgets = steps < tuning.budget_steps ? 0 : tuning.hull_budgets;
  LowerBound found = ascent.climb(
      heard_range, {0.05, 0.002, 3, steps, budgets ? (begun + time_share) / 2 : time_share});
  if (found.spent > best.spent) best = std::move(found);

  // A flip either costs more than a budget, or hears no more than that budget allows. The best
  // budget equals its own bound. Each node's worth holds only within it, so those are not kept.
  double budget = std::floor(1.5 * best.spent + ascent.cheapest());
  for (int left = budgets; left > 0 && context.time_used() < time_share; --left) {
    Budgeted limited(task, heard_range);
    limited.reduce(context, budget);
    const double now = context.time_used(), until = now + (time_share - now) / left;
    const double bound =
        ascent.climb(limited.heard_range(), {0.004, 0.001, 2, steps / 3, until}).spent;
    const double gained = std::min(budget + 1, bound) / best.spent;
    best.spent = std::max(best.spent, std::min(budget + 1, bound));
    if (gained < 1.01 && bound < 0.9 * budget && left < tuning.hull_budgets) break;
    budget = std::max(std::ceil(best.spent),
                      std::floor(std::sqrt(budget * std::min(bound, 4 * budget))));
  }
}

}  // namespace fjsway
