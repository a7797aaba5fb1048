// Gauss–Seidel sweeps for y = f + diag(coupling) A y. They always converge, but may crawl.
#pragma once

#include "graph/rows.hpp"

namespace fjsway {

// One sweep, in place. The residual afterwards is no larger than the changes, in either norm:
// `largest` is the largest change, and with `weighted`, `first` and `second` are the 1-norms of the
// changes and of y, weighted by 1 / coupling.
Totals gauss_seidel(const Rows& rows, const Vector& coupling, const Vector& f, bool backward,
                    bool weighted, Vector& y);

}  // namespace fjsway
