#include "search/search.hpp"

#include <array>
#include <tuple>
#include <utility>

#include "bounds/lower_bound.hpp"
#include "greedy/greedy.hpp"
#include "search/exhaustive.hpp"
#include "search/portfolio.hpp"

namespace fjsway::search {
namespace {

// Shares the work between batches of stooges, which find groups, and single moves, which collect
// the margins that batches leave. Each goes on while it gains, and which does depends on the
// network.
class Schedule {
 public:
  Schedule(Context& context, const Task& task, const Vector& before, const Ceiling& ceiling,
           const Settings& settings)
      : context_(context),
        task_(task),
        before_(before),
        ceiling_(ceiling),
        settings_(settings),
        work_(settings.effort * default_work(task.graph)),
        portfolio_(task, before, ceiling, settings.seed, work_) {}

  Answer run() {
    const double proof = affordable_proof(tuning.first_batches * work_);
    prove(settings_.use_all_time ? tuning.long_proof : proof < 1 ? 0 : proof);
    seed();
    if (portfolio_.best()) settle(tuning.first_batches * work_);
    if (!portfolio_.best() || open()) batches(tuning.first_batches * work_);
    portfolio_.ensure_answer(context_);
    if (!portfolio_.best()) return {{Roles(task_.size(), kPlain), before_}, lower_bound_, false};
    if (!task_.goal.is_flip() && ceiling_.exact()) portfolio_.adopt(context_, ceiling_.roles);

    const double exhausting = settings_.effort * tuning.exhausting_work;
    double begun = portfolio_.work();
    settle(exhausting);
    anneal_while_it_pays();
    begun = std::max(begun, portfolio_.work() - tuning.more_batches * work_);  // after a long chain
    alternate(begun, tuning.search_patience, tuning.most_search);
    if (open()) prove(affordable_proof(portfolio_.work()));
    settle(exhausting, tuning.climbing);
    if (task_.goal.is_flip() && within(tuning.closable_gap, 0))
      alternate(begun, 1, 1), settle(exhausting);
    const bool finished = !context_.out_of_time();
    if (settings_.use_all_time) use_all_time();
    return {*portfolio_.best(), lower_bound_, optimal_ || met(), finished};
  }

 private:
  bool met() const { return task_.goal.is_flip() && portfolio_.best()->cost <= lower_bound_; }
  bool open() const { return !optimal_ && !context_.out_of_time() && !met(); }
  double least_annealing() const {
    const double product = task_.graph.product_work();
    return !task_.goal.by_votes() || product > tuning.annealed_work
               ? kInfinity
               : tuning.cooling_products * product;
  }
  double batches(double work) { return portfolio_.run(context_, work, lower_bound_); }
  double anneal(std::span<const Heat> heats, double work) {
    return open() ? portfolio_.anneal(context_, heats, work) : 0;
  }

  // The effort on the bound that stays a small part of so much work. An effort of 2 buys it whole.
  double affordable_proof(double work) const {
    return std::clamp(tuning.proof_share * work / (hull_work(task_, 1) + 1),
                      std::min(settings_.effort - 1, 1.0), settings_.effort);
  }
  // Whether the bound is within this share of the cost, and so many stooges.
  bool within(double share, double stooges) const {
    const auto cost = static_cast<double>(portfolio_.best()->cost);
    return cost - static_cast<double>(lower_bound_) <=
           share * cost + stooges * portfolio_.typical_cost();
  }
  void prove(double effort) {
    effort = settings_.prove && hull_work(task_, effort) > 0 ? effort : 0;
    if (!task_.goal.is_flip() || effort <= proof_effort_ * (effort < 1 ? 2 : 1)) return;
    proof_effort_ = effort;
    LowerBound found = find_lower_bound(context_, task_, before_, ceiling_.opinions, 0, effort);
    if (found.spent < bound_.spent) return;
    bound_ = std::move(found);
    lower_bound_ = std::max(lower_bound_, static_cast<Cost>(bound_.spent));
  }

  double short_chain() const { return std::max(tuning.short_chain * work_, least_annealing()); }

  double stooges() const {
    return static_cast<double>(portfolio_.best()->cost) / portfolio_.typical_cost();
  }

  // A gain is a share of the answer. The more stooges a chain has saved, the longer the next. Many
  // stooges take a long chain to gain, so there it is enough that a short one does no harm. Where
  // the flip is one large group, heat only melts it.
  void anneal_while_it_pays() {
    double length = short_chain(), left = tuning.most_annealing * work_;
    const bool lone = (1 + tuning.longer.low) * length > left;
    if (lone) {
      const double allowed = tuning.lone_annealing * work_, fitting = allowed / length;
      const bool thin = std::ssize(task_.graph.out().column) <= tuning.thin_degree * task_.size();
      // Batches get the time of a chain that only just fails to fit, so that there is no step.
      const double instead = tuning.chain_batches * allowed * fitting * fitting * fitting;
      if (!thin && fitting < 1) {
        if (instead > tuning.more_batches * work_) batches(instead);
        return;
      }
      length = std::max(length, allowed);
    }
    bool many = stooges() > tuning.many_stooges;
    std::vector<Heat> heats{lone || many ? tuning.hot : tuning.cold,
                            lone ? tuning.hot : tuning.warm};
    while (length <= left) {
      left -= length;
      const double gain = anneal(heats, length);
      if (lone && gain == 0) batches(tuning.more_batches * work_);
      if (gain > 0) chain_ = tuning.longer.low * short_chain();
      const double hoped =
          std::exchange(many, false) && !portfolio_.melted() ? tuning.hoped_stooges : 0;
      const double saved = std::max(gain < tuning.paying_gain ? 0 : gain * stooges(), hoped);
      if (saved < tuning.paying_stooges.low) return;
      annealing_pays_ = saved > tuning.paying_stooges.high;
      heats = {tuning.hot, annealing_pays_ ? tuning.hot : tuning.warm};
      const double factor = std::min(saved * tuning.longer_by_stooge, tuning.longer.high);
      length = std::max(tuning.longer.low * length, std::min(factor * length, left));
    }
  }

