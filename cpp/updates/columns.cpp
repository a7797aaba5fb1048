#include "updates/columns.hpp"

#include <cmath>
#include <numeric>
#include <utility>

#include "solvers/gauss_seidel.hpp"
#include "solvers/solver.hpp"

namespace fjsway {
namespace {

FJSWAY_VECTORISED void add_scaled(Node n, double factor, const double* x, double* y) noexcept {
#pragma omp simd
  for (Node u = 0; u < n; ++u) y[u] += factor * x[u];
}

}  // namespace

void RankOne::apply(double b_at_node, double* y) const {
  // The node's own equation gives the product without reading the row.
  double product = ratio * (y[node] - b_at_node);
  if (ratio == 0) {
    for (const auto& [v, weight] : row) product += weight * y[v];
  }
  if (product != 0)
    add_scaled(static_cast<Node>(column.size()), -product / denominator, column.data(), y);
}

void RankOne::apply_transposed(double* q) const {
  const auto term = [&](Node v) { return column[v] * q[v]; };
  const double factor = sum_in_lanes(0, static_cast<Node>(column.size()), term) / denominator;
  for (const auto& [v, weight] : row) q[v] -= factor * weight;
}

Columns::Columns(const Graph& graph, SolverKind kind)
    : graph_(graph), choice_{graph, kind}, slot_(graph.size(), -1) {
  const std::size_t n = graph.size();
  const auto slots =
      static_cast<std::size_t>(std::min<double>(n, tuning.column_bytes / sizeof(double) / n));
  if (slots > 0) note(Path::kept);
  if (slots < n) note(Path::unkept);
  std::iota(slot_.begin(), slot_.begin() + slots, 0);
  kept_.resize(slots * n);
}

void Columns::rebase(Context& context, const Vector& resistance, const System& solved) {
  resistance_ = resistance;
  coefficients_.assign(context, graph_, resistance);
  lu_.reset();
  if (solved.choice().lu()) choice_.kind = SolverKind::lu;
  solve_work_ = graph_.product_work() *
                (solved.factorised() ? tuning.outlook * tuning.patience : tuning.solve_products);
  for (Workspace& workspace : workspaces_) workspace.fetched.clear(), workspace.prepared = false;
  updates_.clear();
  applied_.assign(graph_.size(), -1);
  counted_.assign(graph_.size(), 0);
  avoidable_updates_ = in_use_ = 0;
  drift_ = 0;
}

void Columns::expect(Context& context, double columns, bool in_blocks) {
  asked_ += columns;
  iterating_ += columns * solve_work_ * (in_blocks ? tuning.block_share : 1);
  choice_.weigh(context, iterating_, asked_);
  if (lu_ || !choice_.lu()) return;
  lu_.emplace(context, graph_, choice_.ordering(context), coefficients_.coupling).expect_blocks();
  for (Workspace& workspace : workspaces_) workspace.fetched.clear();
}

void Columns::expect(Context& context, std::span<const Node> nodes) {
  const auto missing = std::count_if(nodes.begin(), nodes.end(), [&](Node u) { return !holds(u); });
  expect(context, static_cast<double>(missing), missing >= tuning.block_columns);
}

// Iteration solves a block as a whole, so there the blocks must not depend on the threads.
void Columns::over_blocks(Context& context, std::size_t nodes,
                          const std::function<void(std::size_t, std::size_t, int)>& visit) const {
  const bool shared = lu_ && context.threads() > 1 && kSides * column_work() >= tuning.task_work;
  const std::size_t width = shared && nodes > 2 && nodes <= kSides ? (nodes + 1) / 2 : kSides;
  context.parallel((nodes + width - 1) / width, [&](std::size_t block, int worker) {
    context.poll();
    visit(block * width, std::min(width, nodes - block * width), worker);
  });
}

void Columns::fetch(Context& context, int worker, std::span<const Node> nodes,
                    const double** columns) {
  const std::size_t n = graph_.size(), count = nodes.size();
  Workspace& workspace = workspaces_[worker];
  workspace.fetched.clear();

  double *place[kSides], *missing_place[kSides];
  Node missing[kSides];
  std::size_t missing_count = 0;
  for (std::size_t i = 0; i < count; ++i) {
    const Node u = nodes[i];
    if (slot_[u] < 0 && workspace.columns.size() < count * n) workspace.columns.resize(count * n);
    columns[i] = place[i] = slot_[u] < 0 ? &workspace.columns[i * n] : &kept_[slot_[u] * n];
    if (holds(u)) continue;
    missing[missing_count] = u;
    missing_place[missing_count++] = place[i];
  }
  if (missing_count) solve_units(context, workspace, {missing, missing_count}, missing_place);

  for (std::size_t i = 0; i < count; ++i) {
    for (const RankOne& change : std::span(updates_).subspan(std::max(applied_[nodes[i]], 0))) {
      change.apply(change.node == nodes[i], place[i]);
    }
  }

  // Whether a column is fetched a second time depends on the threads, and a rebase must not.
  std::int64_t avoidable = 0;
  Node kept = 0;
  const auto now = static_cast<int>(updates_.size());
  for (const Node u : nodes) {
    if (std::exchange(counted_[u], now) != now)
      avoidable += avoidable_for(u), kept += slot_[u] >= 0;
    if (slot_[u] >= 0) applied_[u] = now;
  }
  avoidable_updates_ += avoidable, in_use_ += kept;
  // Nor must a column's bits, which iteration takes from its block.
  if (lu_ || count == 1) workspace.fetched.assign(nodes.begin(), nodes.end());
}

void Columns::for_each(Context& context, std::span<const Node> nodes,
                       const std::function<void(std::size_t, const double*)>& visit) {
  expect(context, nodes);
  std::atomic<std::size_t> done{0};
  over_blocks(context, nodes.size(), [&](std::size_t first, std::size_t count, int worker) {
    if (nodes.size() > held_)
      context.report(static_cast<double>(done += count), static_cast<double>(nodes.size()));
    const double* columns[kSides];
    fetch(context, worker, nodes.subspan(first, count), columns);
    for (std::size_t i = 0; i < count; ++i) visit(first + i, columns[i]);
  });
}

void Columns::hold(Context& context, std::span<const Node> nodes) {
  // Those that are held already stay, and the others take the slots that are left.
  const std::size_t n = graph_.size();
  std::vector<std::pair<Node, int>> staying(nodes.size(), {-1, -1});
  std::vector<bool> taken(std::max(kept_.size() / n, nodes.size()));
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    if (!holds(nodes[i])) continue;
    staying[i] = {slot_[nodes[i]], applied_[nodes[i]]};
    taken[staying[i].first] = true;
  }
  kept_.resize(taken.size() * n);
  slot_.assign(n, -1), applied_.assign(n, -1);
  held_ = nodes.size();
  for (std::size_t i = 0, free = 0; i < held_; ++i) {
    while (staying[i].first < 0 && taken[free]) ++free;
    slot_[nodes[i]] = staying[i].first < 0 ? static_cast<Node>(free++) : staying[i].first;
    applied_[nodes[i]] = staying[i].second;
  }
  for (Workspace& workspace : workspaces_) workspace.fetched.clear();
  std::vector<Node> missing;  // apart from the others, so that they fill whole blocks
  std::copy_if(nodes.begin(), nodes.end(), std::back_inserter(missing),
               [&](Node u) { return !holds(u); });
  for_each(context, missing, [](std::size_t, const double*) {});
}

