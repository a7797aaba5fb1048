// A solver for a task's network with some roles given out.
#pragma once

#include "task/task.hpp"

namespace fjsway {

class TaskSolver {
 public:
  explicit TaskSolver(const Task& task)
      : task_(task), solver_(task.graph, task.innate, task.solver) {}

  // To within tolerance · the task's scale, starting from the solver's guess.
  const Vector& equilibrium(Context& context, const Roles& roles, double tolerance) {
    const bool reopined = task_.intervention.kind != StoogeKind::resistance;
    resistance_.resize(task_.size());
    innate_.resize(reopined ? task_.size() : 0);
    over_rows(context, task_.graph.out(), [&](Node u) {
      const Setting setting = task_.setting(u, Role{roles[u]});
      resistance_[u] = setting.resistance;
      if (reopined) innate_[u] = setting.innate;
    });
    if (reopined) solver_.change_innate(innate_, scale_);
    return solver_.equilibrium(context, resistance_, tolerance);
  }

  Solver& solver() { return solver_; }
  double scale() const { return scale_; }

 private:
  const Task& task_;
  const double scale_ = task_.scale();
  Solver solver_;
  Vector resistance_, innate_;
};

}  // namespace fjsway
