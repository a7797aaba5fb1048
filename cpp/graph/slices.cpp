#include "graph/slices.hpp"

namespace fjsway {
namespace {

Node steps_alone(const Rows& rows, Node u) {
  return (rows.degree(u) + Slices::kLanes - 1) / Slices::kLanes;
}

// The slice that ends with the row before `end`. Finishing a lone row costs about two steps.
Slices::Slice slice_before(const Rows& rows, Node end) {
  Node together = 0, alone = 0;
  for (Node u = std::max(end - Slices::kLanes, 0); u < end; ++u) {
    together = std::max(together, rows.degree(u));
    alone += steps_alone(rows, u) + 2;
  }
  if (end < Slices::kLanes || alone < together) return {end - 1, 1, steps_alone(rows, end - 1)};
  return {end - Slices::kLanes, Slices::kLanes, together};
}

}  // namespace

Slices::Slices(const Rows& rows) {
  std::size_t size = 0;
  for (Node end = rows.size(); end > 0; end = slices.back().first) {
    slices.push_back(slice_before(rows, end));
    size += slices.back().steps * kLanes;
  }
  std::vector<std::uint16_t> column(size, static_cast<std::uint16_t>(rows.size()));
  weight.resize(rows.weight.empty() ? 0 : size);

  std::size_t offset = 0;
  for (const auto& [first, count, steps] : slices) {
    for (Node lane = 0; lane < count; ++lane) {
      std::size_t slot = offset + lane;
      for (Node e = rows.start[first + lane]; e < rows.start[first + lane + 1]; ++e) {
        column[slot] = static_cast<std::uint16_t>(rows.column[e]);
        if (!weight.empty()) weight[slot] = rows.weight[e];
        slot += count;
      }
    }
    offset += steps * kLanes;
  }
  column_pairs.resize(size / 2);
  for (std::size_t i = 0; i < size / 2; ++i) {
    column_pairs[i] = column[2 * i] | std::uint32_t{column[2 * i + 1]} << 16;
  }
}

}  // namespace fjsway
