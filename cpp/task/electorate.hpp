// Whose votes count, when an opinion is a vote, and how many votes make a flip.
#pragma once

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "runtime/types.hpp"

namespace fjsway {

using Votes = Node;

class Electorate {
 public:
  struct Rule {
    double quantile;
    double cutoff;  // a voter votes for the change above this: the threshold plus the tie margin
    Votes needed;
  };

  Electorate(Mask voter, Rule rule) : voter_(std::move(voter)), rule_(rule) {
    if (!(rule.quantile >= 0 && rule.quantile <= 1) || rule.needed < 1 || rule.needed > total_) {
      throw std::invalid_argument("the quantile and the votes needed do not fit the voters");
    }
  }

  Node size() const { return static_cast<Node>(voter_.size()); }
  Votes weight(Node u) const { return voter_[u]; }  // 0 for a node that is no voter
  Votes total() const { return total_; }
  Votes needed() const { return rule_.needed; }
  double cutoff() const { return rule_.cutoff; }

  // The votes that a flip still lacks if just the nodes with in_favour(u) vote for the change.
  // It is 0 or less once they are enough.
  template <class InFavour>
  Votes shortfall_if(InFavour in_favour) const {
    Votes missing = needed();
    for (Node u = 0; u < size(); ++u) missing -= weight(u) && in_favour(u);
    return missing;
  }
  Votes shortfall(const Vector& opinions) const {
    return shortfall_if([&](Node u) { return opinions[u] > cutoff(); });
  }

  // Places among the voters, from the lowest opinion. NumPy's quantile may lie between two.
  double quantile_place() const { return rule_.quantile * (total_ - 1); }
  double deciding_place() const { return total_ - needed(); }

 private:
  Mask voter_;
  Rule rule_;
  Votes total_ = static_cast<Votes>(std::count(voter_.begin(), voter_.end(), 1));
};

}  // namespace fjsway
