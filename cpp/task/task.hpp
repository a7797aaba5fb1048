// A flip or a shift, as every method of the core sees it: always upward.
#pragma once

#include <cmath>
#include <vector>

#include "solvers/solver.hpp"

namespace fjsway {

// One stooge.
struct Change {
  Node node;
  double resistance;
};

struct Task {
  const Graph& graph;
  Vector innate, resistance;
  Mask voter, changeable;
  Buffer<Cost> cost;
  double quantile;
  double bar;    // a voter votes for the change above this: the threshold plus the tie margin
  Node needed;   // votes that make a flip
  bool is_flip;  // or else a shift
  Cost budget;
  SolverKind solver;

  Node size() const { return graph.size(); }

  double scale() const { return scale_of(innate); }

  // The standard deviation of the innate opinions, but above 0.
  double spread() const {
    double mean = 0, variance = 0;
    for (const double s : innate) mean += s / size();
    for (const double s : innate) variance += (s - mean) * (s - mean) / size();
    return std::max(std::sqrt(variance), 1e-6 * scale());
  }

  std::vector<Change> stooges_of(const Vector& changed) const {
    std::vector<Change> stooges;
    for (Node u = 0; u < size(); ++u) {
      if (changed[u] != resistance[u]) stooges.push_back({u, changed[u]});
    }
    return stooges;
  }

  Cost cost_of(const Vector& changed) const {
    Cost total = 0;
    for (Node u = 0; u < size(); ++u) total += changed[u] != resistance[u] ? cost[u] : 0;
    return total;
  }

  // Whether no other tight solve can disagree that a pivotal voter at this level is across.
  bool surely_wins(double level) const { return level > bar + 2 * kTight * scale(); }

  Node votes(const Vector& opinions) const {
    Node total = 0;
    for (Node u = 0; u < size(); ++u) total += voter[u] && opinions[u] > bar;
    return total;
  }
};

}  // namespace fjsway
