#include "graph/graph.hpp"

#include <cmath>
#include <numeric>
#include <stdexcept>

namespace fjsway {
namespace {

void check_matrix(std::span<const Node> start, std::span<const Node> column,
                  std::span<const double> weight) {
  const auto n = static_cast<std::int64_t>(start.size()) - 1;
  const bool sound =
      n > 0 && start[0] == 0 && std::is_sorted(start.begin(), start.end()) &&
      static_cast<std::size_t>(start[n]) == column.size() && weight.size() == column.size() &&
      std::all_of(column.begin(), column.end(), [n](Node v) { return v >= 0 && v < n; }) &&
      std::all_of(weight.begin(), weight.end(), [](double w) { return w > 0 && w < kInfinity; });
  if (!sound) throw std::invalid_argument("the adjacency is not a sound CSR matrix");
}

// A stable counting sort.
std::vector<Node> by_falling_degree(std::span<const Node> start) {
  const auto n = static_cast<Node>(start.size()) - 1;
  const auto key = [&](Node u) { return n - std::min(n, start[u + 1] - start[u]); };
  std::vector<Node> next(n + 2, 0), order(n);
  for (Node u = 0; u < n; ++u) ++next[key(u) + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  for (Node u = 0; u < n; ++u) order[next[key(u)]++] = u;
  return order;
}

// The weight that all edges between different nodes share, or 0 if they differ.
double common_weight(std::span<const Node> start, std::span<const Node> column,
                     std::span<const double> weight) {
  double common = 0;
  for (Node u = 0; u + 1 < static_cast<Node>(start.size()); ++u) {
    for (Node e = start[u]; e < start[u + 1]; ++e) {
      if (column[e] == u) continue;
      if (common != 0 && weight[e] != common) return 0;
      common = weight[e];
    }
  }
  return common;
}

}  // namespace

Graph::Graph(Context& context, std::span<const Node> start, std::span<const Node> column,
             std::span<const double> weight, double self_weight) {
  check_matrix(start, column, weight);
  original_ = by_falling_degree(start);
  const auto n = static_cast<Node>(original_.size());
  renumbered_.resize(n);
  for (Node u = 0; u < n; ++u) renumbered_[original_[u]] = u;

  const double common = common_weight(start, column, weight);
  scale_.resize(n);
  self_share_.resize(n);
  others_share_.resize(n);
  Rows unsorted;
  unsorted.column.reserve(column.size());
  if (common == 0) unsorted.weight.reserve(column.size());
  for (Node u = 0; u < n; ++u) {
    if (u % 65536 == 0) context.poll();
    const Node row = original_[u];
    double self = common == 0 ? self_weight : self_weight / common, others = 0;
    for (Node e = start[row]; e < start[row + 1]; ++e) {
      const double w = common == 0 ? weight[e] : weight[e] / common;
      if (column[e] == row) {
        self += w;
        continue;
      }
      others += w;
      unsorted.column.push_back(renumbered_[column[e]]);
      if (common == 0) unsorted.weight.push_back(w);
    }
    unsorted.start.push_back(static_cast<Node>(unsorted.column.size()));
    if (self + others == 0) self = 1;  // a node that listens to no one listens to itself
    scale_[u] = 1 / (self + others);
    self_share_[u] = self / (self + others);
    others_share_[u] = others / (self + others);
  }

  // Transposing sorts the rows, so doing it twice makes the two matrices comparable.
  in_ = unsorted.transposed();
  unsorted = {};
  context.poll();
  out_ = in_.transposed();
  symmetric_ = in_.start == out_.start && in_.column == out_.column && in_.weight == out_.weight;
  context.poll();
  out_.tile(in_);
  if (symmetric_) {
    in_ = {};
  } else {
    in_.tile(out_);
  }
}

const ClosedGroups& Graph::closed_groups() const {
  const std::lock_guard lock(mutex_);
  if (!closed_groups_) closed_groups_ = std::make_unique<ClosedGroups>(out_);
  return *closed_groups_;
}

}  // namespace fjsway
