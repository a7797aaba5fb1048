#include "graph/rows.hpp"

#include <numeric>

namespace fjsway {

void Rows::split_into_chunks() {
  // Large enough to repay handing a chunk to another thread; a row costs about four entries.
  constexpr std::int64_t kChunkWork = 1 << 16;
  chunks.assign(1, 0);
  std::int64_t work = 0;
  for (Node u = 0; u < size(); ++u) {
    work += degree(u) + 4;
    if (work >= kChunkWork || u + 1 == size()) {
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
