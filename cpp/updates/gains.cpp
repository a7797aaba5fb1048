#include "updates/gains.hpp"

#include <atomic>
#include <cmath>
#include <numeric>

#include "solvers/stationary.hpp"

namespace fjsway {

// Well above the resolution at which callers compare gains, so that the winner depends neither on
// rounding nor on the order in which threads finish.
constexpr double kClearly = 1e-8;

Gains::Gains(Updater& updater, const Task& task, int sign)
    : updater_(updater),
      task_(task),
      groups_(task.graph.closed_groups()),
      sign_(sign),
      level_(task.goal,
             task.goal.is_flip() ? task.goal.electorate().quantile_place() : task.goal.place()) {
  refresh();
}

double Gains::refresh() {
  prepared_ = false;
  if (sign_ < 0) mirrored_ = updater_.opinions();
  for (double& x : mirrored_) x = -x;
  return level_.reset(upward());
}

bool Gains::evaluate(Context& context, std::span<const Node> nodes, const Cost* costs,
                     std::vector<Gain>& gains) {
  Columns& columns = updater_.columns(context);
  if (!prepared_) level_.prepare(upward(), updater_.resistance());
  prepared_ = true;
  scratch_.resize(context.threads());
  gains.assign(nodes.size(), {});
  std::vector<std::size_t> ordinary;
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    const Pair roles{task_.or_plain(nodes[i], kLower), task_.or_plain(nodes[i], kUpper)};
    if (moves_a_group(nodes[i], roles)) {
      gains[i] = group_gain(context, nodes[i], roles);
    } else {
      ordinary.push_back(i);
    }
  }

  const double slack = kClearly * updater_.solver().scale();
  std::atomic<double> best_rate{0};
  std::atomic<bool> complete{true};
  columns.expect(context, nodes);
  columns.over_blocks(
      context, ordinary.size(), [&](std::size_t first, std::size_t width, int worker) {
        if (context.out_of_time()) complete = false;
        if (!complete) return;
        Node helpful[kSides];
        Pair roles[kSides];
        Gain* slot[kSides];
        std::size_t count = 0;
        for (auto k = first; k < first + width; ++k) {
          helpful[count] = nodes[ordinary[k]];
          roles[count] = worth_trying(helpful[count]);
          slot[count] = &gains[ordinary[k]];
          count += roles[count] != Pair{};
        }
        const double* g[kSides];
        columns.fetch(context, worker, {helpful, count}, g);
        for (std::size_t i = 0; i < count; ++i) {
          const Node u = helpful[i];
          const auto step = [&](Role role) {
            return role ? updater_.step(u, task_.setting(u, role), g[i]) : 0;
          };
          const double cost = costs ? static_cast<double>(costs[u]) : 1;
          const double rival = costs ? best_rate * cost - slack : 0;
          *slot[i] = best_of(u, g[i], roles[i], {step(roles[i][0]), step(roles[i][1])}, rival,
                             scratch_[worker]);
          const double rate = (slot[i]->rise - slack) / cost;
          if (costs && rate > best_rate) best_rate = rate;  // a lost race only prunes less
        }
      });
  return complete;
}

