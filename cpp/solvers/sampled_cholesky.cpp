#include "solvers/sampled_cholesky.hpp"

#include <numeric>
#include <random>

namespace fjsway {
namespace {

using Link = SampledCholesky::Link;

// Each node's place in a breadth-first order, which keeps a mesh's neighbours close in memory.
std::vector<Node> breadth_first(const Rows& out, std::vector<Node>& order) {
  std::vector<Node> place(out.size(), -1);
  const auto reach = [&](Node u) {
    if (place[u] >= 0) return;
    place[u] = static_cast<Node>(order.size());
    order.push_back(u);
  };
  std::size_t next = 0;
  for (Node root = out.size() - 1; root >= 0; --root) {
    for (reach(root); next < order.size(); ++next) {
      for (Node e = out.start[order[next]]; e < out.start[order[next] + 1]; ++e)
        reach(out.column[e]);
    }
  }
  return place;
}

// The graph that is left, with its nodes numbered anew. Links to nodes that have gone stay in their
// lists until room is needed.
class Remainder {
 public:
  Remainder(const Graph& graph, const Vector& coupling, const Vector& slack,
            std::vector<Node>& number)
      : lists_(graph.size()), gone_(graph.size(), false) {
    const Rows& out = graph.out();
    const Vector& balance = graph.balance().of_rows;
    pool_.reserve(4 * out.column.size() + 8 * lists_.size());
    std::vector<Node> order;
    number = breadth_first(out, order);
    for (const Node u : order) {
      if (coupling[u] == 0) continue;
      const double factor = balance.empty() ? 1 : balance[u];
      List& list = lists_[number[u]] = {pool_.size(), factor * slack[u] / coupling[u], 0, 0, 0};
      for (Node e = out.start[u]; e < out.start[u + 1]; ++e) {
        const double weight = factor * out.weight_at(e);
        if (coupling[out.column[e]] == 0) {
          list.ground += weight;
        } else {
          pool_.push_back({number[out.column[e]], static_cast<float>(weight)});
        }
      }
      list.degree = list.size = static_cast<Node>(pool_.size() - list.begin);
      list.room = list.size + list.size / 2 + 1;
      pool_.resize(list.begin + list.room);
    }
  }

  Node degree(Node u) const { return lists_[u].degree; }
  double& ground(Node u) { return lists_[u].ground; }  // what the diagonal has beyond the links

  // Takes the node out, and lists each of its neighbours once, by rising weight.
  void remove(Node u, std::vector<Link>& star) {
    gone_[u] = true;
    star.clear();
    for (const Link& link : std::span(pool_).subspan(lists_[u].begin, lists_[u].size)) {
      if (gone_[link.node]) continue;
      List& other = lists_[link.node];
      --other.degree;
      if (other.slot < std::ssize(star) && star[other.slot].node == link.node) {
        star[other.slot].weight += link.weight;
      } else {
        other.slot = static_cast<Node>(star.size());
        star.push_back(link);
      }
    }
    std::sort(star.begin(), star.end(), [](Link a, Link b) {
      return a.weight != b.weight ? a.weight < b.weight : a.node < b.node;
    });
  }

  void join(Node u, Node v, double weight) {
    link(u, {v, static_cast<float>(weight)});
    link(v, {u, static_cast<float>(weight)});
  }

 private:
  void link(Node u, Link link) {
    List& list = lists_[u];
    if (list.size == list.room) {
      const std::size_t from = list.begin;
      if (2 * list.degree > list.room) {
        list.begin = pool_.size();
        pool_.resize(list.begin + (list.room = 2 * list.degree));
      }
      std::size_t to = list.begin;
      for (std::size_t e = from; e < from + list.size; ++e) {
        pool_[to] = pool_[e];
        to += !gone_[pool_[e].node];
      }
      list.size = list.degree;
    }
    pool_[list.begin + list.size++] = link;
    ++list.degree;
  }

  struct List {
    std::size_t begin = 0;
    double ground = 0;
    Node size = 0, room = 0, degree = 0;
    Node slot = 0;  // in the star being listed, if it is there
  };

