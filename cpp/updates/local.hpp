// An equilibrium and its adjoint that follow changes of edges roughly, and touch few nodes.
#pragma once

#include "task/goal.hpp"
#include "updates/updater.hpp"

namespace fjsway {

// The part of a gain that is linear in the opinions' move comes from the adjoint. The rest comes
// from columns that are pushed only as far as they matter. Votes are smoothed round the level, and
// an objective of the user's counts as linear.
class LocalUpdater {
 public:
  // It starts from an updater without edits, whose solver gives the adjoint. With `both`, each link
  // stands for its reverse too. `tolerance` is of a column, relative to its own node's entry.
  LocalUpdater(Context& context, Updater& updater, const Goal& goal, bool both, bool cutting,
               double width, double tolerance);
  LocalUpdater(const LocalUpdater&) = delete;

  const Links& links() const { return links_; }
  // Of the gain, from what is known of the ends' columns. `old` are the present weights.
  double estimate(Link link, EdgeUpdate::Ends old) const;
  double estimate(Link link) const { return estimate(link, EdgeUpdate::weights(links_, link)); }
  // The gain itself. With `keep`, the change is made.
  double gain(Context& context, Link link, bool keep);

 private:
  using Sparse = std::vector<std::pair<Node, double>>;
  struct Cell {
    double value = 0, residual = 0;
    bool touched = false, queued = false;
  };
  struct Known {
    double adjoint, slope, coupling, weight = 0;  // `weight` is a measure's `column_weight`
    double own = 1, rest = 0;  // of its column: its own entry, and the others' curvature
  };

  void learn_row(Node u);
  double curvature(Node u, double move) const;
  double gain_at_ends(Link link, const EdgeUpdate& update) const;
  void add(Node u, double amount, double least = kInfinity);
  void spread(Node u, double amount, bool transposed, double least = kInfinity);
  void push(Context& context, bool transposed, double tolerance);
  Sparse collect();
  void change(Context& context, Link link, const Sparse& move);

  const Goal& goal_;
  const Quadratic* const measure_ = goal_.measure();
  const bool both_;
  const double tolerance_;
  Links links_;
  Vector opinions_;
  const State state_;
  const double pooled_;  // a measure's sum at the start
  const SmoothedVote vote_;
  Buffer<Known> known_;
  Buffer<Cell> cells_;
  std::vector<Node> touched_, queue_;
};

}  // namespace fjsway
