// A sparse matrix by rows, and loops over it that give the same bits at any thread count.
#pragma once

#include <algorithm>
#include <vector>

#include "runtime/context.hpp"
#include "runtime/types.hpp"

namespace fjsway {

struct Rows {
  std::vector<Node> start{0};
  std::vector<Node> column;
  Vector weight;             // empty when every weight is 1
  std::vector<Node> chunks;  // boundaries of row ranges that hold about equal work

  Node size() const { return static_cast<Node>(start.size()) - 1; }
  Node degree(Node u) const { return start[u + 1] - start[u]; }
  double weight_at(Node entry) const { return weight.empty() ? 1.0 : weight[entry]; }

  // The weighted sum of value(v) over the entries v of row u.
  template <class Value>
  auto sum(Node u, Value value) const {
    using T = decltype(value(u));
    T total = 0;
    const Node begin = start[u], end = start[u + 1];
    if (weight.empty()) {
      for (Node e = begin; e < end; ++e) total += value(column[e]);
    } else {
      for (Node e = begin; e < end; ++e) total += static_cast<T>(weight[e]) * value(column[e]);
    }
    return total;
  }

  template <class T>
  T dot(Node u, const T* x) const {
    return sum(u, [x](Node v) { return x[v]; });
  }

  void split_into_chunks();
  Rows transposed() const;
};

// What one pass over the rows accumulates.
struct Totals {
  double first = 0, second = 0, largest = 0;
};

// Calls pass(begin, end) on every chunk, and combines the results in a fixed order.
template <class Pass>
Totals over_chunks(Context& context, const Rows& rows, Pass pass) {
  if (rows.chunks.size() <= 2) return pass(0, rows.size());
  std::vector<Totals> parts(rows.chunks.size() - 1);
  context.parallel(parts.size(), [&](std::size_t chunk, int) {
    parts[chunk] = pass(rows.chunks[chunk], rows.chunks[chunk + 1]);
  });
  Totals totals;
  for (const Totals& part : parts) {
    totals.first += part.first;
    totals.second += part.second;
    totals.largest = std::max(totals.largest, part.largest);
  }
  return totals;
}

}  // namespace fjsway
