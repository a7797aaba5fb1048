// The best few sets of stooges, and the three kinds of work that improve them.
#pragma once

#include <functional>
#include <memory>

#include "search/editor.hpp"

namespace fjsway::search {

// Attempts are seeded and admitted in a fixed order, so threads do not affect the outcome.
class Population {
 public:
  Population(Context& context, const Task& task, const Vector& before, const Ceiling& ceiling,
             const Parameters& parameters, std::uint64_t seed);

  // Makes the stooges a member, if they flip the vote or fit the shift's budget.
  void adopt(const Roles& roles);
  // Makes the first attempt. If there is no answer then, it finds any at all, whatever the time.
  void begin();

  // Each makes one generation of attempts, as far as they fit the work. Returns its work.
  double explore(double work);
  double revise(double work);
  // Two chains share the work. Returns how many worthwhile gains they have made on the best.
  double anneal(double work);

  // Verified by a solve with an error bound.
  const std::optional<Solution>& best() const { return best_; }
  double work() const { return work_; }

 private:
  using Job = std::function<std::optional<Solution>(std::size_t i, Editor&, Random&)>;
  enum class Children { join, replace_parents };

  double run(std::size_t count, Children place, const Job& job);
  double merit(const Solution& solution) const;
  bool better(const Solution& a, const Solution& b) const {
    return task_.goal.better(a, b, resolution_);
  }
  bool verify(Solution& solution);
  void admit(Solution child, Solution* parent);
  void keep_the_best();

  Context& context_;
  const Task& task_;
  const Ceiling& ceiling_;
  const Parameters& parameters_;
  const double resolution_ = 10 * kTight * task_.level_scale();
  Random random_;
  TaskSolver checker_;
  const Solution empty_;
  Starts starts_;
  std::vector<std::unique_ptr<Editor>> editors_;  // one for each worker
  std::vector<Solution> members_;                 // the best first
  std::optional<Solution> best_;
  double work_ = 0;
  double exploration_work_ = 0, revision_work_ = 0;  // of one, in the last generation
  bool explored_ = false;
};

}  // namespace fjsway::search
