#include "graph/graph.hpp"

#include <cmath>
#include <numeric>

#include "graph/traits.hpp"

namespace fjsway {
namespace {

// Each node's place by falling length of its row: a stable counting sort.
RawBuffer<Node> places_by_degree(const Csr<Node>& matrix) {
  const auto length = [&](Node u) { return matrix.start[u + 1] - matrix.start[u]; };
  Node longest = 0;
  for (Node u = 0; u < matrix.size; ++u) longest = std::max(longest, length(u));
  std::vector<Node> next(longest + std::size_t{2}, 0);
  for (Node u = 0; u < matrix.size; ++u) ++next[longest - length(u) + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  RawBuffer<Node> place(matrix.size);
  for (Node u = 0; u < matrix.size; ++u) place[u] = next[longest - length(u)]++;
  return place;
}

}  // namespace

// Only ratios within a row matter. Level rows therefore need no weights at all, which also makes
// the row-scaled matrix of an unweighted, undirected graph symmetric again.
Graph::Graph(Context& context, const Csr<Node>& matrix, double self_weight, bool mirrored)
    : self_weight_(self_weight) {
  const Traits traits(context, matrix, self_weight, mirrored);
  const bool weighted = !traits.level_rows || traits.extreme;
  undirected_ = traits.symmetric_weights;
  symmetric_ = weighted ? undirected_ && !traits.extreme : traits.symmetric_pattern;

  const Node n = matrix.size;
  renumbered_ = places_by_degree(matrix);
  original_.resize(n);
  Rows unsorted;
  unsorted.start = std::vector<Node>(n + std::size_t{1}, 0);
  matrix.over_ranges(context, [&](Node begin, Node end) {
    for (Node row = begin; row < end; ++row) {
      original_[renumbered_[row]] = row;
      unsorted.start[renumbered_[row] + 1] = traits.degree[row];
    }
  });
  std::partial_sum(unsorted.start.begin(), unsorted.start.end(), unsorted.start.begin());
  unsorted.split_into_chunks();
  unsorted.column.resize(unsorted.start[n]);
  unsorted.weight.resize(weighted ? unsorted.start[n] : 0);
  for (auto* values : {&scale_, &unit_, &self_share_, &others_share_}) values->resize(n);
  if (unsorted.start[n] < matrix.entries) loops_.assign(n, 0);

  matrix.over_ranges(context, [&](Node begin, Node end) {
    const Node* column = matrix.column;
    const double* weight = matrix.weight;
    const std::int64_t last_entry = matrix.entries - 1;
    for (Node row = begin; row < end; ++row) {
      const Node u = renumbered_[row], first = matrix.start[row], last = matrix.start[row + 1];
      const Node degree = traits.degree[row];
      double unit = 1;
      if (traits.extreme && first < last) {
        const double most = std::max(self_weight, *std::max_element(weight + first, weight + last));
        unit = std::ldexp(1, std::ilogb(most));  // a power of two, which divides without rounding
      } else if (!weighted && degree > 0) {
        unit = weight[first + (column[first] == row)];
      }
      double self = first < last ? self_weight / unit : 0;
      Wide weights;  // error bounds count on a row's scale being right to a few roundings
      for (Node e = first, slot = unsorted.start[u]; e < last; ++e) {
        FJSWAY_PREFETCH(&renumbered_[column[std::min(e + std::int64_t{32}, last_entry)]]);
        if (column[e] == row) {
          self += (loops_[u] = weight[e]) / unit;
          continue;
        }
        if (weighted) {
          unsorted.weight[slot] = traits.extreme ? std::max(weight[e] / unit, 1e-150) : weight[e];
          weights.add(unsorted.weight[slot]);
        }
        unsorted.column[slot++] = renumbered_[column[e]];
      }
      const double others = weighted ? weights.value() : degree;
      if (self + others == 0) self = 1;  // a node that listens to no one listens to itself
      unit_[u] = unit;
      scale_[u] = 1 / (self + others);
      self_share_[u] = self / (self + others);
      others_share_[u] = others / (self + others);
    }
  });

  // Transposing sorts the rows.
  (symmetric_ ? out_ : in_) =
      unsorted.transposed(context, traits.symmetric_pattern, /*tiled=*/true);
  unsorted = {};
  if (!symmetric_) out_ = in_.transposed(context, traits.symmetric_pattern, /*tiled=*/true);
}

Wide Graph::pull(const Rows& rows, Node u, const double* x) const {
  Wide total, weights;
  if (rows.weight.empty()) {
    for (Node e = rows.start[u]; e < rows.start[u + 1]; ++e) total.add(x[rows.column[e]]);
    weights.add(out_.degree(u));
  } else {
    for (Node e = rows.start[u]; e < rows.start[u + 1]; ++e) {
      total.add_product(rows.weight[e], x[rows.column[e]]);
    }
    for (Node e = out_.start[u]; e < out_.start[u + 1]; ++e) weights.add(out_.weight_at(e));
  }
  total.add_product(-x[u], weights);
  return total;
}

const ClosedGroups& Graph::closed_groups() const {
  const std::lock_guard lock(mutex_);
  if (!closed_groups_) closed_groups_ = std::make_unique<ClosedGroups>(out_, symmetric_);
  return *closed_groups_;
}

const Balance& Graph::balance() const {
  const std::lock_guard lock(mutex_);
  if (!balance_) balance_ = std::make_unique<Balance>(out_, in());
  return *balance_;
}

const Slices& Graph::slices(const Rows& rows) const {
  const std::lock_guard lock(mutex_);
  auto& slices = &rows == &out_ ? out_slices_ : in_slices_;
  if (!slices) slices = std::make_unique<Slices>(rows);
  return *slices;
}

}  // namespace fjsway
