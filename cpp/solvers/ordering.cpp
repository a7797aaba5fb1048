#include "solvers/ordering.hpp"

#include <Eigen/OrderingMethods>
#include <Eigen/SparseCore>

namespace fjsway {
namespace {

std::vector<Node> minimum_degree_order(Context& context, const Rows& out) {
  using Wide = std::int64_t;  // Eigen adds up a node's neighbours in this type, to hash them
  struct Work {
    Eigen::SparseMatrix<float, Eigen::ColMajor, Wide> pattern;
    Eigen::PermutationMatrix<Eigen::Dynamic, Eigen::Dynamic, Wide> order;
  };
  const auto work = std::make_shared<Work>();
  const Node n = out.size();
  work->pattern.resize(n, n);
  work->pattern.reserve(out.column.size() + n);
  for (Node u = 0; u < n; ++u) {
    // Eigen takes a node without a diagonal entry for a dense one.
    work->pattern.startVec(u);
    Node e = out.start[u];
    for (; e < out.start[u + 1] && out.column[e] < u; ++e) {
      work->pattern.insertBack(out.column[e], u) = 1;
    }
    work->pattern.insertBack(u, u) = 1;
    for (; e < out.start[u + 1]; ++e) work->pattern.insertBack(out.column[e], u) = 1;
  }
  work->pattern.finalize();
  context.run_abandonable([work] { Eigen::AMDOrdering<Wide>()(work->pattern, work->order); });
  return {work->order.indices().data(), work->order.indices().data() + n};
}

}  // namespace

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
    if (k % 256 == 0) context.poll();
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

}  // namespace fjsway
