// The count of the districts while a chain changes their votes.
#pragma once

#include "task/electorate.hpp"

namespace fjsway::search {

// A seat is worth the weight that the lost districts lack for each of theirs without any stooge.
// Part of that is earned on the way to winning a district, and the rest when it is won.
class Tally {
 public:
  // `gaps` are the shortfalls without any stooge.
  Tally(const Electorate& electorate, Vector gaps, double on_winning)
      : electorate_(electorate),
        gaps_(std::move(gaps)),
        on_winning_(on_winning),
        tried_(gaps_.size()) {
    double weight = 0, seats = 0;
    for (std::size_t k = 0; k < gaps_.size(); ++k) {
      if (gaps_[k] > 0) weight += gaps_[k], seats += seats_[k];
    }
    per_seat_ = seats > 0 ? weight / seats : 1;
  }

  void reset(Vector shortfalls) {
    lacking_seats_ = electorate_.seats_lacking(lacking_ = std::move(shortfalls));
  }
  void count(Node u, double weight) {
    const Node k = electorate_.district(u);
    lacking_seats_ -= seats_won(k, weight), lacking_[k] -= weight;
  }
  // The weight that a flip lacks, or what its seats are worth.
  double missing() const { return gaps_.size() == 1 ? lacking_[0] : per_seat_ * lacking_seats_; }

  // Notes the weight that a move would win at a node: smoothed, and as counted.
  void propose(Node u, double smoothed, double counted) {
    Tried& tried = tried_[electorate_.district(u)];
    if (!std::exchange(tried.listed, true)) listed_.push_back(electorate_.district(u));
    tried.smoothed += smoothed, tried.counted += counted;
  }
  // What all that has been noted is worth. It is then forgotten.
  double worth() {
    double way = 0, won = 0;
    for (const Node k : listed_) {
      const Tried tried = std::exchange(tried_[k], {});
      const double nearer = larger(lacking_[k], 0) - larger(lacking_[k] - tried.smoothed, 0);
      if (gaps_[k] > 0) way += seats_[k] * nearer / gaps_[k];
      won += seats_won(k, tried.counted);
    }
    listed_.clear();
    return per_seat_ * std::lerp(way, won, on_winning_);
  }

 private:
  struct Tried {
    double smoothed = 0, counted = 0;
    bool listed = false;
  };

  double seats_won(Node k, double weight) const {
    return seats_[k] * ((lacking_[k] - weight <= 0) - (lacking_[k] <= 0));
  }

  const Electorate& electorate_;
  const std::vector<double>& seats_ = electorate_.rule().seats;
  Vector gaps_, lacking_;
  double on_winning_, per_seat_, lacking_seats_ = 0;
  std::vector<Tried> tried_;
  std::vector<Node> listed_;
};

}  // namespace fjsway::search
