#include "search/editor.hpp"

namespace fjsway::search {

Editor::Editor(const Task& task, const Parameters& parameters)
    : task_(task),
      parameters_(parameters),
      residual_(parameters.rough_residual / parameters.averaging_rows.low *
                std::clamp<double>(task.size(), parameters.averaging_rows.low,
                                   parameters.averaging_rows.high)),
      task_solver_(task),
      scorer_(task),
      level_(task.goal),
      bias_(task.size()) {}

std::optional<Solution> Editor::make(Context& context, const Attempt& attempt,
                                     const Ceiling& ceiling) try {
  Random random(attempt.seed);
  for (Node u = 0; u < task_.size(); ++u)
    bias_[u] = (1 + attempt.noise * (2 * random.unit() - 1)) / static_cast<double>(task_.cost[u]);
  for (const Node u : attempt.barred) bias_[u] = 0;
  needed_.assign(task_.size(), false);
  width_ = attempt.width * spread_;
  start(context, *attempt.parent, attempt.changes);

  const bool flip = task_.goal.is_flip();
  const Cost goal = flip ? kInfiniteCost : task_.budget;
  while (!flipped_ && add(context, std::max(batch_of(attempt.batch), attempt.least), goal, goal));
  if (flip && !flipped_) {
    if (!ceiling.exact() || !attempt.barred.empty() || context.out_of_time()) return std::nullopt;
    start(context, {ceiling.roles, ceiling.opinions}, {});
  } else if (attempt.overshoot > 0) {
    const Cost past =
        1 + static_cast<Cost>((1 + attempt.overshoot) * static_cast<double>(now_.cost));
    while (add(context, batch_of(attempt.batch), past, kInfiniteCost));
  }

  if (flip && !flipped_) return std::nullopt;
  if (flip) prune(context, attempt);
  while (now_.cost > goal) {
    release(context, context.out_of_time() ? count_ : batch_of(attempt.cut), goal);
  }
  return now_;
} catch (const ConvergenceError&) {  // it strayed into an ill-conditioned set
  return std::nullopt;
}

double Editor::take_work() {
  const double products = solver_.products() - std::exchange(counted_products_, solver_.products());
  return std::exchange(work_, 0) + (products + 1) * task_.graph.product_work();
}

void Editor::start(Context& context, const Solution& from, std::span<const Change> changes) {
  now_ = from;
  now_.cost = task_.cost_of(from.roles), count_ = from.stooges();
  for (const auto& [node, role] : changes) set(node, role);
  solver_.restart_roughly(from.opinions);
  scorer_.forget();
  solve(context);
}

void Editor::set(Node u, Role role) {
  const int change = (role != kPlain) - is_stooge(u);
  count_ += change;
  now_.cost += change * task_.cost[u];
  now_.roles[u] = role;
}

// Only as accurately as it takes to tell which side of the cutoff the deciding opinion is on.
void Editor::solve(Context& context) {
  scored_ = false;
  const double finest = parameters_.rough_residual * parameters_.rough_residual * width_;
  for (double tolerance = residual_ * width_;;) {
    now_.opinions = task_solver_.equilibrium(context, now_.roles, tolerance / task_solver_.scale());
    now_.level = level_.reset(now_.opinions);
    work_ += 20.0 * task_.size() + 2000;
    const double distance = std::abs(task_.goal.lead(now_.level));
    const double error = parameters_.rough_error * tolerance;
    flipped_ = task_.goal.surely_met(now_.level, error);
    if (!task_.goal.is_flip() || distance > error || tolerance < finest) return;
    tolerance = std::max(distance, tolerance) / (2 * parameters_.rough_error);
  }
}

void Editor::score(Context& context, bool cutting) {
  const bool same_use = std::exchange(scored_for_cuts_, cutting) == cutting;
  if (scored_ && (same_use || task_.goal.electorate().districts() == 1)) return;
  const SmoothedVote vote = task_.goal.smoothed(now_.opinions, now_.level, width_, cutting);
  scorer_.score(context, solver_, now_.roles, now_.opinions, vote);
  work_ += 30.0 * task_.size();
  scored_ = true;
}

// Fills `ranked_` with so many nodes of the lowest rates, leaving out those that are not finite.
void Editor::rank(double count, const auto& rate_of) {
  const auto kept = static_cast<std::size_t>(count);
  // Keeping to the best so far lets one comparison turn most nodes away.
  double worst = kInfinity;
  const auto trim = [&] {
    if (ranked_.size() <= kept) return;
    std::nth_element(ranked_.begin(), ranked_.begin() + kept, ranked_.end());
    worst = ranked_[kept].first;
    ranked_.resize(kept);
  };
  ranked_.clear();
  for (Node u = 0; u < task_.size(); ++u) {
    const double rate = rate_of(u, std::isfinite(scorer_.value(u)) ? scorer_.value(u) : 0);
    if (!(rate < worst)) continue;
    ranked_.push_back({rate, u});
    if (ranked_.size() > 2 * kept) trim();
  }
  trim();
  std::sort(ranked_.begin(), ranked_.end());
}

// Adds so many of the most valuable stooges, until the cost is `enough` and without passing `most`.
// Returns false if it can add none.
bool Editor::add(Context& context, double count, Cost enough, Cost most) {
  if (now_.cost >= enough || context.out_of_time()) return false;
  score(context, /*cutting=*/false);
  const auto fits = [&](Node u) { return task_.cost[u] <= most - now_.cost; };
  rank(count, [&](Node u, double value) {
    return !is_stooge(u) && fits(u) && value * bias_[u] > 0 ? -value * bias_[u] : kInfinity;
  });
  if (ranked_.empty()) return false;
  // A stooge whose other extreme has become the better one turns round for free.
  for (Node u = 0; u < task_.size(); ++u) {
    const bool harmful = scorer_.value(u) < 0;
    if ((is_stooge(u) & harmful) && scorer_.best_role(u)) set(u, scorer_.best_role(u));
  }
  for (const auto& [rate, u] : ranked_) {
    if (now_.cost < enough && fits(u)) set(u, scorer_.best_role(u));
  }
  solve(context);
  return true;
}

// Releases so many of the least valuable stooges, until the cost is low `enough`.
void Editor::release(Context& context, double count, Cost enough) {
  score(context, /*cutting=*/true);
  rank(count, [&](Node u, double value) {
    return is_stooge(u) && !needed_[u] ? value / static_cast<double>(task_.cost[u]) : kInfinity;
  });
  for (const auto& [rate, u] : ranked_) {
    if (now_.cost > enough) set(u, kPlain);
  }
  solve(context);
}

// Releases stooges while the vote stays flipped, or until a solve fails.
void Editor::prune(Context& context, const Attempt& attempt) {
  Solution kept = now_;
  double batch = batch_of(attempt.cut);
  try {
    for (int patience = parameters_.patience; patience > 0 && !context.out_of_time();) {
      kept = now_;
      const Node count = count_;
      release(context, batch, 0);
      const double released = count - count_, fall = kept.level - now_.level;
      batch = flipped_ ? std::min(2 * released, parameters_.batch.low * count_) : released - 1;
      if (!flipped_) {
        if (released == 1) needed_[ranked_[0].second] = true, --patience;
        if (static_cast<double>(now_.cost) > attempt.hopeless) patience = 0;
        now_ = kept, count_ = count;
        flipped_ = scored_ = true;  // the scores still describe the set that is restored
        solver_.guess(now_.opinions);
      }
      // The level falls about evenly, so this cut tells how many more can go.
      const double room = fall > 0 ? released * task_.goal.lead(now_.level) / fall : kInfinity;
      if (released == 0 || room + 1 < parameters_.grain * count) return;
      batch = std::max(std::min(batch, parameters_.aim * room), 1.0);
    }
  } catch (const ConvergenceError&) {
    now_ = std::move(kept);
  }
}

}  // namespace fjsway::search
