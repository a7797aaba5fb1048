#include "solvers/block.hpp"

#include <cmath>

namespace fjsway {
namespace {

constexpr int kMostBlockSweeps = 80;
constexpr double kCrawlingBlock = 0.7;  // what a sweep leaves of the change

struct BlockSystem {
  const Node *start, *column;
  const double *weight, *coupling;
  Node size, units[kBlockColumns];
};

// Returns the largest change.
FJSWAY_VECTORISED double sweep_block(const BlockSystem given, double* y) noexcept {
  constexpr std::size_t kWidth = kBlockColumns;
  constexpr Node kAhead = 16;
  const Node last = given.start[given.size] - 1;
  double largest[kWidth] = {}, units[kWidth];
  for (std::size_t k = 0; k < kWidth; ++k) units[k] = given.units[k];
  for (Node u = 0; u < given.size; ++u) {
    double sum[kWidth] = {};
    for (Node e = given.start[u]; e < given.start[u + 1]; ++e) {
      FJSWAY_PREFETCH(y + kWidth * given.column[std::min(e + kAhead, last)]);
      const double *other = y + kWidth * given.column[e],
                   weight = given.weight ? given.weight[e] : 1;
#pragma omp simd
      for (std::size_t k = 0; k < kWidth; ++k) sum[k] += weight * other[k];
    }
    double* const own = y + kWidth * u;
    const double coupling = given.coupling[u], place = u;
#pragma omp simd
    for (std::size_t k = 0; k < kWidth; ++k) {
      const double value = coupling * sum[k] + (units[k] == place ? 1.0 : 0.0);
      largest[k] = larger(largest[k], std::abs(value - own[k]));
      own[k] = value;
    }
  }
  return *std::max_element(largest, largest + kWidth);
}

}  // namespace

void guess_columns(Context& context, const Rows& rows, const Vector& coupling,
                   std::span<const Node> nodes, double tolerance, double* const* columns,
                   Vector& scratch) {
  const std::size_t n = rows.size();
  const double* weight = rows.weight.empty() ? nullptr : rows.weight.data();
  BlockSystem system{rows.start.data(), rows.column.data(), weight,
                     coupling.data(),   rows.size(),        {}};
  std::fill_n(system.units, kBlockColumns, -1);
  std::copy(nodes.begin(), nodes.end(), system.units);
  scratch.assign(kBlockColumns * (n + 1), 0);
  double* const y =
      scratch.data() + -reinterpret_cast<std::uintptr_t>(scratch.data()) % 64 / sizeof(double);
  double before = kInfinity;
  for (int sweep = 0; sweep < kMostBlockSweeps; ++sweep) {
    context.poll();
    const double change = sweep_block(system, y);
    if (change <= tolerance || (sweep > 4 && change > kCrawlingBlock * before)) break;
    before = change;
  }
  for (std::size_t u = 0; u < n; ++u) {
    for (std::size_t k = 0; k < nodes.size(); ++k) columns[k][u] = y[kBlockColumns * u + k];
  }
}

}  // namespace fjsway
