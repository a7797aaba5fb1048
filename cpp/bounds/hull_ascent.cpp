#include "bounds/hull_ascent.hpp"

#include "bounds/budgeted.hpp"

namespace fjsway {
namespace {

double steps_for(const Task& task, double effort) {
  const double affordable = tuning.hull_work / hull_step_work(task, 0);
  const double steps = effort * std::min(tuning.hull_steps, affordable);
  return steps < tuning.least_hull_steps ? 0 : steps;
}

int budgets_for(double steps) { return 2 * steps < tuning.hull_steps ? 0 : tuning.hull_budgets; }

}  // namespace

double hull_step_work(const Task& task, std::size_t levels) {
  const double rows = levels + 1.0;
  return rows * (2 * task.graph.product_work() + (18 + 2 * rows) * task.size());
}

HullAscent::HullAscent(Context& context, const Task& task)
    : context_(context),
      task_(task),
      stretch_(task.size()),
      members_(task.goal.electorate().districts()),
      point_(task.size() + members_.size()) {
  // A node that others hear much needs a high price.
  const Vector heard = attention(task.graph);
  for (Node u = 0; u < task.size(); ++u) {
    stretch_[u] = task.graph.others_share(u) > 0 ? static_cast<float>(std::sqrt(heard[u])) : 0;
    ++members_[task.goal.electorate().district(u)];
    if (task.offers_any(u)) cheapest_ = std::min(cheapest_, static_cast<double>(task.cost[u]));
  }
}

// A level's price is the square of its variable, and so never negative.
void HullAscent::add_levels(std::vector<double> levels) {
  levels_ = std::move(levels);
  const auto first = static_cast<float>(tuning.first_level_root * std::sqrt(cheapest_));
  point_.insert(point_.end() - std::ssize(members_), levels_.size() * task_.size(), first);
}

void HullAscent::set_prices(const QuasiNewton::Floats& point) {
  const std::size_t n = task_.size();
  prices_.resize(point.size());
  for (std::size_t u = 0; u < n; ++u) prices_[u] = point[u] * stretch_[u];
  for (std::size_t at = n; at + members_.size() < point.size(); at += n) {
    for (std::size_t u = 0; u < n; ++u) {
      prices_[at + u] = point[at + u] * point[at + u] * stretch_[u];
    }
  }
  std::copy(point.end() - std::ssize(members_), point.end(), prices_.end() - std::ssize(members_));
  shrink_votes(prices_);
}

// A district's price moves the terms of all its members.
void HullAscent::shrink_votes(QuasiNewton::Floats& values) const {
  auto value = values.end() - std::ssize(members_);
  for (const Node members : members_)
    *value++ /= std::sqrt(static_cast<float>(std::max(members, 1)));
}

LowerBound HullAscent::climb(const NeighbourBounds& heard_range, const Cooling& cooling) {
  if (cheapest_ == kInfinity) return {};
  Hull hull(context_, task_, heard_range, levels_);
  double temperature = cooling.temperature * cheapest_, done = 0;
  const auto function = [&](const QuasiNewton::Floats& point, QuasiNewton::Floats& gradient) {
    context_.poll();
    ++done, work_ += step_work();
    set_prices(point);
    const double value =
        hull.smoothed(prices_.data(), static_cast<float>(temperature), gradient.data());
    const std::size_t n = task_.size();
    for (std::size_t u = 0; u < n; ++u) gradient[u] *= stretch_[u];
    for (std::size_t at = n; at + members_.size() < point.size(); at += n) {
      for (std::size_t u = 0; u < n; ++u) gradient[at + u] *= 2 * point[at + u] * stretch_[u];
    }
    shrink_votes(gradient);
    return value;
  };
  QuasiNewton ascent(function, point_, temperature);
  const double begun = context_.time_used();
  const auto stage = [&](double share) {
    const double end = begun + share * (cooling.until - begun);
    double mark = ascent.value(), marked = done;
    while (done < share * cooling.steps && context_.time_used() < end) {
      if (!ascent.step() || ascent.value() > cooling.enough) break;
      if (done - marked < tuning.least_hull_steps) continue;
      if (ascent.value() - mark < tuning.proof_gain * std::abs(mark)) break;
      mark = ascent.value(), marked = done;
    }
    set_prices(point_ = ascent.point());
    return hull.prove(prices_.data());
  };
  LowerBound hot = stage(0.5);
  if (hot.spent > cooling.enough || context_.time_used() >= cooling.until) return hot;
  temperature /= tuning.cooling;
  ascent.restart(tuning.cooling);
  LowerBound cold = stage(1);
  return std::move(cold.spent > hot.spent ? cold : hot);
}

double hull_work(const Task& task, double effort) {
  const double steps = steps_for(task, effort);
  return steps * hull_step_work(task, 0) * (1 + budgets_for(steps) * tuning.budget_share);
}

void raise_by_hull(Context& context, const Task& task, const Vector& before, const Vector& ceiling,
                   double effort, LowerBound& best) {
  const double steps = steps_for(task, effort), begun = context.time_used();
  const double time_share = begun + tuning.hull_time * (1 - begun);
  if (steps == 0 || context.out_of_time()) return;
  HullAscent ascent(context, task);
  if (ascent.cheapest() == kInfinity) return;
  const NeighbourBounds heard_range(context, task, before, ceiling);
  const int budgets = budgets_for(steps);
  const double first_until = budgets ? (begun + time_share) / 2 : time_share;
  LowerBound found = ascent.climb(heard_range, {tuning.first_temperature, steps, first_until});
  if (found.spent > best.spent) best = std::move(found);

  // A flip either costs more than a budget, or hears no more than that budget allows. The best
  // budget equals its own bound. Each node's worth holds only within it, so those are not kept.
  double budget = std::floor(2 * best.spent + ascent.cheapest());
  for (int left = budgets; left > 0 && context.time_used() < time_share; --left) {
    Budgeted limited(task, heard_range);
    limited.reduce(context, budget);
    const double now = context.time_used(), until = now + (time_share - now) / left;
    const HullAscent::Cooling cooling{tuning.warm_temperature, tuning.budget_share * steps, until};
    const double bound = ascent.climb(limited.heard_range(), cooling).spent;
    const double proved = std::min(budget + 1, bound);
    const bool stalled = proved < tuning.near_budget.low * best.spent && left < budgets;
    best.spent = std::max(best.spent, proved);
    if (stalled) break;
    // The bound is infinite if no flip hears so little, and the next budget must not be.
    const double next = std::sqrt(budget * std::min(bound, 4 * budget));
    budget = std::max(std::ceil(best.spent), std::floor(next));
  }
}

}  // namespace fjsway
