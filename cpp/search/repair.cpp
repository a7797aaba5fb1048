#include "search/repair.hpp"

#include "search/editor.hpp"

namespace fjsway::search {

std::vector<Mended> repair(Context& context, const Task& task, const Vector& before,
                           const std::vector<Damage>& damages, const Parameters& parameters) {
  std::vector<Mended> flips(damages.size());
  context.parallel(damages.size(), [&](std::size_t i, int) {
    if (context.out_of_time()) return;
    Task defended = task;
    for (const Node u : damages[i].barred) defended.changeable[u] = false;
    const Solution rest{defended.roles_of(damages[i].flip), before};
    Attempt attempt = revision(rest, parameters);
    attempt.overshoot = parameters.repair_overshoot, attempt.hopeless = kInfinity;
    if (auto mended = Editor(defended, parameters).make(context, attempt)) {
      TaskSolver checker(task);
      flips[i] = {stooges_of(mended->roles), verified(context, task, checker, *mended)};
    }
  });
  return flips;
}

}  // namespace fjsway::search
