#include "updates/local.hpp"

#include <utility>

namespace fjsway {

LocalUpdater::LocalUpdater(Context& context, Updater& updater, const Goal& goal, bool both,
                           bool cutting, double width, double tolerance)
    : goal_(goal),
      both_(both),
      tolerance_(tolerance),
      links_(updater.graph()),
      opinions_(updater.opinions()),
      state_{links_, updater.innate(), updater.resistance(), opinions_, updater.state().follows},
      pooled_(measure_ ? measure_->pooled_sum(opinions_) : 0),
      vote_(goal.smoothed(opinions_, goal.by_votes() ? goal.level(opinions_) : 0, width, cutting)),
      known_(opinions_.size()) {
  Vector slope;
  goal.slope(context, links_.graph(), opinions_, vote_, slope);
  const Vector& adjoint = updater.solver().adjoint(context, slope, tolerance);
  const Vector& pivot = updater.solver().system().coefficients().pivot;
  over_chunks(context, links_.graph().out(), [&](Node begin, Node end) {
    for (Node u = begin; u < end; ++u)
      known_[u] = {pivot[u] * adjoint[u], slope[u], 0}, learn_row(u);
    return Totals{};
  });
}

void LocalUpdater::learn_row(Node u) {
  known_[u].coupling = state_.coupling(u);
  if (measure_) known_[u].weight = measure_->column_weight(links_, u, known_[u].coupling);
}

// What the node's own move gains beyond its slope.
double LocalUpdater::curvature(Node u, double move) const {
  if (!goal_.by_votes()) return known_[u].weight * move * move;
  const double from = (opinions_[u] - vote_.centre(u)) * vote_.sharpness();
  const double step = move * vote_.sharpness();
  return vote_.weight(u) *
         (smoothed_vote(from + step) - smoothed_vote(from) - smoothed_slope(from) * step);
}

double LocalUpdater::gain_at_ends(Link link, const EdgeUpdate& update) const {
  const Known &u = known_[link.listener], &v = known_[link.speaker];
  return update.steps[0] * u.adjoint + update.steps[1] * v.adjoint +
         (measure_ ? update.gain_at_ends(*measure_, {u.coupling, v.coupling}) : 0);
}

// Each end is taken to hear the other through their own edge alone.
double LocalUpdater::estimate(Link link, EdgeUpdate::Ends old) const {
  const Known &u = known_[link.listener], &v = known_[link.speaker];
  const bool loop = link.listener == link.speaker;
  const double forth = loop ? 1 : u.coupling * old[0], back = loop ? 1 : v.coupling * old[1];
  const double least = loop || forth * back == 0 ? 1 : 1 / (1 - forth * back);
  const double g = std::max(u.own, least), h = std::max(v.own, least);
  EdgeUpdate update(state_, link, both_, old);
  if (!update.solve({g, back * g}, {forth * h, h})) return 0;
  const double t = update.steps[0], r = update.steps[1];
  const double found =
      gain_at_ends(link, update) + u.rest * t * t + v.rest * r * r +
      curvature(link.listener, update.moves[0]) +
      (loop || update.moves[1] == 0 ? 0 : curvature(link.speaker, update.moves[1]));
  return std::isfinite(found) ? found : 0;
}

double LocalUpdater::gain(Context& context, Link link, bool keep) {
  const Node ends[2] = {link.listener, link.speaker};
  const int changed = both_ && ends[0] != ends[1] ? 2 : 1;
  cells_.resize(opinions_.size());
  Sparse columns[2];
  EdgeUpdate::Ends at_ends[2] = {};
  // An end that hardly moves, such as a hub, needs little of its column.
  EdgeUpdate update(state_, link, both_);
  update.solve({1, 0}, {0, 1});
  const double most = std::max(std::abs(update.steps[0]), std::abs(update.steps[1]));
  for (int i = 0; i < changed; ++i) {
    add(ends[i], 1);
    push(context, /*transposed=*/false, tolerance_ * larger(1, most / std::abs(update.steps[i])));
    for (int k = 0; k < 2; ++k) at_ends[i][k] = cells_[ends[k]].value + cells_[ends[k]].residual;
    columns[i] = collect();
  }
  if (!update.solve(at_ends[0], at_ends[1])) update.steps = update.moves = {};
  for (int i = 0; i < changed; ++i) {
    const double t = update.steps[i];
    double rest = 0;
    for (const auto& [u, entry] : columns[i]) {
      add(u, t * entry);
      if (measure_ && u != ends[i]) rest += curvature(u, entry);
    }
    known_[ends[i]].own = at_ends[i][i], known_[ends[i]].rest = rest;
  }
  const Sparse move = collect();
  double found = gain_at_ends(link, update), pooled = 0;
  for (const auto& [u, amount] : move) {
    found += curvature(u, amount);
    if (measure_) pooled += measure_->shares()[u] * amount;
  }
  if (measure_) found += measure_->pooled_factor() * pooled * pooled;
  if (keep) change(context, link, move);
  return std::isfinite(found) ? found : 0;
}

// The adjoint is left with a residual where a row or a slope has changed, which pushes remove.
void LocalUpdater::change(Context& context, Link link, const Sparse& move) {
  double largest = 0;
  for (const auto& [u, amount] : move)
    opinions_[u] += amount, largest = std::max(largest, std::abs(amount));
  for (const Link way : {link, link.reversed()}) {
    const Node u = way.listener;
    const double more = way.weight - links_.weight(u, way.speaker), before = known_[u].coupling;
    links_.set(way);
    const double change = state_.coupling(u) - before, adjoint = known_[u].adjoint;
    if (u != way.speaker) add(way.speaker, adjoint * before * more);
    if (std::abs(change) > tolerance_ * before) spread(u, adjoint * change, /*transposed=*/true);
    if (!both_ || link.listener == link.speaker) break;
  }
  const auto learn_slope = [&](Node u) {
    const double slope = measure_           ? measure_->slope_at(links_, opinions_, pooled_, u)
                         : goal_.by_votes() ? vote_.slope(u, opinions_[u])
                                            : known_[u].slope;
    add(u, slope - std::exchange(known_[u].slope, slope));
  };
  for (const Node u : {link.listener, link.speaker}) learn_row(u), learn_slope(u);
  for (const auto& [u, amount] : move) {
    if (std::abs(amount) > tolerance_ * largest) learn_slope(u);
  }
  push(context, /*transposed=*/true, tolerance_);
  for (const auto& [u, amount] : collect()) known_[u].adjoint += amount;
}

// A residual above `least` is queued for a push.
FJSWAY_INLINE void LocalUpdater::add(Node u, double amount, double least) {
  Cell& cell = cells_[u];
  if (!std::exchange(cell.touched, true)) touched_.push_back(u);
  cell.residual += amount;
  if (std::abs(cell.residual) > least && !std::exchange(cell.queued, true)) queue_.push_back(u);
}

void LocalUpdater::spread(Node u, double amount, bool transposed, double least) {
  if (transposed) {
    return links_.over_speakers(u, [&](Node v, double weight) { add(v, amount * weight, least); });
  }
  links_.over_listeners(
      u, [&](Node v, double weight) { add(v, amount * known_[v].coupling * weight, least); });
}

// An adjoint grows with the degree, so its residuals count for each speaker.
void LocalUpdater::push(Context& context, bool transposed, double tolerance) {
  const Graph& graph = links_.graph();
  const auto shared_by = [&](Node u) { return transposed ? 1 + graph.out().degree(u) : 1; };
  double least = 0, work = 0;
  for (const Node u : touched_)
    least = std::max(least, tolerance * std::abs(cells_[u].residual) / shared_by(u));
  for (const Node u : touched_) add(u, 0, least);
  for (std::size_t i = 0; i < queue_.size() && work < tuning.push_work / tolerance_; ++i) {
    const Node u = queue_[i];
    cells_[u].queued = false;
    if (!(std::abs(cells_[u].residual) > least * shared_by(u))) continue;
    const double amount = std::exchange(cells_[u].residual, 0);
    cells_[u].value += amount;
    spread(u, transposed ? amount * known_[u].coupling : amount, transposed, least);
    work += tuning.row_work + (transposed ? graph.out() : graph.in()).degree(u);
  }
  queue_.clear();
  context.poll();
}

// Empties the cells. A residual that was not pushed still counts for its own node.
LocalUpdater::Sparse LocalUpdater::collect() {
  Sparse found;
  found.reserve(touched_.size());
  for (const Node u : touched_) {
    const Cell cell = std::exchange(cells_[u], {});
    found.emplace_back(u, cell.value + cell.residual);
  }
  touched_.clear();
  return found;
}

}  // namespace fjsway
