// Limited-memory BFGS, upward, for a smooth concave function.
#pragma once

#include <deque>
#include <functional>

#include "runtime/types.hpp"

namespace fjsway {

class QuasiNewton {
 public:
  using Floats = Buffer<float>;
  // Returns the value at a point, and fills in the gradient.
  using Function = std::function<double(const Floats& point, Floats& gradient)>;

  // `stride` is the first step's length for each unit of gradient.
  QuasiNewton(Function function, Floats start, double stride);

  // Evaluates once or a few times. Returns false if it found no way up.
  bool step();
  // After the function has changed a little, by which it bends `stiffer` times as much.
  void restart(double stiffer);

  const Floats& point() const { return point_; }
  double value() const { return value_; }

 private:
  struct Pair {
    Floats move, turn;  // of the point, and against it of the gradient
    double product, weight;
  };

  Function function_;
  Floats point_, gradient_, next_, next_gradient_, direction_;
  double value_, stride_;
  std::deque<Pair> pairs_;
};

}  // namespace fjsway
