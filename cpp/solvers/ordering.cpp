#include "solvers/ordering.hpp"

#include <Eigen/OrderingMethods>
#include <Eigen/SparseCore>
#include <cmath>
#include <utility>

namespace {

using AmdIndex = std::int64_t;  // Eigen adds up a node's neighbours in this type, to hash them

// Of the ordering that this thread is finding.
thread_local fjsway::Context* ordering_context = nullptr;
thread_local unsigned ordering_steps = 0;

}  // namespace

// Eigen calls this at every pivot, and has no other place where an ordering could be stopped. Its
// job is to restart the marks, which in 64 bits is needed only at the beginning.
template <>
AmdIndex Eigen::internal::cs_wclear(AmdIndex mark, AmdIndex, AmdIndex* marks, AmdIndex n) {
  if (++ordering_steps % 32 == 0) ordering_context->keep_time();
  if (mark >= 2) return mark;
  for (AmdIndex k = 0; k < n; ++k) marks[k] = marks[k] != 0;
  return 2;
}

namespace fjsway {
namespace {

std::vector<Node> minimum_degree_order(Context& context, const Rows& out) {
  const Node n = out.size();
  Eigen::SparseMatrix<float, Eigen::ColMajor, AmdIndex> pattern(n, n);
  pattern.reserve(out.column.size() + n);
  for (Node u = 0; u < n; ++u) {
    // Eigen takes a node without a diagonal entry for a dense one.
    pattern.startVec(u);
    Node e = out.start[u];
    for (; e < out.start[u + 1] && out.column[e] < u; ++e) pattern.insertBack(out.column[e], u) = 1;
    pattern.insertBack(u, u) = 1;
    for (; e < out.start[u + 1]; ++e) pattern.insertBack(out.column[e], u) = 1;
  }
  pattern.finalize();
  Eigen::PermutationMatrix<Eigen::Dynamic, Eigen::Dynamic, AmdIndex> order;
  // A signal handler or a progress callback may start another ordering on this thread.
  struct Restore {
    Context* outer;
    ~Restore() { ordering_context = outer; }
  } const restore{std::exchange(ordering_context, &context)};
  Eigen::AMDOrdering<AmdIndex>()(pattern, order);
  return {order.indices().data(), order.indices().data() + n};
}

Ordering order_for_elimination(Context& context, const Graph& graph) {
  const Node n = graph.size();
  Ordering ordering;
  if (static_cast<double>(graph.out().column.size()) + n > kMaxFactorEntries) {
    ordering.entries = ordering.operations = kInfinity;
    return ordering;
  }
  const std::vector<Node> order = minimum_degree_order(context, graph.out());
  ordering.position.resize(n);
  for (Node k = 0; k < n; ++k) ordering.position[order[k]] = k;

  // Row k of L holds the nodes on the elimination tree's paths from k's earlier neighbours to k.
  std::vector<Node> parent(n, -1), seen_by(n, -1), height(n, 0);
  for (Node k = 0; k < n && ordering.fits(); ++k) {
    if (k % 256 == 0) context.keep_time();
    seen_by[k] = k;
    ordering.entries += 1;
    for (const Rows* rows : {&graph.out(), &graph.in()}) {
      for (Node e = rows->start[order[k]]; e < rows->start[order[k] + 1]; ++e) {
        for (Node j = ordering.position[rows->column[e]]; j < k && seen_by[j] != k; j = parent[j]) {
          if (parent[j] < 0) parent[j] = k;
          seen_by[j] = k;
          ordering.entries += 2;
          ordering.operations += 2.0 * height[j]++ + 1;
        }
      }
    }
  }
  return ordering;
}

}  // namespace

const Ordering& Choice::ordering(Context& context) {
  if (!found) found = order_for_elimination(context, graph);
  return *found;
}

bool Choice::weigh(Context& context, double iterating, double columns) {
  const double to_order = tuning.ordering_products * std::sqrt(graph.size()) * graph.product_work();
  if (kind != SolverKind::automatic || iterating < to_order) return false;
  const Ordering& order = ordering(context);
  const double factorising = order.work() + columns * order.column_work();
  if (order.fits() && factorising <= iterating) kind = SolverKind::lu;
  return lu();
}

}  // namespace fjsway
