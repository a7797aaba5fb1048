#include "search/search.hpp"

#include "bounds/lower_bound.hpp"
#include "greedy/greedy.hpp"
#include "search/exhaustive.hpp"
#include "search/population.hpp"

namespace fjsway::search {
namespace {

constexpr double kFirstEffort = 0x1p-10;  // on any graph, about one attempt or less

class Search {
 public:
  Search(Context& context, const Task& task, const Vector& before, const Ceiling& ceiling,
         const Settings& settings, const Parameters& parameters)
      : context_(context),
        task_(task),
        before_(before),
        ceiling_(ceiling),
        settings_(settings),
        parameters_(parameters),
        population_(context, task, before, ceiling, parameters, settings.seed) {}

  Answer run() {
    prove(0);
    for (const Roles& start : settings_.starts) population_.adopt(start);
    if (!population_.best() || !optimal()) population_.begin();
    if (!population_.best()) return {{Roles(task_.size(), kPlain), before_}, lower_bound_, false};
    if (!task_.goal.is_flip() && ceiling_.exact()) population_.adopt(ceiling_.roles);

    for_explorations_ = -population_.work();
    const double last = std::sqrt(2) * settings_.effort;
    for (double effort = kFirstEffort; open() && effort < last; effort *= 2) {
      start_from_greedy(effort * default_work_);
      round(effort * default_work_ - planned_);
      exhaust(effort);
    }
    if (open()) prove(nearly_proved() ? settings_.effort : affordable_proof());
    const bool finished = !context_.out_of_time();
    if (settings_.use_all_time && open()) use_all_time();
    return {*population_.best(), lower_bound_, optimal(), finished};
  }

 private:
  bool optimal() const {
    const Solution& best = *population_.best();
    return task_.goal.is_flip() ? best.cost <= lower_bound_ : best.level >= highest_level_;
  }
  bool open() const { return !optimal() && !context_.out_of_time(); }

  // What a kind of work leaves unused, or overdraws, is carried over to its next round.
  void round(double work) {
    planned_ += work;
    spend(for_explorations_ += parameters_.exploring * work, &Population::explore);
    if (task_.goal.by_votes()) for_chains_ += stretch_ * annealing_ * work;
    if (open() && for_chains_ > 2 * parameters_.epoch_products * product_) {
      const double gain = population_.anneal(std::exchange(for_chains_, 0));
      stretch_ =
          std::max({std::min(gain, most_stretch_), stretch_ * parameters_.stretch_memory, 1.0});
    }
    spend(for_revisions_ += parameters_.revising * work, &Population::revise);
  }

  void spend(double& allowed, double (Population::*generation)(double)) {
    for (double spent = 1; spent > 0 && open(); allowed -= spent) {
      const double done = std::min(population_.work() / (settings_.effort * default_work_), 1.0);
      context_.report(settings_.use_all_time ? context_.time_used() : done, 1);
      spent = (population_.*generation)(allowed);
    }
  }

  // Rounds still double, but the last ones are cut to the time that is left.
  void use_all_time() {
    prove(kInfinity);
    for (double work = planned_; open();) {
      const double begun = context_.time_used();
      round(work);
      const double now = context_.time_used(), fitting = (1 - now) / (now - begun);
      work = std::max(work * std::min(2.0, fitting / 2), kFirstEffort * default_work_);
    }
  }

  // Each form runs once, in the first round that can afford it. Full greedy takes a column for
  // each node, and n² work for each stooge.
  void start_from_greedy(double planned) try {
    const auto due = [&](double work) { return planned_ <= work && work < planned; };
    const auto adopt = [&](std::optional<double> laziness, std::optional<Node> screen = {}) {
      const auto found = greedy(context_, task_, before_, laziness, screen);
      population_.adopt(task_.roles_of(found.changes));
    };
    const double n = task_.size(), stooges = std::min(n, static_cast<double>(task_.budget));
    const double solve = tuning.solve_products * product_;
    const double full = n * (tuning.block_share * solve + tuning.vector_work * n * stooges);
    if (task_.goal.by_votes()) {
      if (due(2 * n * n * n / parameters_.greedy_share))
        adopt(std::nullopt), adopt(tuning.laziness);
      return;
    }
    if (due(stooges * solve / 2)) adopt(tuning.laziness, 0);
    if (due(full / parameters_.greedy_share)) adopt(std::nullopt);
  } catch (const ConvergenceError&) {  // it strayed into an ill-conditioned set
  }

