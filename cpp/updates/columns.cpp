#include "updates/columns.hpp"

#include <cmath>
#include <utility>

#include "solvers/block.hpp"
#include "solvers/solver.hpp"

namespace fjsway {
namespace {

constexpr double kMaxOperations = 4e9;  // a factorisation of about two seconds
constexpr double kMaxUpdateBytes = 64 << 20;
constexpr double kMaxDrift = 1200;
constexpr Node kSharedFrom = 1000;  // nodes, from which half a block repays a second thread

FJSWAY_VECTORISED void add_scaled(Node n, double factor, const double* x, double* y) noexcept {
#pragma omp simd
  for (Node u = 0; u < n; ++u) y[u] += factor * x[u];
}

constexpr std::size_t kTogether = 4;

FJSWAY_VECTORISED void add_four(Node n, const double* factor, const double* const* x,
                                double* y) noexcept {
  const double p = factor[0], q = factor[1], r = factor[2], s = factor[3];
  const double *a = x[0], *b = x[1], *c = x[2], *d = x[3];
#pragma omp simd
  for (Node u = 0; u < n; ++u) y[u] = y[u] + p * a[u] + q * b[u] + r * c[u] + s * d[u];
}

// The multiple of its column by which a change moves the solution whose entries are y(v).
template <class Entry>
double step(const RankOne& change, double b_at_node, Entry y) {
  // The node's own equation gives the product without reading the row.
  double product = change.ratio * (y(change.node) - b_at_node);
  if (change.ratio == 0) {
    for (const auto& [v, weight] : change.row) product += weight * y(v);
  }
  return -product / change.denominator;
}

// Applies kTogether changes to a node's column in one pass, with the same result as one by one.
void apply_together(const RankOne* changes, Node node, double* y) {
  double factors[kTogether];
  const double* columns[kTogether];
  for (std::size_t k = 0; k < kTogether; ++k) {
    columns[k] = changes[k].column.data();
    factors[k] = step(changes[k], changes[k].node == node, [&](Node v) {
      double value = y[v];
      for (std::size_t j = 0; j < k; ++j) value += factors[j] * columns[j][v];
      return value;
    });
  }
  if (std::all_of(factors, factors + kTogether, [](double f) { return f == 0; })) return;
  add_four(static_cast<Node>(changes->column.size()), factors, columns, y);
}

}  // namespace

void RankOne::apply(double b_at_node, double* y) const {
  const double factor = step(*this, b_at_node, [&](Node v) { return y[v]; });
  if (factor != 0) add_scaled(static_cast<Node>(column.size()), factor, column.data(), y);
}

void RankOne::apply_transposed(double* q) const {
  const auto term = [&](Node v) { return column[v] * q[v]; };
  const double factor = sum_in_lanes(0, static_cast<Node>(column.size()), term) / denominator;
  for (const auto& [v, weight] : row) q[v] -= factor * weight;
}

Columns::Columns(Context& context, const Graph& graph, SolverKind kind) : graph_(graph) {
  const double n = graph.size();
  // About 25 products, none of them vectorised.
  column_work_ = 25 * 4 * graph.product_work();
  if (kind != SolverKind::iterative) {
    ordering_ = order_for_elimination(context, graph);
    use_lu_ = kind == SolverKind::lu || (ordering_.fits() && ordering_.entries < column_work_ &&
                                         ordering_.operations < kMaxOperations);
  }
  rebase_work_ = 4 * column_work_;
  if (use_lu_) {
    column_work_ = ordering_.entries + 8 * n;
    rebase_work_ = 12 * ordering_.work();
  }
  if (graph.size() <= kMaxKept) kept_.resize(static_cast<std::size_t>(graph.size()) * graph.size());
}

void Columns::rebase(Context& context, const Vector& resistance) {
  resistance_ = resistance;
  coefficients_.assign(context, graph_, resistance);
  if (use_lu_) lu_.emplace(context, graph_, ordering_, coefficients_.coupling).expect_blocks();
  for (Workspace& workspace : workspaces_) workspace.fetched.clear(), workspace.prepared = false;
  updates_.clear();
  held_.clear();
  applied_.assign(graph_.size(), -1);
  counted_.assign(graph_.size(), 0);
  avoidable_updates_ = 0;
  drift_ = 0;
}

// Iteration solves a block as a whole, so there the blocks must not depend on the threads.
std::size_t Columns::block_for(const Context& context, std::size_t nodes) const {
  const bool shared = use_lu_ && context.threads() > 1 && graph_.size() >= kSharedFrom;
  return shared && nodes > 2 && nodes <= kBlock ? (nodes + 1) / 2 : kBlock;
}

void Columns::fetch(Context& context, int worker, std::span<const Node> nodes,
                    const double** columns) {
  const std::size_t n = graph_.size(), count = nodes.size();
  Workspace& workspace = workspaces_[worker];
  if (!keeps_columns() && workspace.columns.size() < count * n) workspace.columns.resize(count * n);
  workspace.fetched.clear();

  double *place[kBlock], *missing_place[kBlock];
  Node missing[kBlock];
  std::size_t missing_count = 0;
  for (std::size_t i = 0; i < count; ++i) {
    columns[i] = place[i] = keeps_columns() ? &kept_[nodes[i] * n] : &workspace.columns[i * n];
    if (held_.contains(nodes[i])) columns[i] = place[i] = held_.at(nodes[i]);
    if (applied_[nodes[i]] >= 0) continue;
    missing[missing_count] = nodes[i];
    missing_place[missing_count++] = place[i];
  }
  if (missing_count) solve_units(context, workspace, {missing, missing_count}, missing_place);

  // Update by update, so that each is read from memory once for the whole block.
  std::size_t earliest = updates_.size();
  const auto applied = [&](Node u) { return static_cast<std::size_t>(std::max(applied_[u], 0)); };
  for (const Node u : nodes) earliest = std::min(earliest, applied(u));
  for (std::size_t first = earliest; first < updates_.size(); first += kTogether) {
    const std::size_t end = std::min(first + kTogether, updates_.size());
    for (std::size_t i = 0; i < count; ++i) {
      std::size_t k = std::max(first, applied(nodes[i]));
      if (k + kTogether == end) {
        apply_together(&updates_[k], nodes[i], place[i]);
        continue;
      }
      for (; k < end; ++k) updates_[k].apply(updates_[k].node == nodes[i], place[i]);
    }
  }

  // Whether a column is fetched a second time depends on the threads, and a rebase must not.
  std::int64_t avoidable = 0;
  const auto now = static_cast<int>(updates_.size());
  for (std::size_t i = 0; i < count; ++i) {
    if (std::exchange(counted_[nodes[i]], now) != now) avoidable += avoidable_for(nodes[i]);
    if (holds(nodes[i])) applied_[nodes[i]] = now;
  }
  if (!keeps_columns() && !holding()) workspace.fetched.assign(nodes.begin(), nodes.end());
  if (avoidable) avoidable_updates_ += avoidable;
}

void Columns::hold(Context& context, std::span<const Node> nodes) {
  if (keeps_columns()) return;
  for (const auto& [node, column] : std::exchange(held_, {})) applied_[node] = -1;
  const std::size_t n = graph_.size();
  held_columns_.resize(nodes.size() * n);
  std::vector<double*> places;
  for (std::size_t i = 0; i < nodes.size(); ++i) places.push_back(&held_columns_[i * n]);
  context.parallel((nodes.size() + kBlock - 1) / kBlock, [&](std::size_t block, int worker) {
    const auto rest = nodes.subspan(block * kBlock);
    solve_units(context, workspaces_[worker],
                rest.first(std::min<std::size_t>(kBlock, rest.size())), &places[block * kBlock]);
  });
  for (std::size_t i = 0; i < nodes.size(); ++i)
    held_[nodes[i]] = places[i], applied_[nodes[i]] = 0;
}

const double* Columns::column(Context& context, Node u) {
  const Node asked = graph_.original(u), stride = asked - std::exchange(last_asked_, asked);
  for (const Workspace& workspace : workspaces_) {
    const auto& fetched = workspace.fetched;
    const std::size_t slot = std::find(fetched.begin(), fetched.end(), u) - fetched.begin();
    if (slot < fetched.size()) return &workspace.columns[slot * graph_.size()];
  }
  // The factors give a block for the price of one, which serves a loop over the nodes.
  const bool ahead = use_lu_ && applied_[u] < 0 && stride > 0 && stride < kBlock;
  const Node count = ahead ? std::min(kBlock, graph_.size() - asked) : 1;
  Node nodes[kBlock];
  const double* columns[kBlock] = {};
  for (Node i = 0; i < count; ++i) nodes[i] = graph_.renumbered(asked + i);
  fetch(context, 0, std::span(nodes, count), columns);
  return columns[0];
}

// A column must not depend on the worker that solves it, so none may switch to LU.
System& Columns::system_of(Context& context, Workspace& workspace) {
  if (!workspace.prepared) {
    if (!workspace.system) workspace.system.emplace(graph_, SolverKind::iterative);
    workspace.system->forget();
    workspace.system->set_resistance(context, resistance_);
    workspace.prepared = true;
  }
  return *workspace.system;
}

void Columns::solve_units(Context& context, Workspace& workspace, std::span<const Node> nodes,
                          double* const* columns) {
  if (use_lu_) return lu_->solve_units(nodes, columns, workspace.scratch);
  static_assert(kBlock <= kBlockColumns);
  const bool guessed = nodes.size() > 2;
  if (guessed) {
    guess_columns(context, graph_.out(), coefficients_.coupling, nodes, kTight / 10, columns,
                  workspace.scratch);
  }
  Vector unit(graph_.size(), 0);
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    unit[nodes[i]] = coefficients_.pivot[nodes[i]];
    workspace.scratch.assign(graph_.size(), 0);
    if (guessed) std::copy_n(columns[i], graph_.size(), workspace.scratch.begin());
    system_of(context, workspace).solve(context, unit, kTight, workspace.scratch);
    std::copy(workspace.scratch.begin(), workspace.scratch.end(), columns[i]);
    unit[nodes[i]] = 0;
  }
}

