// The hull bound: prices on what nodes hear and on votes split a flip into one problem a node.
#pragma once

#include <array>

#include "bounds/hearing.hpp"
#include "bounds/lower_bound.hpp"

namespace fjsway {

// Any prices give a proof. Opinions are measured from the bar, in units of the task's spread.
class Hull {
 public:
  struct Prices {
    Vector heard;  // μ
    double vote;   // ν
  };

  Hull(Context& context, const Task& task, const Hearing& hearing);

  // The bound in double precision, less all that rounding could have added.
  LowerBound prove(const Prices& prices) const;

  // The bound with each node's minimum smoothed, in single precision, and its slope by the prices.
  // `prices` holds μ and then ν.
  double smoothed(const float* prices, float temperature, float* slope);

 private:
  static constexpr int kPoints = 6;  // three as a plain node, and three as a stooge
  struct Point {
    double heard, opinion;
    bool vote;
  };
  std::array<Point, kPoints> points(Node u) const;

  Context& context_;
  const Task& task_;
  const Hearing& hearing_;
  const double unit_, error_;
  Buffer<float> table_;  // for each point, the arrays of what is heard, the opinion and the vote
  Buffer<float> cost_, to_others_, sent_, price_of_opinion_, mean_opinion_;
};

// Raises `best` by the hull bound, with a multiple of the default work.
void raise_by_hull(Context& context, const Task& task, const Vector& before, const Vector& ceiling,
                   double effort, LowerBound& best);

}  // namespace fjsway
