#include "graph/tiles.hpp"

#include "graph/rows.hpp"

namespace fjsway {

Tiles::Tiles(const Rows& rows, const Rows& transpose)
    : blocks_((rows.size() >> kBits) + 1), entry_(rows.column.size()), weight_(rows.weight.size()) {
  const std::size_t chunks = rows.chunks.size() - 1;
  std::vector<std::uint16_t> chunk_of(rows.size());
  std::vector<Node> next(chunks);
  for (std::size_t chunk = 0; chunk < chunks; ++chunk) {
    std::fill(chunk_of.begin() + rows.chunks[chunk], chunk_of.begin() + rows.chunks[chunk + 1],
              chunk);
    next[chunk] = rows.start[rows.chunks[chunk]];
  }
  start_.resize(chunks * (blocks_ + 1));
  Node v = 0;
  for (std::size_t block = 0; block <= blocks_; ++block) {
    for (std::size_t chunk = 0; chunk < chunks; ++chunk) {
      start_[chunk * (blocks_ + 1) + block] = next[chunk];
    }
    for (; v < rows.size() && static_cast<std::size_t>(v >> kBits) == block; ++v) {
      for (Node e = transpose.start[v]; e < transpose.start[v + 1]; ++e) {
        const Node u = transpose.column[e], slot = next[chunk_of[u]]++;
        entry_[slot] = static_cast<std::uint32_t>(v) << kBits | (u - rows.chunks[chunk_of[u]]);
        if (!weight_.empty()) weight_[slot] = transpose.weight[e];
      }
    }
  }
  single_weight_.assign(weight_.begin(), weight_.end());
}

template <class T>
void Tiles::accumulate(std::size_t chunk, const Buffer<T>& weights, const T* x, T* sums) const {
  const Node* start = &start_[chunk * (blocks_ + 1)];
  const std::uint32_t* entry = entry_.data();
  const T* weight = weights.data();
  for (std::size_t block = 0; block < blocks_; ++block) {
    const T* part = x + (block << kBits);
    const Node begin = start[block], end = start[block + 1];
    if (weights.empty()) {
#pragma GCC unroll 4
      for (Node e = begin; e < end; ++e) sums[entry[e] % kMaxRows] += part[entry[e] >> kBits];
    } else {
#pragma GCC unroll 4
      for (Node e = begin; e < end; ++e) {
        sums[entry[e] % kMaxRows] += weight[e] * part[entry[e] >> kBits];
      }
    }
  }
}

void Tiles::accumulate(std::size_t chunk, const double* x, double* sums) const {
  accumulate(chunk, weight_, x, sums);
}

void Tiles::accumulate(std::size_t chunk, const float* x, float* sums) const {
  accumulate(chunk, single_weight_, x, sums);
}

}  // namespace fjsway
