// A sum in about twice the precision of a double, which knows how far off it can be.
#pragma once

#include <cmath>

#include "runtime/types.hpp"

namespace fjsway {

// What each sum and product rounds away is recovered exactly, and collected in `low_`. Only that
// collecting rounds, each time by at most half an epsilon of its result.
class Wide {
 public:
  void add(double term) {
    const double sum = high_ + term, taken = sum - high_;
    collect((high_ - (sum - taken)) + (term - taken));
    high_ = sum;
  }

  void add_product(double a, double b) {
    const double product = a * b, a_high = upper_half(a), b_high = upper_half(b);
    const double a_low = a - a_high, b_low = b - b_high;
    add(product);
    collect(((a_high * b_high - product) + a_high * b_low + a_low * b_high) + a_low * b_low);
  }

  void add_product(double a, const Wide& b) {
    add_product(a, b.high_);
    collect(a * b.low_);
    rounded_ += std::abs(a) * (std::abs(b.low_) + b.rounded_);
  }

  double value() const { return high_ + low_; }
  double error() const { return kEpsilon * (rounded_ + std::abs(value())); }  // of the value

 private:
  // The first 26 bits, so that products of halves are exact.
  static double upper_half(double x) {
    const double spread = 134217729 * x;
    return spread - (spread - x);
  }

  void collect(double lost) { rounded_ += std::abs(low_ += lost); }

  double high_ = 0, low_ = 0;
  double rounded_ = 0;  // the sizes of all results that were rounded
};

}  // namespace fjsway