  // Until so much of the work has brought no gain, or so much is done in all.
  void alternate(double gained_at, double patience, double most) {
    while (open() && portfolio_.work() < std::min(gained_at + patience * work_, most * work_)) {
      double gain = batches(tuning.more_batches * work_);
      if (short_chain() < tuning.more_batches * work_) {
        const Heat heat = chain_ > short_chain() ? tuning.hot : tuning.cold;
        const double own =
            anneal(std::array{heat, tuning.warm}, std::min(chain_, tuning.more_batches * work_));
        chain_ *= own > 0 ? tuning.longer.low : 1;
        gain += own;
      }
      if (gain >= (task_.goal.is_flip() ? tuning.worthwhile_gain : tuning.worthwhile_gain / 3))
        gained_at = portfolio_.work();
    }
  }

  // Full greedy takes a column for each node, and n² work a round.
  void seed() try {
    for (const Roles& start : settings_.starts) portfolio_.adopt(context_, start);
    const auto adopt = [&](std::optional<double> laziness, std::optional<Node> screen = {}) {
      portfolio_.adopt(context_,
                       task_.roles_of(greedy(context_, task_, before_, laziness, screen).changes));
    };
    const double n = task_.size(), rounds = std::min(n, static_cast<double>(task_.budget));
    const double solve = tuning.solve_products * task_.graph.product_work();
    const double allowed = tuning.objective_share * work_;
    if (task_.goal.by_votes()) {
      if (n * n * n < tuning.greedy_share * work_) adopt(std::nullopt), adopt(tuning.laziness);
    } else if (n * (tuning.block_share * solve + tuning.vector_work * n * rounds) < allowed) {
      adopt(std::nullopt);
    } else if (rounds * solve / 2 < tuning.screened_share * work_) {
      adopt(tuning.laziness, 0);
    }
  } catch (const ConvergenceError&) {  // it strayed into an ill-conditioned set
  }

  // Tries to prove the answer optimal, with so much work for trying every set that is left.
  // `climbing` is the share of it that may go to raising the bound short of the answer.
  void settle(double allowance, double climbing = 0) {
    if (open() && within(tuning.provable_gap, tuning.provable_stooges)) prove(settings_.effort);
    const Solution& best = *portfolio_.best();
    const std::tuple state{best.cost, task_.goal.is_flip() ? climbing : best.level, allowance};
    if (!settings_.exhaustive || !task_.goal.monotone() || !open() || state == exhausted_) return;
    exhausted_ = state;
    const Exhaustion found = task_.goal.is_flip()
                                 ? exhaust_flips(context_, task_, bound_, lower_bound_, best.cost,
                                                 allowance, climbing * allowance)
                                 : exhaust_shifts(context_, task_, best.level, allowance);
    if (!found.roles.empty()) portfolio_.adopt(context_, found.roles);
    lower_bound_ = found.lower_bound;
    // `best` now has the better answer too, but only if that passed its own verification.
    optimal_ = task_.goal.is_flip() ? best.cost <= found.lower_bound
                                    : best.level >= found.highest - kTied * task_.level_scale();
  }

  // Rounds grow, and the last is cut to the time that is left.
  void use_all_time() {
    if (least_annealing() == kInfinity) return void(batches(kInfinity));
    const auto chains = static_cast<std::size_t>(std::clamp(context_.threads(), 2, 8));
    std::vector<Heat> heats, cold(chains, tuning.cold);
    for (std::size_t i = 0; i < chains; ++i) heats.push_back(i % 2 ? tuning.warm : tuning.hot);
    double work = std::max(tuning.most_annealing * work_, least_annealing());
    while (open()) {
      const double begun = context_.time_used();
      batches((annealing_pays_ ? tuning.timed_batches.low : tuning.timed_batches.high) * work);
      anneal(heats, work);
      anneal(cold, work / 4);
      const double now = context_.time_used();
      work *= std::clamp(0.95 * (1 - now) / (now - begun), 0.3, 1.3);
      work = std::max(work, 1e6);
    }
  }

  Context& context_;
  const Task& task_;
  const Vector& before_;
  const Ceiling& ceiling_;
  const Settings& settings_;
  const double work_;  // the most that it will do, in about
  Portfolio portfolio_;
  LowerBound bound_;
  double proof_effort_ = -1;
  Cost lower_bound_ = 0;
  std::tuple<Cost, double, double> exhausted_{-1, 0, 0};
  double chain_ = short_chain();  // grows as annealing gains
  bool optimal_ = false, annealing_pays_ = false;
};

}  // namespace

Answer find(Context& context, const Task& task, const Vector& before, const Ceiling& ceiling,
            const Settings& settings) {
  if (task.budget == 0) return {{Roles(task.size(), kPlain), before}, 0, true};
  return Schedule(context, task, before, ceiling, settings).run();
}

}  // namespace fjsway::search
