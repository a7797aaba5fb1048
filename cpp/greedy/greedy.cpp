#include "greedy/greedy.hpp"

#include <cmath>
#include <queue>
#include <utility>

#include "greedy/batches.hpp"
#include "task/scorer.hpp"
#include "updates/gains.hpp"

namespace fjsway {
namespace {

// A shortlist is a block of columns for each of two threads, and a round evaluates one block.
constexpr int kListed = 2 * kSides;

struct Candidate {
  double rate;  // rise per cost when last evaluated
  Node original, node;
  Role role;

  // The better candidate is the greater; a tie goes to the caller's earlier node.
  bool operator<(const Candidate& other) const {
    return rate != other.rate ? rate < other.rate : original > other.original;
  }
};

class Greedy {
 public:
  Greedy(Context& context, const Task& task, const Vector& before, std::optional<double> laziness,
         std::optional<Node> screen)
      : context_(context),
        task_(task),
        laziness_(laziness),
        screen_(screen && laziness),
        next_extra_(screen.value_or(0)),
        updater_(context, task.graph, task.innate, task.resistance, task.solver, &before),
        gains_(updater_, task),
        roles_(task.size(), kPlain),
        left_(task.budget) {}

  void run(GreedyRun& result) {
    while (!finished()) {
      auto best = screen_ ? best_of_screened() : laziness_ ? best_of_promising() : std::nullopt;
      if (!best && !screen_) best = best_of_all();
      if (!best) break;
      const Change change{best->node, best->role};
      updater_.accept(context_, change.node, task_.setting(change.node, change.role));
      roles_[change.node] = change.role;
      left_ -= task_.cost[change.node];
      result.changes.push_back(change);
      result.levels.push_back(gains_.refresh());
    }
  }

 private:
  bool finished() {
    if (!task_.goal.is_flip()) {
      context_.report(static_cast<double>(task_.budget - left_), static_cast<double>(task_.budget));
      return left_ == 0;
    }
    const Electorate& electorate = task_.goal.electorate();
    const double missing = electorate.shortfall(updater_.opinions());
    first_missing_ = std::max(first_missing_, missing);
    context_.report(first_missing_ - missing, first_missing_);
    if (missing > 0) return false;
    resolve();
    return electorate.shortfall(updater_.opinions()) <= 0;
  }

  void resolve() {
    updater_.resolve(context_);
    gains_.refresh();
  }

  // Rough rises for all nodes at once, from one adjoint solve.
  Vector estimate() {
    if (!scorer_) scorer_.emplace(task_);
    if (updater_.columns(context_).rebase_is_free()) {
      updater_.rebase(context_);
      gains_.refresh();
    } else {
      resolve();
    }
    const Vector& x = updater_.opinions();
    const double width = task_.spread() * tuning.screening_width;
    const SmoothedVote vote = task_.goal.smoothed(x, gains_.level(), width, /*cutting=*/false);
    scorer_->score(context_, updater_.solver(), roles_, x, vote);
    const double density = scorer_->density();
    Vector rises(task_.size());
    for (Node u = 0; u < task_.size(); ++u) rises[u] = scorer_->value(u) / density;
    return rises;
  }

  bool available(Node u) const {
    return !roles_[u] && task_.changeable[u] && task_.cost[u] <= left_;
  }

  Candidate rated(Node u, Gains::Gain gain) const {
    const double steps = std::floor(gain.rise / (tuning.resolution * scale_) + 0.5);
    return {steps / static_cast<double>(task_.cost[u]), task_.graph.original(u), u, gain.role};
  }

  // Evaluates every node, which also refreshes all stored gains.
  std::optional<Candidate> best_of_all() {
    nodes_.clear();
    for (Node u = 0; u < task_.size(); ++u) {
      if (available(u)) nodes_.push_back(u);
    }
    const double entries = static_cast<double>(nodes_.size()) * task_.size();
    const bool many = entries > tuning.bounded_products * task_.graph.product_work();
    if (!laziness_ && many && std::ssize(nodes_) > kListed) drop_the_beaten();
    return best_of_nodes();
  }

  // The nodes with the best prospects last time show what gain can be had. Few can match it.
  void drop_the_beaten() {
    if (prospects_.empty())
      prospects_ = gains_.prospects(context_, task_.spread() * tuning.screening_width);
    if (prospects_.empty()) return;
    const auto cost = [&](Node u) { return static_cast<double>(task_.cost[u]); };
    std::vector<Node> leaders(kListed);
    const auto ahead = [&](Node u, Node v) {
      return std::pair(prospects_[u] / cost(u), v) > std::pair(prospects_[v] / cost(v), u);
    };
    std::partial_sort_copy(nodes_.begin(), nodes_.end(), leaders.begin(), leaders.end(), ahead);
    if (!gains_.evaluate(context_, leaders, task_.cost.data(), found_)) return;
    double rate = 0;
    for (int i = 0; i < kListed; ++i) rate = std::max(rate, found_[i].rise / cost(leaders[i]));
    double least_cost = kInfinity;
    for (const Node u : nodes_) least_cost = std::min(least_cost, cost(u));
    prospects_ = gains_.prospects(context_, rate * least_cost);
    if (!prospects_.empty()) std::erase_if(nodes_, [&](Node u) { return prospects_[u] < 1; });
  }

