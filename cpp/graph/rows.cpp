#include "graph/rows.hpp"

#include <numeric>

namespace fjsway {

template <class T>
void Rows::multiply(Node begin, Node end, const T* x, T* y) const {
  // A chunk of hubs has so few sums that they would wait for each other in a tile.
  if (!tiles.empty() && end - begin > std::min(16, size() / 64)) {
    note(Path::tiles);
    std::fill(y + begin, y + end, 0);
    const auto chunk = std::lower_bound(chunks.begin(), chunks.end(), begin);
    return tiles.accumulate(chunk - chunks.begin(), x, y + begin);
  }
  with_terms(x, [=, first = start.data()](auto term) {
    for (Node u = begin; u < end; ++u) y[u] = sum_terms<T>(first[u], first[u + 1], term);
  });
}

template void Rows::multiply(Node, Node, const double*, double*) const;
template void Rows::multiply(Node, Node, const float*, float*) const;

void Rows::split_into_chunks() {
  // Large enough to repay handing a chunk to another thread, or a pass over x if there are tiles.
  const std::int64_t total = std::ssize(column) + std::int64_t{tuning.row_work} * size();
  const auto chunk_work = std::clamp<std::int64_t>(total / 24, tuning.task_work, 1 << 23);
  chunks.assign(1, 0);
  std::int64_t work = 0;
  for (Node u = 0; u < size(); ++u) {
    longest = std::max(longest, degree(u));
    work += degree(u) + tuning.row_work;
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
  if (tiled && size() >= tuning.tiled_rows) result.tiles = std::move(packed);
  return result;
}

}  // namespace fjsway
