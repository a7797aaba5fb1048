// The count of the districts while a chain changes their votes, and what those votes are worth.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "task/electorate.hpp"

namespace fjsway::search {

// A chain either chooses districts by their seats, or keeps those that it starts with and saves
// stooges in each. One that chooses earns half of a district on the way, and half on winning it.
// One that keeps gives each district its own price, which follows the votes that it lacks.
class Tally {
 public:
  // `before` has no stooges. Votes count above `centre`.
  Tally(const Electorate& electorate, const Vector& before, const Vector& start, double centre,
        bool choosing)
      : electorate_(electorate),
        gaps_(electorate.shortfalls_if([&](Node u) { return before[u] > centre; })),
        tried_(gaps_.size()) {
    double weight = 0, seats = 0;
    for (std::size_t k = 0; k < gaps_.size(); ++k) {
      if (gaps_[k] > 0) weight += gaps_[k], seats += seats_[k];
    }
    per_seat_ = seats > 0 ? weight / seats : 1;
    if (choosing || gaps_.size() == 1) return;
    for (const double deciding : electorate.deciding_opinions(start))
      prices_.push_back(deciding >= centre);
  }

  void reset(Vector shortfalls) {
    lacking_seats_ = electorate_.seats_lacking(lacking_ = std::move(shortfalls));
  }
  void count(Node u, double weight) {
    const Node k = electorate_.district(u);
    lacking_seats_ -= seats_won(k, weight), lacking_[k] -= weight;
  }
  // The weight that a flip lacks, or that its seats stand for, unless districts have own prices.
  double missing() const {
    return gaps_.size() == 1 ? lacking_[0] : prices_.empty() * per_seat_ * lacking_seats_;
  }
  // `feedback` is the pressure for each vote that one pool would lack. A share becomes lasting.
  void adjust_prices(double feedback, double drift, double most) {
    const auto kept = std::count_if(prices_.begin(), prices_.end(), [](double p) { return p > 0; });
    feedback_ = feedback * std::sqrt(kept);
    for (std::size_t k = 0; k < prices_.size(); ++k)
      prices_[k] = std::min(prices_[k] * std::exp(drift * pressure(k)), most);
  }

  // Notes the weight that a move would win at a node: smoothed, and as counted.
  void propose(Node u, double smoothed, double counted) {
    Tried& tried = tried_[electorate_.district(u)];
    if (!std::exchange(tried.listed, true)) listed_.push_back(electorate_.district(u));
    tried.smoothed += smoothed, tried.counted += counted;
  }
  // What all that has been noted is worth, in votes. It is then forgotten.
  double worth() {
    double total = 0;
    for (const Node k : listed_) {
      const Tried tried = std::exchange(tried_[k], {});
      const double nearer = larger(lacking_[k], 0) - larger(lacking_[k] - tried.smoothed, 0);
      const double way = gaps_[k] > 0 ? seats_[k] * nearer / gaps_[k] : 0;
      total += prices_.empty() ? per_seat_ * (way + seats_won(k, tried.counted)) / 2
                               : prices_[k] * std::exp(pressure(k)) * tried.smoothed;
    }
    listed_.clear();
    return total;
  }

 private:
  struct Tried {
    double smoothed = 0, counted = 0;
    bool listed = false;
  };

  double seats_won(Node k, double weight) const {
    return seats_[k] * ((lacking_[k] - weight <= 0) - (lacking_[k] <= 0));
  }
  double pressure(std::size_t k) const {
    return std::clamp(feedback_ * prices_[k] * lacking_[k], -1.0, 1.0);
  }

  const Electorate& electorate_;
  const std::vector<double>& seats_ = electorate_.rule().seats;
  Vector gaps_, lacking_, prices_;  // of each district: its shortfall at first and now
  double per_seat_;  // the weight that the lost districts lack at first for each seat
  double lacking_seats_ = 0, feedback_ = 0;
  std::vector<Tried> tried_;
  std::vector<Node> listed_;
};

}  // namespace fjsway::search
