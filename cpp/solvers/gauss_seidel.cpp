#include "solvers/gauss_seidel.hpp"

#include <cmath>

namespace fjsway {
namespace {

template <bool kWeights, bool kNorm>
FJSWAY_INLINE Totals sweep_slices(const Slices& matrix, const double* coupling, const double* f,
                                  const double* norm, double* y) {
  constexpr Node kLanes = Slices::kLanes;
  const std::uint32_t* pair = matrix.column_pairs.data();
  const double* weight = matrix.weight.data();
  double changes[kLanes] = {}, size[kLanes] = {};
  const auto settle = [&](Node u, Node lane, double sum) {
    const double value = f[u] + coupling[u] * sum, change = std::abs(value - y[u]);
    y[u] = value;
    changes[lane] = kNorm ? changes[lane] + norm[u] * change : larger(changes[lane], change);
    if (kNorm) size[lane] += norm[u] * std::abs(value);
  };
  for (const auto& [first, rows, steps] : matrix.slices) {
    double sum[kLanes] = {};
    for (Node step = 0; step < steps; ++step, pair += kLanes / 2, weight += kWeights * kLanes) {
      // Spelled out, because compilers turn a loop into slow extractions from a vector of columns.
      const double heard[kLanes] = {y[pair[0] & 0xffff], y[pair[0] >> 16],    y[pair[1] & 0xffff],
                                    y[pair[1] >> 16],    y[pair[2] & 0xffff], y[pair[2] >> 16],
                                    y[pair[3] & 0xffff], y[pair[3] >> 16]};
#pragma omp simd
      for (Node lane = 0; lane < kLanes; ++lane) {
        sum[lane] += kWeights ? weight[lane] * heard[lane] : heard[lane];
      }
    }
    if (rows == 1) {
      settle(first, 0, total_of_lanes(sum));
      continue;
    }
#pragma omp simd
    for (Node lane = 0; lane < kLanes; ++lane) settle(first + lane, lane, sum[lane]);
  }
  if (kNorm) return {total_of_lanes(changes), total_of_lanes(size)};
  return {0, 0, *std::max_element(changes, changes + kLanes)};
}

}  // namespace

void gauss_seidel(const Rows& rows, const Vector& coupling, const Vector& f, bool backward,
                  Vector& y) {
  rows.with_terms(y.data(), [&, n = rows.size(), start = rows.start.data()](auto term) {
    for (Node k = 0; k < n; ++k) {
      const Node u = backward ? n - 1 - k : k;
      y[u] = f[u] + coupling[u] * sum_terms<double>(start[u], start[u + 1], term);
    }
  });
}

FJSWAY_VECTORISED Totals gauss_seidel(const Slices& slices, const double* coupling, const double* f,
                                      const double* norm, double* y) {
  if (slices.weight.empty()) {
    return norm ? sweep_slices<false, true>(slices, coupling, f, norm, y)
                : sweep_slices<false, false>(slices, coupling, f, norm, y);
  }
  return norm ? sweep_slices<true, true>(slices, coupling, f, norm, y)
              : sweep_slices<true, false>(slices, coupling, f, norm, y);
}

}  // namespace fjsway
