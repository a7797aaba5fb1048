#include "greedy/edges.hpp"

#include <queue>
#include <utility>

namespace fjsway {
namespace {

double open_estimate(const LocalUpdater& local, Link link) {
  const EdgeUpdate::Ends old = EdgeUpdate::weights(local.links(), link);
  return (old[0] > 0) == (link.weight > 0) ? -kInfinity : local.estimate(link, old);
}

}  // namespace

std::vector<Node> best_ends(Context& context, const LocalUpdater& local, Link link,
                            Node Link::* end, Node count) {
  const Graph& graph = local.links().graph();
  std::vector<std::pair<double, Node>> ranked(graph.size());
  over_chunks(context, graph.out(), [&](Node first, Node last) {
    for (Link other = link; first < last; ++first) {
      other.*end = first;
      ranked[first] = {other.listener == other.speaker ? kInfinity : -local.estimate(other, {}),
                       first};
    }
    return Totals{};
  });
  context.poll();
  std::vector<Node> nodes(std::min(count, graph.size()));
  std::partial_sort(ranked.begin(), ranked.begin() + nodes.size(), ranked.end());
  for (std::size_t i = 0; i < nodes.size(); ++i) nodes[i] = ranked[i].second;
  return nodes;
}

Vector link_estimates(Context& context, const LocalUpdater& local, std::span<const Link> links) {
  constexpr std::size_t kChunk = 4096;
  Vector estimates(links.size());
  context.parallel((links.size() + kChunk - 1) / kChunk, [&](std::size_t chunk, int) {
    context.poll();
    for (std::size_t i = chunk * kChunk; i < std::min((chunk + 1) * kChunk, links.size()); ++i)
      estimates[i] = open_estimate(local, links[i]);
  });
  return estimates;
}

// A link waits with its estimate, corrected by the error that this had when it was last tried.
std::vector<std::pair<std::size_t, double>> choose_links(Context& context, LocalUpdater& local,
                                                         std::span<const Link> links,
                                                         std::size_t count, double floor,
                                                         std::size_t trials) {
  using Entry = std::pair<double, std::size_t>;
  const Vector estimates = link_estimates(context, local, links);
  Vector error(links.size());  // in shares of the estimate's size
  const auto expected = [&](std::size_t i) {
    const double estimate = open_estimate(local, links[i]);
    return estimate == -kInfinity ? estimate : estimate + error[i] * std::abs(estimate);
  };
  const auto attempt = [&](std::size_t i) {
    const double gain = local.gain(context, links[i], /*keep=*/false);
    const double estimate = local.estimate(links[i]);
    error[i] = estimate == 0 ? 0 : (gain - estimate) / std::abs(estimate);
    return gain;
  };
  // The links at each node are a linked list, in which link i has the places 2·i and 2·i + 1.
  std::vector<std::int64_t> head(local.links().graph().size(), -1), next;
  std::vector<Entry> tried, harmful;
  for (std::size_t i = 0; i < links.size(); ++i) {
    if (estimates[i] > floor) tried.emplace_back(estimates[i], i);
    if (estimates[i] < floor && estimates[i] > -kInfinity) harmful.emplace_back(-estimates[i], i);
    for (const Node u : {links[i].listener, links[i].speaker})
      next.push_back(std::exchange(head[u], std::ssize(next)));
  }
  std::priority_queue waiting(std::less<Entry>(), std::move(tried));
  // Where a change spreads far, an estimate that is large can even have the wrong sign.
  std::priority_queue doubted(std::less<Entry>(), std::move(harmful));
  for (std::size_t left = trials * trials; left > 0 && !doubted.empty(); doubted.pop()) {
    if (context.out_of_time()) break;
    const double gain = attempt(doubted.top().second);
    if (gain > floor) waiting.emplace(gain, doubted.top().second);
    left -= gain > floor ? 1 : std::min(left, 4 * trials);
  }

  std::vector<std::pair<std::size_t, double>> chosen;
  while (chosen.size() < count && !context.out_of_time()) {
    Entry best{floor, links.size()};
    // At first more are tried than could win, since some estimates are too low.
    const std::size_t least = chosen.empty() ? trials + trials * count / 8 : 0;
    for (tried.clear(); !waiting.empty() && !context.out_of_time();) {
      const auto [waited, i] = waiting.top();
      const bool enough = best.first > floor && tried.size() >= trials;
      if (tried.size() >= least && (enough || waited <= best.first)) break;
      waiting.pop();
      if (const double now = expected(i); now < waited) {
        if (now > floor) waiting.emplace(now, i);
      } else if (tried.empty() || tried.back().second != i) {
        best = std::max(best, tried.emplace_back(attempt(i), i));
      }
    }
    if (!(best.first > floor)) break;
    for (const Entry& entry : tried) waiting.push(entry);
    const Link link = links[best.second];
    chosen.emplace_back(best.second, local.gain(context, link, /*keep=*/true));
    // Other links at its ends may gain more than before, unless that end is a hub.
    for (const Node u : {link.listener, link.speaker}) {
      int left = tuning.edge_neighbours;
      for (auto place = head[u]; place >= 0 && left-- > 0; place = next[place])
        waiting.emplace(expected(place / 2), place / 2);
    }
  }
  return chosen;
}

}  // namespace fjsway
