#include "graph/tiles.hpp"

#include <tuple>
#include <utility>

#include "graph/rows.hpp"

namespace fjsway {

Tiles::Tiles(Context& context, const Rows& rows, const Rows& transpose)
    : blocks_(((rows.size() - 1) >> kColumnBits) + 1),
      entry_(transpose.column.size()),
      weight_(transpose.weight.size()),
      single_weight_(transpose.weight.size()) {
  const std::size_t chunks = rows.chunks.size() - 1;
  RawBuffer<std::uint16_t> chunk_of(rows.size());
  for (std::size_t chunk = 0; chunk < chunks; ++chunk) {
    std::fill(chunk_of.begin() + rows.chunks[chunk], chunk_of.begin() + rows.chunks[chunk + 1],
              static_cast<std::uint16_t>(chunk));
  }
  // A task is a range of columns inside one block. It first counts what it has for each chunk.
  std::vector<Node> cuts = transpose.chunks;
  for (std::size_t block = 1; block < blocks_; ++block) {
    cuts.push_back(static_cast<Node>(block << kColumnBits));
  }
  std::sort(cuts.begin(), cuts.end());
  std::vector<std::vector<Node>> next(cuts.size() - 1);
  context.parallel(next.size(), [&](std::size_t task, int) {
    std::vector<Node> count(chunks, 0);
    const Node *row = transpose.column.data(), end = transpose.start[cuts[task + 1]];
    for (Node e = transpose.start[cuts[task]]; e < end; ++e) ++count[chunk_of[row[e]]];
    next[task] = std::move(count);
  });

  start_.resize(chunks * (blocks_ + 1));
  for (std::size_t chunk = 0; chunk < chunks; ++chunk) {
    Node *start = &start_[chunk * (blocks_ + 1)], slot = rows.start[rows.chunks[chunk]];
    start[0] = slot;
    for (std::size_t task = 0; task < next.size(); ++task) {
      slot += std::exchange(next[task][chunk], slot);
      start[(cuts[task] >> kColumnBits) + 1] = slot;
    }
  }

  context.parallel(next.size(), [&](std::size_t task, int) {
    context.poll();
    std::vector<Node> slots = next[task];
    const Node *row = transpose.column.data(), *first = rows.chunks.data();
    const bool weighted = !weight_.empty();
    for (Node v = cuts[task]; v < cuts[task + 1]; ++v) {
      for (Node e = transpose.start[v], end = transpose.start[v + 1]; e < end; ++e) {
        const Node u = row[e], chunk = chunk_of[u], slot = slots[chunk]++;
        entry_[slot] = static_cast<std::uint32_t>(v) << kRowBits | (u - first[chunk]);
        if (weighted)
          single_weight_[slot] = static_cast<float>(weight_[slot] = transpose.weight[e]);
      }
    }
  });
}

void Tiles::unpack(Context& context, Rows& rows) const {
  rows.column.resize(entry_.size());
  rows.weight.resize(weight_.size());
  context.parallel(rows.chunks.size() - 1, [&](std::size_t chunk, int) {
    context.poll();
    std::vector<Node> next(&rows.start[rows.chunks[chunk]], &rows.start[rows.chunks[chunk + 1]]);
    const Node* start = &start_[chunk * (blocks_ + 1)];
    const bool weighted = !weight_.empty();
    for (std::size_t block = 0; block < blocks_; ++block) {
      for (Node e = start[block], end = start[block + 1]; e < end; ++e) {
        const Node slot = next[entry_[e] % kMaxRows]++;
        rows.column[slot] = static_cast<Node>(block << kColumnBits | entry_[e] >> kRowBits);
        if (weighted) rows.weight[slot] = weight_[e];
      }
    }
  });
}

template <class T>
void Tiles::accumulate(std::size_t chunk, const T* x, T* sums) const {
  const auto& weights = std::get<const RawBuffer<T>&>(std::tie(weight_, single_weight_));
  const Node* start = &start_[chunk * (blocks_ + 1)];
  const std::uint32_t* entry = entry_.data();
  const T* weight = weights.data();
  for (std::size_t block = 0; block < blocks_; ++block) {
    const T* part = x + (block << kColumnBits);
    const Node begin = start[block], end = start[block + 1];
    if (weights.empty()) {
#pragma GCC unroll 4
      for (Node e = begin; e < end; ++e) sums[entry[e] % kMaxRows] += part[entry[e] >> kRowBits];
    } else {
#pragma GCC unroll 4
      for (Node e = begin; e < end; ++e) {
        sums[entry[e] % kMaxRows] += weight[e] * part[entry[e] >> kRowBits];
      }
    }
  }
}

template void Tiles::accumulate(std::size_t, const double*, double*) const;
template void Tiles::accumulate(std::size_t, const float*, float*) const;

}  // namespace fjsway
