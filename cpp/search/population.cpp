#include "search/population.hpp"

#include <numeric>

#include "search/annealer.hpp"

namespace fjsway::search {
namespace {

// An even number, so that two threads are both busy.
std::size_t in_pairs(double affordable, double most) {
  return 2 * static_cast<std::size_t>(std::clamp(affordable, 0.0, most) / 2);
}

}  // namespace

Population::Population(Context& context, const Task& task, const Vector& before,
                       const Ceiling& ceiling, const Parameters& parameters, std::uint64_t seed)
    : context_(context),
      task_(task),
      ceiling_(ceiling),
      parameters_(parameters),
      random_(seed),
      checker_(task),
      empty_{Roles(task.size(), kPlain), before, 0, task.goal.level(before)},
      starts_(task, parameters, empty_) {
  if (!task.goal.is_flip()) best_ = empty_;
}

void Population::adopt(const Roles& roles) {
  Solution solution{roles, empty_.opinions, task_.cost_of(roles)};
  if (solution.cost == 0 || solution.cost > task_.budget || !verify(solution)) return;
  admit(std::move(solution), nullptr);
  keep_the_best();
}

void Population::begin() {
  const auto make = [&](const Attempt& attempt) {
    return run(1, Children::join, [&](std::size_t, Editor& editor, Random&) {
      return editor.make(context_, attempt, ceiling_);
    });
  };
  // Until each kind has been measured, a revision is taken for half a start.
  revision_work_ =
      members_.empty() ? make(starts_.plain()) / 2 : make(revision(members_[0], parameters_));
  exploration_work_ = 2 * revision_work_;
  if (!members_.empty()) return;
  const Context::Overtime overtime(context_);
  Attempt hasty = starts_.plain();  // it takes a handful of solves, and is far from the cheapest
  hasty.batch = 1, hasty.least *= parameters_.votes_by_stooge;
  hasty.overshoot = hasty.hopeless = 0;
  make(hasty);
  if (!best_ && ceiling_.exact()) adopt(ceiling_.roles);
}

// A new set is rough beside the members, so one that is promising is revised before it is judged.
double Population::explore(double work) {
  const std::size_t count = in_pairs(work / exploration_work_, 2 * parameters_.members);
  if (count == 0) return 0;
  if (!std::exchange(explored_, true)) starts_.rank_exposed(context_, ceiling_, checker_.solver());
  const auto job = [&](std::size_t, Editor& editor, Random& random) {
    const Solution* best = members_.empty() ? nullptr : &members_[0];
    const auto found = editor.make(context_, starts_.exploration(best, random), ceiling_);
    if (!found || merit(*found) * parameters_.promising < merit(*best_)) return found;
    const auto revised = editor.make(context_, revision(*found, parameters_, &random));
    return revised && !better(*found, *revised) ? revised : found;
  };
  exploration_work_ = run(count, Children::join, job);
  return static_cast<double>(count) * exploration_work_;
}

double Population::revise(double work) {
  const std::size_t count = in_pairs(work / revision_work_, parameters_.members);
  if (count == 0 || members_.empty()) return 0;
  const auto job = [&](std::size_t i, Editor& editor, Random& random) {
    return editor.make(context_, revision(members_[i % members_.size()], parameters_, &random));
  };
  revision_work_ = run(count, Children::replace_parents, job);
  return static_cast<double>(count) * revision_work_;
}

// A chain seldom ends just on the goal, so small batches finish it.
double Population::anneal(double work) {
  if (members_.empty()) return 0;
  const double before = merit(*best_);
  const double unit =
      std::max(parameters_.worthwhile_gain, parameters_.few_stooges / members_[0].stooges());
  const auto ends =
      search::anneal(context_, task_, parameters_, members_, empty_.opinions, work / 2, random_);
  work_ += work;
  run(ends.size(), Children::join, [&](std::size_t i, Editor& editor, Random&) {
    const double width = parameters_.vote_width.low, batch = parameters_.overshoot.low;
    return editor.make(context_,
                       {.parent = &ends[i], .width = width, .batch = batch, .cut = batch});
  });
  return (merit(*best_) / before - 1) / unit;
}

// Runs so many jobs side by side, admits what they find, and returns their mean work.
double Population::run(std::size_t count, Children place, const Job& job) {
  editors_.resize(context_.threads());
  std::vector<std::optional<Solution>> children(count);
  Vector work(count);
  const std::uint64_t seed = random_.next();
  context_.parallel(count, [&](std::size_t i, int worker) {
    auto& editor = editors_[worker];
    if (!editor) editor = std::make_unique<Editor>(task_, parameters_);
    Random random(Random(seed + i).next());
    children[i] = job(i, *editor, random);
    work[i] = editor->take_work();
  });
  const double total = std::accumulate(work.begin(), work.end(), 0.0);
  work_ += total;
  if (total > parameters_.work) editors_.clear();  // on a huge graph, to make room for verifying
  for (std::size_t i = 0; i < count; ++i) {
    auto& child = children[i];
    if (!child || child->cost == 0) continue;
    if ((!best_ || better(*child, *best_)) && !verify(*child)) continue;
    admit(std::move(*child), place == Children::join ? nullptr : &members_[i % members_.size()]);
  }
  keep_the_best();
  return total / static_cast<double>(count);
}

// Positive, and higher for a better solution.
double Population::merit(const Solution& solution) const {
  return task_.goal.is_flip() ? 1 / static_cast<double>(solution.cost)
                              : std::max(solution.level - empty_.level, resolution_);
}

// Also keeps the solution if it is the best so far.
bool Population::verify(Solution& solution) {
  const Context::Overtime overtime(context_);
  if (!verified(context_, task_, checker_, solution)) return false;
  if (!best_ || better(solution, *best_)) best_ = solution;
  return true;
}

// A child takes its parent's place unless it is worse, so a line of descent can cross plateaus.
void Population::admit(Solution child, Solution* parent) {
  for (const Solution& member : members_) {
    if (member.roles == child.roles) return;
  }
  if (!parent) return members_.push_back(std::move(child));
  if (!better(*parent, child)) *parent = std::move(child);
}

void Population::keep_the_best() {
  std::stable_sort(members_.begin(), members_.end(),
                   [&](const Solution& a, const Solution& b) { return better(a, b); });
  members_.resize(std::min<std::size_t>(members_.size(), parameters_.members));
}

}  // namespace fjsway::search
