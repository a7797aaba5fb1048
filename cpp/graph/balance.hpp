// Whether a matrix is a symmetric one with its rows scaled, as W of an undirected graph is.
#pragma once

#include "graph/rows.hpp"

namespace fjsway {

// Factors d with d[u]·A[u, v] ≈ d[v]·A[v, u]. They only choose and speed up an iteration: residuals
// are always those of A itself.
struct Balance {
  bool exists = false;
  Vector of_rows, of_columns;  // d and 1 / d, or empty where A itself is symmetric

  Balance(const Rows& out, const Rows& in);
};

}  // namespace fjsway
