#include "search/attempt.hpp"

#include <numeric>

namespace fjsway::search {
namespace {

Attempt drawn(const Solution& parent, const Parameters& parameters, Random* random) {
  const auto draw = [&](Range range) { return range.log_at(random ? random->unit() : 1.0 / 3); };
  const double overshoot = draw(parameters.overshoot);
  return {.parent = &parent,
          .width = draw(parameters.width),
          .noise = random ? random->unit() * parameters.noise : 0,
          .batch = draw(parameters.batch),
          .cut = overshoot / 2,
          .overshoot = overshoot,
          .seed = random ? random->next() : 0};
}

// From `least` to `most`, and as likely in each octave.
std::size_t any_count(Random& random, double least, double most) {
  return static_cast<std::size_t>(std::min(random.log_between({least, most + 1}), most));
}

}  // namespace

Attempt revision(const Solution& parent, const Parameters& parameters, Random* random) {
  Attempt attempt = drawn(parent, parameters, random);
  attempt.batch = std::min(attempt.batch, attempt.overshoot);
  // Only a narrow vote sees the margins that are left to collect.
  if (random)
    attempt.width = random->log_between({parameters.vote_width.low, parameters.width.high});
  attempt.hopeless = static_cast<double>(parent.cost);
  return attempt;
}

Attempt Starts::plain(Random* random) const {
  Attempt attempt = drawn(empty_, parameters_, random);
  const auto budget = static_cast<double>(std::min<Cost>(task_.budget, task_.size()));
  attempt.least =
      attempt.batch * (task_.goal.is_flip() ? shortfall_ / parameters_.votes_by_stooge : budget);
  return attempt;
}

// The scores lead to the same few groups again and again, so each kind sets them a detour.
Attempt Starts::exploration(const Solution* best, Random& random) const {
  Attempt attempt = plain(&random);
  attempt.cut = parameters_.batch.low;
  if (best) attempt.hopeless = parameters_.promising * static_cast<double>(best->cost);
  if (best && random.chance(0.5)) {
    // The best set without one of its groups, and with part of that group barred.
    const auto stooges = stooges_of(best->roles);
    Mask left = best->roles;
    attempt.parent = best;
    attempt.barred = take_component(task_.graph, stooges[random.below(stooges.size())].node, left);
    for (const Node u : attempt.barred) attempt.changes.push_back({u, kPlain});
    attempt.barred.resize(any_count(random, 1, static_cast<double>(attempt.barred.size())));
  } else if (random.chance(0.5)) {
    attempt.changes = exposed_;
    attempt.changes.resize(any_count(random, shortfall_, static_cast<double>(exposed_.size())));
    // Where either extreme can help, the scores would always start with the same one.
    if (task_.goal.monotone()) return attempt;
    const auto any = static_cast<Node>(random.below(task_.size()));
    attempt.changes = {{any, task_.or_plain(any, random.chance(0.5) ? kLower : kUpper)}};
  } else {
    // Hubs hide cheaper small groups. They are the first nodes. It takes a wide vote to see those.
    const double most = std::sqrt(task_.size());
    attempt.width *= 2;
    attempt.barred.resize(any_count(random, std::sqrt(most), most));
    std::iota(attempt.barred.begin(), attempt.barred.end(), 0);
  }
  return attempt;
}

// If every node goes most of the way to its role in the ceiling, opinion spreads far but not
// everywhere. Those of the other side that then rise highest form groups that no score of a single
// node shows.
void Starts::rank_exposed(Context& context, const Ceiling& ceiling, Solver& solver) try {
  const bool by_resistance = task_.intervention.kind == StoogeKind::resistance;
  if (!task_.goal.is_flip() || !by_resistance || !ceiling.exact()) return;
  Vector resistance(task_.size());
  for (Node u = 0; u < task_.size(); ++u) {
    const double utmost = task_.setting(u, Role{ceiling.roles[u]}).resistance;
    resistance[u] = std::lerp(utmost, task_.resistance[u], parameters_.softness);
  }
  const double tolerance = parameters_.rough_residual * task_.spread() / task_.scale();
  const Vector& opinions = solver.equilibrium(context, resistance, tolerance);
  exposed_ = stooges_of(ceiling.roles);
  std::erase_if(exposed_, [&](Change c) { return task_.goal.lead(empty_.opinions[c.node]) > 0; });
  std::stable_sort(exposed_.begin(), exposed_.end(),
                   [&](Change a, Change b) { return opinions[a.node] > opinions[b.node]; });
} catch (const ConvergenceError&) {  // the other kinds of exploration remain
}

}  // namespace fjsway::search
