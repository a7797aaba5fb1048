// Krylov methods for (I − diag(coupling) A) e = r.
#pragma once

#include <array>
#include <functional>

#include "graph/rows.hpp"

namespace fjsway {

// Conjugate gradients where A has a balance, BiCGSTAB otherwise. It promises nothing about the
// error: the caller measures the true residual. The object only keeps its work space.
class Krylov {
 public:
  // Products after which a solve may be overdue. Any shorter one is worth finishing.
  static constexpr int kLongSolve = 50;

  struct Request {
    const Rows& rows;
    const Vector* balance;  // of those rows, if they have one
    const Vector& coupling;
    double reduction;  // by which the largest residual entry is to shrink
    int max_products;
    bool single_precision = false;
    // For conjugate gradients: give up if they crawl, or run in double precision with z ≈ M⁻¹ r.
    bool impatient = false;
    std::function<void(const double* r, double* z)> precondition = nullptr;
  };
  struct Outcome {
    bool reached;  // the running residual fell by the factor asked for
    int products;
    bool crawled = false;
  };

  // Approximates e from zero.
  Outcome solve(Context& context, const Request& request, const Vector& r, Vector& e);

 private:
  std::array<Buffer<double>, 7> doubles_;
  std::array<Buffer<float>, 7> singles_;
};

}  // namespace fjsway
