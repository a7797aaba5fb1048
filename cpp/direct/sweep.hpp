// Gauss–Seidel sweeps on the caller's own arrays, for one column or a block of them.
#pragma once

#include "direct/schedule.hpp"

namespace fjsway::direct {

// `lanes` is 1 or kSides. `f` holds ω·f in the schedule's order, and x is in the caller's. Returns
// the largest change.
double sweep(Context& context, const Matrix& matrix, const Schedule& schedule, int lanes,
             const double* f, double* x);

}  // namespace fjsway::direct
