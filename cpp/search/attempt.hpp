// What each kind of attempt does. An attempt disturbs a set of stooges, grows it past the goal, and
// cuts it back.
#pragma once

#include "bounds/ceiling.hpp"
#include "runtime/random.hpp"
#include "search/parameters.hpp"
#include "search/solution.hpp"

namespace fjsway::search {

// Stooges work in groups: a cluster without resistance lets outside opinion in, while each member
// alone gains nothing. Growing past the goal lets such groups form before anything is released.
struct Attempt {
  const Solution* parent;
  std::vector<Change> changes{};  // made to the parent first
  std::vector<Node> barred{};     // from being added
  double width;                   // of the smoothed vote, in the spread of the opinions
  double noise = 0;               // relative, on the value of each node that may be added
  double batch, cut;              // to add and to release, in shares of the present stooges
  double least = 0;               // stooges in a batch that grows towards the goal
  double overshoot = 0;           // as a share of the cost at the goal
  double hopeless = kInfinity;    // a cost: once a cut that stays above it fails, cuts end
  std::uint64_t seed = 0;
};

// Swings past the goal and back. Without `random`, its style is the one that is safest on a large
// graph.
Attempt revision(const Solution& parent, const Parameters& parameters, Random* random = nullptr);

// Attempts that do not start from a flip or a shift that is known.
class Starts {
 public:
  Starts(const Task& task, const Parameters& parameters, const Solution& empty)
      : task_(task), parameters_(parameters), empty_(empty) {}

  Attempt plain(Random* random = nullptr) const;
  // Looks for other groups than those of the best set, if there is one.
  Attempt exploration(const Solution* best, Random& random) const;

  // Lets explorations of a flip start from the exposed nodes. It takes one solve.
  void rank_exposed(Context& context, const Ceiling& ceiling, Solver& solver);

 private:
  const Task& task_;
  const Parameters& parameters_;
  const Solution& empty_;
  const double shortfall_ = std::max(task_.goal.electorate().shortfall(empty_.opinions), 1.0);
  std::vector<Change> exposed_;
};

}  // namespace fjsway::search
