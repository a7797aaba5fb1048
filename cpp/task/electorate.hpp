// Whose votes count and how much, when an opinion is a vote, and how many votes make a flip.
#pragma once

#include "runtime/types.hpp"

namespace fjsway {

// Without districts, all voters are in one, which has one seat. Votes and seats are whole numbers,
// whose sums a double holds exactly.
class Electorate {
 public:
  struct Rule {
    std::vector<double> quotas, seats;  // of each district: the votes that win it, and its seats
    double seats_needed;
    double cutoff;  // a voter votes for the change above this: the threshold plus the tie margin
    double quantile;
    bool interpolates;  // a shift raises NumPy's quantile, and not the deciding opinion
  };

  // `district` is empty if there is only one.
  Electorate(Vector votes, Buffer<Node> district, Rule rule);

  Node size() const { return static_cast<Node>(votes_.size()); }
  Node districts() const { return static_cast<Node>(rule_.seats.size()); }
  Node district(Node u) const { return district_.empty() ? 0 : district_[u]; }
  const Rule& rule() const { return rule_; }
  double cutoff() const { return rule_.cutoff; }
  Node voters() const { return first_.back(); }
  bool uniform() const { return uniform_; }  // all voters have one vote, in one district

  // A weight is in the mean votes of the district's voters, and 0 for a node that is no voter.
  double weight(Node u) const { return votes_[u] * unit_[district(u)]; }
  // The weight that each district lacks if just the nodes with in_favour(u) vote for the change.
  // Rounding does not change its sign.
  Vector shortfalls_if(auto in_favour) const {
    Vector missing(rule_.quotas.begin(), rule_.quotas.end());
    for (Node u = 0; u < size(); ++u) missing[district(u)] -= in_favour(u) ? votes_[u] : 0;
    for (Node k = 0; k < districts(); ++k) missing[k] *= unit_[k];
    return missing;
  }
  double seats_lacking(const Vector& shortfalls) const;
  bool wins_if(auto in_favour) const { return seats_lacking(shortfalls_if(in_favour)) <= 0; }
  // The weight that a flip lacks: with districts, roughly. It is above 0 just if the vote is lost.
  double shortfall(const Vector& opinions) const;

  // The greatest opinion at or above which the voters would win each district, or −∞.
  Vector deciding_opinions(const Vector& opinions) const;
  // The same for the whole, from those of the districts.
  double deciding(const Vector& by_district) const;

  // Places among uniform voters, from the lowest opinion. NumPy's quantile may lie between two.
  double quantile_place() const { return rule_.quantile * (voters() - 1); }
  double deciding_place() const { return voters() - rule_.quotas[0]; }

 private:
  Vector votes_;
  Buffer<Node> district_;
  Rule rule_;
  std::vector<Node> first_;  // the number of voters in the districts before each
  Vector unit_;              // the weight of a vote in each
  bool uniform_ = district_.empty();
};

}  // namespace fjsway
