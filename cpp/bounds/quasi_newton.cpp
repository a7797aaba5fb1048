#include "bounds/quasi_newton.hpp"

#include <algorithm>
#include <cmath>

namespace fjsway {
namespace {

// Sixteen running sums, which every instruction set adds in the same order.
FJSWAY_VECTORISED double float_dot(std::size_t n, const float* a, const float* b) noexcept {
  float lanes[16] = {};
  std::size_t i = 0;
  for (; i + 16 <= n; i += 16) {
#pragma omp simd
    for (int lane = 0; lane < 16; ++lane) lanes[lane] += a[i + lane] * b[i + lane];
  }
  double total = 0;
  for (const float lane : lanes) total += lane;
  for (; i < n; ++i) total += a[i] * b[i];
  return total;
}

FJSWAY_VECTORISED void float_sum(std::size_t n, float p, const float* a, float q, const float* b,
                                 float* result) noexcept {
#pragma omp simd
  for (std::size_t i = 0; i < n; ++i) result[i] = p * a[i] + q * b[i];
}

using Floats = QuasiNewton::Floats;

double inner(const Floats& a, const Floats& b) { return float_dot(a.size(), a.data(), b.data()); }

void blend(double p, const Floats& a, double q, const Floats& b, Floats& result) {
  result.resize(a.size());
  float_sum(a.size(), static_cast<float>(p), a.data(), static_cast<float>(q), b.data(),
            result.data());
}

}  // namespace

QuasiNewton::QuasiNewton(Function function, Floats start, double stride)
    : function_(std::move(function)),
      point_(std::move(start)),
      gradient_(point_.size()),
      next_gradient_(point_.size()),
      value_(function_(point_, gradient_)),
      stride_(stride) {}

void QuasiNewton::restart(double stiffer) {
  pairs_.clear();
  stride_ /= stiffer;
  value_ = function_(point_, gradient_);
}

bool QuasiNewton::step() {
  direction_ = gradient_;
  for (auto pair = pairs_.rbegin(); pair != pairs_.rend(); ++pair) {
    pair->weight = inner(pair->move, direction_) / pair->product;
    blend(1, direction_, -pair->weight, pair->turn, direction_);
  }
  blend(stride_, direction_, 0, direction_, direction_);
  for (const Pair& pair : pairs_) {
    blend(1, direction_, pair.weight - inner(pair.turn, direction_) / pair.product, pair.move,
          direction_);
  }
  const double ascent = inner(gradient_, direction_);
  if (!(ascent > 0 && ascent < kInfinity)) return false;

  double length = 1;
  while (true) {
    if (length < std::numeric_limits<float>::epsilon()) return false;
    blend(1, point_, length, direction_, next_);
    const double value = function_(next_, next_gradient_);
    if (value >= value_ + 1e-4 * length * ascent) {
      value_ = value;
      break;
    }
    const double peak = ascent * length / (2 * (ascent * length - (value - value_)));
    length *= peak > 0.05 ? std::min(peak, 0.5) : 0.05;
  }

  Pair pair;
  if (pairs_.size() == tuning.remembered_steps)
    pair = std::move(pairs_.front()), pairs_.pop_front();
  blend(1, next_, -1, point_, pair.move);
  blend(1, gradient_, -1, next_gradient_, pair.turn);
  pair.product = inner(pair.move, pair.turn);
  point_.swap(next_);
  gradient_.swap(next_gradient_);
  if (pair.product > 1e-3 * length * ascent) {
    stride_ = pair.product / inner(pair.turn, pair.turn);
    pairs_.push_back(std::move(pair));
  } else {  // the function is flat along this way
    stride_ *= 4;
  }
  return true;
}

}  // namespace fjsway
