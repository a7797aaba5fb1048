#include "search/annealer.hpp"

#include <array>
#include <utility>

#include "runtime/random.hpp"
#include "task/level.hpp"
#include "task/task_solver.hpp"

namespace fjsway::search {
namespace {

const std::array<float, 4096> kExponential = [] {
  std::array<float, 4096> quantiles;
  for (std::size_t i = 0; i < quantiles.size(); ++i) {
    quantiles[i] = static_cast<float>(-std::log((static_cast<double>(i) + 0.5) / 4096));
  }
  return quantiles;
}();

class Annealer {
 public:
  Annealer(Context& context, const Task& task, const Solution& from, const Cooling& cooling)
      : context_(context),
        task_(task),
        groups_(task.graph.closed_groups()),
        cooling_(cooling),
        field_(task),
        task_solver_(task),
        level_(task.goal),
        random_(cooling.seed),
        resisting_(groups_.count(), 0),
        worth_(task.size(), -1),
        cost_(from.cost),
        centre_(task.goal.opinion_to_pass(from.level)) {
    double stooges = 0;
    for (Node u = 0; u < task.size(); ++u) {
      if (task.offers_any(u)) open_.push_back(u);
      stooges += from.roles[u] != kPlain;
      if (groups_.of(u) != ClosedGroups::kNone)
        resisting_[groups_.of(u)] += resists(u, Role{from.roles[u]});
    }
    typical_cost_ = static_cast<double>(cost_) / stooges;
    feedback_ = tuning.feedback / std::sqrt(stooges + 10);
    field_.load(from.roles, from.opinions, centre_);
    task_solver_.solver().restart_roughly(from.opinions);
  }

  Annealed run() {
    const double epoch = tuning.epoch_products * task_.graph.product_work() + 20'000;
    field_.refresh(static_cast<float>(cooling_.width));
    set_first_price();
    const auto cooled = [&](double first, double last) {
      return first * std::pow(std::min(1.0, last / first), progress_);
    };
    std::size_t grafted = 0;
    for (double next_epoch = 0; (progress_ = work() / cooling_.work) < 1;) {
      temperature_ = typical_cost_ * cooled(cooling_.temperature, tuning.frozen.temperature);
      if (work() >= next_epoch) {
        context_.poll();
        if (context_.out_of_time()) break;
        field_.refresh(static_cast<float>(cooled(cooling_.width, tuning.frozen.width)));
        if (progress_ > tuning.grafts_at && grafted < cooling_.donors.size())
          graft(*cooling_.donors[grafted++]);
        next_epoch = work() + epoch;
      }
      sweep();
    }
    return {std::move(best_), {field_.roles(), field_.opinions(), cost_}};
  }

 private:
  double work() const { return field_.work() + own_work_ + checking_; }
  Role role_of(Node u) const { return Role{field_.roles()[u]}; }
  bool resists(Node u, Role role) const { return task_.setting(u, role).resistance > 0; }

  // A price at which the weaker stooges only just earn their cost.
  void set_first_price() {
    Vector rates;
    for (const Node u : open_) {
      if (!role_of(u)) continue;
      rates.push_back(-field_.attempt(u, kPlain) / static_cast<double>(task_.cost[u]));
      field_.drop();
    }
    const auto weaker = rates.begin() + std::ssize(rates) / 3;
    std::nth_element(rates.begin(), weaker, rates.end());
    price_ = typical_cost_ / std::max(0.3, *weaker * typical_cost_);
  }

  // By what share the price rises with the stooges that the goal is short of.
  double pressure() const {
    const double missing = task_.goal.is_flip() ? price_ * (needed_ - field_.votes())
                                                : static_cast<double>(task_.budget - cost_);
    return std::clamp(feedback_ * missing / typical_cost_, -0.7, 2.0);
  }

  void sweep() {
    double price = price_ * (1 + pressure());
    const std::size_t count = open_.size(), offset = random_.below(count);
    for (std::size_t i = offset; i < count + offset; ++i) {
      const Node u = open_[i < count ? i : i - count];
      const double luck = kExponential[random_.next() % kExponential.size()];
      const Role now = role_of(u);
      const double sign = now ? -1 : 1, cost = static_cast<double>(task_.cost[u]);
      // A move that was hopeless is seldom priced again, unless the node's surroundings have moved.
      const double expected = std::min(sign * (cost - price * worth_[u]), 1.5 * typical_cost_);
      const double doubt = tuning.staleness + std::min(1.0f, 0.2f * field_.stirred(u));
      if (worth_[u] >= 0 && expected > (temperature_ + doubt * typical_cost_) * luck) continue;

      const Role role = now ? kPlain : task_.raising(u, field_.heard(u));
      worth_[u] = 0;
      if (role == now || makes_singular(u, role)) continue;
      const float gain = field_.attempt(u, role);
      worth_[u] = std::max(0.0f, now ? -gain : gain);
      if (!(sign * cost - price * gain < temperature_ * luck)) {
        field_.drop();
        continue;
      }
      keep(u, role);
      if (promising()) check();
      price = price_ * (1 + pressure());
    }
    own_work_ += 12.0 * static_cast<double>(count) + 100;
    price_ = std::clamp(price_ * std::exp(tuning.drift * pressure()), 1e-9, 30 * typical_cost_);
  }

