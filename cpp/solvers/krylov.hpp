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
  struct Request {
    const Rows& rows;
    bool symmetric;
    const Vector& coupling;
    double reduction;  // by which the largest residual entry is to shrink
    int max_products;
    bool single_precision;
  };
  struct Outcome {
    bool reached;  // the running residual fell by the factor asked for
    int products;
  };

  // Approximates e from zero.
  Outcome solve(Context& context, const Request& request, const Vector& r, Vector& e);

 private:
  std::array<Buffer<double>, 7> doubles_;
  std::array<Buffer<float>, 7> singles_;
};

}  // namespace fjsway
