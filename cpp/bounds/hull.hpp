// The hull bound: prices on what nodes hear and on votes split a flip into one problem a node.
#pragma once

#include "bounds/lower_bound.hpp"
#include "bounds/neighbour_bounds.hpp"

namespace fjsway {

// Any prices give a proof. Opinions are measured from the cutoff, in units of the task's spread.
//
// Each node has a row that says that it hears the mean of its speakers. For each level it has
// another, which says that this mean is no further above the level than they are on average.
class Hull {
 public:
  static constexpr std::size_t kMostLevels = 15;

  Hull(Context& context, const Task& task, const NeighbourBounds& heard_range,
       std::span<const double> levels);

  // The bound in double precision, less all that rounding could have added. `prices` holds μ for
  // all nodes, then the same for each level, where none may be negative, and then each district's
  // ν.
  LowerBound prove(const float* prices) const;

  // The bound with each node's minimum smoothed, in single precision, and its slope by the prices.
  double smoothed(const float* prices, float temperature, float* slope);

 private:
  struct Point {
    double heard, opinion, vote;
    bool stooge;
  };
  // Calls visit(point) on the node's, of which as many are plain as are stooges.
  template <class Visit>
  void over_points(Node u, Visit visit) const;
  void tabulate();
  bool votes_anyway(Node u) const;
  double smoothed_seats(const float* on_vote, float temperature, float* slope) const;

  Context& context_;
  const Task& task_;
  const Electorate& electorate_ = task_.goal.electorate();
  const NeighbourBounds& heard_range_;
  const double unit_, error_;
  const std::vector<double> levels_;  // of each row; the first has none, and is −∞
  const std::size_t points_;
  Vector required_;      // the weight that wins each district, beside those who vote anyway
  Buffer<float> table_;  // for each point, the arrays of what is heard, opinion, vote and cost
  Buffer<float> to_others_, sent_, price_of_opinion_, mean_opinion_, on_vote_, mean_vote_;
};

}  // namespace fjsway
