// Screening for the mean, which needs no exact gain.
#pragma once

#include "greedy/greedy.hpp"

namespace fjsway {

// The most stooges to take from one estimate. It is 1 unless the objective is linear and the graph
// so large that stooges hardly affect each other.
std::size_t batch_limit(const Task& task);

// One adjoint gives every gain, but for the chance that a walk returns. The last stooges are the
// doubtful ones, so the batches shrink. Only the level at the end of each is known.
void choose_in_batches(Context& context, const Task& task, const Vector& before, GreedyRun& result);

}  // namespace fjsway
