// An equilibrium that follows changes to single nodes without being solved again.
#pragma once

#include "solvers/solver.hpp"
#include "task/stooges.hpp"
#include "updates/columns.hpp"
#include "updates/edge_update.hpp"

namespace fjsway {

// A node as it is to be.
struct Edit {
  Node node;
  double resistance, innate;
  std::optional<Link> link;  // if one of its weights changes too
};

// A change to one node moves the opinions along its column g of M⁻¹: x' = x + t·g. In M, a node
// that listens to no one is fixed, and so is the first member of a closed group with no resistance.
class Updater {
 public:
  Updater(Context& context, const Graph& graph, Vector innate, Vector resistance, SolverKind kind,
          const Vector* guess = nullptr, Mask follows = {});

  const Graph& graph() const { return graph_; }
  const Vector& innate() const { return innate_; }
  const Vector& resistance() const { return resistance_; }
  const Vector& opinions() const { return opinions_; }
  State state() const { return {links_, innate_, resistance_, opinions_, follows_}; }
  Solver& solver() { return solver_; }  // for the graph as it was given
  Columns& columns(Context& context);
  std::size_t changes() const { return changes_; }  // that have been kept
  // Whether a new updater would give every column sooner.
  bool stale() const { return columns_current_ && columns_.stale(true); }
  bool rewired() const { return !links_.edits().empty(); }

  // What a new weight does to its listener, and with `both` the same weight back to the speaker.
  std::vector<Edit> edits_for(Link link, bool both) const;
  // From now on the node's resistance does not follow its degree.
  void fix_resistance(Node u) { follows_[u] = false; }

  // The edits are for different nodes. These two decline, and change nothing, where a closed group
  // with no resistance is at stake or where rounding would grow.
  bool preview(Context& context, std::span<const Edit> edits, Vector& opinions);
  bool keep(Context& context, std::span<const Edit> edits);
  // t for a change to this node alone, on any thread. None where a preview would decline.
  std::optional<double> lone_step(Node u, Setting setting, const double* g) const;

  // X = diag(pivot) M, unless some node is `singular`: in a closed group without resistance.
  double pivot(Node u) const;
  bool in_singular_group(Node u) const { return singular_[u]; }  // of two or more
  bool singular(Node u) const { return singular_[u] || pivot(u) == 0; }

  // What follows is for a graph that has not been rewired, once `columns` has been called.

  enum class GroupEffect { none, makes_singular, anchors };
  GroupEffect group_effect(Node u, double resistance) const;
  // t, for a change without a group effect.
  double step(Node u, Setting setting, const double* g) const;
  // Keeps any setting, by a fresh solve if need be.
  void accept(Context& context, Node u, Setting setting);
  // Replaces the running opinions with a fresh solve.
  void resolve(Context& context);
  // The same, and columns start afresh too.
  void rebase(Context& context);

 private:
  // A node's equation: x[u] = slack·s[u] + coupling·Σ share·x[v].
  struct Equation {
    Node node;
    const Link* link;  // that takes the place of a weight
    double others, slack, coupling;
    double total;  // of the weights, or 0 if the row is the graph's
  };
  struct Move {
    double t, denominator;
    bool accurate;
  };

  void count_groups();
  Equation equation(Node u, double resistance, const Link* link = nullptr) const;
  template <class Visit>
  void over_row(const Equation& equation, Visit visit) const;
  Move move(const Equation& next, double innate, const double* x, const double* g) const;
  RankOne rank_one(const Equation& next, double denominator, const double* g) const;
  bool disturbs_a_group(std::span<const Edit> edits) const;
  bool too_uneven(const Edit& edit) const;
  bool shrinks_all(const Edit& edit) const;
  bool follow(Context& context, std::span<const Edit> edits, Vector& opinions,
              std::vector<RankOne>* updates);

  const Graph& graph_;
  Vector innate_, resistance_, opinions_;
  Links links_;
  Mask follows_;
  std::vector<Node> resisting_;  // members with some resistance, for each closed group
  Mask singular_;                // the members of such groups of two or more that have none
  Solver solver_;
  Columns columns_;
  std::size_t changes_ = 0;
  bool columns_current_ = false;
  double peak_;  // the largest innate opinion that the running ones have known
};

}  // namespace fjsway
