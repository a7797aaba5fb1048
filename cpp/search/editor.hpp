// A set of stooges that grows and shrinks in batches, guided by the scorer.
#pragma once

#include "runtime/random.hpp"
#include "search/solution.hpp"
#include "task/level.hpp"
#include "task/scorer.hpp"
#include "task/task_solver.hpp"

namespace fjsway::search {

// How one attempt goes about it.
struct Style {
  double width;      // of the smoothed vote
  double noise;      // relative, on each node's value
  double batch;      // as a share of the present stooges
  double least = 0;  // stooges in a batch that grows towards the goal
  double grain = 0;  // if not 0, cuts aim at the goal and end at this share of the stooges
  double haste = 1;  // each batch that is added is so many times the last
  double hopeless = kInfinity;  // a cost: once a cut that stays above it fails, cuts end
  Node shunned = 0;             // so many nodes of the highest degrees are not added
};

class Editor {
 public:
  explicit Editor(const Task& task);

  // Forgets all that came before, so an attempt does not depend on the thread that makes it.
  void start(Context& context, const Solution& from, Style style, std::uint64_t seed);
  void restyle(Style style);

  const Solution& solution() const { return now_; }
  bool flipped() const { return flipped_; }
  double work() const;  // since the start, in matrix entries visited

  void apply(Context& context, const std::vector<Change>& changes);

  // Adds the most valuable stooges until the cost reaches `target`, or, with a target of 0, until
  // the vote flips. Returns false at a dead end.
  bool grow(Context& context, Cost target);
  // Releases the least valuable stooges while the vote stays flipped, or until a solve fails.
  void prune(Context& context, int patience);
  // Releases the least valuable stooges until the cost is at most `target`.
  void shrink(Context& context, Cost target);

 private:
  struct Ranked {
    double rate;
    Node node;
  };

  bool is_stooge(Node u) const { return now_.roles[u] != kPlain; }
  void set(Node u, Role role);
  void solve(Context& context);
  void score(Context& context);
  void cut(Context& context, int patience, Solution& kept);
  // Fills `ranked_` with the best `count` to add, or the worst `count` to release.
  void rank(bool stooges, std::size_t count, Cost affordable);
  std::size_t batch_size() const;

  const Task& task_;
  TaskSolver task_solver_;
  Solver& solver_ = task_solver_.solver();
  Scorer scorer_;
  Level level_;
  Style style_{};
  std::uint64_t seed_ = 0;
  Solution now_;
  Node count_ = 0;
  bool flipped_ = false, scored_ = false;
  double work_ = 0, products_at_start_ = 0;
  std::vector<Ranked> ranked_;
  Vector bias_;            // turns a value into a rate for the cost, with the noise
  const double residual_;  // of rough solves, in widths
  Mask needed_;
};

}  // namespace fjsway::search
