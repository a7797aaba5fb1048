#include "updates/pairs.hpp"

#include <numeric>

#include "graph/rows.hpp"

namespace fjsway {
namespace {

FJSWAY_VECTORISED double weighted_product(Node n, const double* weight, const double* g,
                                          const double* h) noexcept {
  return sum_in_lanes(0, n, [=](Node u) { return weight[u] * g[u] * h[u]; });
}

// Calls visit(pair, worker) in an order that keeps the columns of many pairs in the cache.
template <class Visit>
void over_pairs(Context& context, const ColumnPairs& pairs, Visit visit) {
  const auto together = static_cast<Node>(std::max(1.0, tuning.cached_rows / pairs.size));
  std::vector<std::pair<std::int64_t, std::size_t>> order(pairs.first.size());
  for (std::size_t p = 0; p < order.size(); ++p) {
    order[p] = {std::int64_t{pairs.first[p] / together} << 32 | pairs.second[p], p};
  }
  std::sort(order.begin(), order.end());
  const auto length = static_cast<std::size_t>(8 * tuning.task_work / pairs.size + 1);
  context.parallel((order.size() + length - 1) / length, [&](std::size_t task, int worker) {
    context.poll();
    const std::size_t end = std::min(order.size(), (task + 1) * length);
    for (std::size_t i = task * length; i < end; ++i) visit(order[i].second, worker);
  });
}

}  // namespace

void pair_products(Context& context, const ColumnPairs& pairs, const double* weight,
                   double* products) {
  over_pairs(context, pairs, [&](std::size_t p, int) {
    products[p] = weighted_product(pairs.size, weight, pairs.column(pairs.first[p]),
                                   pairs.column(pairs.second[p]));
  });
}

// The median seldom moves past many voters, so it is first sought among those near the old one.
void pair_medians(Context& context, const ColumnPairs& pairs, const double* x,
                  std::span<const Node> voters, const double* steps, double* medians) {
  const std::size_t count = voters.size(), lower = (count - 1) / 2, upper = count / 2;
  const std::size_t reach = std::min(lower, 8 + count / 256);
  Vector sorted;
  for (const Node u : voters) sorted.push_back(x[u]);
  const auto ranked = [](Vector& values, std::size_t size, std::size_t rank) {
    std::nth_element(values.begin(), values.begin() + rank, values.begin() + size);
    return values[rank];
  };
  const Range near{ranked(sorted, count, lower - reach), ranked(sorted, count, upper + reach)};
  std::vector<Vector> scratch(context.threads());
  over_pairs(context, pairs, [&](std::size_t p, int worker) {
    const double *g = pairs.column(pairs.first[p]), *h = pairs.column(pairs.second[p]);
    const double t = steps[2 * p], r = steps[2 * p + 1];
    Vector& values = scratch[worker];
    values.resize(count);
    medians[p] = std::numeric_limits<double>::quiet_NaN();
    for (const Range window : {near, Range{-kInfinity, kInfinity}}) {
      std::size_t below = 0, inside = 0;
      for (const Node u : voters) {
        const double value = values[inside] = x[u] + t * g[u] + r * h[u];
        below += value < window.low;
        inside += (value >= window.low) & (value <= window.high);
      }
      if (below > lower || below + inside <= upper) continue;
      const double high = ranked(values, inside, upper - below);
      const auto rest = values.begin() + (upper - below);
      medians[p] = lower == upper ? high : (*std::max_element(values.begin(), rest) + high) / 2;
      break;
    }
  });
}

void entry_slopes(Context& context, const Csr<Node>& matrix, const double* gain, const double* loss,
                  const double* x, double direct, bool both, double* slopes) {
  matrix.over_ranges(context, [&](Node begin, Node end) {
    for (Node u = begin; u < end; ++u) {
      for (Node e = matrix.start[u]; e < matrix.start[u + 1]; ++e) {
        const Node v = matrix.column[e];
        const double apart = direct * (x[u] - x[v]) * (x[u] - x[v]);
        slopes[e] = (gain[u] * x[v] - loss[u] + apart) +
                    (both && v != u ? gain[v] * x[u] - loss[v] + apart : 0);
      }
    }
  });
}

}  // namespace fjsway
