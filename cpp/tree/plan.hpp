// A choice for every node, and a hierarchy laid out for many passes over it.
#pragma once

#include "tree/hierarchy.hpp"

namespace fjsway::tree {

// The choices are in the order of the steps, and 0 for a step that settles no node.
struct Plan {
  Mask choices;
  Cost cost = 0;
  Node votes = 0;  // those that no rounding error could take away
  bool wins = false;
};

// So many voters must be above `high`. If `low` is lower, one more must be above that, which is
// what a shift of an interpolated quantile asks.
struct Quota {
  Node needed;
  double high, low;

  bool has_two_cutoffs() const { return low < high; }
};

// The steps of a hierarchy with all that they need to know, in the order in which they are read.
class Layout {
 public:
  struct Entry {
    Step::Kind kind;
    Node swing;  // the votes that the step's result can still decide
    std::size_t first_choice;
    double weight;
    // A computed opinion above `sure` is a vote, and one not above `possible` is none.
    double sure, possible;
  };

  Layout(const Hierarchy& hierarchy, Quota quota);

  const Hierarchy& hierarchy() const { return hierarchy_; }
  const Quota& quota() const { return quota_; }
  std::size_t size() const { return entries_.size() - 1; }
  const Entry& operator[](std::size_t step) const { return entries_[step]; }
  std::span<const Choice> choices(std::size_t step) const {
    return {choices_.data() + entries_[step].first_choice,
            choices_.data() + entries_[step + 1].first_choice};
  }
  // For each node, a bound on the rounding error of its opinion under any plan.
  std::span<const double> errors() const { return errors_; }
  Cost unit() const { return std::max<Cost>(unit_, 1); }  // divides every cost
  Cost dearest() const { return dearest_; }               // no plan costs more

  Plan evaluate(Mask choices) const;
  Plan idle() const { return evaluate(Mask(size(), 0)); }
  Plan utmost() const;  // every node takes the choice that gives it the highest opinion
  Plan plan_of(const std::vector<Change>& stooges) const;
  std::vector<Change> stooges(const Plan& plan) const;
  std::vector<Cost> partial_costs(const Plan& plan) const;  // within the result of each step

 private:
  template <class Choose>
  Plan walk(Mask choices, Choose choose) const;

  const Hierarchy& hierarchy_;
  const Quota quota_;
  std::vector<double> errors_;
  std::vector<Entry> entries_;  // and one that ends the last choices
  std::vector<Choice> choices_;
  Cost unit_ = 0, dearest_ = 0;
};

}  // namespace fjsway::tree
