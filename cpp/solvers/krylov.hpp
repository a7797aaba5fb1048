// Krylov methods for (I − diag(coupling) A) e = r.
#pragma once

#include <array>
#include <vector>

#include "graph/rows.hpp"

namespace fjsway {

// Conjugate gradients where A is symmetric, BiCGSTAB otherwise. It promises nothing about the
// error: the caller measures the true residual. The object only keeps its work space.
class Krylov {
 public:
  struct Outcome {
    bool reached;  // the running residual fell by the factor asked for
    int products;
  };

  // Approximates e from zero, until the largest residual entry has shrunk by `reduction`.
  Outcome solve(Context& context, const Rows& rows, bool symmetric, const Vector& coupling,
                const Vector& r, double reduction, int max_products, Vector& e);

 private:
  std::array<Vector, 5> work_;
};

}  // namespace fjsway