  void keep(Node u, Role role) {
    const Role old = role_of(u);
    field_.keep();
    cost_ += ((role != kPlain) - (old != kPlain)) * task_.cost[u];
    if (groups_.of(u) != ClosedGroups::kNone)
      resisting_[groups_.of(u)] += resists(u, role) - resists(u, old);
  }

  // A push cannot find the consensus of a closed group that has no resistance.
  bool makes_singular(Node u, Role role) const {
    const Node group = groups_.of(u);
    return group != ClosedGroups::kNone && resisting_[group] == 1 && resists(u, role_of(u)) &&
           !resists(u, role);
  }

  // Stooges that only work together differ together, as a connected patch.
  void graft(const Roles& donor) {
    Mask seen(task_.size(), false);
    std::vector<Change> patch;  // with the roles that they had
    for (const Node first : open_) {
      const auto reach = [&](Node u) {
        if (donor[u] != role_of(u) && !std::exchange(seen[u], true))
          patch.push_back({u, role_of(u)});
      };
      patch.clear();
      reach(first);
      for (std::size_t i = 0; i < patch.size(); ++i) {
        const Node u = patch[i].node;
        for (const Rows* rows : {&task_.graph.out(), &task_.graph.in()}) {
          for (Node e = rows->start[u]; e < rows->start[u + 1]; ++e) reach(rows->column[e]);
        }
      }
      if (patch.size() < 2 || !(work() < cooling_.work)) continue;
      const Cost before = cost_;
      double gain = 0;
      const auto move = [&](Node u, Role role) {
        if (role == role_of(u) || makes_singular(u, role)) return;
        gain += field_.attempt(u, role);
        keep(u, role);
      };
      for (const auto& [u, role] : patch) move(u, Role{donor[u]});
      if (static_cast<double>(cost_ - before) < price_ * gain) continue;
      for (auto it = patch.rbegin(); it != patch.rend(); ++it) move(it->node, it->role);
    }
    own_work_ += task_.graph.product_work();
  }

  bool promising() const {
    const Cost most = !task_.goal.is_flip() ? task_.budget : best_ ? best_->cost - 1 : cost_;
    return field_.votes() >= needed_ && cost_ <= most && progress_ > tuning.checks_at &&
           checking_ <= tuning.checking * (work() - tuning.checks_at * cooling_.work);
  }

  void check() {
    Solver& solver = task_solver_.solver();
    const double before = solver.products(), tolerance = 1e-6 * field_.unit();
    solver.guess(field_.opinions());
    const Vector& opinions =
        task_solver_.equilibrium(context_, field_.roles(), tolerance / task_solver_.scale());
    const double level = level_.reset(opinions);
    if (level > centre_ + 20 * tolerance) {
      best_ = {field_.roles(), opinions, cost_, level};
      centre_ = task_.goal.opinion_to_pass(level);
    }
    field_.load(field_.roles(), opinions, centre_);
    checking_ += (solver.products() - before + 4) * task_.graph.product_work() + 5000;
  }

  Context& context_;
  const Task& task_;
  const ClosedGroups& groups_;
  const Cooling& cooling_;
  Field field_;
  TaskSolver task_solver_;
  Level level_;
  Random random_;
  std::vector<Node> open_, resisting_;
  Buffer<float> worth_;  // in smoothed votes when last priced, or −1
  Cost cost_;
  const Votes needed_ = task_.goal.votes_to_pass();
  double centre_, typical_cost_ = 1, feedback_ = 0, price_ = 1;
  double progress_ = 0, temperature_ = 0, own_work_ = 0, checking_ = 0;
  std::optional<Solution> best_;
};

}  // namespace

Annealed anneal(Context& context, const Task& task, const Solution& from,
                const Cooling& cooling) try {
  return Annealer(context, task, from, cooling).run();
} catch (const ConvergenceError&) {  // it strayed into an ill-conditioned set
  return {std::nullopt, from};
}

}  // namespace fjsway::search
