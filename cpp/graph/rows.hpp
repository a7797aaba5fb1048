// A sparse matrix by rows, and loops over it that give the same bits at any thread count.
#pragma once

#include <algorithm>
#include <vector>

#include "graph/tiles.hpp"
#include "runtime/context.hpp"
#include "runtime/types.hpp"

namespace fjsway {

struct Rows {
  std::vector<Node> start{0};
  Buffer<Node> column;
  Vector weight;             // empty when every weight is 1
  std::vector<Node> chunks;  // boundaries of row ranges that hold about equal work
  Tiles tiles;               // for large matrices only

  Node size() const { return static_cast<Node>(start.size()) - 1; }
  Node degree(Node u) const { return start[u + 1] - start[u]; }
  double weight_at(Node entry) const { return weight.empty() ? 1.0 : weight[entry]; }

  // The weighted sum of value(v) over the entries v of row u.
  template <class Value>
  double sum(Node u, Value value) const {
    double total = 0;
    const Node begin = start[u], end = start[u + 1];
    if (weight.empty()) {
      for (Node e = begin; e < end; ++e) total += value(column[e]);
    } else {
      for (Node e = begin; e < end; ++e) total += weight[e] * value(column[e]);
    }
    return total;
  }

  double dot(Node u, const double* x) const {
    return sum(u, [x](Node v) { return x[v]; });
  }

  // y = A x on the rows from `begin` to `end`, which must be a chunk if there are tiles.
  void multiply(Node begin, Node end, const double* x, double* y) const;
  void multiply(Node begin, Node end, const float* x, float* y) const;

  // Adds tiles if the matrix is large enough to gain from them.
  void tile(const Rows& transpose);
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

// Calls visit(u) for every row, on all threads.
template <class Visit>
void over_rows(Context& context, const Rows& rows, Visit visit) {
  over_chunks(context, rows, [&](Node begin, Node end) {
    for (Node u = begin; u < end; ++u) visit(u);
    return Totals{};
  });
}

// Sets y = A x, and calls visit(u) for every row while y[u] is still in the cache.
template <class Visit>
void over_product(Context& context, const Rows& rows, const Vector& x, Vector& y, Visit visit) {
  y.resize(x.size());
  over_chunks(context, rows, [&](Node begin, Node end) {
    rows.multiply(begin, end, x.data(), y.data());
    for (Node u = begin; u < end; ++u) visit(u);
    return Totals{};
  });
}

}  // namespace fjsway
