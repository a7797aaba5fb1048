#include "search/search.hpp"

#include "greedy/greedy.hpp"
#include "search/exhaustive.hpp"
#include "search/portfolio.hpp"
#include "updates/columns.hpp"

namespace fjsway::search {
namespace {

constexpr Heat kHot{0.18, 0.12}, kWarm{0.1, 0.04}, kCold{0.04, 0.008};
constexpr double kLeastCoolingProducts = 320;
constexpr double kPayingShare = 0.02;         // of the answer, which a short annealing must gain
constexpr double kMostAnnealedProduct = 5e6;  // of work; past it a chain takes too much memory

// Shares the work between batches of stooges, which find groups, and single moves, which collect
// the margins that batches leave. Which of the two pays depends on the network.
class Schedule {
 public:
  Schedule(Context& context, const Task& task, const Vector& before, const Ceiling& ceiling,
           const LowerBound& bound, const Settings& settings)
      : context_(context),
        task_(task),
        ceiling_(ceiling),
        bound_(bound),
        settings_(settings),
        work_(settings.effort * default_work(task.graph)),
        portfolio_(task, before, ceiling, settings.seed, kWorkInAll * work_),
        answer_{Roles(task.size(), kPlain), static_cast<Cost>(bound.spent), false} {}

  Answer run() {
    seed();
    const bool alternates = can_anneal(0.1 * work_) && explores(task_.graph, work_);
    const bool anneals = can_anneal(0.2 * work_);
    const double first = alternates ? 0.35 : anneals ? 0.55 : 1;
    portfolio_.run(context_, first * work_, answer_.lower_bound);
    portfolio_.ensure_answer(context_);
    if (!portfolio_.best()) return answer_;
    if (!task_.is_flip && ceiling_.exact()) portfolio_.adopt(context_, ceiling_.roles);
    exhaust();
    if (alternates) {
      alternate();
    } else if (anneals) {
      anneal({kWarm, kCold}, 0.2 * work_);
    }
    exhaust();
    if (settings_.use_all_time) use_all_time();
    answer_.roles = portfolio_.best()->roles;
    return answer_;
  }

 private:
  static constexpr double kWorkInAll = 1.7;

  bool open() const {
    return !answer_.optimal && !context_.out_of_time() &&
           !(task_.is_flip && portfolio_.best()->cost <= answer_.lower_bound);
  }
  bool can_anneal(double work) const {
    const double product = task_.graph.product_work();
    return !task_.objective && product < kMostAnnealedProduct &&
           work >= kLeastCoolingProducts * product;
  }
  double anneal(std::vector<Heat> heats, double work) {
    return open() ? portfolio_.anneal(context_, heats, work) : 0;
  }

  // Greedy takes n² work a round, and sees moves that the scores cannot.
  void seed() {
    for (const Roles& start : settings_.starts) portfolio_.adopt(context_, start);
    const auto adopt = [&](std::optional<double> laziness, bool screen) {
      portfolio_.adopt(context_, task_.roles_of(greedy(context_, task_, laziness, screen).changes));
    };
    const double n = task_.size();
    const double rounds = task_.objective ? std::min(n, static_cast<double>(task_.budget)) : n;
    if (n * n * rounds < (task_.objective ? 4 : 0.25) * work_ &&
        (!task_.objective || n <= Columns::kMaxKept)) {
      adopt(std::nullopt, false);
      if (!task_.objective) adopt(0.8, false);
    } else if (task_.objective && 50 * rounds * task_.graph.product_work() < 2 * work_) {
      adopt(0.8, true);
    }
  }

  void exhaust() {
    const Solution& best = *portfolio_.best();
    const std::pair state{best.cost, best.level};
    if (!settings_.exhaustive || !task_.monotone() || answer_.optimal || state == exhausted_)
      return;
    exhausted_ = state;
    const double allowance = settings_.effort * 5e8;
    const Exhaustion found =
        task_.is_flip
            ? exhaust_flips(context_, task_, bound_, answer_.lower_bound, best.cost, allowance)
            : exhaust_shifts(context_, task_, best.level, allowance);
    if (!found.roles.empty()) portfolio_.adopt(context_, found.roles);
    answer_.lower_bound = found.lower_bound;
    answer_.optimal = found.complete;
  }

  // Where the flip is one large group, annealing melts it, and more batches do better.
  void alternate() {
    annealing_pays_ = anneal({kHot, kWarm}, 0.1 * work_) > kPayingShare;
    if (annealing_pays_) {
      anneal({kHot, kWarm}, 0.4 * work_);
      anneal({kCold, kCold}, 0.1 * work_);
    } else if (open()) {
      portfolio_.run(context_, 0.75 * work_, answer_.lower_bound);
      anneal({kWarm, kCold}, 0.2 * work_);
    }
  }

  // Rounds grow, and the last is cut to the time that is left.
  void use_all_time() {
    if (!can_anneal(kInfinity)) return portfolio_.run(context_, kInfinity, answer_.lower_bound);
    const auto chains = static_cast<std::size_t>(std::clamp(context_.threads(), 2, 8));
    std::vector<Heat> heats, cold(chains, kCold);
    for (std::size_t i = 0; i < chains; ++i) heats.push_back(i % 2 ? kWarm : kHot);
    double work = std::max(0.4 * work_, kLeastCoolingProducts * task_.graph.product_work());
    while (open()) {
      const double begun = context_.time_used();
      portfolio_.run(context_, (annealing_pays_ ? 0.2 : 5) * work, answer_.lower_bound);
      anneal(heats, work);
      anneal(cold, work / 4);
      const double now = context_.time_used();
      work *= std::clamp(0.95 * (1 - now) / (now - begun), 0.3, 1.3);
      work = std::max(work, 1e6);
    }
  }

  Context& context_;
  const Task& task_;
  const Ceiling& ceiling_;
  const LowerBound& bound_;
  const Settings& settings_;
  const double work_;
  Portfolio portfolio_;
  Answer answer_;
  std::pair<Cost, double> exhausted_{-1, 0};
  bool annealing_pays_ = false;
};

}  // namespace

Answer find(Context& context, const Task& task, const Vector& before, const Ceiling& ceiling,
            const LowerBound& bound, const Settings& settings) {
  if (task.budget == 0) return {Roles(task.size(), kPlain), 0, true};
  return Schedule(context, task, before, ceiling, bound, settings).run();
}

}  // namespace fjsway::search
