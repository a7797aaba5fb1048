#include "solvers/solver.hpp"

#include <cmath>

#include "solvers/stationary.hpp"

namespace fjsway {
namespace {

// What the system's error bound leaves out, relative to the largest opinion. Rounding a row's
// coefficients acts like a relative error in its resistance, which no length of walk magnifies:
// that comes to 10 epsilons. The rest is for a consensus, and for rounding the answer.
constexpr double kUnmagnified = 36 * kEpsilon;

}  // namespace

double scale_of(const Vector& opinions) {
  double scale = 1e-150;
  for (const double s : opinions) scale = std::max(scale, std::abs(s));
  return scale;
}

Solver::Solver(const Graph& graph, Vector innate, SolverKind kind)
    : graph_(graph),
      innate_(std::move(innate)),
      kind_(kind),
      scale_(scale_of(innate_)),
      system_(graph, kind),
      opinions_(innate_) {}

void Solver::set_innate(Vector innate) {
  opinions_ = innate_ = std::move(innate);
  scale_ = scale_of(innate_);
  consensus_.clear();
}

void Solver::change_innate(const Vector& innate, double scale) {
  innate_ = innate;
  scale_ = scale;
  consensus_.clear();
}

void Solver::restart_roughly(const Vector& opinions) {
  system_.restart_roughly(kind_);
  opinions_ = opinions;
  adjoint_.clear();
  consensus_.clear();
}

const Vector& Solver::equilibrium(Context& context, const Vector& resistance, double tolerance) {
  const Node n = graph_.size();
  rhs_.resize(n);
  over_rows(context, graph_.out(), [&](Node u) { rhs_[u] = resistance[u] * innate_[u]; });

  singular_.clear();
  if (std::find(resistance.begin(), resistance.end(), 0.0) != resistance.end()) {
    const ClosedGroups& groups = graph_.closed_groups();
    for (Node group = 0; group < groups.count(); ++group) {
      if (groups.singular(group, resistance)) singular_.push_back(group);
    }
  }
  if (singular_.empty()) {
    system_.set_resistance(context, resistance);
  } else {
    find_consensus(context, singular_);
    Vector pinned = resistance;
    for (const Node group : singular_) {
      for (const Node u : graph_.closed_groups().members(group)) {
        pinned[u] = 1;
        rhs_[u] = consensus_.at(group);
      }
    }
    system_.set_resistance(context, pinned);
  }
  system_.solve(context, rhs_, std::max(tolerance - kUnmagnified, tolerance / 8) * scale_,
                opinions_, /*sweeps=*/tolerance > 10 * kTight);
  return opinions_;
}

const Vector& Solver::adjoint(Context& context, const Vector& q, double tolerance) {
  if (rhs_.empty()) throw std::logic_error("an adjoint needs an equilibrium first");
  adjoint_.resize(graph_.size(), 0);
  system_.solve_transposed(context, q, tolerance, adjoint_);
  return adjoint_;
}

const Vector& Solver::gradient(Context& context, const Vector& q, double tolerance) {
  adjoint(context, q, tolerance);
  const auto& system = system_.coefficients();
  gradient_.resize(graph_.size());
  // At an equilibrium s − x = (1 − α)(s − Wx), which saves reading the row unless α is near 1.
  const auto open = [&](Node u) { return 1 - system.slack[u] * system.pivot[u]; };
  over_rows(context, graph_.out(),
            [&](Node u) { gradient_[u] = (innate_[u] - opinions_[u]) / open(u) * adjoint_[u]; });
  over_rows(context, graph_.out(), [&](Node u) {
    if (open(u) > 0.1) return;
    gradient_[u] = (innate_[u] - graph_.heard(u, opinions_.data())) * adjoint_[u];
  });
  return gradient_;
}

const Vector& Solver::innate_gradient(Context& context, const Vector& q, double tolerance) {
  gradient_ = adjoint(context, q, tolerance);
  const auto& system = system_.coefficients();
  for (Node u = 0; u < graph_.size(); ++u) gradient_[u] *= system.slack[u] * system.pivot[u];
  if (singular_.empty()) return gradient_;
  // A consensus passes its whole effect on to the members, in proportion to π.
  const Vector weight = stationary_weights(context, graph_, singular_, kind_);
  for (const Node group : singular_) {
    const auto members = graph_.closed_groups().members(group);
    double effect = 0, total = 0;
    for (const Node u : members) effect += gradient_[u], total += weight[u];
    for (const Node u : members) gradient_[u] = effect * weight[u] / total;
  }
  return gradient_;
}

double Solver::consensus(Context& context, Node group) {
  find_consensus(context, {group});
  return consensus_.at(group);
}

void Solver::find_consensus(Context& context, const std::vector<Node>& groups) {
  std::vector<Node> unknown;
  std::copy_if(groups.begin(), groups.end(), std::back_inserter(unknown),
               [&](Node group) { return !consensus_.contains(group); });
  if (unknown.empty()) return;
  const Vector weight = stationary_weights(context, graph_, unknown, kind_);
  for (const Node group : unknown) {
    const auto members = graph_.closed_groups().members(group);
    const double first = innate_[members[0]];  // so that a group of one mind keeps it exactly
    Wide total, offset;
    for (const Node u : members) total.add(weight[u]);
    for (const Node u : members) offset.add(weight[u] / total.value() * (innate_[u] - first));
    consensus_[group] = first + offset.value();
  }
}

}  // namespace fjsway
