#include "tree/hierarchy.hpp"

#include <utility>

namespace fjsway::tree {

Hierarchy::Hierarchy(const Task& task)
    : task_(task), parent_(task.size(), -1), weight_(task.size(), 0) {
  const Rows &in = task.graph.in(), &out = task.graph.out();
  for (Node u = 0; u < task.size(); ++u) {
    if (in.degree(u) > 1) throw std::invalid_argument("a node has two listeners");
    if (in.degree(u) == 0) {
      top_down_.push_back(u);
    } else {
      parent_[u] = in.column[in.start[u]];
      weight_[u] = task.graph.scale(parent_[u]) * in.weight_at(in.start[u]);
    }
  }
  for (std::size_t i = 0; i < top_down_.size(); ++i) {
    const Node u = top_down_[i];
    for (Node e = out.start[u]; e < out.start[u + 1]; ++e) top_down_.push_back(out.column[e]);
  }
  if (std::ssize(top_down_) != task.size()) throw std::invalid_argument("the graph has a cycle");
  plan();
}

// Children join from the smallest to the largest, which keeps most tables small.
void Hierarchy::plan() {
  const Node n = task_.size();
  std::vector<Node> size(n, 1), by_size = top_down_;
  for (Node i = n - 1; i >= 0; --i) {
    if (const Node u = top_down_[i]; parent_[u] >= 0) size[parent_[u]] += size[u];
  }
  std::stable_sort(by_size.begin(), by_size.end(),
                   [&](Node a, Node b) { return size[a] > size[b]; });
  std::vector<Node> first_child(n + 1, -1), next_sibling(n);  // entry 0 is for the roots
  for (const Node u : by_size) next_sibling[u] = std::exchange(first_child[parent_[u] + 1], u);

  for (Node u = first_child[0]; u >= 0;) {
    while (first_child[u + 1] >= 0) u = first_child[u + 1];
    steps_.push_back({Step::Kind::start, u});
    for (; u >= 0; u = parent_[u]) {
      steps_.push_back({Step::Kind::settle, u});
      if (u != first_child[parent_[u] + 1]) steps_.push_back({Step::Kind::merge, parent_[u]});
      if (next_sibling[u] >= 0) break;
    }
    if (u >= 0) u = next_sibling[u];
  }
}

std::span<const Choice> Hierarchy::choices(Node u, std::array<Choice, 3>& storage) const {
  const double others = task_.graph.others_share(u);
  std::size_t count = 0;
  for (const Role role : {kPlain, kUpper, kLower}) {
    if (role && !task_.offers(u, role)) continue;
    const Line line = task_.line(u, role);
    storage[count++] = {role ? task_.cost[u] : 0, role, line.own,
                        others > 0 ? line.slope / others : 0};
  }
  return {storage.data(), count};
}

Vector Hierarchy::opinions(bool best) const {
  Vector x(task_.size()), heard(task_.size(), 0);
  std::array<Choice, 3> storage;
  for (auto it = top_down_.rbegin(); it != top_down_.rend(); ++it) {
    const Node u = *it;
    const auto all = choices(u, storage);
    x[u] = -kInfinity;
    for (const Choice& choice : best ? all : all.first(1)) {
      x[u] = std::max(x[u], choice.opinion(heard[u]));
    }
    if (parent_[u] >= 0) heard[parent_[u]] += weight_[u] * x[u];
  }
  return x;
}

}  // namespace fjsway::tree
