#include "search/editor.hpp"

namespace fjsway::search {

Editor::Editor(const Task& task)
    : task_(task),
      task_solver_(task),
      scorer_(task),
      level_(task.goal),
      bias_(task.size()),
      residual_(tuning.rough_residual *
                std::clamp(task.size() / tuning.averaging_rows, 1.0, 10.0)) {}

void Editor::start(Context& context, const Solution& from, Style style, std::uint64_t seed) {
  now_ = from;
  seed_ = seed;
  restyle(style);
  now_.cost = count_ = 0;
  for (Node u = 0; u < task_.size(); ++u) {
    if (is_stooge(u)) ++count_, now_.cost += task_.cost[u];
  }
  work_ = 0;
  products_at_start_ = solver_.products();
  solver_.restart_roughly(from.opinions);
  scorer_.forget();
  solve(context);
}

void Editor::restyle(Style style) {
  style_ = style;
  scored_ = false;
  Random random(seed_);
  for (Node u = 0; u < task_.size(); ++u)
    bias_[u] = (1 + style.noise * random.between(-1, 1)) / static_cast<double>(task_.cost[u]);
}

double Editor::work() const {
  return work_ + (solver_.products() - products_at_start_) * task_.graph.product_work();
}

void Editor::set(Node u, Role role) {
  const int change = (role != kPlain) - is_stooge(u);
  count_ += change;
  now_.cost += change * task_.cost[u];
  now_.roles[u] = role;
}

void Editor::apply(Context& context, const std::vector<Change>& changes) {
  for (const auto& [node, role] : changes) set(node, role);
  solve(context);
}

// Solves only as accurately as it takes to tell which side of the cutoff the deciding opinion is
// on.
void Editor::solve(Context& context) {
  scored_ = false;
  const double scale = task_solver_.scale();
  for (double tolerance = residual_ * style_.width;;) {
    now_.opinions = task_solver_.equilibrium(context, now_.roles, tolerance / scale);
    now_.level = level_.reset(now_.opinions);
    work_ += 20.0 * task_.size() + 2000;
    const double distance = std::abs(task_.goal.lead(now_.level)),
                 error = tuning.rough_error * tolerance;
    flipped_ = task_.goal.surely_met(now_.level, error);
    if (!task_.goal.is_flip() || distance > error || tolerance < 1e-5 * style_.width) return;
    tolerance = std::max(distance / tuning.rough_error / 2, tolerance / 30);
  }
}

void Editor::score(Context& context) {
  if (scored_) return;
  scorer_.score(context, solver_, now_.roles, now_.opinions, now_.level, style_.width);
  work_ += 30.0 * task_.size();
  scored_ = true;
}

void Editor::rank(bool stooges, std::size_t count, Cost affordable) {
  const auto first = [](const Ranked& a, const Ranked& b) {
    return a.rate != b.rate ? a.rate < b.rate : a.node < b.node;
  };
  // Keeping to the best so far lets one comparison turn most nodes away.
  double worst = stooges ? kInfinity : 0;
  const auto trim = [&] {
    if (ranked_.size() <= count) return;
    std::nth_element(ranked_.begin(), ranked_.begin() + count, ranked_.end(), first);
    worst = ranked_[count].rate;
    ranked_.resize(count);
  };
  ranked_.clear();
  for (Node u = stooges ? 0 : style_.shunned; u < task_.size(); ++u) {
    const double value = std::isfinite(scorer_.value(u)) ? scorer_.value(u) : 0;  // it is sorted
    const double rate = value * (stooges ? bias_[u] : -bias_[u]);
    if (!((is_stooge(u) == stooges) & (rate < worst))) continue;
    if (stooges ? needed_[u] : task_.cost[u] > affordable) continue;
    ranked_.push_back({rate, u});
    if (ranked_.size() > 2 * count + 8) trim();
  }
  trim();
  std::sort(ranked_.begin(), ranked_.end(), first);
}

std::size_t Editor::batch_size() const {
  return 1 + static_cast<std::size_t>(style_.batch * count_);
}

bool Editor::grow(Context& context, Cost target) {
  while (target ? now_.cost < target : !flipped_) {
    if (context.out_of_time()) return false;
    score(context);
    rank(false,
         std::max<std::size_t>(
             batch_size(),
             target && (task_.goal.is_flip() || target > task_.budget) ? 0 : style_.least),
         target && !task_.goal.is_flip() ? target - now_.cost : kInfiniteCost);
    if (ranked_.empty()) return false;
    // A stooge whose other extreme has become the better one turns round for free.
    for (Node u = 0; u < task_.size(); ++u) {
      const bool harmful = scorer_.value(u) < 0;
      if ((is_stooge(u) & harmful) && scorer_.best_role(u)) set(u, scorer_.best_role(u));
    }
    for (const auto& [rate, u] : ranked_) {
      if (target && now_.cost >= target) break;
      if (target && !task_.goal.is_flip() && now_.cost + task_.cost[u] > target) continue;
      set(u, scorer_.best_role(u));
    }
    solve(context);
    style_.batch = std::min(style_.batch * style_.haste, 1.0);
  }
  return true;
}

void Editor::prune(Context& context, int patience) {
  Solution kept = now_;
  try {
    cut(context, patience, kept);
  } catch (const ConvergenceError&) {
    now_ = std::move(kept);
  }
}

// `kept` is a flip throughout.
void Editor::cut(Context& context, int patience, Solution& kept) {
  needed_.assign(task_.size(), false);
  for (std::size_t batch = batch_size(); patience > 0 && !context.out_of_time();) {
    score(context);
    batch = std::min(batch, batch_size());
    rank(true, batch, kInfiniteCost);
    if (ranked_.empty()) return;
    kept = now_;
    const Node count = count_;
    for (const auto& [rate, u] : ranked_) set(u, kPlain);
    solve(context);
    // The level falls about evenly, so the last cut tells how many more can go.
    const auto released = static_cast<double>(ranked_.size());
    const double fall = kept.level - now_.level,
                 lead = task_.goal.lead((flipped_ ? now_ : kept).level);
    const bool aims = style_.grain > 0 && fall > 0;
    const double room = aims ? std::min<double>(0.97 * released * lead / fall, count) : 0;
    const bool close = (aims && room < style_.grain * count - 1) ||
                       (!flipped_ && static_cast<double>(now_.cost) > style_.hopeless);
    if (flipped_) {
      if (close) return;
      if (aims) batch = std::max<std::size_t>(1, static_cast<std::size_t>(room));
      scored_ = aims && released < tuning.fresh_share * count;
      continue;
    }
    // The scores still describe the set that is restored.
    now_ = kept;
    count_ = count;
    flipped_ = scored_ = true;
    solver_.guess(now_.opinions);
    if (ranked_.size() == 1) needed_[ranked_[0].node] = true, --patience;
    if (close) return;
    batch = std::max<std::size_t>(
        1, static_cast<std::size_t>(aims ? std::min(room, 0.97 * released) : released / 2));
  }
}

void Editor::shrink(Context& context, Cost target) {
  needed_.assign(task_.size(), false);
  while (now_.cost > target) {
    score(context);
    rank(true, context.out_of_time() ? count_ : batch_size(), kInfiniteCost);
    for (const auto& [rate, u] : ranked_) {
      if (now_.cost > target) set(u, kPlain);
    }
    solve(context);
  }
}

}  // namespace fjsway::search
