// Drops the cells of a table that a price on votes shows to be part of no cheap flip.
#pragma once

#include "tree/front.hpp"
#include "tree/table.hpp"

namespace fjsway::tree {

class Sieve {
 public:
  // No flip of interest falls more than `slack` short of the highest profit.
  Sieve(Price price, Profit slack) : price_(price), slack_(slack) {}

  // Gives up exactness: keeps only so many rows, round the cost that `guide` has for the step.
  void follow(std::vector<Cost> guide, std::size_t rows) {
    guide_ = std::move(guide);
    rows_ = rows;
  }

  // A higher opinion can win at most `swing` votes among the ancestors. Some cell always stays.
  void apply(Table& table, std::size_t step, Node swing);

 private:
  struct Stair {
    double opinion;
    Profit profit;
  };

  void narrow(Table& table, Cost centre) const;

  Price price_;
  Profit slack_;
  std::vector<Cost> guide_;
  std::size_t rows_ = 0;
  std::vector<Stair> stairs_;  // the table's front, by rising opinion
};

}  // namespace fjsway::tree
