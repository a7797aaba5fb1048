// Passes over vectors with an entry for each node.
#pragma once

#include "graph/rows.hpp"

namespace fjsway {

// For a pass that reads few rows or none, and so repays threads on a large graph only.
template <class Pass>
Totals over_light_chunks(Context& context, const Rows& rows, Pass pass) {
  return rows.tiles.empty() ? pass(0, rows.size()) : over_chunks(context, rows, pass);
}

// Calls visit(u) for arithmetic on entry u of some arrays, which vector instructions can share.
template <class Visit>
void over_entries(Context& context, const Rows& rows, Visit visit) {
  over_light_chunks(context, rows, [&](Node begin, Node end) {
#pragma omp simd
    for (Node u = begin; u < end; ++u) visit(u);
    return Totals{};
  });
}

}  // namespace fjsway
