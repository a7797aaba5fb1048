#include "search/portfolio.hpp"

namespace fjsway::search {
namespace {

constexpr std::size_t kMembers = 8;
constexpr int kGeneration = 4;  // attempts that run side by side
// With work for fewer products than this, only a handful of attempts fit. They then follow one
// another, and share the threads within each product.
constexpr double kProductsToExplore = 8000;

}  // namespace

// Small graphs run out of ideas before they use the fixed amount, and large ones need a number of
// products whatever that comes to.
double default_work(const Graph& graph) {
  const double product = graph.product_work();
  const double exploring = std::min(4.5e9, 3e5 * product);
  return exploring >= kProductsToExplore * product ? exploring : std::max(2.6e9, 1500 * product);
}

Portfolio::Portfolio(const Task& task, const Vector& before, const Ceiling& ceiling,
                     std::uint64_t seed)
    : task_(task),
      ceiling_(ceiling),
      empty_{task.resistance, before},
      spread_(task.spread()),
      random_(seed),
      checker_(task.graph, task.innate, task.solver),
      quantile_(task, task.is_flip) {
  empty_.level = quantile_.reset(before);
  if (!task.is_flip) best_ = empty_;
}

void Portfolio::adopt(Context& context, const Vector& resistance) {
  Solution solution{resistance, empty_.opinions, task_.cost_of(resistance)};
  if (solution.cost > 0 && solution.cost <= task_.budget && verify(context, solution)) {
    admit({std::move(solution), spread_ / 10}, -1);
  }
}

void Portfolio::run(Context& context, double work, Cost enough) {
  const double begun = work_;
  const bool exploring = (work < kInfinity ? work : default_work(task_.graph)) >=
                         kProductsToExplore * task_.graph.product_work();
  for (double last = 0; work_ + last / 2 < work && !context.out_of_time();) {
    if (task_.is_flip && best_ && best_->cost <= enough) return;
    const double progress =
        work < kInfinity ? (work_ - begun) / (work - begun) : context.time_used();
    context.report(progress, 1);
    std::vector<Plan> plans(exploring ? kGeneration : 1);
    for (Plan& plan : plans) plan = exploring ? explore(progress) : exploit();
    last = work_;
    carry_out(context, plans);
    last = work_ - last;
  }
}

void Portfolio::ensure_answer(Context& context) {
  if (best_ && best_->cost > 0) return;
  const Context::Overtime overtime(context);
  Attempt hasty = exploit().attempt;
  hasty.growing.batch = 1;
  hasty.growing.least *= 10;
  hasty.overshoot = hasty.patience = 0;
  carry_out(context, {{hasty}});
  if (!best_ && ceiling_.exact()) adopt(context, ceiling_.resistance);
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
  attempt.growing = {0.08 * spread_, 0, 0.25, ahead / 100};
  if (!members_.empty()) {
    plan.parent = 0;
    attempt.parent = &members_[0].solution;
    attempt.overshoot = random_.log_between(0.02, 0.4);
    attempt.growing = {spread_ * random_.log_between(0.02, 0.15), 0.05, attempt.overshoot / 2};
  }
  attempt.cutting = {attempt.growing.width, 0, attempt.overshoot / 2};
  return plan;
}

void Portfolio::carry_out(Context& context, const std::vector<Plan>& plans) {
  editors_.resize(context.threads());
  std::vector<std::optional<Solution>> children(plans.size());
  Vector work(plans.size());
  context.parallel(plans.size(), [&](std::size_t i, int worker) {
    auto& editor = editors_[worker];
    if (!editor) editor = std::make_unique<Editor>(task_);
    children[i] = make(context, task_, ceiling_, *editor, plans[i].attempt);
    work[i] = editor->work() + task_.graph.product_work();
  });
  for (std::size_t i = 0; i < plans.size(); ++i) {
    work_ += work[i];
    auto& child = children[i];
    if (child && ((best_ && !better(*child, *best_)) || verify(context, *child))) {
      admit({std::move(*child), plans[i].attempt.cutting.width}, plans[i].parent);
    }
  }
  std::stable_sort(members_.begin(), members_.end(), [&](const Member& a, const Member& b) {
    return better(a.solution, b.solution);
  });
  members_.resize(std::min(members_.size(), kMembers));
}

bool Portfolio::better(const Solution& a, const Solution& b) const {
  if (task_.is_flip) return a.cost < b.cost;
  return a.level > b.level + 10 * kTight * checker_.scale();
}

// Replaces rough opinions with proved ones, and keeps the solution if it is the best so far.
bool Portfolio::verify(Context& context, Solution& solution) try {
  checker_.guess(solution.opinions);
  solution.opinions = checker_.equilibrium(context, solution.resistance, kTight);
  solution.level = quantile_.reset(solution.opinions);
  if (task_.is_flip && !task_.surely_wins(solution.level)) return false;
  if (!best_ || better(solution, *best_)) best_ = solution;
  return true;
} catch (const ConvergenceError&) {
  return false;
}

// A child takes its parent's place unless it is worse, so a line of descent can cross plateaus.
void Portfolio::admit(Member child, int parent) {
  for (const Member& member : members_) {
    if (member.solution.resistance == child.solution.resistance) return;
  }
  if (parent < 0) {
    members_.push_back(std::move(child));
  } else if (!better(members_[parent].solution, child.solution)) {
    members_[parent] = std::move(child);
  }
}

}  // namespace fjsway::search
