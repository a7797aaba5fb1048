// What has run, so that a test or a benchmark knows that it has reached the path that it meant to.
#pragma once

#include <atomic>

namespace fjsway {

// The enumerators are also the names that Python sees.
#define FJSWAY_PATHS(...)          \
  enum class Path { __VA_ARGS__ }; \
  inline constexpr char kPathNames[] = #__VA_ARGS__
FJSWAY_PATHS(threads, krylov, tiles, single, slices, sweeps, cholesky, lu, walks, no_walks, direct,
             direct_block, direct_column, over_relaxed, long_rows, anderson, compressed, dense,
             blocks, kept, unkept, updates_full, batches, prospects);
#undef FJSWAY_PATHS

inline std::atomic<unsigned> paths_taken{0};

inline void note(Path path) {
  const unsigned bit = 1U << static_cast<int>(path);
  if (!(paths_taken.load(std::memory_order_relaxed) & bit)) paths_taken |= bit;
}

}  // namespace fjsway
