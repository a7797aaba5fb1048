// Gauss–Seidel sweeps on the caller's own arrays, for one column or a block of them.
#pragma once

#include "direct/schedule.hpp"

namespace fjsway::direct {

// The columns of a block. A node's values lie side by side, and fill one cache line.
inline constexpr int kBlock = 8;

// On a large matrix, a sweep has a few stages after its shortest rows. The rows of a stage hear the
// stages before it but not each other, so threads can share them and still get the same bits.
class Sweep {
 public:
  // `lanes` is 1 or kBlock.
  Sweep(const Matrix& matrix, const Schedule& schedule, int lanes, bool may_share);

  // `f` holds ω·f in the schedule's order, and x is in the caller's. Returns the largest change.
  double run(Context& context, const double* f, double* x);

  bool shared() const { return !cuts_.empty(); }

 private:
  const Matrix& matrix_;
  const Schedule& schedule_;
  const int lanes_;
  std::size_t pieces_ = 0;  // of each stage
  std::vector<Node> cuts_;
  RawBuffer<double> pending_;  // a stage's new values
};

}  // namespace fjsway::direct
