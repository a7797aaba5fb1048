// M⁻¹, kept current while the rows of M change one at a time.
#pragma once

#include <atomic>
#include <deque>
#include <optional>
#include <span>
#include <unordered_map>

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

// A column is solved against the resistances of the last rebase, by LU or by iteration as the
// predicted fill suggests, and then takes the rank-one updates accepted since.
class Columns {
 public:
  static constexpr int kBlock = Lu::kLanes;
  // Up to this size solved columns are kept, which is an n × n array of at most 128 MiB.
  static constexpr Node kMaxKept = 4096;

  Columns(Context& context, const Graph& graph, SolverKind kind);

  // Forgets all columns and updates. Every closed group must have a member with some resistance.
  void rebase(Context& context, const Vector& resistance);

  // How many of so many nodes each worker should fetch at a time.
  std::size_t block_for(const Context& context, std::size_t nodes) const;
  // Points `columns` at those of at most kBlock nodes, valid until the worker's next fetch.
  // Workers may fetch at the same time.
  void fetch(Context& context, int worker, std::span<const Node> nodes, const double** columns);

  // Solves these nodes' columns on all threads, and keeps them until the next hold or rebase.
  void hold(Context& context, std::span<const Node> nodes);
  bool holds(Node u) const { return keeps_columns() || held_.contains(u); }

  // One column, outside any parallel work. It is valid until the next fetch.
  const double* column(Context& context, Node u);

  // Replaces y with M⁻¹ y or M⁻ᵀ y.
  void solve(Context& context, int worker, bool transposed, Vector& y);

  // Makes room for a call's threads, and for so many updates, which then cannot fail.
  void reserve(const Context& context, std::size_t updates = 0);
  void update(RankOne change);

  bool rebase_is_free() const { return !use_lu_ && !keeps_columns(); }
  bool holding() const { return !held_.empty(); }
  bool keeps_columns() const { return !kept_.empty(); }

  // Whether rounding or the cost of pending updates has made a rebase worthwhile.
  bool stale(bool before_all_columns = false) const;

 private:
  struct Workspace {
    std::vector<Node> fetched;  // whose columns are current
    Vector columns, scratch;
    std::optional<System> system;
    bool prepared = false;  // the system has the resistances of the last rebase
  };

  std::int64_t avoidable_for(Node u) const;
  System& system_of(Context& context, Workspace& workspace);
  void solve_units(Context& context, Workspace& workspace, std::span<const Node> nodes,
                   double* const* columns);

  const Graph& graph_;
  Ordering ordering_;
  bool use_lu_ = false;
  double column_work_ = 0, rebase_work_ = 0;  // in vectorised multiply-adds

  Vector resistance_;
  Coefficients coefficients_;
  std::optional<Lu> lu_;
  std::vector<RankOne> updates_;
  double drift_ = 0;     // by how much the updates have magnified rounding, in all
  Node last_asked_ = 0;  // in the caller's numbering
  std::atomic<std::int64_t> avoidable_updates_{0};
  std::vector<int> counted_;  // the number of updates when each column last added to that

  RawBuffer<double> kept_;
  std::unordered_map<Node, double*> held_;
  RawBuffer<double> held_columns_;
  std::vector<int>
      applied_;  // updates that each kept or held column has taken, or −1 if it is absent
  std::deque<Workspace> workspaces_;
};

}  // namespace fjsway
