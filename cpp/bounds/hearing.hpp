// What each node can hear from others in some cheapest flip.
#pragma once

#include "task/task.hpp"

namespace fjsway {

struct Hearing {
  Vector least, most;

  // Between the equilibrium without stooges and the ceiling, widened by the solvers' errors.
  Hearing(Context& context, const Task& task, const Vector& before, const Vector& ceiling);

  // Lowers `most` to what flips that cost at most `budget` allow.
  void limit(Context& context, const Task& task, double budget);
};

}  // namespace fjsway
