// The voters' quantile, as NumPy defines it, of opinions that rise along a column.
#pragma once

#include "task/task.hpp"

namespace fjsway {

class Quantile {
 public:
  Quantile(const Mask& voter, double quantile);
  // With `pivotal`, it follows the voter who decides a flip instead.
  explicit Quantile(const Task& task, bool pivotal = false);

  // Takes the opinions x that the other members start from, and returns their quantile.
  double reset(const Vector& opinions);
  double value() const { return value_; }

  // False only if the quantile of x + t·g is below `level`. It counts, and selects nothing.
  bool may_reach(double t, const double* g, double level) const;
  // The quantile of x + t·g.
  double after(double t, const double* g, Vector& scratch) const;

 private:
  void place(double position);
  double select(Vector& values, std::size_t count, Node below) const;

  const Mask& voter_;
  const Node voters_;
  Node rank_;        // of the lower of the two order statistics, counting non-voters as lowest
  double fraction_;  // the weight of the upper one
  Vector opinions_;  // x, with −∞ for non-voters
  Vector sorted_;
  double value_ = 0;
  double floor_ = 0, near_ = 0, far_ = 0;  // windows in which both statistics usually stay
};

}  // namespace fjsway
