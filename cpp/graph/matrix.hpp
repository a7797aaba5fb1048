// A square matrix in memory that belongs to the caller.
#pragma once

#include <algorithm>
#include <functional>

#include "runtime/context.hpp"
#include "runtime/types.hpp"

namespace fjsway {

// In CSR form, with `size + 1` starts and `entries` columns and weights. Nothing else is promised.
template <class Index>
struct Csr {
  Node size, entries;
  const Index *start, *column;
  const double* weight;

  bool has_sound_starts() const {
    bool falls = false;
    for (Node u = 0; u < size; ++u) falls |= start[u + 1] < start[u];
    return size > 0 && start[0] == 0 && start[size] == entries && !falls;
  }

  // Calls visit(begin, end) on ranges of rows with about equal work. The starts must be sound.
  void over_ranges(Context& context, const std::function<void(Node, Node)>& visit) const {
    const std::int64_t work = entries + std::int64_t{tuning.row_work} * size;
    // One pass must also repay starting the threads.
    const auto tasks = static_cast<std::int64_t>(work / tuning.task_work);
    const std::int64_t ranges = tasks < 8 ? 1 : std::min<std::int64_t>(tasks, 1024);
    const auto cut = [&](std::int64_t range) {
      const auto before = [&](const Index& first) {
        return first + tuning.row_work * (&first - start) < range * work / ranges;
      };
      return static_cast<Node>(std::partition_point(start, start + size, before) - start);
    };
    context.parallel(ranges, [&](std::size_t range, int) {
      context.poll();
      visit(cut(range), cut(range + 1));
    });
  }
};

// Row after row.
struct Dense {
  Node size;
  const double* weight;

  const double* row(Node u) const { return weight + std::int64_t{u} * size; }

  void over_ranges(Context& context, const std::function<void(Node, Node)>& visit) const {
    const auto tasks =
        static_cast<std::int64_t>(tuning.vector_work * size * size / tuning.task_work);
    const std::int64_t ranges = std::clamp<std::int64_t>(2 * tasks, 1, size);
    context.parallel(ranges, [&](std::size_t range, int) {
      context.poll();
      visit(static_cast<Node>(range * size / ranges),
            static_cast<Node>((range + 1) * size / ranges));
    });
  }
};

// Copies the matrix if its rows are sorted, without repeats, and its weights positive and finite.
template <class Index>
bool copy_if_tidy(Context& context, const Csr<Index>& from, Node* start, Node* column,
                  double* weight);

// Writes the starts of its rows in CSR form, and returns the number of entries other than 0. If
// that is too many for a Node, the starts mean nothing.
std::int64_t count_nonzero(Context& context, const Dense& matrix, Node* start);
// Writes those entries. Returns false unless there are just so many, as may happen if another
// thread has edited the matrix since they were counted.
bool compress(Context& context, const Dense& matrix, const Node* start, Node* column,
              double* weight);

}  // namespace fjsway
