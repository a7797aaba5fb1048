// A flip or a shift, as every method of the core sees it: always upward.
#pragma once

#include <cmath>
#include <vector>

#include "solvers/solver.hpp"
#include "task/goal.hpp"
#include "task/stooges.hpp"

namespace fjsway {

// In tolerances of a solve: no intervention lifts any opinion further above a ceiling.
inline constexpr double kCeilingError = 20;

struct Task {
  const Graph& graph;
  Vector innate, resistance;
  Mask changeable;
  Goal goal;
  SolverKind solver;
  Intervention intervention{};
  Buffer<Cost> cost{};
  Cost budget = 0;

  Node size() const { return graph.size(); }

  Setting setting(Node u, Role role) const {
    return intervention.setting(u, {resistance[u], innate[u]}, role);
  }
  Line line(Node u, Role role) const { return {setting(u, role), graph.others_share(u)}; }

  // Whether the role changes anything, and could be of use.
  bool offers(Node u, Role role) const {
    if (!changeable[u] || setting(u, role) == setting(u, kPlain)) return false;
    if (intervention.kind == StoogeKind::resistance) return graph.others_share(u) > 0;
    return role == kUpper || !goal.monotone();
  }
  bool offers_any(Node u) const { return offers(u, kLower) || offers(u, kUpper); }
  Role or_plain(Node u, Role role) const { return offers(u, role) ? role : kPlain; }

  // The role that raises the node most while it hears this, which may be none.
  Role raising(Node u, double heard) const {
    return or_plain(
        u, intervention.kind != StoogeKind::resistance || innate[u] > heard ? kUpper : kLower);
  }

  double scale() const {
    const double plain = scale_of(innate);
    if (intervention.kind == StoogeKind::resistance) return plain;
    return std::max(
        {plain, std::abs(intervention.top), goal.monotone() ? 0 : std::abs(intervention.bottom)});
  }
  // What proofs allow for the error of a tight equilibrium or ceiling.
  double error() const { return kCeilingError * kTight * scale(); }
  double level_scale() const { return goal.by_votes() ? scale() : goal.objective_scale(); }

  // The standard deviation of the innate opinions, but above 0.
  double spread() const {
    double mean = 0, variance = 0;
    for (const double s : innate) mean += s / size();
    for (const double s : innate) variance += (s - mean) * (s - mean) / size();
    const double reach =
        intervention.kind == StoogeKind::resistance ? 0 : (intervention.top - mean) / 10;
    return std::max({std::sqrt(variance), reach, 1e-6 * scale()});
  }

  Cost cost_of(const Roles& roles) const {
    Cost total = 0;
    for (Node u = 0; u < size(); ++u) total += roles[u] ? cost[u] : 0;
    return total;
  }

  Roles roles_of(std::span<const Change> changes) const {
    Roles roles(size(), kPlain);
    for (const auto& [node, role] : changes) roles[node] = or_plain(node, role);
    return roles;
  }

  // Whether no other tight solve can disagree that this level meets the goal.
  bool surely_meets(double level) const { return goal.surely_met(level, 2 * kTight * scale()); }
};

inline std::vector<Change> stooges_of(const Roles& roles) {
  std::vector<Change> stooges;
  for (Node u = 0; u < std::ssize(roles); ++u) {
    if (roles[u]) stooges.push_back({u, Role{roles[u]}});
  }
  return stooges;
}

}  // namespace fjsway
