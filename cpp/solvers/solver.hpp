// Equilibria and adjoints for any resistances, closed groups with no resistance included.
#pragma once

#include <unordered_map>

#include "solvers/system.hpp"

namespace fjsway {

// The accuracy behind every reported figure, relative to the largest innate opinion.
inline constexpr double kTight = 1e-12;

// The largest opinion in size, but never so small that a tolerance would vanish.
double scale_of(const Vector& opinions);

class Solver {
 public:
  Solver(const Graph& graph, Vector innate, SolverKind kind);

  const Graph& graph() const { return graph_; }
  double scale() const { return scale_; }
  bool rough() const { return system_.rough(); }
  System& system() { return system_; }  // until the next equilibrium, for other right-hand sides

  // Other innate opinions, which are also the next guess. Any factors are kept.
  void set_innate(Vector innate);

  // Other innate opinions of at most this size, with the guess kept too.
  void change_innate(const Vector& innate, double scale);

  // The equilibrium, to within tolerance · scale, starting from the previous one.
  const Vector& equilibrium(Context& context, const Vector& resistance, double tolerance);
  // z with Xᵀ z = q, for the resistances of the last equilibrium, starting from the previous z.
  // A closed group with no resistance counts as fixed at its consensus.
  const Vector& adjoint(Context& context, const Vector& q, double tolerance);

  // (s − Wx) · z at the last equilibrium x: the gradient by the resistances of an f with ∂f/∂x = q.
  const Vector& gradient(Context& context, const Vector& q, double tolerance);

  // The gradient of the same f by the innate opinions.
  const Vector& innate_gradient(Context& context, const Vector& q, double tolerance);
  // The closed groups that had no resistance at the last equilibrium.
  const std::vector<Node>& singular() const { return singular_; }

  double products() const { return system_.products(); }
  // The next equilibrium starts from these opinions.
  void guess(const Vector& opinions) { opinions_ = opinions; }
  void guess_adjoint(const Vector& adjoint) { adjoint_ = adjoint; }
  // Forgets every earlier solve. From now on tolerances bound the residual, not the error.
  void restart_roughly(const Vector& opinions);

  // π·s for a closed group: where it settles without resistance.
  double consensus(Context& context, Node group);

 private:
  void find_consensus(Context& context, const std::vector<Node>& groups);

  const Graph& graph_;
  Vector innate_;
  const SolverKind kind_;
  double scale_;
  System system_;
  Vector opinions_, adjoint_, gradient_, rhs_;
  std::vector<Node> singular_;
  std::unordered_map<Node, double> consensus_;
};

}  // namespace fjsway
