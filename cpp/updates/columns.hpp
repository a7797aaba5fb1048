// M⁻¹, kept current while the rows of M change one at a time.
#pragma once

#include <atomic>
#include <deque>
#include <optional>
#include <span>

#include "solvers/system.hpp"

namespace fjsway {

// M becomes M + e[node]·rowᵀ.
struct RankOne {
  Node node;
  std::vector<std::pair<Node, double>> row;
  double ratio;        // if not 0, `row` is this multiple of the node's row of I − M
  double denominator;  // 1 + row·column
  Vector column;       // of M⁻¹ before the change

  // Sherman–Morrison: turns the solution y of M y = b into that after the change.
  void apply(double b_at_node, double* y) const;
  // Turns q into what the old Mᵀ must be solved for to give the new solution.
  void apply_transposed(double* q) const;
};

// A column is solved against the resistances of the last rebase, and then takes the rank-one
// updates accepted since. As many as fit in memory are kept, at first those of the highest degrees.
class Columns {
 public:
  Columns(const Graph& graph, SolverKind kind);

  // Forgets all columns and updates. Every closed group must have a member with some resistance.
  // `solved` has found the equilibrium, which shows how hard the system is.
  void rebase(Context& context, const Vector& resistance, const System& solved);

  // Must come before solving for so many right-hand sides, or fetching these nodes. It iterates
  // until that has cost as much as factorising.
  void expect(Context& context, double columns, bool in_blocks);
  void expect(Context& context, std::span<const Node> nodes);

  // Calls visit(first, count, worker) on all threads, for blocks that cover so many nodes.
  void over_blocks(Context& context, std::size_t nodes,
                   const std::function<void(std::size_t, std::size_t, int)>& visit) const;
  // Points `columns` at those of a block's nodes, valid until the worker's next fetch.
  void fetch(Context& context, int worker, std::span<const Node> nodes, const double** columns);

  // Calls visit(i, column) for each of the distinct nodes, on all threads, and reports progress.
  void for_each(Context& context, std::span<const Node> nodes,
                const std::function<void(std::size_t, const double*)>& visit);

  // Solves these nodes' columns on all threads, and keeps no others from now on.
  void hold(Context& context, std::span<const Node> nodes);
  bool holds(Node u) const { return applied_[u] >= 0; }
  // Whether every column that is fetched stays where it is.
  bool keeps_all() const { return held_ == 0 && slot_.back() >= 0; }

  // One column, outside any parallel work. It is valid until the next fetch.
  const double* column(Context& context, Node u);

  // Replaces y with M⁻¹ y or M⁻ᵀ y.
  void solve(Context& context, int worker, bool transposed, Vector& y);

  // Makes room for a call's threads, and for so many updates, which then cannot fail.
  void reserve(const Context& context, std::size_t updates = 0);
  void update(RankOne change);

  bool rebase_is_free() const { return !choice_.lu(); }

  // Whether rounding or the cost of pending updates has made a rebase worthwhile.
  bool stale(bool before_all_columns = false) const;

 private:
  struct Workspace {
    std::vector<Node> fetched;  // whose columns are current
    Vector columns, scratch;
    std::optional<System> system;
    bool prepared = false;  // the system has the resistances of the last rebase
  };

  double column_work() const;
  std::int64_t avoidable_for(Node u) const;
  System& system_of(Context& context, Workspace& workspace);
  void solve_units(Context& context, Workspace& workspace, std::span<const Node> nodes,
                   double* const* columns);

  const Graph& graph_;
  Choice choice_;
  double solve_work_ = 0;             // of one column by iteration
  double asked_ = 0, iterating_ = 0;  // columns so far, and their work by iteration

  Vector resistance_;
  Coefficients coefficients_;
  std::optional<Lu> lu_;
  std::vector<RankOne> updates_;
  double drift_ = 0;     // by how much the updates have magnified rounding, in all
  Node last_asked_ = 0;  // in the caller's numbering
  std::atomic<std::int64_t> avoidable_updates_{0};
  std::vector<int> counted_;  // the number of updates when each column last added to that

  RawBuffer<double> kept_;
  std::vector<Node> slot_;       // of each node's column among the kept, or −1
  std::vector<int> applied_;     // updates that each kept column has taken, or −1 if it is absent
  std::atomic<Node> in_use_{0};  // kept columns fetched since the last update
  std::size_t held_ = 0;
  std::deque<Workspace> workspaces_;
};

}  // namespace fjsway
