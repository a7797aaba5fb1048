// A small population of stooge sets, improved by randomised attempts on threads.
#pragma once

#include <memory>

#include "search/attempt.hpp"

namespace fjsway::search {

// The work of a search at default effort, in matrix entries visited.
double default_work(const Graph& graph);

// Attempts are planned and admitted in a fixed order, so threads do not affect the outcome.
class Portfolio {
 public:
  Portfolio(const Task& task, const Vector& before, const Ceiling& ceiling, std::uint64_t seed);

  // Makes the resistances a member, if they flip the vote or fit the shift's budget.
  void adopt(Context& context, const Vector& resistance);

  // Goes on until the work done reaches `work`, time runs out, or a flip costs only `enough`.
  void run(Context& context, double work, Cost enough);

  // If there is no answer yet, finds any at all, whatever the time.
  void ensure_answer(Context& context);

  // Verified by a solve with an error bound.
  const std::optional<Solution>& best() const { return best_; }

 private:
  struct Member {
    Solution solution;
    double width;  // at which it was cut back
  };
  struct Plan {
    Attempt attempt;
    int parent = -1;  // among the members
  };

  Plan explore(double progress);
  Plan exploit();
  void carry_out(Context& context, const std::vector<Plan>& plans);
  bool better(const Solution& a, const Solution& b) const;
  bool verify(Context& context, Solution& solution);
  void admit(Member child, int parent);

  const Task& task_;
  const Ceiling& ceiling_;
  Solution empty_;
  const double spread_;
  Random random_;
  Solver checker_;
  Quantile quantile_;
  std::vector<std::unique_ptr<Editor>> editors_;  // one for each worker
  std::vector<Member> members_;                   // the best first
  std::optional<Solution> best_;
  double work_ = 0;
};

}  // namespace fjsway::search
