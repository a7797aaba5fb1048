#include "graph/rows.hpp"

#include <numeric>

namespace fjsway {

namespace {

constexpr Node kTiledFrom = 30'000;  // rows: about where a solver's vectors outgrow a core's cache

// Four terms at a time, so that a long row's additions do not all wait for each other.
template <class T, class Term>
void sum_rows(const Node* start, Node begin, Node end, T* y, Term term) {
  for (Node u = begin, e = start[u]; u < end; ++u) {
    const Node last = start[u + 1];
    T total = 0;
    for (; last - e >= 4; e += 4) total += (term(e) + term(e + 1)) + (term(e + 2) + term(e + 3));
    for (; e < last; ++e) total += term(e);
    y[u] = total;
  }
}

template <class T>
void multiply_rows(const Rows& rows, Node begin, Node end, const T* x, T* y) {
  const Node *start = rows.start.data(), *v = rows.column.data();
  const double* w = rows.weight.data();
  // A chunk of hubs has so few sums that they would wait for each other in a tile.
  if (!rows.tiles.empty() && end - begin > 16) {
    std::fill(y + begin, y + end, 0);
    const auto chunk = std::lower_bound(rows.chunks.begin(), rows.chunks.end(), begin);
    rows.tiles.accumulate(chunk - rows.chunks.begin(), x, y + begin);
  } else if (rows.weight.empty()) {
    sum_rows(start, begin, end, y, [=](Node e) { return x[v[e]]; });
  } else {
    sum_rows(start, begin, end, y, [=](Node e) { return static_cast<T>(w[e]) * x[v[e]]; });
  }
}

}  // namespace

void Rows::multiply(Node begin, Node end, const double* x, double* y) const {
  multiply_rows(*this, begin, end, x, y);
}

void Rows::multiply(Node begin, Node end, const float* x, float* y) const {
  multiply_rows(*this, begin, end, x, y);
}

void Rows::tile(const Rows& transpose) {
  if (size() >= kTiledFrom) tiles = Tiles(*this, transpose);
}

void Rows::split_into_chunks() {
  // Large enough to repay handing a chunk to another thread, or a pass over x if there are tiles.
  // A row costs about four entries.
  const std::int64_t total = std::ssize(column) + std::int64_t{4} * size();
  const std::int64_t chunk_work = std::clamp<std::int64_t>(total / 24, 1 << 16, 1 << 20);
  chunks.assign(1, 0);
  std::int64_t work = 0;
  for (Node u = 0; u < size(); ++u) {
    work += degree(u) + 4;
    if (work >= chunk_work || u + 1 == size() || u + 1 - chunks.back() == Tiles::kMaxRows) {
      chunks.push_back(u + 1);
      work = 0;
    }
  }
}

Rows Rows::transposed() const {
  Rows result;
  result.start.assign(start.size(), 0);
  for (const Node v : column) ++result.start[v + 1];
  std::partial_sum(result.start.begin(), result.start.end(), result.start.begin());
  result.column.resize(column.size());
  result.weight.resize(weight.size());
  std::vector<Node> next(result.start);
  for (Node u = 0; u < size(); ++u) {
    for (Node e = start[u]; e < start[u + 1]; ++e) {
      const Node slot = next[column[e]]++;
      result.column[slot] = u;
      if (!weight.empty()) result.weight[slot] = weight[e];
    }
  }
  result.split_into_chunks();
  return result;
}

}  // namespace fjsway
