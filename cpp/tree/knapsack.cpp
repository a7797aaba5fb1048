#include "tree/knapsack.hpp"

#include <algorithm>
#include <memory>

namespace fjsway::tree {
namespace {

using Stack = std::vector<std::shared_ptr<const Table>>;

// The cell that the answer uses in some table.
struct Target {
  Cost cost;
  Score score;
};

class Knapsack {
 public:
  Knapsack(Context& context, const Layout& layout, Scope scope, Allowance& allowance, Sieve& sieve)
      : context_(context),
        hierarchy_(layout.hierarchy()),
        quota_(layout.quota()),
        errors_(layout.errors()),
        scope_(scope),
        allowance_(allowance),
        meter_(context, allowance),
        sieve_(sieve),
        enough_(2 * quota_.needed + quota_.has_two_cutoffs()),
        swing_(hierarchy_.task().size() + 1, 0) {
    const Vector least = hierarchy_.opinions(false), most = hierarchy_.opinions(true);
    for (const Node u : hierarchy_.top_down()) {
      const double doubt = 3 * errors_[u];  // the tables add in another order
      const Score highest = points(u, most[u] + doubt);
      const bool undecided = points(u, least[u] - doubt) != highest;
      const Score above = swing(hierarchy_.parent(u));
      swing_[u + 1] = above + (undecided && above / 2 < scope.max_swing ? 2 : 0);
      reachable_ = combine(reachable_, highest);
    }
  }

  // Tracing the answer back needs every table. When they would fill too much memory, only the
  // stack at the start of each stretch is kept, and the stretch is run again on the way back.
  std::optional<std::vector<Change>> run() {
    if (reachable_ < enough_) return std::nullopt;
    const auto& steps = hierarchy_.steps();
    const std::size_t stretch_bytes = std::min<std::size_t>(allowance_.bytes / 4, 400 << 20);
    std::vector<std::pair<std::size_t, Stack>> checkpoints(1);
    Stack stack, inputs;
    for (std::size_t i = 0, held = 0; i < steps.size(); ++i) {
      context_.report(static_cast<double>(i), static_cast<double>(steps.size()));
      if (live_bytes_ > held + stretch_bytes) {
        inputs.clear();
        checkpoints.emplace_back(i, stack);
        held = live_bytes_ += stack.size() * sizeof stack[0];
      }
      if (!execute(i, stack, inputs)) return std::nullopt;
    }
    const Table& last = *stack.back();
    if (last.top(last.rows() - 1) < enough_) return std::nullopt;

    std::vector<Target> targets{{last.cost.back(), enough_}};
    std::vector<Change> changes;
    for (std::size_t end = steps.size(); !checkpoints.empty(); checkpoints.pop_back()) {
      auto& [begin, saved] = checkpoints.back();
      for (std::size_t i = begin; i < end && end < steps.size(); ++i) {
        execute(i, saved, inputs);
      }
      for (; end > begin; --end) trace(steps[end - 1], inputs, targets, changes);
    }
    return changes;
  }

 private:
  // The points that the sum of u's children can still sway, at u and above it.
  Score swing(Node u) const { return swing_[u + 1]; }
  Score add(Score a, Score b) const { return std::min(combine(a, b), enough_); }
  Score points(Node u, double opinion) const {
    if (hierarchy_.task().goal.electorate().weight(u) == 0) return 0;
    const double margin = scope_.hopeful ? -errors_[u] : errors_[u];
    return (opinion > quota_.low + margin) + (opinion > quota_.high + margin);
  }

  void begin_table(Cost dearest) {
    builder_.begin(std::min(dearest, scope_.cap),
                   allowance_.bytes - std::min(allowance_.bytes, live_bytes_));
  }

  // The tables that a step consumes go to `inputs`. False if the sieve left nothing within the cap.
  bool execute(std::size_t index, Stack& stack, Stack& inputs) {
    const Step step = hierarchy_.steps()[index];
    const auto take = [&]() -> const Table& {
      inputs.push_back(std::move(stack.back()));
      stack.pop_back();
      return *inputs.back();
    };
    if (step.kind == Step::Kind::start) {
      stack.push_back(nothing_);
      return true;
    }
    const bool settles = step.kind == Step::Kind::settle;
    const Table& top = take();
    if (!settles && top.cost[0] + stack.back()->cost[0] > scope_.cap) return false;
    Table made = settles ? settle(top, step.node) : merge(take(), top, step.node);
    meter_.spend(20 * made.cells.size() + 100);
    sieve_.apply(made, index, swing(settles ? hierarchy_.parent(step.node) : step.node) / 2);
    auto* table = new Table(std::move(made));
    live_bytes_ += table->bytes();
    stack.emplace_back(table, [this](const Table* old) {
      live_bytes_ -= old->bytes();
      delete old;
    });
    return true;
  }

