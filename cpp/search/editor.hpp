// Carries out attempts: a set of stooges grows and shrinks in batches, guided by the scorer.
#pragma once

#include <optional>

#include "search/attempt.hpp"
#include "task/level.hpp"
#include "task/scorer.hpp"

namespace fjsway::search {

class Editor {
 public:
  Editor(const Task& task, const Parameters& parameters);

  // A flip, or a shift within the budget, as far as rough solves can tell. It does not depend on
  // earlier attempts, and so not on the thread that makes it. Where no single change helps a flip,
  // the `ceiling` is cut back instead.
  std::optional<Solution> make(Context& context, const Attempt& attempt,
                               const Ceiling& ceiling = {});
  // In matrix entries visited since the last call.
  double take_work();

 private:
  bool is_stooge(Node u) const { return now_.roles[u] != kPlain; }
  double batch_of(double share) const { return 1 + share * count_; }
  void start(Context& context, const Solution& from, std::span<const Change> changes);
  void set(Node u, Role role);
  void solve(Context& context);
  void score(Context& context, bool cutting);
  void rank(double count, const auto& rate_of);
  bool add(Context& context, double count, Cost enough, Cost most);
  void release(Context& context, double count, Cost enough);
  void prune(Context& context, const Attempt& attempt);

  const Task& task_;
  const Parameters& parameters_;
  const double spread_ = task_.spread();
  const double residual_;  // of rough solves, in widths
  TaskSolver task_solver_;
  Solver& solver_ = task_solver_.solver();
  Scorer scorer_;
  Level level_;
  Solution now_;
  Node count_ = 0;
  bool flipped_ = false, scored_ = false, scored_for_cuts_ = false;
  double width_ = 0, work_ = 0, counted_products_ = 0;
  std::vector<std::pair<double, Node>> ranked_;  // nodes with their rates
  Vector bias_;  // turns the value of adding a node into a rate for its cost, with the noise
  Mask needed_;  // stooges that have proved indispensable
};

}  // namespace fjsway::search
