#include "graph/closed_groups.hpp"

namespace fjsway {

// Tarjan's algorithm, with the call stack on the heap.
ClosedGroups::ClosedGroups(const Rows& out) : group_(out.size(), kNone) {
  constexpr Node kUnseen = -1, kFinished = std::numeric_limits<Node>::max();
  struct Frame {
    Node node, next_entry, position;
  };
  std::vector<Node> lowest(out.size(), kUnseen);  // lowest position on `open` known to be reachable
  std::vector<Node> open;
  std::vector<Frame> calls;
  const auto enter = [&](Node u) {
    lowest[u] = static_cast<Node>(open.size());
    calls.push_back({u, out.start[u], lowest[u]});
    open.push_back(u);
  };

  for (Node root = 0; root < out.size(); ++root) {
    if (lowest[root] == kUnseen) enter(root);
    while (!calls.empty()) {
      auto& [u, entry, position] = calls.back();
      if (entry < out.start[u + 1]) {
        const Node v = out.column[entry];
        if (lowest[v] == kUnseen) {
          enter(v);  // this entry is read again on return
        } else {
          lowest[u] = std::min(lowest[u], lowest[v]);
          ++entry;
        }
        continue;
      }
      if (lowest[u] == position) {
        const auto component = std::span<const Node>(open).subspan(position);
        for (const Node v : component) lowest[v] = kFinished;
        keep_if_closed(out, component);
        open.resize(position);
      }
      calls.pop_back();
    }
  }
}

void ClosedGroups::keep_if_closed(const Rows& out, std::span<const Node> component) {
  const Node group = count();
  for (const Node u : component) group_[u] = group;
  const bool closed = std::all_of(component.begin(), component.end(), [&](Node u) {
    return out.sum(u, [&](Node v) { return group_[v] == group ? 0.0 : 1.0; }) == 0;
  });
  if (closed) {
    members_.insert(members_.end(), component.begin(), component.end());
    start_.push_back(static_cast<Node>(members_.size()));
  } else {
    for (const Node u : component) group_[u] = kNone;
  }
}

bool ClosedGroups::adrift(Node group, const Vector& resistance) const {
  const auto all = members(group);
  return std::none_of(all.begin(), all.end(), [&](Node u) { return resistance[u] > 0; });
}

Node ClosedGroups::resisting(Node group, const Vector& resistance) const {
  Node total = 0;
  for (const Node u : members(group)) total += resistance[u] > 0;
  return total;
}

}  // namespace fjsway