  bool nearly_proved() const {
    const Solution& best = *population_.best();
    const double gap = parameters_.provable_gap + parameters_.few_stooges / best.stooges();
    return static_cast<double>(lower_bound_) >= (1 - gap) * static_cast<double>(best.cost);
  }
  // The effort on the bound that stays a small part of the work. An effort of 2 buys it whole.
  double affordable_proof() const {
    return std::clamp(parameters_.proof_share * population_.work() / (hull_work(task_, 1) + 1),
                      std::min(settings_.effort - 1, 1.0), settings_.effort);
  }
  void prove(double effort) {
    if (!task_.goal.is_flip()) return;
    effort = settings_.prove && hull_work(task_, effort) > 0 ? effort : 0;
    if (effort <= proof_effort_) return;
    proof_effort_ = effort;
    LowerBound found = find_lower_bound(context_, task_, before_, ceiling_.opinions, 0, effort);
    if (found.spent < bound_.spent) return;
    bound_ = std::move(found);
    lower_bound_ = std::max(lower_bound_, static_cast<Cost>(bound_.spent));
  }

  // Tries every set that could still be better, if there are few enough. The bound starts afresh
  // each time, so only every other round raises it.
  void exhaust(double effort) {
    if (open() && std::ilogb(effort) % 2 == 0 && nearly_proved()) prove(effort);
    if (!settings_.exhaustive || !task_.goal.monotone() || !open()) return;
    const Solution& best = *population_.best();
    const double work = effort * tuning.exhaustive_work;
    const Exhaustion found = task_.goal.is_flip()
                                 ? exhaust_flips(context_, task_, bound_, lower_bound_, best.cost,
                                                 work, parameters_.proof_share * work)
                                 : exhaust_shifts(context_, task_, best.level, work);
    if (!found.roles.empty()) population_.adopt(found.roles);
    lower_bound_ = found.lower_bound;
    highest_level_ = found.highest - kTied * task_.level_scale();
  }

  Context& context_;
  const Task& task_;
  const Vector& before_;
  const Ceiling& ceiling_;
  const Settings& settings_;
  const Parameters& parameters_;
  const double product_ = task_.graph.product_work();
  const bool by_districts_ = task_.goal.by_votes() && task_.goal.electorate().districts() > 1;
  const double default_work_ =
      (by_districts_ ? parameters_.by_districts : 1) *
      std::clamp(parameters_.small_products * std::sqrt(task_.size()) * product_,
                 std::min(parameters_.tiny_work, parameters_.work), parameters_.work);
  const double annealing_ = 1 - parameters_.exploring - parameters_.revising;
  const double most_stretch_ =
      parameters_.most_stretch * std::min(1.0, parameters_.large_product / product_);
  Population population_;
  double planned_ = 0;  // the work of the rounds so far, without any stretch
  double for_explorations_ = 0, for_chains_ = 0, for_revisions_ = 0;
  // Until a chain has been tried, annealing saves up whole rounds.
  double stretch_ = std::max(std::min(1 / annealing_, most_stretch_), 1.0);
  LowerBound bound_;
  double proof_effort_ = -1;
  Cost lower_bound_ = 0;
  double highest_level_ = kInfinity;  // that a shift can reach
};

}  // namespace

Answer find(Context& context, const Task& task, const Vector& before, const Ceiling& ceiling,
            const Settings& settings, const Parameters& parameters) {
  if (task.budget == 0) return {{Roles(task.size(), kPlain), before}, 0, true};
  return Search(context, task, before, ceiling, settings, parameters).run();
}

}  // namespace fjsway::search