// A stooge whose equation is off by r moves itself by r / (1 − b′ρ), and everyone by that times
// (1 − bρ)·g. Here b and b′ are its slopes before and after, and ρ is the chance that a walk which
// leaves it comes back: at most the mean slope of those that it hears.
Vector Gains::prospects(Context& context, double rise) try {
  const double slack = kClearly * task_.level_scale();
  if (!level_.quantile() || sign_ < 0 || !(rise > 2 * slack)) return {};
  note(Path::prospects);
  rise -= slack;
  const Graph& graph = task_.graph;
  const Vector &x = updater_.opinions(), &innate = updater_.innate();
  Vector weights, slope(x.size());
  const Range worth = level_.quantile()->weigh(rise, weights);
  Vector found = weights;
  Columns& columns = updater_.columns(context);
  columns.expect(context, 1, /*in_blocks=*/false);
  columns.solve(context, /*worker=*/0, /*transposed=*/true, found);
  const double error = 1e-9 * std::accumulate(found.begin(), found.end(), 0.0);
  const double top = *std::max_element(innate.begin(), innate.end());
  over_rows(context, graph.out(), [&](Node u) {
    slope[u] = Line({updater_.resistance()[u], 0}, graph.others_share(u)).slope;
  });
  const auto prospect = [&](Node u) {
    const Role role = worth_trying(u)[0];
    if (moves_a_group(u, {task_.or_plain(u, kLower), task_.or_plain(u, kUpper)})) return kInfinity;
    if (!role) return 0.0;
    const Setting setting = task_.setting(u, role);
    const Line line(setting, graph.others_share(u));
    const double off = std::max(line.at(graph.heard_from_others(u, x.data())) - x[u], 0.0) + slack;
    const double most = std::max(top, setting.innate) - x[u] + 2 * slack;
    const double back = line.slope > 0 ? graph.heard_from_others(u, slope.data()) : 0;
    const double returning = std::min(line.slope * back, 1 - off / most);
    const double own = off / (1 - returning);
    const double step = line.slope > slope[u] ? own * (1 - slope[u] / line.slope * returning) : off;
    const double itself = own * weights[u] >= 0.999 * worth.low ? worth.high : 0;
    return (step * (found[u] - weights[u] + error) + itself) / (0.999 * rise);
  };
  over_chunks(context, graph.out(), [&](Node begin, Node end) {
    for (Node u = begin; u < end; ++u) found[u] = prospect(u);
    return Totals{};
  });
  return found;
} catch (const ConvergenceError&) {
  return {};
}

// All opinions move the same way, so where only a rise helps, only one role can.
Gains::Pair Gains::worth_trying(Node u) const {
  if (!task_.goal.monotone()) return {task_.or_plain(u, kLower), task_.or_plain(u, kUpper)};
  if (task_.intervention.kind != StoogeKind::resistance) return {task_.or_plain(u, kUpper)};
  const double pull = sign_ * (task_.innate[u] - task_.graph.heard(u, updater_.opinions().data()));
  return {pull == 0 ? kPlain : task_.or_plain(u, pull > 0 ? kUpper : kLower)};
}

Gains::Gain Gains::best_of(Node u, const double* g, Pair roles, std::array<double, 2> steps,
                           double rival, Vector& scratch) const {
  for (double& t : steps) t = std::isfinite(t) ? sign_ * t : 0;
  level_.rises(u, g, steps, rival, scratch);
  const bool second = steps[1] > steps[0];
  return steps[second] > 0 ? Gain{roles[second], steps[second]} : Gain{};
}

bool Gains::moves_a_group(Node u, Pair roles) const {
  return std::any_of(roles.begin(), roles.end(), [&](Role role) {
    return role && updater_.group_effect(u, task_.setting(u, role).resistance) !=
                       Updater::GroupEffect::none;
  });
}

// The whole group moves alike, and the column of its one fixed member says who follows. A group
// without resistance follows its first member that gains any, or else its consensus.
Gains::Gain Gains::group_gain(Context& context, Node u, Pair roles) {
  context.poll();
  const Node group = groups_.of(u), fixed = updater_.singular(u) ? groups_.members(group)[0] : u;
  const auto consensus = [&](double innate) {
    if (innate != task_.innate[u] && !stationary_.contains(u)) {
      const Vector weight = stationary_weights(context, task_.graph, {group}, task_.solver);
      double total = 0;
      for (const Node v : groups_.members(group)) total += weight[v];
      for (const Node v : groups_.members(group)) stationary_[v] = weight[v] / total;
    }
    const double share = innate == task_.innate[u] ? 0 : stationary_.at(u);
    return updater_.solver().consensus(context, group) + share * (innate - task_.innate[u]);
  };
  std::array<double, 2> steps{};
  for (int i = 0; i < 2; ++i) {
    if (!roles[i]) continue;
    const auto [resistance, innate] = task_.setting(u, roles[i]);
    steps[i] = (resistance > 0 ? innate : consensus(innate)) - updater_.opinions()[u];
  }
  const double* g = updater_.columns(context).column(context, fixed);
  for (double& t : steps) t /= g[fixed];
  return best_of(fixed, g, roles, steps, 0, scratch_[0]);
}

}  // namespace fjsway
