#include "graph/rows.hpp"

#include <numeric>

namespace fjsway {

namespace {

constexpr Node kTiledFrom = 30'000;  // rows: about where a solver's vectors outgrow a core's cache

template <class T>
void multiply_rows(const Rows& rows, Node begin, Node end, const T* x, T* y) {
  // A chunk of hubs has so few sums that they would wait for each other in a tile.
  if (!rows.tiles.empty() && end - begin > 16) {
    std::fill(y + begin, y + end, 0);
    const auto chunk = std::lower_bound(rows.chunks.begin(), rows.chunks.end(), begin);
    rows.tiles.accumulate(chunk - rows.chunks.begin(), x, y + begin);
    return;
  }
  rows.with_terms(x, [=, start = rows.start.data()](auto term) {
    for (Node u = begin; u < end; ++u) y[u] = sum_terms<T>(start[u], start[u + 1], term);
  });
}

}  // namespace

void Rows::multiply(Node begin, Node end, const double* x, double* y) const {
  multiply_rows(*this, begin, end, x, y);
}

void Rows::multiply(Node begin, Node end, const float* x, float* y) const {
  multiply_rows(*this, begin, end, x, y);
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

// By way of the result's tiles: both steps write to few places at a time, and run on all threads.
Rows Rows::transposed(Context& context, bool symmetric_pattern, bool tiled) const {
  Rows result;
  result.start = start;
  if (!symmetric_pattern) {
    result.start.assign(start.size(), 0);
    for (const Node v : column) ++result.start[v + 1];
    std::partial_sum(result.start.begin(), result.start.end(), result.start.begin());
  }
  result.split_into_chunks();
  Tiles packed(context, result, *this);
  packed.unpack(context, result);
  if (tiled && size() >= kTiledFrom) result.tiles = std::move(packed);
  return result;
}

}  // namespace fjsway
