#include "graph/closed_groups.hpp"

namespace fjsway {

ClosedGroups::ClosedGroups(const Rows& out, bool symmetric) : group_(out.size(), kNone) {
  symmetric ? find_components(out) : find_strong_components(out);
}

// Breadth first, which unlike depth first need not wait for each read of memory.
void ClosedGroups::find_components(const Rows& out) {
  std::vector<bool> seen(out.size());
  const auto reach = [&](Node v) {
    if (!seen[v]) seen[v] = true, group_[v] = count(), members_.push_back(v);
  };
  for (Node root = 0; root < out.size(); ++root) {
    if (seen[root]) continue;
    reach(root);
    for (std::size_t i = start_.back(); i < members_.size() && members_.size() < seen.size(); ++i) {
      const Node u = members_[i];
      for (Node e = out.start[u]; e < out.start[u + 1]; ++e) reach(out.column[e]);
    }
    start_.push_back(static_cast<Node>(members_.size()));
  }
  // In rising order, so that loops over a group stream through memory.
  std::vector<Node> next = start_;
  for (Node u = 0; u < out.size(); ++u) members_[next[group_[u]]++] = u;
}

// Tarjan's algorithm, with the call stack on the heap.
void ClosedGroups::find_strong_components(const Rows& out) {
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

Node ClosedGroups::resisting(Node group, const Vector& resistance) const {
  Node total = 0;
  for (const Node u : members(group)) total += resistance[u] > 0;
  return total;
}

}  // namespace fjsway
