// Triangular solves for a block of right-hand sides. A row of x holds one value for each.
#pragma once

#include "graph/rows.hpp"

namespace fjsway {

// Elimination ends in a corner that is nearly full. Kept as a dense triangle, its rows need no
// indices, and four of them share each read of x.
struct Corner {
  static constexpr Node kPanel = 4;

  Corner() = default;
  // Of U by rows or of L by columns, without the diagonal. It is empty where it would not pay.
  Corner(const Rows& factor, bool upper);

  Node size = 0;
  Vector panels;  // kPanel rows at a time, in the order of the substitution, column by column
};

// x becomes L⁻¹ x, for a unit diagonal. Only the rows that are `reached` may hold anything but 0.
void substitute_forward(const Rows& lower, const Corner& corner, Mask& reached, double* x);
// x becomes U⁻¹ x.
void substitute_backward(const Rows& upper, const Corner& corner, const Vector& inverse_diagonal,
                         double* x);

}  // namespace fjsway
