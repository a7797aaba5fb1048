// The exact effect of one more stooge on the quantile.
#pragma once

#include <span>
#include <vector>

#include "greedy/columns.hpp"
#include "task/quantile.hpp"
#include "task/scorer.hpp"

namespace fjsway {

// One changed resistance moves the opinions along a column of X⁻¹: x' = x + t·g.
class Gains {
 public:
  struct Gain {
    double resistance = 0;  // the better of 0 and 1
    double rise = 0;        // of the quantile; 0 if neither helps
  };

  // With `few` evaluations to come, a factorisation cannot repay itself.
  Gains(Context& context, const Task& task, bool few = false);

  const Vector& opinions() const { return opinions_; }
  const Vector& resistance() const { return resistance_; }
  double quantile() const { return quantile_.value(); }
  double scale() const { return solver_.scale(); }

  // How many nodes cost little more to evaluate than one.
  std::size_t cheap_batch() const { return columns_.keeps_columns() ? 2 : Columns::kBlock / 2; }

  // The gain of each of the distinct nodes, on all threads. Returns false if time ran out.
  // With `best_only`, a node that is clearly beaten in rise per cost may be given a rise of 0.
  bool evaluate(Context& context, std::span<const Node> nodes, bool best_only,
                std::vector<Gain>& gains);

  // Rough rises for all nodes at once, from one adjoint solve.
  Vector estimate(Context& context);

  void accept(Context& context, Change change);

  // Replaces the running opinions with a fresh solve.
  void resolve(Context& context);

 private:
  // What a change does to a closed group; Sherman–Morrison covers only `none`.
  enum class GroupEffect { none, sets_adrift, anchors };

  GroupEffect group_effect(Change change) const;
  double pull(Node u) const;
  double step(Change change, const double* g) const;
  Gain anchoring_gain(Context& context, Node u);
  Gain drifting_gain(Context& context, Node u);
  double rise_of_group(Context& context, Node pinned, double lift);
  void rebase(Context& context);

  const Task& task_;
  const ClosedGroups& groups_;
  Solver solver_;
  Columns columns_;
  Quantile quantile_;
  std::optional<Scorer> scorer_;
  Vector resistance_, opinions_;
  std::vector<Node> resisting_;  // members with some resistance, for each closed group
  std::vector<Vector> scratch_;  // one for each worker
};

}  // namespace fjsway
