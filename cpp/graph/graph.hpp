// Who listens to whom.
#pragma once

#include <memory>
#include <mutex>
#include <span>
#include <vector>

#include "graph/closed_groups.hpp"
#include "graph/rows.hpp"

namespace fjsway {

// W = diag(scale) (A + diag(loop)), where A has an empty diagonal. Nodes are renumbered by falling
// degree, which keeps hubs in the cache and row lengths predictable. Immutable, so threads share
// it.
class Graph {
 public:
  // Takes a CSR adjacency with positive weights and no repeated entry.
  Graph(Context& context, std::span<const Node> start, std::span<const Node> column,
        std::span<const double> weight, double self_weight);

  Node size() const { return out_.size(); }
  bool symmetric() const { return symmetric_; }
  const Rows& out() const { return out_; }                    // A: whom each node listens to
  const Rows& in() const { return symmetric_ ? out_ : in_; }  // its transpose: the listeners

  // The cost of one step of an iterative solver, in matrix entries visited.
  double product_work() const { return static_cast<double>(out_.column.size()) + 8.0 * size(); }

  double scale(Node u) const { return scale_[u]; }
  double self_share(Node u) const { return self_share_[u]; }
  // 1 − self_share, without the cancellation.
  double others_share(Node u) const { return others_share_[u]; }
  // (Wx)[u].
  double heard(Node u, const double* x) const {
    return scale_[u] * out_.dot(u, x) + self_share_[u] * x[u];
  }

  Node original(Node u) const { return original_[u]; }  // the caller's number for a node
  Node renumbered(Node original) const { return renumbered_[original]; }

  // Found on first use.
  const ClosedGroups& closed_groups() const;

 private:
  Rows out_, in_;
  bool symmetric_ = false;
  Vector scale_, self_share_, others_share_;
  std::vector<Node> original_, renumbered_;
  mutable std::mutex mutex_;
  mutable std::unique_ptr<ClosedGroups> closed_groups_;
};

}  // namespace fjsway
