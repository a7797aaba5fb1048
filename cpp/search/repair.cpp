#include "search/repair.hpp"

#include "search/attempt.hpp"

namespace fjsway::search {

std::vector<std::optional<std::vector<Change>>> repair(Context& context, const Task& task,
                                                       const Vector& before,
                                                       const std::vector<Damage>& damages) {
  std::vector<std::optional<std::vector<Change>>> flips(damages.size());
  const double width = 0.06 * task.spread();
  context.parallel(damages.size(), [&](std::size_t i, int) {
    Task defended = task;
    for (const Node u : damages[i].barred) defended.changeable[u] = false;
    Solution rest{task.resistance, before};
    for (const auto& [u, resistance] : damages[i].flip) {
      if (defended.changeable[u]) rest.resistance[u] = resistance;
    }
    const Style style{width, 0, 0.05};
    const Attempt attempt{
        .parent = &rest, .overshoot = 0.15, .growing = style, .cutting = style, .patience = 2};
    Editor editor(defended);
    if (const auto mended = make(context, defended, {}, editor, attempt)) {
      flips[i] = task.stooges_of(mended->resistance);
    }
  });
  return flips;
}

}  // namespace fjsway::search
