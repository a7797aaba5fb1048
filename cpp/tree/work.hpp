// What a pass over a hierarchy may use up, and how it is stopped.
#pragma once

#include <stdexcept>

#include "runtime/context.hpp"

namespace fjsway::tree {

struct TooLarge : std::runtime_error {
  using std::runtime_error::runtime_error;
};

struct OutOfTime : std::exception {};

struct Allowance {
  std::size_t bytes;
  double work;  // cells and pairs of cells visited; what is left on return
};

// Counts work against the limit, and looks at the clock now and then.
class Meter {
 public:
  Meter(Context& context, Allowance& allowance) : context_(context), allowance_(allowance) {}

  void spend(std::size_t work) {
    if ((allowance_.work -= static_cast<double>(work)) < 0) throw TooLarge("work");
    if ((unpolled_ += work) < 100'000) return;
    unpolled_ = 0;
    context_.poll();
    if (context_.out_of_time()) throw OutOfTime();
  }

 private:
  Context& context_;
  Allowance& allowance_;
  std::size_t unpolled_ = 0;
};

}  // namespace fjsway::tree