  // The best estimates make a shortlist, whose columns are solved in blocks and serve some rounds.
  // Each round evaluates the few of it that are within φ of its first.
  std::optional<Candidate> best_of_screened() {
    std::erase_if(shortlist_, [&](const Candidate& c) { return !available(c.node); });
    if (std::ssize(shortlist_) > kSides / 2 + extra_ &&
        updater_.columns(context_).holds(shortlist_[0].node)) {
      if (const auto best = best_of_shortlist()) return best;
    }
    if (context_.out_of_time()) return std::nullopt;
    extra_ = std::exchange(next_extra_, next_extra_ / 2);
    const std::vector<Candidate> ranked = best_estimates(tuning.shortlists * kListed + extra_);
    const Cost length = std::min<Cost>(kListed, left_ + kSides - 1) + extra_;
    for (auto next = ranked.begin(); next < ranked.end(); next += std::ssize(shortlist_)) {
      shortlist_.assign(next, next + std::min<std::ptrdiff_t>(length, ranked.end() - next));
      nodes_.clear();
      for (const Candidate& candidate : shortlist_) nodes_.push_back(candidate.node);
      updater_.columns(context_).hold(context_, nodes_);
      if (const auto best = best_of_shortlist(); best || context_.out_of_time()) return best;
    }
    return std::nullopt;
  }

  std::vector<Candidate> best_estimates(std::size_t count) {
    const Vector rises = estimate();
    std::vector<Candidate> ranked;
    for (Node u = 0; u < task_.size(); ++u) {
      if (!available(u) || !(rises[u] > 0)) continue;
      ranked.push_back(
          {rises[u] / static_cast<double>(task_.cost[u]), task_.graph.original(u), u, kPlain});
    }
    const auto end = ranked.begin() + std::min(count, ranked.size());
    std::partial_sort(ranked.begin(), end, ranked.end(),
                      [](const Candidate& a, const Candidate& b) { return b < a; });
    return {ranked.begin(), end};
  }

  std::optional<Candidate> best_of_shortlist() {
    for (auto next = shortlist_.begin(); next != shortlist_.end();) {
      const double enough = *laziness_ * next->rate;
      nodes_.clear();
      while (next != shortlist_.end() &&
             std::ssize(nodes_) < extra_ + (next->rate >= enough) * kSides) {
        nodes_.push_back(next++->node);
      }
      if (const auto best = best_of_nodes()) return best;
    }
    return std::nullopt;
  }

  std::optional<Candidate> best_of_nodes() {
    const Cost* costs = laziness_ ? nullptr : task_.cost.data();  // lazy greedy stores every gain
    if (!gains_.evaluate(context_, nodes_, costs, found_)) return std::nullopt;
    std::vector<Candidate> gaining;
    for (std::size_t i = 0; i < nodes_.size(); ++i) {
      const Candidate candidate = rated(nodes_[i], found_[i]);
      if (candidate.rate > 0) gaining.push_back(candidate);
    }
    stored_ = std::priority_queue<Candidate>({}, std::move(gaining));
    return stored_.empty() ? std::nullopt : std::optional(stored_.top());
  }

  // Evaluates nodes by falling stored gain, until the best found is φ times the next stored one.
  // Threads work ahead in batches, and what lies past the stopping point is discarded.
  std::optional<Candidate> best_of_promising() {
    std::optional<Candidate> best;
    const auto promising = [&](const Candidate& next) {
      return !best || *laziness_ * best->rate < next.rate;
    };
    std::vector<Candidate> batch, evaluated;
    // So many nodes cost little more to evaluate than one.
    const bool kept = !stored_.empty() && updater_.columns(context_).holds(stored_.top().node);
    const unsigned cheap = kept ? 2 : kSides / 2;
    for (unsigned width = cheap;; width = std::min(tuning.lazy_growth * width, tuning.lazy_batch)) {
      batch.clear();
      nodes_.clear();
      for (; batch.size() < width && !stored_.empty() && promising(stored_.top()); stored_.pop()) {
        if (!available(stored_.top().node)) continue;
        batch.push_back(stored_.top());
        nodes_.push_back(stored_.top().node);
      }
      if (batch.empty()) break;
      if (!gains_.evaluate(context_, nodes_, nullptr, found_)) return std::nullopt;
      for (std::size_t i = 0; i < batch.size(); ++i) {
        if (!promising(batch[i])) {
          stored_.push(batch[i]);
        } else if (const Candidate fresh = rated(nodes_[i], found_[i]); fresh.rate > 0) {
          evaluated.push_back(fresh);
          if (!best || *best < fresh) best = fresh;
        }
      }
    }
    for (const Candidate& candidate : evaluated) stored_.push(candidate);
    return best;
  }

  Context& context_;
  const Task& task_;
  const std::optional<double> laziness_;
  const bool screen_;
  Node extra_ = 0, next_extra_;  // on the shortlist, and evaluated in every round
  const double scale_ = task_.level_scale();
  Updater updater_;
  Gains gains_;
  std::optional<Scorer> scorer_;
  Roles roles_;
  Cost left_;
  double first_missing_ = 0;
  std::priority_queue<Candidate> stored_;  // those with a positive gain
  std::vector<Candidate> shortlist_;       // by falling estimate
  Vector prospects_;
  std::vector<Node> nodes_;
  std::vector<Gains::Gain> found_;
};

}  // namespace

GreedyRun greedy(Context& context, const Task& task, const Vector& before,
                 std::optional<double> laziness, std::optional<Node> screen) {
  GreedyRun result;
  try {
    if (screen && laziness && batch_limit(task) > 1) {
      choose_in_batches(context, task, before, result);
    } else {
      Greedy(context, task, before, laziness, screen).run(result);
    }
  } catch (const Overdue&) {  // the stooges chosen so far stand
  }
  return result;
}

}  // namespace fjsway
