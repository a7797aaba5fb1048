// The exact effect of one edge on a goal's level, and its slope, for many edges at once.
#pragma once

#include "task/goal.hpp"
#include "updates/updater.hpp"

namespace fjsway {

// The rise that each link alone would bring, and with `both` its reverse too. It is NaN where only
// a fresh solve can tell, as for a closed group without resistance. With a `sign` of −1, a goal
// that goes by votes is given the opinions' mirror image.
Vector edge_gains(Context& context, Updater& updater, const Goal& goal, int sign,
                  std::span<const Link> links, bool both);

// For each entry (u, v): gain[u]·x[v] − loss[u] + direct·(x[u] − x[v])². With `both`, the same for
// (v, u) is added.
void entry_slopes(Context& context, const Csr<Node>& matrix, const double* gain, const double* loss,
                  const double* x, double direct, bool both, double* slopes);

}  // namespace fjsway
