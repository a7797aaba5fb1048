// The voters' quantile, as NumPy defines it, of opinions that rise along a column.
#pragma once

#include "task/electorate.hpp"

namespace fjsway {

class Quantile {
 public:
  // At a place among the voters, from the lowest opinion. It may lie between two.
  Quantile(const Electorate& electorate, double place);

  // Takes the opinions x that the other members start from, and returns their quantile.
  double reset(const Vector& opinions);
  double value() const { return blend(statistics_); }

  // The quantile of x + t·g.
  double moved(double t, const double* g, Vector& scratch) const;

  // Must come between `reset` and `after`.
  void prepare();
  // False only if the quantile of x + t·g is below `level`. It counts, and selects nothing.
  bool may_reach(double t, const double* g, double level) const;
  // The quantile of x + t·g, where no opinion falls.
  double after(double t, const double* g, Vector& scratch) const;

  // Markov's inequality. For the quantile to rise so much, enough voters must pass a cutoff. So the
  // voters' rises, times `weights`, add up to `rise` at least. That still holds if a term below
  // the lower figure returned counts as 0, and any other as the higher.
  Range weigh(double rise, Vector& weights) const;

 private:
  struct Window {
    double floor, ceiling;
    Node below = 0, inside = 0;
  };

  Window gather(double t, const double* g, Node last, Window window, Vector& values) const;
  std::pair<double, double> select(Vector& values, Node count, Node below) const;
  double blend(std::pair<double, double> statistics) const;

  const Electorate& electorate_;
  Node rank_;        // of the lower of the two order statistics, counting non-voters as lowest
  double fraction_;  // the weight of the upper one
  Vector opinions_;  // x, with −∞ for non-voters
  Vector values_;
  std::pair<double, double> statistics_;
  Window window_{0, 0};  // from the lower statistic upward

  Vector lower_;                               // x below the window, and −∞ elsewhere
  std::vector<std::pair<double, Node>> near_;  // the lowest in the window, in order,
  double beyond_ = 0;                          // and the least that any other above it has
};

}  // namespace fjsway