void Columns::solve(Context& context, int worker, bool transposed, Vector& y) {
  const Node n = graph_.size();
  const Vector& pivot = coefficients_.pivot;
  if (transposed) {
    for (auto k = updates_.rbegin(); k != updates_.rend(); ++k) k->apply_transposed(y.data());
    if (use_lu_) return lu_->solve_transposed(y);
    Vector z(n, 0);
    system_of(context, workspaces_[worker]).solve_transposed(context, y, kTight / 10, z);
    for (Node u = 0; u < n; ++u) y[u] = pivot[u] * z[u];
    return;
  }
  const Vector b = y;
  if (use_lu_) {
    lu_->solve(y);
  } else {
    Vector scaled(n);
    for (Node u = 0; u < n; ++u) scaled[u] = pivot[u] * b[u];
    system_of(context, workspaces_[worker]).solve(context, scaled, kTight * scale_of(b), y);
  }
  for (const RankOne& change : updates_) change.apply(b[change.node], y.data());
}

void Columns::reserve(const Context& context, std::size_t updates) {
  while (std::ssize(workspaces_) < context.threads()) workspaces_.emplace_back();
  const std::size_t needed = updates_.size() + updates;
  if (needed > updates_.capacity()) updates_.reserve(2 * needed);
}

void Columns::update(RankOne change) {
  for (Workspace& workspace : workspaces_) workspace.fetched.clear();
  drift_ += std::max(change.denominator, 1 / change.denominator);
  updates_.push_back(std::move(change));
}

// After a rebase a kept column would have to be solved again, which offsets the saving.
std::int64_t Columns::avoidable_for(Node u) const {
  const double offset = applied_[u] < 0 ? 0 : applied_[u] + column_work_ / graph_.size();
  return static_cast<std::int64_t>(std::max(0.0, updates_.size() - offset));
}

bool Columns::stale(bool before_all_columns) const {
  if (holding() && updates_.size() < held_.size()) return drift_ > kMaxDrift;
  const double n = graph_.size();
  std::int64_t avoidable = avoidable_updates_;
  for (Node u = 0; before_all_columns && u < graph_.size(); ++u) avoidable += avoidable_for(u);
  return drift_ > kMaxDrift || updates_.size() * n * sizeof(double) > kMaxUpdateBytes ||
         (avoidable * n > rebase_work_ && (use_lu_ || !keeps_columns()));
}

}  // namespace fjsway
