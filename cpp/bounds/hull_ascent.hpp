// Looks for the prices that make the hull bound highest.
#pragma once

#include "bounds/hull.hpp"
#include "bounds/quasi_newton.hpp"

namespace fjsway {

double hull_step_work(const Task& task, std::size_t levels);

// Each climb starts from the prices of the last.
class HullAscent {
 public:
  // The temperature is in the cost of the cheapest stooge, and falls after half of the steps. A
  // climb ends at `until` of the context's time, and once the bound is above `enough`.
  struct Cooling {
    double temperature, steps, until, enough = kInfinity;
  };

  HullAscent(Context& context, const Task& task);

  // From now on, with rows for these levels too.
  void add_levels(std::vector<double> levels);
  // Proves the bound at each temperature on the way.
  LowerBound climb(const NeighbourBounds& heard_range, const Cooling& cooling);

  double step_work() const { return hull_step_work(task_, levels_.size()); }
  double work() const { return work_; }
  double cheapest() const { return cheapest_; }

 private:
  void set_prices(const QuasiNewton::Floats& point);
  void shrink_votes(QuasiNewton::Floats& values) const;

  Context& context_;
  const Task& task_;
  double cheapest_ = kInfinity, work_ = 0;
  std::vector<double> levels_;
  QuasiNewton::Floats stretch_, prices_;
  std::vector<Node> members_;  // of each district
  QuasiNewton::Floats point_;
};

// Raises `best` by the hull bound, with a multiple of the default work.
void raise_by_hull(Context& context, const Task& task, const Vector& before, const Vector& ceiling,
                   double effort, LowerBound& best);

}  // namespace fjsway
