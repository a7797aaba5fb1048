// A graph's weights in the unit in which they were given, and the edits to them.
#pragma once

#include <map>

#include "graph/graph.hpp"

namespace fjsway {

// An entry of the adjacency as it is to be. A weight of 0 removes it.
struct Link {
  Node listener, speaker;
  double weight;

  Link reversed() const { return {speaker, listener, weight}; }
};

class Links {
 public:
  struct Degree {
    double others, total;  // the weight on other nodes, and that with the loop and self-weight
    Node speakers;
  };

  explicit Links(const Graph& graph) : graph_(graph) {}

  const Graph& graph() const { return graph_; }
  const std::map<std::pair<Node, Node>, double>& edits() const { return edits_; }
  bool edited(Node listener) const { return speakers_.find(listener); }
  bool undirected() const { return graph_.undirected() && one_way_edits_ == 0; }

  double weight(Node listener, Node speaker) const;
  Degree degree(Node u) const {
    if (const Row* row = speakers_.find(u)) return row->degree;
    const double others = graph_.others_share(u) / graph_.scale(u) * graph_.unit(u);
    return {others, others + graph_.loop(u) + graph_.self_weight(), graph_.out().degree(u)};
  }
  Degree degree_after(Link link) const;  // of its listener
  void set(Link link);

  // These call visit(node, weight) for all but the node itself.
  void over_speakers(Node u, auto visit) const {
    const double unit = graph_.unit(u);
    speakers_.over_row(graph_.out(), u, [unit](Node) { return unit; }, visit);
  }
  void over_listeners(Node v, auto visit) const {
    listeners_.over_row(graph_.in(), v, [&](Node u) { return graph_.unit(u); }, visit);
  }

 private:
  struct Row {
    std::vector<std::pair<Node, double>> entries;  // beside the graph's, unless it is `whole`
    bool whole = false;
    Degree degree{};
  };
  // The edited rows of the adjacency, or of its transpose.
  struct Overlay {
    std::vector<Node> slot;  // empty until the first edit
    std::vector<Row> rows;

    const Row* find(Node u) const { return slot.empty() || slot[u] < 0 ? nullptr : &rows[slot[u]]; }
    void over_row(const Rows& given, Node u, auto unit, auto visit) const {
      const Row* row = find(u);
      const Node first = given.start[u], end = row && row->whole ? first : given.start[u + 1];
      for (Node e = first; e < end; ++e)
        visit(given.column[e], unit(given.column[e]) * given.weight_at(e));
      if (!row) return;
      for (const auto& [v, weight] : row->entries) visit(v, weight);
    }
  };

  const Graph& graph_;
  std::map<std::pair<Node, Node>, double> edits_;
  Overlay speakers_, listeners_;
  int one_way_edits_ = 0;  // pairs whose two weights they have made unequal, less the reverse
};

}  // namespace fjsway
