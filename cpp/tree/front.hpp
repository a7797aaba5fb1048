// What is left of a subtree's table when votes have a price.
#pragma once

#include <span>

#include "runtime/types.hpp"

namespace fjsway::tree {

using Profit = std::int64_t;

// A vote is worth vote / cost. Profits are scaled by `cost`, so they are whole and exact.
struct Price {
  Profit vote, cost;

  Profit profit(Node votes, Cost spent) const { return vote * votes - cost * spent; }
};

// Where an entry came from: an entry of each merged front, or a choice and an entry of the sum.
struct Origin {
  std::uint16_t first, second;
};

struct Entry {
  double opinion;  // weighted by what the parent gives it
  Profit profit;
  Origin origin;
};

// Undominated entries, by falling profit and so by rising opinion.
using Front = std::vector<Entry>;

// Unites runs of entries into a front. It keeps its work space from one front to the next.
class FrontBuilder {
 public:
  // Entries that trail the best by `window` or more will be dropped.
  void begin(Profit window) {
    window_ = std::max<Profit>(window, 1);
    size_ = 0;
  }

  // Adds entry(k) for k in [from, to). Their profits must fall. Returns the entries visited.
  template <class Make>
  std::size_t add(std::size_t from, std::size_t to, Make entry) {
    if (from == to) return 0;
    if (spare_.size() < size_ + to - from) spare_.resize(2 * (size_ + to - from));
    const Entry *old = front_.data(), *const end = old + size_;
    const Profit best = entry(from).profit;
    const Profit floor = (size_ ? std::max(best, old->profit) : best) - window_;
    Entry* out = spare_.data();
    double highest = -kInfinity;
    const auto keep = [&](const Entry& next) {
      *out = next;
      out += next.opinion > highest;
      highest = larger(highest, next.opinion);
    };
    for (std::size_t k = from; k < to; ++k) {
      const Entry next = entry(k);
      if (next.profit <= floor) break;
      while (old != end && old->profit > next.profit) keep(*old++);
      if (old != end && old->profit == next.profit) {
        keep(old->opinion >= next.opinion ? *old : next);
        ++old;
      } else {
        keep(next);
      }
    }
    while (old != end && old->profit > floor) keep(*old++);
    const std::size_t visited = size_ + to - from;
    size_ = out - spare_.data();
    front_.swap(spare_);
    return visited;
  }

  // Replaces groups of neighbours with their most profitable member until `width` are left. If
  // `hopeful`, it gets the group's highest opinion, and so dominates all that it replaces.
  // Returns the entries visited.
  std::size_t thin(std::size_t width, Profit vote, bool hopeful);

  std::span<const Entry> front() const { return {front_.data(), size_}; }

 private:
  Front front_, spare_;
  std::size_t size_ = 0;
  Profit window_ = 1;
  std::vector<double> reach_;
  double tolerance_ = 0x1p-20;  // the last one is a good guess at the next
};

}  // namespace fjsway::tree
