#include "search/prove.hpp"

#include "bounds/budgeted.hpp"
#include "bounds/hull_ascent.hpp"
#include "search/exhaustive.hpp"

namespace fjsway::search {
namespace {

// At the cutoff, and evenly over what can be heard near it.
std::vector<double> levels_for(const Task& task, const NeighbourBounds& heard_range) {
  const auto from_cutoff = [&](double heard) { return task.goal.lead(heard) / task.spread(); };
  const double lowest =
      from_cutoff(*std::min_element(heard_range.least.begin(), heard_range.least.end()));
  const double highest =
      from_cutoff(*std::max_element(heard_range.most.begin(), heard_range.most.end()));
  std::vector<double> levels;
  for (int i = -tuning.levels_below; i <= tuning.levels_above; ++i) {
    const double even =
        i < 0 ? -lowest / (tuning.levels_below + 1) : highest / (tuning.levels_above + 1);
    levels.push_back(i * std::min(even, tuning.level_spacing));
  }
  return levels;
}

// A flip either costs more than a budget, or hears no more than that budget allows. So the hull
// bound on those limits holds up to the budget, and the best budget is the one that equals it.
// Limits serve every smaller budget too, so a bisection starts each from those of the next above.
class Prover {
 public:
  Prover(Context& context, const Task& task, Cost proved, Cost cost, double effort)
      : context_(context),
        task_(task),
        proved_(proved),
        cost_(cost),
        effort_(effort),
        allowed_(effort * tuning.proof_work),
        ascent_(context, task) {}

  Cost run(const Vector& before, const Vector& ceiling) {
    worths_ = find_lower_bound(context_, task_, before, ceiling, /*norm=*/0, /*effort=*/1);
    raise(worths_.spent);
    exhaust(tuning.climb_share.low);
    if (!open()) return proved_;
    open_.emplace_back(task_, NeighbourBounds(context_, task_, before, ceiling));
    reduce(static_cast<double>(cost_ - 1));
    climb(tuning.first_temperature, kInfinity);
    std::vector<double> levels = levels_for(task_, open_.back().heard_range());
    if (allowed_ > tuning.hull_steps * hull_step_work(task_, levels.size())) {
      ascent_.add_levels(std::move(levels));
    }
    for (int stalls = 0; open() && stalls < tuning.proof_stalls;) {
      while (open_.back().budget() < static_cast<double>(proved_)) open_.pop_back();
      const double low = static_cast<double>(proved_), high = open_.back().budget();
      // While the limits still fall, there is no use in telling near budgets apart.
      const double ratio = settled_ ? tuning.near_budget.low : tuning.near_budget.high;
      const bool near = high < low * ratio + 1, last = near && settled_;
      if (!near) open_.push_back(open_.back());
      probe(near ? high : std::floor(std::sqrt(low * high)), near);
      const bool gained = static_cast<double>(proved_) > low * (1 + tuning.proof_gain);
      stalls = gained ? 0 : stalls + last;
    }
    exhaust(1);
    return proved_;
  }

 private:
  double done() const {
    return std::max((work_ + ascent_.work()) / allowed_, context_.time_used());
  }
  bool open() const { return proved_ < cost_ && done() < 1; }

  void raise(double bound) {
    if (bound >= static_cast<double>(cost_))
      proved_ = cost_;
    else
      proved_ = std::max(proved_, static_cast<Cost>(std::ceil(bound)));
    context_.report(done(), 1);
  }

  void reduce(double budget) { work_ += open_.back().reduce(context_, budget); }

  void probe(double budget, bool again) {
    reduce(budget);
    Budgeted& limits = open_.back();
    const double end = std::min(done() + tuning.flow_share, 1.0);
    settled_ = wave_work(task_) > tuning.flow_share * allowed_ ||
               limits.tighten(context_, [&](double work) {
                 work_ += work;
                 context_.report(done(), 1);
                 return done() < end;
               });
    if (limits.rules_out()) return raise(budget + 1);
    climb(again ? tuning.warm_temperature : tuning.probe_temperature,
          budget * tuning.near_budget.low + 1);
  }

  void climb(double temperature, double enough) {
    const double steps = allowed_ / ascent_.step_work();
    const Range& shares = tuning.climb_share;
    const double share =
        std::min(std::clamp(tuning.hull_steps / 2 / steps, shares.low, shares.high), 1 - done());
    if (share <= 0) return;
    const double most = std::min(share * steps, std::max(effort_, 1.0) * 2 * tuning.hull_steps);
    const Budgeted& limits = open_.back();
    LowerBound found = ascent_.climb(limits.heard_range(),
                                     {temperature, most, context_.time_used() + share, enough});
    raise(std::min(found.spent, limits.budget() + 1));
    // Each node's worth holds only within the budget.
    if (open_.size() == 1 && found.spent > worths_.spent) worths_ = std::move(found);
  }

  void exhaust(double climbing) {
    if (proved_ >= cost_ || context_.out_of_time()) return;
    const double work = std::max(effort_, 1.0) * tuning.exhaustive_work;
    proved_ =
        exhaust_flips(context_, task_, worths_, proved_, cost_, work, climbing * work).lower_bound;
  }

  Context& context_;
  const Task& task_;
  Cost proved_;
  const Cost cost_;
  const double effort_, allowed_;
  double work_ = 0;
  bool settled_ = false;  // the last flows had no more to gain
  HullAscent ascent_;
  LowerBound worths_;
  // Limits for the budgets that are not yet ruled out, falling from just below the cost.
  std::vector<Budgeted> open_;
};

}  // namespace

Cost prove(Context& context, const Task& task, const Vector& before, const Vector& ceiling,
           Cost proved, Cost cost, double effort) {
  return Prover(context, task, proved, cost, effort).run(before, ceiling);
}

}  // namespace fjsway::search
