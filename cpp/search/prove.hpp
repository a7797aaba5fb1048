// The highest budget that can be ruled out: by ceilings, the hull bound and trying every set.
#pragma once

#include "task/task.hpp"

namespace fjsway::search {

// No flip costs less than the answer, which lies between the minimum already `proved` and `cost`.
Cost prove(Context& context, const Task& task, const Vector& before, const Vector& ceiling,
           Cost proved, Cost cost, double effort);

}  // namespace fjsway::search
