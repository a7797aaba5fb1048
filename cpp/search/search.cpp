#include "search/search.hpp"

#include "greedy/greedy.hpp"
#include "search/exhaustive.hpp"
#include "search/portfolio.hpp"

namespace fjsway::search {

Answer find(Context& context, const Task& task, const Vector& before, const Ceiling& ceiling,
            const LowerBound& bound, const Settings& settings) {
  const double work = settings.effort * default_work(task.graph);
  Portfolio portfolio(task, before, ceiling, settings.seed);
  Answer answer{task.resistance, static_cast<Cost>(bound.spent), false};
  if (task.budget == 0) return {task.resistance, 0, true};
  for (const Vector& start : settings.starts) portfolio.adopt(context, start);

  // Greedy takes n² work a round, and sees moves that the scores cannot.
  const double n = task.size();
  if (n * n * n < work / 4) {
    for (const auto laziness : {std::optional<double>(), std::optional(0.8)}) {
      Vector resistance = task.resistance;
      for (const auto& [node, value] : greedy(context, task, laziness).changes) {
        resistance[node] = value;
      }
      portfolio.adopt(context, resistance);
    }
  }
  portfolio.run(context, work, answer.lower_bound);
  portfolio.ensure_answer(context);
  if (!portfolio.best()) return answer;
  if (!task.is_flip && ceiling.exact()) portfolio.adopt(context, ceiling.resistance);

  if (settings.exhaustive) {
    const Solution& best = *portfolio.best();
    const double allowance = settings.effort * 5e8;
    const Exhaustion found = task.is_flip
                                 ? exhaust_flips(context, task, bound, best.cost, allowance)
                                 : exhaust_shifts(context, task, best.level, allowance);
    if (!found.resistance.empty()) portfolio.adopt(context, found.resistance);
    answer.lower_bound = found.lower_bound;
    answer.optimal = found.complete;
  }
  if (settings.use_all_time && !answer.optimal) {
    portfolio.run(context, kInfinity, answer.lower_bound);
  }
  answer.resistance = portfolio.best()->resistance;
  return answer;
}

}  // namespace fjsway::search
