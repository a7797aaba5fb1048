// What a new weight on one edge does to an equilibrium. It changes the equation of one node, or of
// two, so the opinions move by t·g + r·h, where g and h are those nodes' columns of M⁻¹.
#pragma once

#include <array>

#include "graph/links.hpp"
#include "task/objective.hpp"

namespace fjsway {

// An equilibrium, with all that it rests on.
struct State {
  const Links& links;
  const Vector &innate, &resistance, &opinions;
  const Mask& follows;  // whose resistance follows their degree

  // Node u's equation is anchor·(x[u] − s[u]) + open·Σ weight·(x[u] − x[v]) = 0. Over its pivot,
  // which is the factor on x[u], it is the node's row of M.
  double open(Node u) const { return follows[u] ? 1 : 1 - resistance[u]; }
  double pivot(Node u, const Links::Degree& degree) const {
    return (follows[u] ? 1 : resistance[u] * degree.total) + open(u) * degree.others;
  }
  // The entry of I − M for each unit of weight in the node's row.
  double coupling(Node u) const {
    const Links::Degree degree = links.degree(u);
    return degree.speakers > 0 ? open(u) / pivot(u, degree) : 0;
  }
};

class EdgeUpdate {
 public:
  using Ends = std::array<double, 2>;  // for the listener and the speaker

  // With `both`, the speaker gets the same weight on the listener. `old` are their present weights.
  EdgeUpdate(const State& state, Link link, bool both, Ends old)
      : gap_(state.opinions[link.listener] - state.opinions[link.speaker]) {
    equations_[0] = equation(state, link, old[0]);
    if (both && link.listener != link.speaker)
      equations_[1] = equation(state, link.reversed(), old[1]);
  }
  EdgeUpdate(const State& state, Link link, bool both)
      : EdgeUpdate(state, link, both, weights(state.links, link)) {}

  static Ends weights(const Links& links, Link link) {
    const double forth = links.weight(link.listener, link.speaker);
    return {forth, links.undirected() ? forth : links.weight(link.speaker, link.listener)};
  }

  // Takes both columns at both ends. Returns false where rounding would grow, as it does near a
  // closed group without resistance.
  bool solve(Ends g, Ends h) {
    const auto& [first, second] = equations_;
    const double a = first.kept + first.along(g[0], g[1]), b = first.along(h[0], h[1]);
    const double d = second.kept + second.along(h[1], h[0]), c = second.along(g[1], g[0]);
    const double determinant = a * d - b * c, inverse = 1 / determinant;
    steps = {(first.residual * d - b * second.residual) * inverse,
             (a * second.residual - c * first.residual) * inverse};
    moves = {steps[0] * g[0] + steps[1] * h[0], steps[0] * g[1] + steps[1] * h[1]};
    return tuning.most_edge_growth * determinant > first.size(g[0]) * second.size(h[1]);
  }

  // What a measure gains beside its slope, its `column_weight`s and its pooled term.
  double gain_at_ends(const Quadratic& measure, Ends coupling) const {
    const double gap = gap_ + moves[0] - moves[1];
    return measure.edge_factor() * (equations_[0].more + equations_[1].more) * gap * gap +
           2 * (measure.source_weight(coupling[0]) * steps[0] * moves[0] +
                measure.source_weight(coupling[1]) * steps[1] * moves[1]);
  }

  Ends steps{}, moves{};  // t and r, and how far the ends' opinions move

 private:
  // The new row of M is `kept` times the old one, plus anchor·x[u] + pull·(x[u] − x[v]).
  struct Equation {
    double kept = 1, anchor = 0, pull = 0;
    double residual = 0, more = 0;  // at the old opinions; the weight that is added

    double along(double own, double other) const { return anchor * own + pull * (own - other); }
    double size(double own) const { return kept + std::abs((anchor + pull) * own); }
  };

  static Equation equation(const State& state, Link link, double old) {
    const Node u = link.listener;
    const bool loop = u == link.speaker;
    const double more = link.weight - old, to_innate = state.innate[u] - state.opinions[u];
    const Links::Degree degree = state.links.degree(u);
    if (degree.speakers + (loop ? 0 : (link.weight > 0) - (old > 0)) == 0)
      return {0, 1, 0, to_innate, more};  // a node that listens to no one keeps its opinion
    const double anchor = state.follows[u] ? 0 : state.resistance[u] * more;
    const double pull = loop ? 0 : state.open(u) * more, pivot = state.pivot(u, degree);
    const double unit = 1 / (pivot + anchor + pull);
    const double to_speaker = state.opinions[link.speaker] - state.opinions[u];
    return {pivot * unit, anchor * unit, pull * unit,
            (anchor * to_innate + pull * to_speaker) * unit, more};
  }

  double gap_;
  Equation equations_[2];
};

}  // namespace fjsway
