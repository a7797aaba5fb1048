// The strongly connected sets with no edge out.
#pragma once

#include <span>
#include <vector>

#include "graph/rows.hpp"

namespace fjsway {

class ClosedGroups {
 public:
  static constexpr Node kNone = -1;

  explicit ClosedGroups(const Rows& out);

  Node count() const { return static_cast<Node>(start_.size()) - 1; }
  Node of(Node u) const { return group_[u]; }  // or kNone
  std::span<const Node> members(Node group) const {
    return {members_.data() + start_[group], members_.data() + start_[group + 1]};
  }

  // Whether no member has any resistance, so that the group settles on its consensus.
  bool adrift(Node group, const Vector& resistance) const;
  // How many members have some.
  Node resisting(Node group, const Vector& resistance) const;

 private:
  void keep_if_closed(const Rows& out, std::span<const Node> component);

  std::vector<Node> group_, members_, start_{0};
};

}  // namespace fjsway
