// A small population of stooge sets, improved by randomised attempts on threads.
#pragma once

#include <memory>

#include "search/annealer.hpp"
#include "search/attempt.hpp"

namespace fjsway::search {

// The most work of a search at default effort, in matrix entries visited.
double default_work(const Graph& graph);
// Whether so much work is enough for more than a handful of attempts.
bool explores(const Graph& graph, double work);

// Attempts are planned and admitted in a fixed order, so threads do not affect the outcome.
class Portfolio {
 public:
  // Progress is reported against the `planned` work.
  Portfolio(const Task& task, const Vector& before, const Ceiling& ceiling, std::uint64_t seed,
            double planned);

  // Makes the stooges a member, if they flip the vote or fit the shift's budget.
  void adopt(Context& context, const Roles& roles);

  // Makes attempts until it has done `work`, time runs out, or a flip costs only `enough`.
  // Returns the share by which that has improved the best.
  double run(Context& context, double work, Cost enough);

  // Anneals the best members, one for each heat and with `work` each. Returns the same share.
  double anneal(Context& context, std::span<const Heat> heats, double work);
  // Whether the first of those chains ended clearly behind the best.
  bool melted() const { return melted_; }

  // If there is no answer yet, finds any at all, whatever the time.
  void ensure_answer(Context& context);

  // Verified by a solve with an error bound.
  const std::optional<Solution>& best() const { return best_; }
  double typical_cost() const;  // of its stooges
  double work() const { return work_; }

 private:
  struct Member {
    Solution solution;
    double width;  // at which it was cut back
  };
  struct Plan {
    Attempt attempt;
    int parent = -1;  // among the members
  };

  double expected_stooges() const;
  double merit_of(const Solution& solution) const;
  double merit() const { return best_ ? merit_of(*best_) : 0; }
  double gain_since(double before) const;
  Plan explore(double progress);
  Plan exploit();
  void carry_out(Context& context, const std::vector<Plan>& plans);
  Editor& editor_of(int worker);
  void report(Context& context) const;
  void keep_the_best();
  bool better(const Solution& a, const Solution& b) const;
  bool verify(Context& context, Solution& solution);
  void admit(Member child, int parent);

  const Task& task_;
  const Ceiling& ceiling_;
  Solution empty_;
  const double spread_, resolution_, planned_;
  Random random_;
  TaskSolver checker_;
  Level level_;
  std::vector<std::unique_ptr<Editor>> editors_;  // one for each worker
  std::vector<Member> members_;                   // the best first
  std::optional<Solution> best_;
  double work_ = 0;
  int turns_ = 0;
  bool melted_ = false;
};

}  // namespace fjsway::search
