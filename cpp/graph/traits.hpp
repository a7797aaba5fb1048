// What one pass over an adjacency finds out.
#pragma once

#include "graph/matrix.hpp"

namespace fjsway {

struct Traits {
  bool symmetric_pattern, symmetric_weights;
  bool level_rows;         // within each row, all weights on other nodes are equal
  bool extreme;            // some weight is so large or small that sums could overflow or vanish
  RawBuffer<Node> degree;  // without self-loops

  // Throws unless the matrix is sound, and its weights positive and finite.
  Traits(Context& context, const Csr<Node>& matrix, double self_weight, bool mirrored);
};

}  // namespace fjsway
