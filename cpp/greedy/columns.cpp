#include "greedy/columns.hpp"

#include <cmath>
#include <utility>

namespace fjsway {
namespace {

constexpr double kMaxOperations = 4e9;  // a factorisation of about two seconds
constexpr double kMaxUpdateBytes = 64 << 20;
constexpr std::size_t kMaxUpdates = 1024;  // limits the drift from rounding

FJSWAY_VECTORISED void add_scaled(Node n, double factor, const double* x, double* y) noexcept {
#pragma omp simd
  for (Node u = 0; u < n; ++u) y[u] += factor * x[u];
}

}  // namespace

Columns::Columns(Context& context, const Graph& graph, SolverKind kind)
    : graph_(graph), workspaces_(context.threads()) {
  const double n = graph.size();
  // About 25 products, none of them vectorised.
  column_work_ = 25 * 4 * graph.product_work();
  if (kind != SolverKind::iterative) {
    ordering_ = order_for_elimination(context, graph);
    use_lu_ = kind == SolverKind::lu || (ordering_.fits() && ordering_.entries < column_work_ &&
                                         ordering_.operations < kMaxOperations);
  }
  if (use_lu_) {
    column_work_ = ordering_.entries + 8 * n;
    rebase_work_ = 4 * ordering_.work();
  }
  if (graph.size() <= kMaxKept) {
    kept_.reset(new double[static_cast<std::size_t>(graph.size()) * graph.size()]);
  }
}

void Columns::rebase(Context& context, const Vector& resistance) {
  resistance_ = resistance;
  if (use_lu_) {
    coefficients_.assign(context, graph_, resistance);
    lu_.emplace(context, graph_, ordering_, coefficients_.coupling);
  }
  for (Workspace& workspace : workspaces_) workspace.held.clear(), workspace.prepared = false;
  updates_.clear();
  applied_.assign(graph_.size(), -1);
  avoidable_updates_ = 0;
  ill_conditioned_ = false;
}

void Columns::fetch(Context& context, int worker, std::span<const Node> nodes,
                    const double** columns) {
  const std::size_t n = graph_.size(), count = nodes.size();
  Workspace& workspace = workspaces_[worker];
  if (!kept_ && workspace.columns.size() < count * n) workspace.columns.resize(count * n);
  workspace.held.assign(nodes.begin(), nodes.end());

  double *place[kBlock], *missing_place[kBlock];
  Node missing[kBlock];
  std::size_t missing_count = 0;
  for (std::size_t i = 0; i < count; ++i) {
    columns[i] = place[i] = kept_ ? &kept_[nodes[i] * n] : &workspace.columns[i * n];
    if (applied_[nodes[i]] >= 0) continue;
    missing[missing_count] = nodes[i];
    missing_place[missing_count++] = place[i];
  }
  if (missing_count) solve(context, workspace, {missing, missing_count}, missing_place);

  std::int64_t avoidable = 0;
  for (std::size_t i = 0; i < count; ++i) {
    const int applied = applied_[nodes[i]];
    catch_up(nodes[i], std::max(applied, 0), place[i]);
    if (kept_) applied_[nodes[i]] = static_cast<int>(updates_.size());
    // After a rebase a kept column would have to be solved again, which offsets the saving.
    const double offset = applied < 0 ? 0 : applied + column_work_ / n;
    avoidable += static_cast<std::int64_t>(std::max(0.0, updates_.size() - offset));
  }
  if (avoidable) avoidable_updates_ += avoidable;
}

const double* Columns::column(Context& context, Node u) {
  // Solving it again would give the same bits.
  const auto& held = workspaces_[0].held;
  const std::size_t slot = std::find(held.begin(), held.end(), u) - held.begin();
  if (!use_lu_ && !kept_ && slot < held.size())
    return &workspaces_[0].columns[slot * graph_.size()];
  const double* g = nullptr;
  fetch(context, 0, {&u, 1}, &g);
  return g;
}

void Columns::solve(Context& context, Workspace& workspace, std::span<const Node> nodes,
                    double* const* columns) {
  if (use_lu_) {
    double value[kBlock];
    for (std::size_t i = 0; i < nodes.size(); ++i) value[i] = 1 / coefficients_.pivot[nodes[i]];
    lu_->solve_units(nodes, value, columns, workspace.scratch);
    return;
  }
  // A column must not depend on the worker that solves it, so none may switch to LU.
  if (!std::exchange(workspace.prepared, true)) {
    if (!workspace.system) workspace.system.emplace(graph_, SolverKind::iterative);
    workspace.system->forget();
    workspace.system->set_resistance(context, resistance_);
  }
  Vector unit(graph_.size(), 0);
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    unit[nodes[i]] = 1;
    workspace.scratch.assign(graph_.size(), 0);
    workspace.system->solve(context, unit, 1e-12, workspace.scratch);
    std::copy(workspace.scratch.begin(), workspace.scratch.end(), columns[i]);
    unit[nodes[i]] = 0;
  }
}

// Sherman–Morrison: after a change at v, the column g of u loses factor · (Wg)[v] times v's own.
void Columns::catch_up(Node u, std::size_t applied, double* g) const {
  for (; applied < updates_.size(); ++applied) {
    const auto& [v, from, factor, column] = updates_[applied];
    // Row v of X g = e_u gives (Wg)[v] without reading the row, unless v hardly listens.
    const double heard = from < 0.9 ? (g[v] - (u == v)) / (1 - from) : graph_.heard(v, g);
    if (heard != 0) add_scaled(graph_.size(), -factor * heard, column.data(), g);
  }
}

void Columns::update(Node u, double from, double to, const double* g) {
  const double denominator = 1 + (to - from) * graph_.heard(u, g);
  for (Workspace& workspace : workspaces_) workspace.held.clear();
  ill_conditioned_ |= denominator < 1e-2 || denominator > 1e2;
  updates_.push_back({u, from, (to - from) / denominator, Vector(g, g + graph_.size())});
}

bool Columns::stale() const {
  const double n = graph_.size();
  // Without factors or kept columns a rebase costs nothing.
  return ill_conditioned_ || (!use_lu_ && !kept_) || updates_.size() >= kMaxUpdates ||
         updates_.size() * n * sizeof(double) > kMaxUpdateBytes ||
         (avoidable_updates_ * n > rebase_work_ && use_lu_);
}

}  // namespace fjsway
