// Follows a goal's level as the opinions change.
#pragma once

#include <optional>

#include "task/goal.hpp"
#include "task/quantile.hpp"

namespace fjsway {

class Level {
 public:
  explicit Level(const Goal& goal) : Level(goal, goal.place()) {}
  // If the goal goes by uniform votes, it follows the opinion at this place among the voters.
  Level(const Goal& goal, double place);

  double reset(const Vector& opinions);
  double value() const { return value_; }

  const std::optional<Quantile>& quantile() const { return quantile_; }

  // If the opinions of the last reset moved by t·g, in any direction.
  double rise(const Vector& opinions, double t, const double* g, Vector& scratch) const;

  // Must come between `reset` and `rises`.
  void prepare(const Vector& opinions, const Vector& resistance);
  // Replaces each step t along node u's column g with the rise that it brings. A rise that cannot
  // reach `rival` may be given as 0.
  void rises(Node u, const double* g, std::span<double> steps, double rival, Vector& scratch) const;

 private:
  double of(const Vector& opinions) const;  // where there is no `quantile_`

  const Electorate& electorate_;
  const Objective* objective_;
  const Quadratic* quadratic_;
  std::optional<Quantile> quantile_;
  Vector opinions_, slope_, weights_;
  double value_ = 0;
};

}  // namespace fjsway
