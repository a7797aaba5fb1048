// What a change of two nodes' equations needs of both their columns at once.
#pragma once

#include <span>

#include "graph/matrix.hpp"

namespace fjsway {

struct ColumnPairs {
  Node size;
  const double* columns;  // one after another
  std::span<const Node> first, second;

  const double* column(Node k) const { return columns + std::int64_t{k} * size; }
};

// Σ weight·g·h for the columns g and h of each pair.
void pair_products(Context& context, const ColumnPairs& pairs, const double* weight,
                   double* products);

// The voters' median of x + t·g + r·h for each pair, whose t and r lie side by side in `steps`.
void pair_medians(Context& context, const ColumnPairs& pairs, const double* x,
                  std::span<const Node> voters, const double* steps, double* medians);

// For each entry (u, v): gain[u]·x[v] − loss[u] + direct·(x[u] − x[v])². With `both`, the same for
// (v, u) is added.
void entry_slopes(Context& context, const Csr<Node>& matrix, const double* gain, const double* loss,
                  const double* x, double direct, bool both, double* slopes);

}  // namespace fjsway
