#include "solvers/gauss_seidel.hpp"

#include <array>
#include <cmath>

namespace fjsway {
namespace {

// For kWidth systems side by side, where f(u, k) is an entry of the k-th. Returns the largest
// change.
template <std::size_t kWidth, class Source>
FJSWAY_INLINE double sweep_rows(const Rows& rows, const double* coupling, Source f, bool backward,
                                double* y) {
  constexpr std::int64_t kAhead = 16;
  const Node n = rows.size(), *start = rows.start.data(), *column = rows.column.data();
  const double* weights = rows.weight.empty() ? nullptr : rows.weight.data();
  const std::int64_t last = start[n] - 1;
  double largest[kWidth] = {};
  for (Node i = 0; i < n; ++i) {
    const Node u = backward ? n - 1 - i : i;
    double sum[kWidth] = {};
    for (Node e = start[u]; e < start[u + 1]; ++e) {
      FJSWAY_PREFETCH(y + kWidth * column[std::min(e + kAhead, last)]);
      const double *other = y + kWidth * column[e], weight = weights ? weights[e] : 1;
#pragma omp simd
      for (std::size_t k = 0; k < kWidth; ++k) sum[k] += weight * other[k];
    }
    double* const own = y + kWidth * u;
    const double factor = coupling[u];
#pragma omp simd
    for (std::size_t k = 0; k < kWidth; ++k) {
      const double value = factor * sum[k] + f(u, k);
      largest[k] = larger(largest[k], std::abs(value - own[k]));
      own[k] = value;
    }
  }
  return *std::max_element(largest, largest + kWidth);
}

FJSWAY_VECTORISED double sweep_units(const Rows& rows, const double* coupling,
                                     const std::array<double, kSides> nodes, double* y) noexcept {
  const auto unit = [&](double u, std::size_t k) { return nodes[k] == u ? 1.0 : 0.0; };
  return sweep_rows<kSides>(rows, coupling, unit, false, y);
}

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
  for (const auto& slice : matrix.slices) {
    // Clang refuses a structured binding inside an `omp simd` loop.
    const Node first = slice.first, rows = slice.rows, steps = slice.steps;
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

FJSWAY_VECTORISED Totals sweep_any_slices(const Slices& slices, const double* coupling,
                                          const double* f, const double* norm, double* y) noexcept {
  if (slices.weight.empty()) {
    return norm ? sweep_slices<false, true>(slices, coupling, f, norm, y)
                : sweep_slices<false, false>(slices, coupling, f, norm, y);
  }
  return norm ? sweep_slices<true, true>(slices, coupling, f, norm, y)
              : sweep_slices<true, false>(slices, coupling, f, norm, y);
}

}  // namespace

void gauss_seidel(const Rows& rows, const Vector& coupling, const Vector& f, bool backward,
                  Vector& y) {
  note(Path::sweeps);
  sweep_rows<1>(
      rows, coupling.data(), [&](Node u, std::size_t) { return f[u]; }, backward, y.data());
}

void guess_columns(Context& context, const Rows& rows, const Vector& coupling,
                   std::span<const Node> nodes, double tolerance, double* const* columns,
                   Vector& scratch) {
  note(Path::blocks);
  std::array<double, kSides> units;
  units.fill(-1);
  std::copy(nodes.begin(), nodes.end(), units.begin());
  double* const y = zero_block(scratch, rows.size());
  for (double before = kInfinity;;) {
    context.keep_time();
    const double change = sweep_units(rows, coupling.data(), units, y);
    if (change <= tolerance || !(change < tuning.slow_sweep * before)) break;
    before = change;
  }
  for (std::size_t u = 0, n = rows.size(); u < n; ++u) {
    for (std::size_t k = 0; k < nodes.size(); ++k) columns[k][u] = y[kSides * u + k];
  }
}

Totals gauss_seidel(const Slices& slices, const double* coupling, const double* f,
                    const double* norm, double* y) {
  note(Path::slices);
  return sweep_any_slices(slices, coupling, f, norm, y);
}

}  // namespace fjsway
