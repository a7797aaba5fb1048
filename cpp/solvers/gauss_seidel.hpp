// Gauss–Seidel sweeps for y = f + diag(coupling) A y. They always converge, but may crawl.
#pragma once

#include <span>

#include "graph/slices.hpp"

namespace fjsway {

// One sweep, in place.
void gauss_seidel(const Rows& rows, const Vector& coupling, const Vector& f, bool backward,
                  Vector& y);

// Sweeps for the columns of M⁻¹ of at most kSides nodes, which share each cache line and each
// index. It stops when no entry changes by more than the tolerance, or when they crawl, and proves
// nothing.
void guess_columns(Context& context, const Rows& rows, const Vector& coupling,
                   std::span<const Node> nodes, double tolerance, double* const* columns,
                   Vector& scratch);

// One sweep slice by slice, for a y with a 0 at its end. The residual afterwards is no larger than
// the changes, in either norm. Without `norm`, `largest` is the largest change. With it, `first`
// and `second` are the 1-norms of the changes and of y, each entry multiplied by that of `norm`.
Totals gauss_seidel(const Slices& slices, const double* coupling, const double* f,
                    const double* norm, double* y);

}  // namespace fjsway
