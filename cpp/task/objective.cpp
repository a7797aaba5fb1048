#include "task/objective.hpp"

#include "task/stooges.hpp"

namespace fjsway {
namespace {

FJSWAY_VECTORISED void column_sums(Node n, const double* g, const double* q, const double* weight,
                                   const double* share, double* sums) noexcept {
  sums[0] = sum_in_lanes(0, n, [=](Node u) { return q[u] * g[u]; });
  sums[1] = sum_in_lanes(0, n, [=](Node u) { return weight[u] * g[u] * g[u]; });
  sums[2] = share ? sum_in_lanes(0, n, [=](Node u) { return share[u] * g[u]; }) : 0;
}

// In blocks, so that the rounding of a million terms stays in the last digits.
template <class Term>
double sum_over_nodes(Node n, Term term) {
  constexpr Node kBlock = 1024;
  double total = 0;
  for (Node begin = 0; begin < n; begin += std::min(kBlock, n - begin)) {
    total += sum_in_lanes(begin, begin + std::min(kBlock, n - begin), term);
  }
  return total;
}

}  // namespace

Quadratic::Quadratic(const Graph& graph, Terms terms) : graph_(graph), terms_(std::move(terms)) {
  for (Node u = 0; monotone_ && u < graph.size(); ++u) {
    monotone_ = terms_.linear[u] >= 0 && terms_.square[u] == 0;
  }
}

double Quadratic::pooled_sum(const Vector& x) const {
  const auto term = [&](Node u) { return terms_.share[u] * (x[u] - terms_.centre[u]); };
  return terms_.pooled == 0 ? 0 : sum_over_nodes(graph_.size(), term);
}

double Quadratic::value(const Vector& x) const {
  const double pooled = pooled_sum(x);
  return terms_.pooled * pooled * pooled + sum_over_nodes(graph_.size(), [&](Node u) {
           const double d = x[u] - terms_.centre[u];
           const auto apart = [&](Node v) { return (x[u] - x[v]) * (x[u] - x[v]); };
           return (terms_.linear[u] + terms_.square[u] * d) * d +
                  (edges_ ? per_weight(u) * graph_.out().sum(u, apart) : 0);
         });
}

void Quadratic::slope(const Vector& x, Vector& q) const {
  const double pooled = 2 * terms_.pooled * pooled_sum(x);
  q.resize(graph_.size());
  for (Node u = 0; u < graph_.size(); ++u) {
    q[u] = terms_.linear[u] + 2 * terms_.square[u] * (x[u] - terms_.centre[u]) +
           pooled * terms_.share[u];
    if (!edges_) continue;
    q[u] += 2 * per_weight(u) * graph_.out().sum(u, [&](Node v) { return x[u] - x[v]; }) +
            2 * graph_.in().sum(u, [&](Node v) { return per_weight(v) * (x[u] - x[v]); });
  }
}

// Away from its own node a column satisfies g = slope·Og, so the edges' sum needs no product.
void Quadratic::column_weights(const Vector& resistance, Vector& weights) const {
  weights = terms_.square;
  if (!edges_) return;
  std::call_once(summed_, [&] {
    for (Node u = 0; u < graph_.size(); ++u)
      heard_by_.push_back(graph_.in().sum(u, [&](Node v) { return per_weight(v); }));
  });
  for (Node u = 0; u < graph_.size(); ++u) {
    weights[u] += heard_by_[u];
    if (graph_.others_share(u) == 0) continue;
    const double slope = Line({resistance[u], 0}, graph_.others_share(u)).slope;
    weights[u] += per_weight(u) / graph_.to_others(u) * (slope > 0 ? 1 - 2 / slope : 1);
  }
}

Quadratic::Along Quadratic::along(Node u, const double* g, const Vector& q,
                                  const Vector& weights) const {
  // The node itself is left out of the vector sums, and its edges are taken one by one.
  const double* share = terms_.pooled == 0 ? nullptr : terms_.share.data();
  double below[3], above[3];
  const Node next = u + 1;
  column_sums(u, g, q.data(), weights.data(), share, below);
  column_sums(graph_.size() - next, g + next, q.data() + next, weights.data() + next,
              share ? share + next : nullptr, above);
  const double pooled = below[2] + above[2] + terms_.share[u] * g[u];
  double own = (terms_.square[u] + (edges_ ? heard_by_[u] : 0)) * g[u] * g[u];
  if (edges_)
    own += per_weight(u) * g[u] * graph_.out().sum(u, [&](Node v) { return g[u] - 2 * g[v]; });
  return {below[0] + above[0] + q[u] * g[u],
          below[1] + above[1] + own + terms_.pooled * pooled * pooled};
}

}  // namespace fjsway
