// Anderson's acceleration of a fixed-point iteration, with a memory of two steps.
#pragma once

#include <array>

#include "direct/sweep.hpp"

namespace fjsway::direct {

// It only proposes where the next sweep starts, so its history can be in single precision.
class Anderson {
 public:
  using Lanes = std::array<double, kSides>;

  // For `count` values, a multiple of kSides, that form one column or a block.
  Anderson(std::size_t count, int lanes) : count_(count), lanes_(lanes) {}

  // Forgets all, and notes x as the start of the next sweep.
  void restart(const double* x);
  // Takes x after a sweep, and moves it to where the changes so far suggest the next would vanish.
  void extrapolate(double* x);

 private:
  const std::size_t count_;
  const int lanes_;
  int steps_ = 0;
  RawBuffer<double> start_;
  RawBuffer<float> history_;
  Lanes old_square_{};
};

}  // namespace fjsway::direct
