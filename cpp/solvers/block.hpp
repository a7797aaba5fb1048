// Gauss–Seidel for several columns of M⁻¹ at once. They share each cache line and each index.
#pragma once

#include <span>

#include "graph/rows.hpp"

namespace fjsway {

inline constexpr int kBlockColumns = 8;

// Leaves guesses for the columns of at most kBlockColumns nodes. It stops when no entry changes by
// more than the tolerance, or when the sweeps crawl, and proves nothing.
void guess_columns(Context& context, const Rows& rows, const Vector& coupling,
                   std::span<const Node> nodes, double tolerance, double* const* columns,
                   Vector& scratch);

}  // namespace fjsway
