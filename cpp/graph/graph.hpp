// Who listens to whom.
#pragma once

#include <memory>
#include <mutex>

#include "graph/balance.hpp"
#include "graph/closed_groups.hpp"
#include "graph/matrix.hpp"
#include "graph/slices.hpp"
#include "runtime/wide.hpp"

namespace fjsway {

// W = diag(scale) (A + diag(loop)), where A has an empty diagonal. Nodes are renumbered by falling
// degree, which keeps hubs in the cache and row lengths predictable. Immutable, so threads share
// it.
class Graph {
 public:
  // Takes a CSR adjacency with positive weights and no repeated entry. One that was made
  // symmetric is `mirrored`, which saves finding that out.
  Graph(Context& context, const Csr<Node>& matrix, double self_weight, bool mirrored = false);

  Node size() const { return out_.size(); }
  bool undirected() const { return undirected_; }  // the weights as given are symmetric
  bool symmetric() const { return symmetric_; }    // A is, in which rows may have been scaled
  const Rows& out() const { return out_; }         // A: whom each node listens to
  const Rows& in() const { return symmetric_ ? out_ : in_; }  // its transpose: the listeners

  // The cost of one step of an iterative solver, in matrix entries visited.
  double product_work() const {
    return static_cast<double>(out_.column.size()) + tuning.node_work * size();
  }

  double scale(Node u) const { return scale_[u]; }
  // The weight as given that 1 stands for in the node's row of A.
  double unit(Node u) const { return unit_[u]; }
  double loop(Node u) const { return loops_.empty() ? 0 : loops_[u]; }  // its weight as given
  double self_weight() const { return self_weight_; }
  double self_share(Node u) const { return self_share_[u]; }
  // 1 − self_share, without the cancellation.
  double others_share(Node u) const { return others_share_[u]; }
  // (Wx)[u].
  double heard(Node u, const double* x) const {
    return scale_[u] * out_.dot(u, x) + self_share_[u] * x[u];
  }

  // Scales the row of A to that of O, which is W without its self-loops, scaled again.
  double to_others(Node u) const { return others_share_[u] > 0 ? scale_[u] / others_share_[u] : 0; }
  double heard_from_others(Node u, const double* x) const { return to_others(u) * out_.dot(u, x); }
  // The most that rounding does to either kind of hearing, if no opinion is beyond ±1.
  double rounding(Node u) const { return (out_.degree(u) + 16.0) * kEpsilon; }

  // Row u of `rows`, which is out() or in(), times x, less x[u] times the sum of u's row of A.
  // That is Σ A[u, v]·(x[v] − x[u]) for out(), and keeps its digits however much cancels.
  Wide pull(const Rows& rows, Node u, const double* x) const;

  Node original(Node u) const { return original_[u]; }  // the caller's number for a node
  Node renumbered(Node original) const { return renumbered_[original]; }

  // These are found on first use.
  const ClosedGroups& closed_groups() const;
  const Balance& balance() const;
  const Slices& slices(const Rows& rows) const;  // of out() or in()

 private:
  Rows out_, in_;
  bool undirected_ = false, symmetric_ = false;
  double self_weight_;
  RawBuffer<double> scale_, unit_, self_share_, others_share_, loops_;
  RawBuffer<Node> original_, renumbered_;
  mutable std::mutex mutex_;
  mutable std::unique_ptr<ClosedGroups> closed_groups_;
  mutable std::unique_ptr<Balance> balance_;
  mutable std::unique_ptr<Slices> out_slices_, in_slices_;
};

}  // namespace fjsway
