// Why a solve can end without an answer.
#pragma once

#include <stdexcept>

namespace fjsway {

// No solver could reach the accuracy asked for.
struct ConvergenceError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// Nor in the time allowed. Whoever can do without an ill-conditioned solve can do without this one.
struct Overdue : ConvergenceError {
  Overdue() : ConvergenceError("the time limit passed during a solve") {}
};

}  // namespace fjsway
