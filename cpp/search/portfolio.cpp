#include "search/portfolio.hpp"

namespace fjsway::search {
namespace {

constexpr std::size_t kMembers = 8;
constexpr int kGeneration = 4;  // attempts that run side by side
// With work for fewer products than this, only a handful of attempts fit. They then follow one
// another, and share the threads within each product.
constexpr double kProductsToExplore = 8000;
constexpr double kGrain = 2e-4;  // of the stooges: so few are not worth another solve then

}  // namespace

// Small graphs run out of ideas before they use the fixed amount, and large ones need a number of
// products whatever that comes to.
double default_work(const Graph& graph) {
  const double product = graph.product_work();
  const double exploring = std::min(4.5e9, 3e5 * product);
  return explores(graph, exploring)
             ? exploring
             : std::max(std::clamp(1500 * product, 2.6e9, 5e9), 680 * product);
}

bool explores(const Graph& graph, double work) {
  return work >= kProductsToExplore * graph.product_work();
}

Portfolio::Portfolio(const Task& task, const Vector& before, const Ceiling& ceiling,
                     std::uint64_t seed, double planned)
    : task_(task),
      ceiling_(ceiling),
      empty_{Roles(task.size(), kPlain), before},
      spread_(task.spread()),
      resolution_(10 * kTight * task.level_scale()),
      planned_(planned),
      random_(seed),
      checker_(task),
      level_(task, task.is_flip) {
  empty_.level = level_.reset(before);
  if (!task.is_flip) best_ = empty_;
}

void Portfolio::adopt(Context& context, const Roles& roles) {
  Solution solution{roles, empty_.opinions, task_.cost_of(roles)};
  if (solution.cost > 0 && solution.cost <= task_.budget && verify(context, solution)) {
    admit({std::move(solution), spread_ / 10}, -1);
  }
}

void Portfolio::report(Context& context) const {
  context.report(work_ < planned_ ? work_ / planned_ : context.time_used(), 1);
}

void Portfolio::run(Context& context, double work, Cost enough) {
  const double begun = work_;
  const bool exploring = explores(task_.graph, std::max(work, planned_ / 2));
  for (double last = 0; work_ + last / 2 < begun + work && !context.out_of_time();) {
    if (task_.is_flip && best_ && best_->cost <= enough) return;
    report(context);
    const double progress = work < kInfinity ? (work_ - begun) / work : context.time_used();
    std::vector<Plan> plans(exploring ? kGeneration : 1);
    for (Plan& plan : plans) plan = exploring ? explore(progress) : exploit();
    last = work_;
    carry_out(context, plans);
    last = work_ - last;
  }
}

// A chain seldom ends just on the goal, so batches finish its last state too.
double Portfolio::anneal(Context& context, std::span<const Heat> heats, double work) {
  keep_the_best();
  if (members_.empty() || members_[0].solution.cost == 0) return 0;
  if (!wiring_) wiring_.emplace(task_);
  const auto merit = [&] {
    return task_.is_flip ? static_cast<double>(best_->cost) : best_->level - empty_.level;
  };
  const double before = merit();
  std::vector<Cooling> coolings;
  for (const auto& [temperature, width] : heats) {
    Cooling& cooling = coolings.emplace_back(Cooling{temperature, width, work, random_.next()});
    for (const Member& member : members_) cooling.donors.push_back(&member.solution.roles);
  }
  report(context);
  editors_.resize(context.threads());
  std::vector<std::optional<Solution>> children(2 * heats.size());
  context.parallel(heats.size(), [&](std::size_t i, int worker) {
    const Solution& other = members_[i % members_.size()].solution;
    Annealed found = search::anneal(context, task_, *wiring_,
                                    other.cost ? other : members_[0].solution, coolings[i]);
    Style growing{0.01 * spread_, 0, 0.002}, cutting = growing;
    if (!explores(task_.graph, planned_ / 2)) {  // it cannot afford a solve for so few stooges
      growing.haste = 2;
      cutting.batch = 0.03, cutting.grain = kGrain;
    }
    const Attempt finish{
        .parent = &found.last, .growing = growing, .cutting = cutting, .patience = 2};
    children[2 * i] = std::move(found.best);
    children[2 * i + 1] = make(context, task_, {}, editor_of(worker), finish);
  });
  work_ += work * static_cast<double>(heats.size());
  for (std::size_t i = 0; i < children.size(); i += 2) {
    std::optional<Solution> kept;
    for (auto& child : {&children[i], &children[i + 1]}) {
      if (*child && (!kept || better(**child, *kept)) && verify(context, **child))
        kept = std::move(*child);
    }
    if (kept) admit({std::move(*kept), 0.02 * spread_}, -1);
  }
  keep_the_best();
  return std::abs(merit() - before) / std::max(before, resolution_);
}

void Portfolio::ensure_answer(Context& context) {
  if (best_ && best_->cost > 0) return;
  const Context::Overtime overtime(context);
  Attempt hasty = exploit().attempt;
  hasty.growing.batch = 1;
  hasty.growing.least *= 10;
  hasty.overshoot = hasty.patience = 0;
  carry_out(context, {{hasty}});
  if (!best_ && ceiling_.exact()) adopt(context, ceiling_.roles);
}

// Fresh starts come first, because the best group of stooges may be far from the most obvious.
// Later, the better members are ever more often the parents.
Portfolio::Plan Portfolio::explore(double progress) {
  const auto any_width = [&] { return spread_ * random_.log_between(0.02, 0.4); };
  const auto any_member = [&](double skew) {
    return static_cast<int>(static_cast<double>(members_.size()) * std::pow(random_.unit(), skew));
  };
  Plan plan{{.parent = &empty_, .patience = 4, .seed = random_.next()}};
  Attempt& attempt = plan.attempt;
  Style& style = attempt.growing;
  style = {any_width(), random_.between(0, 0.5), random_.log_between(0.05, 0.25)};
  if (members_.empty() || progress < 0.25 || random_.chance(0.1 * (1 - progress))) {
    attempt.overshoot = random_.log_between(0.1, 1.5);
    // Hubs promise the most at first, and so hide small groups that can be turned for less.
    if (random_.chance(0.3)) {
      style.shunned = static_cast<Node>(random_.log_between(3, 4 + 0.05 * task_.size()));
    }
    attempt.from_ceiling = task_.is_flip && random_.chance(0.15);
  } else {
    plan.parent = any_member(1 + 4 * progress);
    const Member& parent = members_[plan.parent];
    attempt.parent = &parent.solution;
    attempt.overshoot = random_.log_between(0.02, 1);
    style.batch = std::min(style.batch, attempt.overshoot / 3);
    if (random_.chance(0.5)) style.width = parent.width * random_.log_between(0.6, 1.6);
    style.width = std::clamp(style.width, 1e-4 * spread_, 10 * spread_);
    if (const int mate = any_member(1); mate != plan.parent && random_.chance(0.2)) {
      attempt.mate = &members_[mate].solution;
    } else if (random_.chance(0.5)) {
      attempt.ruin = random_.log_between(0.02, 0.7);
    }
  }
  attempt.cutting = {random_.chance(0.3) ? any_width() : style.width, 0.3 * style.noise,
                     style.batch};
  return plan;
}

// One start in large batches, and then swings past the goal and back from the best set.
Portfolio::Plan Portfolio::exploit() {
  Plan plan{{.parent = &empty_, .overshoot = 0.06, .seed = random_.next()}};
  Attempt& attempt = plan.attempt;
  const double ahead = task_.is_flip ? task_.needed - task_.votes(empty_.opinions)
                                     : 10.0 * std::min<Cost>(task_.budget, task_.size());
  attempt.growing = {0.07 * spread_, 0, 0.4, ahead / 30};
  if (!members_.empty()) {
    plan.parent = 0;
    attempt.parent = &members_[0].solution;
    attempt.overshoot = random_.log_between(0.03, 0.15);
    attempt.growing = {spread_ * random_.log_between(0.015, 0.06), 0.05, attempt.overshoot};
  }
  attempt.cutting = {attempt.growing.width * (members_.empty() ? 0.45 : 1), 0,
                     attempt.overshoot / 1.5, 0, kGrain};
  return plan;
}

void Portfolio::carry_out(Context& context, const std::vector<Plan>& plans) {
  editors_.resize(context.threads());
  std::vector<std::optional<Solution>> children(plans.size());
  Vector work(plans.size());
  context.parallel(plans.size(), [&](std::size_t i, int worker) {
    children[i] = make(context, task_, ceiling_, editor_of(worker), plans[i].attempt);
    work[i] = editor_of(worker).work() + task_.graph.product_work();
  });
  for (std::size_t i = 0; i < plans.size(); ++i) {
    work_ += work[i];
    auto& child = children[i];
    if (child && ((best_ && !better(*child, *best_)) || verify(context, *child))) {
      admit({std::move(*child), plans[i].attempt.cutting.width}, plans[i].parent);
    }
  }
  keep_the_best();
}

Editor& Portfolio::editor_of(int worker) {
  if (!editors_[worker]) editors_[worker] = std::make_unique<Editor>(task_);
  return *editors_[worker];
}

void Portfolio::keep_the_best() {
  std::stable_sort(members_.begin(), members_.end(), [&](const Member& a, const Member& b) {
    return better(a.solution, b.solution);
  });
  members_.resize(std::min(members_.size(), kMembers));
}

bool Portfolio::better(const Solution& a, const Solution& b) const {
  if (task_.is_flip) return a.cost < b.cost;
  return a.level > b.level + resolution_;
}

// Replaces rough opinions with proved ones, and keeps the solution if it is the best so far.
bool Portfolio::verify(Context& context, Solution& solution) try {
  checker_.solver().guess(solution.opinions);
  solution.opinions = checker_.equilibrium(context, solution.roles, kTight);
  solution.level = level_.reset(solution.opinions);
  if (task_.is_flip && !task_.surely_wins(solution.level)) return false;
  if (!best_ || better(solution, *best_)) best_ = solution;
  return true;
} catch (const ConvergenceError&) {
  return false;
}

// A child takes its parent's place unless it is worse, so a line of descent can cross plateaus.
void Portfolio::admit(Member child, int parent) {
  for (const Member& member : members_) {
    if (member.solution.roles == child.solution.roles) return;
  }
  if (parent < 0) {
    members_.push_back(std::move(child));
  } else if (!better(members_[parent].solution, child.solution)) {
    members_[parent] = std::move(child);
  }
}

}  // namespace fjsway::search
