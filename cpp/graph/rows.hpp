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
  RawBuffer<Node> column;
  RawBuffer<double> weight;  // empty when every weight is 1
  std::vector<Node> chunks;  // boundaries of row ranges that hold about equal work
  Tiles tiles;               // for large matrices only
  Node longest = 0;          // row; found with the chunks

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

  // Returns body(term), where term(e) is entry e's part of a product with x.
  template <class T, class Body>
  auto with_terms(const T* x, Body body) const {
    const Node* v = column.data();
    const double* w = weight.data();
    if (weight.empty()) return body([=](Node e) { return x[v[e]]; });
    return body([=](Node e) { return static_cast<T>(w[e]) * x[v[e]]; });
  }

  // y = A x on the rows from `begin` to `end`, which must be a chunk if there are tiles.
  template <class T>
  void multiply(Node begin, Node end, const T* x, T* y) const;

  void split_into_chunks();
  // With sorted rows, and with tiles if `tiled` and it is large enough to gain from them. Knowing
  // that the pattern is symmetric saves counting the columns.
  Rows transposed(Context& context, bool symmetric_pattern, bool tiled) const;
};

// Four terms at a time, so that a long row's additions do not all wait for each other.
template <class T, class Term>
FJSWAY_INLINE T sum_terms(Node e, Node end, Term term) {
  T total = 0;
  for (; end - e >= 4; e += 4) total += (term(e) + term(e + 1)) + (term(e + 2) + term(e + 3));
  for (; e < end; ++e) total += term(e);
  return total;
}

FJSWAY_INLINE double total_of_lanes(const double (&sum)[8]) {
  return ((sum[0] + sum[4]) + (sum[2] + sum[6])) + ((sum[1] + sum[5]) + (sum[3] + sum[7]));
}

// Eight running sums, for terms that vector instructions can take together.
template <class Term>
FJSWAY_INLINE double sum_in_lanes(Node e, Node end, Term term) {
  double sum[8] = {};
  for (; end - e >= 8; e += 8) {
#pragma omp simd
    for (Node lane = 0; lane < 8; ++lane) sum[lane] += term(e + lane);
  }
  double total = total_of_lanes(sum);
  for (; e < end; ++e) total += term(e);
  return total;
}

// What one pass over the rows accumulates.
struct Totals {
  double first = 0, second = 0;     // sums
  double largest = 0, highest = 0;  // maxima
};

// Calls pass(begin, end) on every chunk, and combines the results in a fixed order. A `light` pass
// reads few rows or none, and so repays threads on a large graph only.
template <class Pass>
Totals over_chunks(Context& context, const Rows& rows, Pass pass, bool light = false) {
  if (rows.chunks.size() <= 2 || (light && rows.size() < tuning.shared_rows)) {
    return pass(0, rows.size());
  }
  std::vector<Totals> parts(rows.chunks.size() - 1);
  context.parallel(parts.size(), [&](std::size_t chunk, int) {
    parts[chunk] = pass(rows.chunks[chunk], rows.chunks[chunk + 1]);
  });
  Totals totals;
  for (const Totals& part : parts) {
    totals.first += part.first;
    totals.second += part.second;
    totals.largest = std::max(totals.largest, part.largest);
    totals.highest = std::max(totals.highest, part.highest);
  }
  return totals;
}

// Gives each buffer one entry for each row. New memory is slow to touch, so threads share that.
template <class T>
void fit(Context& context, const Rows& rows, std::initializer_list<Buffer<T>*> buffers) {
  const auto resize = [&](std::size_t i, int) { buffers.begin()[i]->resize(rows.size()); };
  if (rows.size() >= tuning.shared_rows && (*buffers.begin())->empty()) {
    return context.parallel(buffers.size(), resize);
  }
  for (std::size_t i = 0; i < buffers.size(); ++i) resize(i, 0);
}

// A light pass that calls visit(u) for every row, in any order.
template <class Visit>
void over_rows(Context& context, const Rows& rows, Visit visit) {
  const auto pass = [&](Node begin, Node end) {
#pragma omp simd
    for (Node u = begin; u < end; ++u) visit(u);
    return Totals{};
  };
  over_chunks(context, rows, pass, true);
}

}  // namespace fjsway
