// The strongly connected sets with no edge out.
#pragma once

#include <span>
#include <vector>

#include "graph/rows.hpp"

namespace fjsway {

class ClosedGroups {
 public:
  static constexpr Node kNone = -1;

  ClosedGroups(const Rows& out, bool symmetric);

  Node count() const { return static_cast<Node>(start_.size()) - 1; }
  Node of(Node u) const { return group_[u]; }  // or kNone
  std::span<const Node> members(Node group) const {
    return {members_.data() + start_[group], members_.data() + start_[group + 1]};
  }

  // How many members have some resistance. With none, the group settles on its consensus.
  Node resisting(Node group, const Vector& resistance) const;
  bool singular(Node group, const Vector& resistance) const {
    const auto all = members(group);
    return std::none_of(all.begin(), all.end(), [&](Node u) { return resistance[u] > 0; });
  }

 private:
  void find_components(const Rows& out);
  void find_strong_components(const Rows& out);
  void keep_if_closed(const Rows& out, std::span<const Node> component);

  std::vector<Node> group_, members_, start_{0};
};

}  // namespace fjsway
