// What has run, so that a test or a benchmark knows that it has reached the path that it meant to.
#pragma once

#include <atomic>

namespace fjsway {

enum class Path {
  threads,
  tiles,
  single,
  slices,
  sweeps,
  blocks,
  cholesky,
  lu,
  direct,
  anderson,
  batches,
  prospects
};
inline constexpr const char* kPathNames[] = {"threads", "tiles",    "single",   "slices",
                                             "sweeps",  "blocks",   "cholesky", "lu",
                                             "direct",  "anderson", "batches",  "prospects"};
inline std::atomic<unsigned> paths_taken{0};

inline void note(Path path) {
  const unsigned bit = 1U << static_cast<int>(path);
  if (!(paths_taken.load(std::memory_order_relaxed) & bit)) paths_taken |= bit;
}

}  // namespace fjsway
