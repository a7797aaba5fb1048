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

Quadratic::Quadratic(const Graph& graph, Terms terms) : links_(graph), terms_(std::move(terms)) {
  for (Node u = 0; monotone_ && u < graph.size(); ++u) {
    monotone_ = terms_.linear[u] >= 0 && terms_.square[u] == 0;
  }
}

double Quadratic::pooled_sum(const Vector& x) const {
  const auto term = [&](Node u) { return terms_.share[u] * (x[u] - terms_.centre[u]); };
  return terms_.pooled == 0 ? 0 : sum_over_nodes(graph().size(), term);
}

double Quadratic::value(const Vector& x) const {
  const double pooled = pooled_sum(x);
  return terms_.pooled * pooled * pooled + sum_over_nodes(graph().size(), [&](Node u) {
           const double d = x[u] - terms_.centre[u], factor = terms_.edges * graph().unit(u);
           const auto apart = [&](Node v) { return (x[u] - x[v]) * (x[u] - x[v]); };
           return (terms_.linear[u] + terms_.square[u] * d) * d +
                  (factor != 0 ? factor * graph().out().sum(u, apart) : 0);
         });
}

void Quadratic::slope(const Links& links, const Vector& x, Vector& q) const {
  const double pooled = pooled_sum(x);
  q.resize(x.size());
  for (Node u = 0; u < std::ssize(x); ++u) q[u] = slope_at(links, x, pooled, u);
}

double Quadratic::slope_at(const Links& links, const Vector& x, double pooled_sum, Node u) const {
  double apart = 0;
  const auto add = [&](Node v, double weight) { apart += weight * (x[u] - x[v]); };
  if (terms_.edges != 0) links.over_speakers(u, add);
  if (terms_.edges != 0 && !links.undirected()) links.over_listeners(u, add);
  return terms_.linear[u] + 2 * terms_.square[u] * (x[u] - terms_.centre[u]) +
         2 * terms_.pooled * pooled_sum * terms_.share[u] +
         (links.undirected() ? 4 : 2) * terms_.edges * apart;
}

double Quadratic::heard_by(const Links& links, Node u) const {
  if (links.undirected()) return links.degree(u).others;
  double total = 0;
  links.over_listeners(u, [&](Node, double weight) { total += weight; });
  return total;
}

// A node's row of M says what it hears of d, so the edges' sum needs no product. In the classic
// model, polarisation and disagreement together cancel, and then rounding is not left over.
double Quadratic::column_weight(const Links& links, Node u, double coupling) const {
  if (terms_.edges == 0) return terms_.square[u];
  const double touching = terms_.edges * (heard_by(links, u) + links.degree(u).others);
  const double weight = terms_.square[u] + touching - 2 * source_weight(coupling);
  return std::abs(weight) < 8 * kEpsilon * std::abs(touching) ? 0 : weight;
}

void Quadratic::column_weights(const Vector& resistance, Vector& weights) const {
  weights = terms_.square;
  for (Node u = 0; terms_.edges != 0 && u < graph().size(); ++u) {
    const double slope = Line({resistance[u], 0}, graph().others_share(u)).slope;
    weights[u] = column_weight(links_, u, slope > 0 ? slope / links_.degree(u).others : 0);
  }
}

Quadratic::Along Quadratic::along(Node u, const double* g, const Vector& q,
                                  const Vector& weights) const {
  // The node itself is left out of the vector sums, and its edges are taken one by one.
  const double* share = terms_.pooled == 0 ? nullptr : terms_.share.data();
  double below[3], above[3];
  const Node next = u + 1;
  column_sums(u, g, q.data(), weights.data(), share, below);
  column_sums(graph().size() - next, g + next, q.data() + next, weights.data() + next,
              share ? share + next : nullptr, above);
  const double pooled = below[2] + above[2] + terms_.share[u] * g[u];
  double own = terms_.square[u] * g[u] * g[u];
  if (terms_.edges != 0) {
    double heard = heard_by(links_, u) * g[u];
    links_.over_speakers(u, [&](Node v, double weight) { heard += weight * (g[u] - 2 * g[v]); });
    own += terms_.edges * heard * g[u];
  }
  return {below[0] + above[0] + q[u] * g[u],
          below[1] + above[1] + own + terms_.pooled * pooled * pooled};
}

}  // namespace fjsway
