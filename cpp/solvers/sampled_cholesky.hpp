// An approximate Cholesky factor, as a preconditioner for stiff systems on undirected graphs.
#pragma once

#include "graph/graph.hpp"

namespace fjsway {

// Eliminating a node joins all its neighbours. Here a random tree with the same expected weights
// stands in for that clique (Kyng and Sachdeva) unless it is small, so the graph hardly grows.
class SampledCholesky {
 public:
  // For M = I − diag(coupling) A with M·1 = slack. The graph must have a balance.
  SampledCholesky(Context& context, const Graph& graph, const Vector& coupling,
                  const Vector& slack);

  // z ≈ M⁻¹ r, or the same with Aᵀ in place of A. It is 0 where there is no coupling.
  void apply(Context& context, bool transposed, const double* r, double* z);

  double entries() const { return static_cast<double>(rows_.links.size()); }

  struct Link {
    Node node;
    float weight;
  };

 private:
  // L without its unit diagonal, and with its signs turned.
  struct Triangle {
    Buffer<std::size_t> start{0};
    RawBuffer<Link> links;

    Triangle transposed() const;
  };

  void substitute(Context& context, std::size_t round, bool forward);

  const Graph& graph_;
  const Vector& coupling_;
  std::vector<Node> place_;      // of each node in the order of elimination
  std::vector<Node> rounds_{0};  // where each begins in that order
  Triangle rows_, columns_;
  Vector inverse_pivot_, work_;
};

}  // namespace fjsway
