#include "tree/plan.hpp"

#include <algorithm>
#include <numeric>

namespace fjsway::tree {
namespace {

// What holds for an opinion, or a weighted sum of them, under all choices.
struct Envelope {
  double low = 0, high = 0;
  double size = 0;   // bounds the sum of its terms' absolute values
  double error = 0;  // bounds its rounding error
};

// A node that takes its own opinion, or copies that of its only child, rounds nothing.
bool is_exact(const Hierarchy& hierarchy, Node u, const Choice& choice) {
  const Task& task = hierarchy.task();
  const Rows& out = task.graph.out();
  const double resistance = task.setting(u, choice.role).resistance;
  if (out.degree(u) == 0 || resistance == 1) return true;
  return resistance == 0 && choice.slope == 1 && out.degree(u) == 1 &&
         hierarchy.weight(out.column[out.start[u]]) == 1;
}

std::vector<Envelope> envelopes_of(const Hierarchy& hierarchy) {
  std::vector<Envelope> all(hierarchy.task().size());  // what a node hears, then its opinion
  std::array<Choice, 3> storage;
  for (auto it = hierarchy.top_down().rbegin(); it != hierarchy.top_down().rend(); ++it) {
    const Envelope heard = all[*it];
    Envelope own{kInfinity, -kInfinity, 0, 0};
    // Sums over the children make what is heard, its weights and the share of the self-loop.
    const double roundings = 2.0 * hierarchy.task().graph.out().degree(*it) + 10;
    for (const Choice& choice : hierarchy.choices(*it, storage)) {
      const double size = std::abs(choice.constant) + choice.slope * heard.size;
      const double added = is_exact(hierarchy, *it, choice) ? 0 : roundings * kEpsilon * size;
      own.low = std::min(own.low, choice.opinion(heard.low));
      own.high = std::max(own.high, choice.opinion(heard.high));
      own.size = std::max(own.size, size);
      own.error = std::max(own.error, choice.slope * heard.error + added);
    }
    all[*it] = own;
    if (const Node parent = hierarchy.parent(*it); parent >= 0) {
      const double weight = hierarchy.weight(*it);
      all[parent].low += weight * own.low;
      all[parent].high += weight * own.high;
      all[parent].size += weight * own.size;
      all[parent].error += weight * own.error;
    }
  }
  return all;
}

}  // namespace

Layout::Layout(const Hierarchy& hierarchy, Quota quota)
    : hierarchy_(hierarchy), quota_(quota), errors_(hierarchy.task().size()) {
  const Task& task = hierarchy.task();
  const std::vector<Envelope> envelopes = envelopes_of(hierarchy);
  std::vector<Node> swing(task.size() + 1, 0);  // at a node and above it; entry 0 is for the roots
  for (const Node u : hierarchy.top_down()) {
    const Envelope& x = envelopes[u];  // its ends are rounded too, and in another order
    errors_[u] = x.error;
    const bool open = x.low - 3 * x.error <= quota.high && quota.high < x.high + 3 * x.error;
    swing[u + 1] = swing[hierarchy.parent(u) + 1] + (task.goal.electorate().weight(u) > 0 && open);
  }

  entries_.reserve(hierarchy.steps().size() + 1);
  for (const auto& [kind, u] : hierarchy.steps()) {
    Entry entry{kind, swing[u + 1], choices_.size(), 0, kInfinity, kInfinity};
    if (kind == Step::Kind::settle) {
      entry.swing = swing[hierarchy.parent(u) + 1];
      entry.weight = hierarchy.weight(u);
      if (task.goal.electorate().weight(u) > 0) {
        entry.sure = quota.high + errors_[u];
        entry.possible = quota.high - errors_[u];
      }
      Cost most = 0;
      std::array<Choice, 3> storage;
      for (const Choice& choice : hierarchy.choices(u, storage)) {
        choices_.push_back(choice);
        unit_ = std::gcd(unit_, choice.cost);
        most = std::max(most, choice.cost);
      }
      dearest_ += most;
    }
    entries_.push_back(entry);
  }
  entries_.push_back({Step::Kind::start, 0, choices_.size(), 0, 0, 0});
}

// choose(step, heard, choice) may change the choice before it is taken.
template <class Choose>
Plan Layout::walk(Mask taken, Choose choose) const {
  Plan plan{std::move(taken)};
  std::vector<double> below;
  double top = 0;
  Node above_low = 0;
  for (std::size_t i = 0; i < size(); ++i) {
    if (entries_[i].kind == Step::Kind::start) {
      below.push_back(top);
      top = 0;
    } else if (entries_[i].kind == Step::Kind::merge) {
      top += below.back();
      below.pop_back();
    } else {
      choose(i, top, plan.choices[i]);
      const Choice& choice = choices(i)[plan.choices[i]];
      const double opinion = choice.opinion(top);
      plan.cost += choice.cost;
      plan.votes += opinion > entries_[i].sure;
      above_low += opinion > entries_[i].sure - (quota_.high - quota_.low);
      top = entries_[i].weight * opinion;
    }
  }
  plan.wins = plan.votes >= quota_.needed && above_low >= quota_.needed + quota_.has_two_cutoffs();
  return plan;
}

Plan Layout::evaluate(Mask taken) const {
  return walk(std::move(taken), [](std::size_t, double, std::uint8_t&) {});
}

Plan Layout::utmost() const {
  return walk(Mask(size(), 0), [&](std::size_t step, double heard, std::uint8_t& best) {
    const auto all = choices(step);
    for (std::uint8_t k = 1; k < all.size(); ++k) {
      if (all[k].opinion(heard) > all[best].opinion(heard)) best = k;
    }
  });
}

Plan Layout::plan_of(const std::vector<Change>& stooges) const {
  const Roles roles = hierarchy_.task().roles_of(stooges);
  return walk(Mask(size(), 0), [&](std::size_t step, double, std::uint8_t& choice) {
    while (choices(step)[choice].role != roles[hierarchy_.steps()[step].node]) ++choice;
  });
}

std::vector<Change> Layout::stooges(const Plan& plan) const {
  std::vector<Change> changes;
  for (std::size_t i = 0; i < size(); ++i) {
    if (plan.choices[i] == 0) continue;
    changes.push_back({hierarchy_.steps()[i].node, choices(i)[plan.choices[i]].role});
  }
  return changes;
}

std::vector<Cost> Layout::partial_costs(const Plan& plan) const {
  std::vector<Cost> costs(size(), 0), below;
  for (std::size_t i = 1; i < size(); ++i) {
    if (entries_[i].kind == Step::Kind::start) {
      below.push_back(costs[i - 1]);
    } else if (entries_[i].kind == Step::Kind::merge) {
      costs[i] = costs[i - 1] + below.back();
      below.pop_back();
    } else {
      costs[i] = costs[i - 1] + choices(i)[plan.choices[i]].cost;
    }
  }
  return costs;
}

}  // namespace fjsway::tree