  Table merge(const Table& a, const Table& b, Node parent) {
    const auto for_row_pairs = [&](std::size_t work, auto visit) {
      for (std::size_t i = 0; i < a.rows(); ++i) {
        meter_.spend(a.row(i).size() * work + b.rows() * builder_.row_work());
        for (std::size_t j = 0; j < b.rows() && a.cost[i] + b.cost[j] <= scope_.cap; ++j) {
          visit(i, j, a.cost[i] + b.cost[j]);
        }
      }
    };
    begin_table(a.cost.back() + b.cost.back());
    for_row_pairs(0, [&](std::size_t i, std::size_t j, Cost cost) {
      builder_.announce(cost, add(a.bottom(i), b.bottom(j)), add(a.top(i), b.top(j)));
    });
    meter_.spend(builder_.lay_out(swing(parent), add(a.idle(), b.idle())));
    for_row_pairs(b.cells.size(), [&](std::size_t i, std::size_t j, Cost cost) {
      const TableBuilder::Row row = builder_.row(cost);
      for (const Cell& left : a.row(i)) {
        if (add(left.score, b.top(j)) < row.low) break;
        for (const Cell& right : b.row(j)) {
          const Score score = add(left.score, right.score);
          if (score < row.low) break;
          builder_.offer(row, score, left.opinion + right.opinion);
        }
      }
    });
    return builder_.finish();
  }

  // Calls visit(choice, cost, cell, new score, opinion) for every way to settle u on the
  // sum.
  template <class Visit>
  void for_settlements(const Table& sum, Node u, Visit visit) {
    std::array<Choice, 3> storage;
    const auto choices = hierarchy_.choices(u, storage);
    meter_.spend((3 + builder_.row_work()) * choices.size() * sum.cells.size() + 100);
    for (std::size_t i = 0; i < sum.rows(); ++i) {
      for (const Choice& choice : choices) {
        const Cost cost = sum.cost[i] + choice.cost;
        if (cost > scope_.cap) continue;
        for (const Cell& cell : sum.row(i)) {
          const double opinion = choice.opinion(cell.opinion);
          visit(choice, cost, cell, add(cell.score, points(u, opinion)), opinion);
        }
      }
    }
  }

  Table settle(const Table& sum, Node u) {
    begin_table(sum.cost.back() + hierarchy_.task().cost[u]);
    for_settlements(sum, u, [&](const Choice&, Cost cost, const Cell&, Score score, double) {
      builder_.announce(cost, score, score);
    });
    meter_.spend(builder_.lay_out(swing(hierarchy_.parent(u)), sum.idle()));
    const double weight = hierarchy_.weight(u);
    for_settlements(sum, u, [&](const Choice&, Cost cost, const Cell&, Score score, double x) {
      const TableBuilder::Row& row = builder_.row(cost);
      if (score >= row.low) builder_.offer(row, score, weight * x);
    });
    return builder_.finish();
  }

  // Replaces the target in a step's output with those in its inputs. A cell holds the highest
  // opinion at its cost and score, so searching for that again finds where it came from.
  void trace(Step step, Stack& inputs, std::vector<Target>& targets, std::vector<Change>& changes) {
    const Target target = targets.back();
    targets.pop_back();
    if (step.kind == Step::Kind::start) return;
    const auto first = std::move(inputs.back());
    inputs.pop_back();
    double best = -kInfinity;

    if (step.kind == Step::Kind::settle) {
      Choice taken{};
      Score score_before = 0;
      for_settlements(
          *first, step.node,
          [&](const Choice& choice, Cost cost, const Cell& cell, Score score, double x) {
            if (cost != target.cost || score != target.score || x <= best) return;
            best = x;
            taken = choice;
            score_before = cell.score;
          });
      if (taken.cost > 0) changes.push_back({step.node, taken.role});
      return targets.push_back({target.cost - taken.cost, score_before});
    }

    const auto second = std::move(inputs.back());
    inputs.pop_back();
    const Table &a = *first, &b = *second;
    Target left_target{}, right_target{};
    for (std::size_t i = 0; i < a.rows(); ++i) {
      const auto match = std::lower_bound(b.cost.begin(), b.cost.end(), target.cost - a.cost[i]);
      if (match == b.cost.end() || a.cost[i] + *match != target.cost) continue;
      for (const Cell& left : a.row(i)) {
        for (const Cell& right : b.row(match - b.cost.begin())) {
          const double sum = left.opinion + right.opinion;
          if (add(left.score, right.score) != target.score || sum <= best) continue;
          best = sum;
          left_target = {a.cost[i], left.score};
          right_target = {*match, right.score};
        }
      }
    }
    targets.insert(targets.end(), {left_target, right_target});
  }

  Context& context_;
  const Hierarchy& hierarchy_;
  const Quota quota_;
  const std::span<const double> errors_;
  const Scope scope_;
  const Allowance& allowance_;
  Meter meter_;
  Sieve& sieve_;
  const Score enough_;  // scores saturate here
  Score reachable_ = 0;
  std::vector<Score> swing_;
  std::size_t live_bytes_ = 0;
  TableBuilder builder_;
  const std::shared_ptr<const Table> nothing_{new Table{{0}, {0, 1}, {{0, 0.0}}}};
};

}  // namespace

std::optional<std::vector<Change>> cheapest(Context& context, const Layout& layout, Scope scope,
                                            Allowance& allowance, Sieve& sieve) {
  return Knapsack(context, layout, scope, allowance, sieve).run();
}

}  // namespace fjsway::tree
