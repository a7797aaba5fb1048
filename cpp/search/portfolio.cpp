#include "search/portfolio.hpp"

namespace fjsway::search {

// Past the size that explores, the work falls off quickly but without a step.
double default_work(const Graph& graph) {
  const double product = graph.product_work();
  const double exploring =
      std::clamp(tuning.small_products * std::sqrt(graph.size()) * product,
                 std::min(tuning.tiny_work, tuning.exploring_work), tuning.exploring_work);
  if (explores(graph, exploring)) return exploring;
  const double excess = tuning.exploring_products * product / exploring;
  const double large =
      std::clamp(tuning.large_products * product, tuning.large_work.low, tuning.large_work.high);
  return std::max({exploring / (excess * excess), large, tuning.least_products * product});
}

bool explores(const Graph& graph, double work) {
  return work >= tuning.exploring_products * graph.product_work();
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
      level_(task.goal) {
  empty_.level = level_.reset(before);
  if (!task.goal.is_flip()) best_ = empty_;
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

double Portfolio::merit_of(const Solution& solution) const {
  return task_.goal.is_flip() ? static_cast<double>(solution.cost) : solution.level - empty_.level;
}

double Portfolio::gain_since(double before) const {
  return std::abs(merit() - before) / std::max(before, resolution_);
}

double Portfolio::typical_cost() const {
  const auto stooges =
      std::ssize(best_->roles) - std::count(best_->roles.begin(), best_->roles.end(), kPlain);
  return stooges ? static_cast<double>(best_->cost) / static_cast<double>(stooges) : 1;
}

double Portfolio::run(Context& context, double work, Cost enough) {
  const double begun = work_, before = merit();
  const bool exploring =
      explores(task_.graph, std::max({work, planned_, default_work(task_.graph)}));
  const int generation = explores(task_.graph, tuning.wide_generation * work) ? 4 : 2;
  for (double last = 0; work_ + last / 2 < begun + work && !context.out_of_time();) {
    if (task_.goal.is_flip() && best_ && best_->cost <= enough) break;
    report(context);
    const double progress = work < kInfinity ? (work_ - begun) / work : context.time_used();
    std::vector<Plan> plans(exploring ? generation : 1);
    for (Plan& plan : plans) plan = exploring ? explore(progress) : exploit();
    last = work_;
    carry_out(context, plans);
    last = work_ - last;
  }
  return gain_since(before);
}

// A chain seldom ends just on the goal, so batches finish its last state too.
double Portfolio::anneal(Context& context, std::span<const Heat> heats, double work) {
  keep_the_best();
  if (members_.empty() || members_[0].solution.cost == 0) return 0;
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
    Annealed found =
        search::anneal(context, task_, other.cost ? other : members_[0].solution, coolings[i]);
    const Style growing{.width = tuning.finish_width * spread_,
                        .noise = 0,
                        .batch = tuning.finish_batch.low,
                        .haste = 2};
    const Style cutting{.width = growing.width,
                        .noise = 0,
                        .batch = tuning.finish_batch.high,
                        .grain = tuning.grain};
    const Attempt finish{
        .parent = &found.last, .growing = growing, .cutting = cutting, .patience = 2};
    children[2 * i] = std::move(found.best);
    children[2 * i + 1] = make(context, task_, {}, editor_of(worker), finish);
  });
  work_ += work * static_cast<double>(heats.size());
  const double harm = children[1] ? merit_of(*children[1]) / before - 1 : 0;
  melted_ = !children[1] || (task_.goal.is_flip() ? harm : -harm) > tuning.worthwhile_gain;
  for (std::size_t i = 0; i < children.size(); i += 2) {
    std::optional<Solution> kept;
    for (auto& child : {&children[i], &children[i + 1]}) {
      if (*child && (!kept || better(**child, *kept)) && verify(context, **child))
        kept = std::move(*child);
    }
    if (kept) admit({std::move(*kept), 0.02 * spread_}, -1);
  }
  keep_the_best();
  return gain_since(before);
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

// Before there is an answer, a guess from the missing votes, which is too low if anything.
double Portfolio::expected_stooges() const {
  if (best_ && best_->cost > 0) return static_cast<double>(best_->cost) / typical_cost();
  if (!task_.goal.is_flip())
    return std::min<double>(static_cast<double>(task_.budget), task_.size());
  return task_.goal.electorate().shortfall(empty_.opinions) / tuning.votes_by_stooge;
}

// The better members are ever more often the parents.
Portfolio::Plan Portfolio::explore(double progress) {
  const auto any_width = [&] { return spread_ * random_.mostly_low(tuning.width); };
  const auto any_member = [&](double skew) {
    return static_cast<int>(static_cast<double>(members_.size()) * std::pow(random_.unit(), skew));
  };
  Plan plan{{.parent = &empty_, .patience = 4, .seed = random_.next()}};
  Attempt& attempt = plan.attempt;
  Style& style = attempt.growing;
  style = {any_width(), random_.between(0, tuning.noise), random_.log_between(tuning.batch)};
  double rival;
  if (members_.empty() || turns_ < 2 || random_.chance(tuning.fresh_start)) {
    attempt.overshoot = random_.mostly_low(tuning.fresh_overshoot);
    // By turns, so that a few starts have every kind. Hubs hide cheaper small groups, and so may
    // growing from nothing. It takes a wide vote to see such a group.
    const int turn = turns_++ % 6;
    attempt.from_ceiling = task_.goal.is_flip() && turn == 3;
    if (turn % 3 == 1)
      style.shunned = static_cast<Node>(random_.log_between({6, 7 + 0.03 * task_.size()}));
    if (style.shunned || attempt.from_ceiling)
      style.width = spread_ * random_.mostly_low({tuning.width.high, tuning.width.low});
    style.least = style.batch * tuning.least_batch * expected_stooges();
    rival = best_ ? tuning.hopeless_start * merit() : kInfinity;
  } else {
    plan.parent = any_member(1 + 4 * progress);
    const Member& parent = members_[plan.parent];
    attempt.parent = &parent.solution;
    rival = static_cast<double>(parent.solution.cost);
    attempt.overshoot = random_.mostly_low(tuning.overshoot);
    style.batch = std::min(style.batch, attempt.overshoot / tuning.overshooting_batches);
    if (random_.chance(0.5)) style.width = parent.width * random_.log_between(tuning.width_change);
    style.width = std::clamp(style.width, 1e-4 * spread_, 10 * spread_);
    if (const int mate = any_member(1); mate != plan.parent && random_.chance(tuning.mating)) {
      attempt.mate = &members_[mate].solution;
    } else if (random_.chance(tuning.ruining)) {
      attempt.ruin = random_.mostly_low(tuning.ruin);
    }
  }
  attempt.cutting = {random_.chance(0.3) ? any_width() : style.width, 0.3 * style.noise,
                     style.batch};
  attempt.cutting.hopeless = rival;
  return plan;
}

// One start in large batches, and then swings past the goal and back from the best set.
Portfolio::Plan Portfolio::exploit() {
  Plan plan{{.parent = &empty_, .overshoot = tuning.first_overshoot, .seed = random_.next()}};
  Attempt& attempt = plan.attempt;
  const double ahead = task_.goal.is_flip() ? task_.goal.electorate().shortfall(empty_.opinions)
                                            : 10.0 * std::min<Cost>(task_.budget, task_.size());
  attempt.growing = {tuning.first_width * spread_, 0, tuning.first_batch, ahead / 30};
  if (!members_.empty()) {
    plan.parent = 0;
    attempt.parent = &members_[0].solution;
    attempt.overshoot = random_.log_between(tuning.large_overshoot);
    attempt.growing = {spread_ * random_.log_between(tuning.large_width), 0.05, attempt.overshoot};
  }
  attempt.cutting = {attempt.growing.width * (members_.empty() ? 0.45 : 1), 0,
                     attempt.overshoot / 1.5, 0, tuning.grain};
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
  if (4 * work[0] > planned_) editors_.clear();  // on a huge graph, to make room for verifying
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
  members_.resize(std::min<std::size_t>(members_.size(), tuning.members));
}

bool Portfolio::better(const Solution& a, const Solution& b) const {
  return task_.goal.better(a.score(), b.score(), resolution_);
}

// Replaces rough opinions with proved ones, and keeps the solution if it is the best so far.
bool Portfolio::verify(Context& context, Solution& solution) try {
  const Context::Overtime overtime(context);
  checker_.solver().guess(solution.opinions);
  solution.opinions = checker_.equilibrium(context, solution.roles, kTight);
  solution.level = level_.reset(solution.opinions);
  if (task_.goal.is_flip() && !task_.surely_meets(solution.level)) return false;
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
