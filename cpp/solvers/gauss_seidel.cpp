#include "solvers/gauss_seidel.hpp"

#include <cmath>

namespace fjsway {
namespace {

template <bool kWeighted, class Term>
Totals sweep(const Rows& rows, const double* coupling, const double* f, bool backward, double* y,
             Term term) {
  const Node n = rows.size(), *start = rows.start.data();
  double changes = 0, size = 0, largest = 0;
  for (Node k = 0; k < n; ++k) {
    const Node u = backward ? n - 1 - k : k;
    const double value = f[u] + coupling[u] * sum_terms<double>(start[u], start[u + 1], term);
    const double change = std::abs(value - y[u]);
    y[u] = value;
    largest = larger(largest, change);
    if (kWeighted && coupling[u] > 0) {
      const double weight = 1 / coupling[u];
      changes += weight * change;
      size += weight * std::abs(value);
    }
  }
  return {changes, size, largest};
}

}  // namespace

Totals gauss_seidel(const Rows& rows, const Vector& coupling, const Vector& f, bool backward,
                    bool weighted, Vector& y) {
  return rows.with_terms(y.data(), [&](auto term) {
    return weighted ? sweep<true>(rows, coupling.data(), f.data(), backward, y.data(), term)
                    : sweep<false>(rows, coupling.data(), f.data(), backward, y.data(), term);
  });
}

}  // namespace fjsway
