#include "graph/matrix.hpp"

#include <atomic>
#include <bit>

namespace fjsway {
namespace {

FJSWAY_VECTORISED std::int64_t nonzero_among(std::int64_t count, const double* weight) noexcept {
  std::int64_t found = 0;
  for (std::int64_t i = 0; i < count; ++i) found += weight[i] != 0;
  return found;
}

// Returns how many entries it wrote, or −1 if there is no room for them.
FJSWAY_VECTORISED Node compress_row(Node n, const double* row, Node room, Node* column,
                                    double* weight) noexcept {
  Node found = 0;
  for (Node begin = 0; begin < n; begin += 64, row += 64) {
    const auto width = static_cast<std::uint64_t>(std::min(64, n - begin));
    std::uint64_t hits = 0;
    for (std::uint64_t i = 0; i < width; ++i) hits |= static_cast<std::uint64_t>(row[i] != 0) << i;
    for (; hits; hits &= hits - 1, ++found) {
      if (found == room) return -1;
      column[found] = begin + std::countr_zero(hits);
      weight[found] = row[std::countr_zero(hits)];
    }
  }
  return found;
}

}  // namespace

template <class Index>
bool copy_if_tidy(Context& context, const Csr<Index>& from, Node* start, Node* column,
                  double* weight) {
  if (!from.has_sound_starts()) return false;
  std::atomic<bool> tidy{true};
  start[from.size] = from.entries;
  from.over_ranges(context, [&](Node begin, Node end) {
    // The columns may fail to rise only where a row begins.
    const std::int64_t first = from.start[begin], last = from.start[end];
    const Index size = from.size, *source = from.column;
    Node faults = 0;
    for (std::int64_t e = first; e < last; ++e) {
      faults += (source[e] < 0) | (source[e] >= size);
      column[e] = static_cast<Node>(source[e]);
    }
    for (std::int64_t e = first; e < last; ++e) {
      weight[e] = from.weight[e];
      faults += !((weight[e] > 0) & (weight[e] < kInfinity));
    }
    Node falls = 0;
    for (std::int64_t e = first + 1; e < last; ++e) falls += column[e] <= column[e - 1];
    for (Node u = begin; u < end; ++u) {
      const Node e = start[u] = static_cast<Node>(from.start[u]);
      if (e > first && e < from.start[u + 1]) falls -= column[e] <= column[e - 1];
    }
    if (faults || falls) tidy = false;
  });
  return tidy;
}

template bool copy_if_tidy(Context&, const Csr<std::int32_t>&, Node*, Node*, double*);
template bool copy_if_tidy(Context&, const Csr<std::int64_t>&, Node*, Node*, double*);

std::int64_t count_nonzero(Context& context, const Dense& matrix, Node* start) {
  matrix.over_ranges(context, [&](Node begin, Node end) {
    for (Node u = begin; u < end; ++u)
      start[u + 1] = static_cast<Node>(nonzero_among(matrix.size, matrix.row(u)));
  });
  std::int64_t total = start[0] = 0;
  for (Node u = 1; u <= matrix.size; ++u) start[u] = static_cast<Node>(total += start[u]);
  return total;
}

bool compress(Context& context, const Dense& matrix, const Node* start, Node* column,
              double* weight) {
  std::atomic<bool> same{true};
  matrix.over_ranges(context, [&](Node begin, Node end) {
    for (Node u = begin; u < end; ++u) {
      const Node e = start[u], room = start[u + 1] - e;
      if (compress_row(matrix.size, matrix.row(u), room, column + e, weight + e) != room)
        same = false;
    }
  });
  return same;
}

}  // namespace fjsway