  Buffer<List> lists_;
  RawBuffer<Link> pool_;
  Mask gone_;
};

}  // namespace

// Each round eliminates nodes of low degree that are not neighbours, which keeps the factor sparse.
SampledCholesky::SampledCholesky(Context& context, const Graph& graph, const Vector& coupling,
                                 const Vector& slack)
    : graph_(graph), coupling_(coupling), place_(graph.size()), work_(graph.size()) {
  note(Path::cholesky);
  std::vector<Node> number;
  Remainder rest(graph, coupling, slack, number);
  std::vector<Node> left(graph.size()), degrees;
  std::iota(left.begin(), left.end(), 0);
  Mask touched(graph.size(), false);
  std::vector<Link> star;
  std::vector<double> running;
  std::minstd_rand random;
  columns_.links.reserve(2 * graph.out().column.size());

  const auto eliminate = [&](Node u) {
    rest.remove(u, star);
    running.clear();
    double total = 0;
    for (const Link& link : star) running.push_back(total += link.weight);
    const double pivot = total + rest.ground(u), inverse = pivot > 0 ? 1 / pivot : 0;
    for (std::size_t i = 0; i < star.size(); ++i) {
      const Node v = star[i].node;
      const double share = star[i].weight * inverse, heavier = total - running[i];
      columns_.links.push_back({v, static_cast<float>(share)});
      rest.ground(v) += share * rest.ground(u);
      touched[v] = true;
      const std::size_t later = star.size() - i - 1;
      if (std::ssize(star) <= tuning.exact_star) {
        for (const auto [other, weight] : std::span(star).last(later)) {
          rest.join(v, other, share * weight);
        }
      } else if (later > 0) {
        const double draw = running[i] + heavier * (static_cast<double>(random()) / random.max());
        const auto drawn = std::upper_bound(running.begin() + i + 1, running.end() - 1, draw);
        rest.join(v, star[drawn - running.begin()].node, share * heavier);
      }
    }
    place_[u] = static_cast<Node>(inverse_pivot_.size());
    inverse_pivot_.push_back(inverse);
    columns_.start.push_back(columns_.links.size());
  };

  while (!left.empty()) {
    degrees.clear();
    for (std::size_t i = 0; i < left.size(); i += 1 + left.size() / 1024) {
      degrees.push_back(rest.degree(left[i]));
    }
    const auto limit = degrees.begin() + degrees.size() / 3;
    std::nth_element(degrees.begin(), limit, degrees.end());
    std::size_t kept = 0;
    for (const Node u : left) {
      if (touched[u] || rest.degree(u) > *limit) {
        left[kept++] = u;
        continue;
      }
      if (columns_.start.size() % 4096 == 0) context.keep_time();
      eliminate(u);
    }
    left.resize(kept);
    rounds_.push_back(static_cast<Node>(inverse_pivot_.size()));
    for (const Node u : left) touched[u] = false;
  }
  for (Link& link : columns_.links) link.node = place_[link.node];
  for (Node& u : number) u = place_[u];
  place_ = std::move(number);
  rows_ = columns_.transposed();
}

SampledCholesky::Triangle SampledCholesky::Triangle::transposed() const {
  Triangle result{Buffer<std::size_t>(start.size(), 0), RawBuffer<Link>(links.size())};
  for (const Link& link : links) ++result.start[link.node + 1];
  std::partial_sum(result.start.begin(), result.start.end(), result.start.begin());
  auto next = result.start;
  for (std::size_t k = 0; k + 1 < start.size(); ++k) {
    for (auto e = start[k]; e < start[k + 1]; ++e) {
      result.links[next[links[e].node]++] = {static_cast<Node>(k), links[e].weight};
    }
  }
  return result;
}

// The nodes of a round do not depend on each other, so threads can share them.
void SampledCholesky::substitute(Context& context, std::size_t round, bool forward) {
  const Triangle& triangle = forward ? rows_ : columns_;
  const std::size_t first = rounds_[round], count = rounds_[round + 1] - first;
  const std::size_t work =
      triangle.start[first + count] - triangle.start[first] + tuning.row_work * count;
  // The threads are awake between rounds, so far smaller tasks repay them.
  const auto pieces = 1 + static_cast<std::size_t>(16 * work / tuning.task_work);
  context.parallel(pieces, [&](std::size_t piece, int) {
    const std::size_t* start = triangle.start.data();
    const double* scale = forward ? nullptr : inverse_pivot_.data();
    double* y = work_.data();
    const std::size_t last = first + count * (piece + 1) / pieces;
    for (std::size_t k = first + count * piece / pieces; k < last; ++k) {
      const Link* links = triangle.links.data() + start[k];
      const auto term = [=](Node e) { return links[e].weight * y[links[e].node]; };
      y[k] = (scale ? scale[k] : 1) * y[k] +
             sum_terms<double>(0, static_cast<Node>(start[k + 1] - start[k]), term);
    }
  });
}

// The factor is that of diag(balance / coupling) M, which is symmetric.
void SampledCholesky::apply(Context& context, bool transposed, const double* r, double* z) {
  const Vector& balance = graph_.balance().of_rows;
  const double* before = balance.empty() || transposed ? nullptr : balance.data();
  const double* after = balance.empty() || !transposed ? nullptr : balance.data();
  const double* coupling = coupling_.data();
  const Node* place = place_.data();
  double* y = work_.data();
  over_rows(context, graph_.out(), [=](Node u) {
    y[place[u]] = coupling[u] > 0 ? (before ? before[u] : 1) * r[u] / coupling[u] : 0;
  });
  const std::size_t rounds = rounds_.size() - 1;
  for (std::size_t round = 1; round < rounds; ++round) substitute(context, round, true);
  for (std::size_t round = rounds; round-- > 0;) substitute(context, round, false);
  over_rows(context, graph_.out(), [=](Node u) { z[u] = (after ? after[u] : 1) * y[place[u]]; });
}

}  // namespace fjsway
