// A second copy of a large matrix, ordered so that a product hardly misses the cache.
#pragma once

#include <cstddef>

#include "runtime/context.hpp"
#include "runtime/types.hpp"

namespace fjsway {

struct Rows;

// By rows, a product reads x at random, and once x outgrows the cache it mostly waits for memory.
// Here each chunk of rows lists its entries by column: x streams past, and only the chunk's own
// sums, which fit the cache, are visited at random.
class Tiles {
 public:
  // An entry's bits, for its row within the chunk and its column within the block. Each chunk
  // streams all of x, so a chunk has as many sums as the cache holds.
  static constexpr int kRowBits = 18, kColumnBits = 32 - kRowBits;
  static constexpr Node kMaxRows = 1 << kRowBits;

  Tiles() = default;
  // Of `rows` it needs only the starts and the chunks. The transpose's rows need not be sorted.
  Tiles(Context& context, const Rows& rows, const Rows& transpose);

  // Gives those rows their columns and weights.
  void unpack(Context& context, Rows& rows) const;

  bool empty() const { return start_.empty(); }
  // Adds the chunk's part of A x to `sums`, which begins at the chunk's first row.
  template <class T>
  void accumulate(std::size_t chunk, const T* x, T* sums) const;

 private:
  std::size_t blocks_ = 0;
  std::vector<Node> start_;  // blocks_ + 1 offsets for each chunk
  RawBuffer<std::uint32_t> entry_;
  RawBuffer<double> weight_;
  RawBuffer<float> single_weight_;
};

}  // namespace fjsway
