// A second copy of a large matrix, ordered so that a product hardly misses the cache.
#pragma once

#include <cstddef>

#include "runtime/types.hpp"

namespace fjsway {

struct Rows;

// By rows, a product reads x at random, and once x outgrows the cache it mostly waits for memory.
// Here each chunk of rows lists its entries by column: x streams past, and only the chunk's own
// sums, which fit the cache, are visited at random.
class Tiles {
 public:
  static constexpr int kBits = 16;  // for a row within its chunk, and a column within its block
  static constexpr Node kMaxRows = 1 << kBits;

  Tiles() = default;
  Tiles(const Rows& rows, const Rows& transpose);

  bool empty() const { return start_.empty(); }
  // Adds the chunk's part of A x to `sums`, which begins at the chunk's first row.
  void accumulate(std::size_t chunk, const double* x, double* sums) const;
  void accumulate(std::size_t chunk, const float* x, float* sums) const;

 private:
  template <class T>
  void accumulate(std::size_t chunk, const Buffer<T>& weights, const T* x, T* sums) const;

  std::size_t blocks_ = 0;
  std::vector<Node> start_;  // blocks_ + 1 offsets for each chunk
  Buffer<std::uint32_t> entry_;
  Vector weight_;
  Buffer<float> single_weight_;
};

}  // namespace fjsway
