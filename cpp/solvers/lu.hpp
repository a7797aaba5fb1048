// Sparse LU of M = I − diag(coupling) A.
#pragma once

#include <span>

#include "solvers/ordering.hpp"
#include "solvers/substitution.hpp"

namespace fjsway {

// Eigen factorises. The factors are then kept as plain rows, because Eigen solves one right-hand
// side at a time, and greedy wants thousands.
class Lu {
 public:
  Lu(Context& context, const Graph& graph, const Ordering& ordering, const Vector& coupling);

  void solve(Vector& x) const;
  void solve_transposed(Vector& x) const;

  // Spends some memory to make `solve_units` quicker.
  void expect_blocks();
  // Writes M⁻¹ e[nodes[i]] to columns[i], for at most kSides nodes.
  void solve_units(std::span<const Node> nodes, double* const* columns, Vector& scratch) const;

 private:
  Rows lower_, upper_;  // L by columns and U by rows, without their diagonals; that of L is 1
  Corner lower_corner_, upper_corner_;
  Vector inverse_diagonal_;
  std::vector<Node> row_position_, column_position_;
};

}  // namespace fjsway