const double* Columns::column(Context& context, Node u) {
  const std::size_t n = graph_.size();
  const Node asked = graph_.original(u), stride = asked - std::exchange(last_asked_, asked);
  const bool in_a_loop = !holds(u) && stride > 0 && stride < kSides;
  if (applied_[u] == std::ssize(updates_)) return &kept_[slot_[u] * n];
  if (!holds(u)) expect(context, in_a_loop ? tuning.outlook : 1, false);
  for (const Workspace& workspace : workspaces_) {
    const auto& fetched = workspace.fetched;
    const std::size_t i = std::find(fetched.begin(), fetched.end(), u) - fetched.begin();
    if (i < fetched.size() && slot_[u] < 0) return &workspace.columns[i * n];
  }
  // The factors give a block for the price of one, which serves a loop over the nodes.
  const Node count = lu_ && in_a_loop ? std::min(kSides, graph_.size() - asked) : 1;
  Node nodes[kSides];
  const double* columns[kSides] = {};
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
  if (lu_) return lu_->solve_units(nodes, columns, workspace.scratch);
  const bool guessed = nodes.size() >= tuning.block_columns;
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
    if (lu_) return lu_->solve_transposed(y);
    Vector z(n, 0);
    system_of(context, workspaces_[worker]).solve_transposed(context, y, kTight / 10, z);
    for (Node u = 0; u < n; ++u) y[u] = pivot[u] * z[u];
    return;
  }
  const Vector b = y;
  if (lu_) {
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
  in_use_ = 0;
}

double Columns::column_work() const {
  return choice_.lu() && choice_.found ? choice_.found->column_work()
                                       : tuning.block_share * solve_work_;
}

// After a rebase a kept column would have to be solved again, which offsets the saving.
std::int64_t Columns::avoidable_for(Node u) const {
  const double offset =
      holds(u) ? applied_[u] + column_work() / (tuning.vector_work * graph_.size()) : 0;
  return static_cast<std::int64_t>(std::max(0.0, updates_.size() - offset));
}

bool Columns::stale(bool before_all_columns) const {
  if (drift_ > tuning.most_drift) return true;
  if (updates_.size() < held_) return false;
  const double n = graph_.size();
  std::int64_t avoidable = avoidable_updates_;
  Node lost = in_use_;
  for (Node u = 0; before_all_columns && u < graph_.size(); ++u)
    avoidable += avoidable_for(u), lost += holds(u);
  const double rebasing = (lu_ ? choice_.found->work() : solve_work_) + lost * column_work();
  const bool full = updates_.size() * n * sizeof(double) > tuning.update_bytes;
  if (full) note(Path::updates_full);
  return full || avoidable * n * tuning.vector_work > rebasing;
}

}  // namespace fjsway
