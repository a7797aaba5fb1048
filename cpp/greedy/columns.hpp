// Columns of X⁻¹, kept current while resistances change one at a time.
#pragma once

#include <atomic>
#include <memory>
#include <optional>
#include <span>

#include "solvers/system.hpp"

namespace fjsway {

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

  // Points `columns` at those of at most kBlock nodes, valid until the worker's next fetch.
  // Workers may fetch at the same time.
  void fetch(Context& context, int worker, std::span<const Node> nodes, const double** columns);

  // One column, outside any parallel work. It is valid until the next fetch.
  const double* column(Context& context, Node u);

  // Node u, whose column is g, changes its resistance.
  void update(Node u, double from, double to, const double* g);

  bool keeps_columns() const { return kept_ != nullptr; }

  // Whether rounding or the cost of pending updates has made a rebase worthwhile.
  bool stale() const;

 private:
  struct Update {
    Node node;
    double from;
    double factor;  // δ / (1 + δ (Wg)[u])
    Vector column;
  };
  struct Workspace {
    std::vector<Node> held;  // whose columns are current
    Vector columns, scratch;
    std::optional<System> system;
    bool prepared = false;  // the system has the resistances of the last rebase
  };

  void solve(Context& context, Workspace& workspace, std::span<const Node> nodes,
             double* const* columns);
  void catch_up(Node u, std::size_t applied, double* g) const;

  const Graph& graph_;
  Ordering ordering_;
  bool use_lu_ = false;
  double column_work_ = 0, rebase_work_ = 0;  // in vectorised multiply-adds

  Vector resistance_;
  Coefficients coefficients_;
  std::optional<Lu> lu_;
  std::vector<Update> updates_;
  bool ill_conditioned_ = false;
  std::atomic<std::int64_t> avoidable_updates_{0};

  std::unique_ptr<double[]> kept_;
  std::vector<int> applied_;  // updates that each kept column has taken, or −1 if it is absent
  std::vector<Workspace> workspaces_;
};

}  // namespace fjsway
