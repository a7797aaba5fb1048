#include "search/repair.hpp"

#include "search/editor.hpp"

namespace fjsway::search {
namespace {

bool surely_flips(Context& context, const Task& task, const Solution& solution) try {
  TaskSolver checker(task);
  checker.solver().guess(solution.opinions);
  const Vector& opinions = checker.equilibrium(context, solution.roles, kTight);
  return task.surely_meets(task.goal.level(opinions));
} catch (const ConvergenceError&) {
  return false;
}

}  // namespace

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
    if (const auto mended = Editor(defended, parameters).make(context, attempt)) {
      flips[i] = {stooges_of(mended->roles), surely_flips(context, task, *mended)};
    }
  });
  return flips;
}

}  // namespace fjsway::search
