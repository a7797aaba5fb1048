// A small sparse matrix, laid out so that a pass always has eight independent sums under way.
#pragma once

#include <cstdint>
#include <vector>

#include "graph/rows.hpp"

namespace fjsway {

// A slice is eight neighbouring rows, each in a lane, or one long row dealt out over all lanes.
// Lanes are padded with the column one past the last, whose value must be 0.
struct Slices {
  static constexpr Node kLanes = 8;
  struct Slice {
    Node first, rows;
    Node steps;  // entries in each lane
  };

  static bool suit(const Rows& rows) {
    return rows.size() < std::min<double>(tuning.sliced_rows, UINT16_MAX) &&
           rows.start.back() <= tuning.sliced_entries;
  }

  explicit Slices(const Rows& rows);

  std::vector<Slice> slices;           // from the last rows to the first
  Buffer<std::uint32_t> column_pairs;  // an even lane's in the low half, and the next in the high
  Vector weight;                       // empty when every weight is 1
};

}  // namespace fjsway
