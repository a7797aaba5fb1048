#include "search/annealer.hpp"

namespace fjsway::search {
namespace {

const std::array<float, 4096> kExponential = [] {
  std::array<float, 4096> quantiles;
  for (std::size_t i = 0; i < quantiles.size(); ++i) {
    quantiles[i] = static_cast<float>(-std::log((static_cast<double>(i) + 0.5) / 4096));
  }
  return quantiles;
}();

class Chain {
 public:
  Chain(const Task& task, const Parameters& parameters, const Solution& from, const Vector& before,
        double length, bool hot, std::uint64_t seed)
      : task_(task),
        parameters_(parameters),
        length_(length),
        coolness_(hot ? 1 : parameters.coolness),
        random_(seed),
        field_(task, parameters, from, before, /*choosing=*/hot,
               length / parameters.sweeps / task.size()),
        resisting_(groups_.count(), 0),
        worth_(task.size(), -1),
        cost_(from.cost),
        typical_cost_(static_cast<double>(from.cost) / from.stooges()),
        feedback_(1 / std::sqrt(from.stooges())) {
    for (Node u = 0; u < task.size(); ++u) {
      if (from.roles[u] || task.offers_any(u)) open_.push_back(u);
      if (groups_.of(u) != ClosedGroups::kNone)
        resisting_[groups_.of(u)] += resists(u, Role{from.roles[u]});
    }
  }

  Solution state() const { return {field_.roles(), field_.opinions(), cost_}; }

  // Until this share of its length is done. A short chain starts cooler, or it would not get back
  // to where it began.
  void cool(Context& context, double share) {
    const double epoch = parameters_.epoch_products * task_.graph.product_work();
    const double heat = length_ / (length_ + epoch);
    const auto cooled = [&](Range range) {
      return range.log_at(std::pow(heat, coolness_) * (1 - work() / length_));
    };
    for (; work() < share * length_; sweep()) {
      temperature_ = typical_cost_ * cooled(parameters_.temperature);
      if (work() < next_epoch_) continue;
      context.poll();
      if (context.out_of_time()) return;
      field_.refresh(static_cast<float>(cooled(parameters_.vote_width)));
      if (next_epoch_ == 0) set_first_price();
      next_epoch_ = work() + epoch;
    }
  }

  // Stooges that only work together differ together, so each connected patch in which the donor
  // differs is tried as a single move.
  void graft(Context& context, const Roles& donor) {
    context.poll();
    if (context.out_of_time()) return;
    Mask differs(task_.size());
    for (Node u = 0; u < task_.size(); ++u) differs[u] = donor[u] != role_of(u);
    for (const Node first : open_) {
      if (!differs[first]) continue;
      const std::vector<Node> patch = take_component(task_.graph, first, differs);
      if (patch.size() < 2 || work() > length_) continue;
      const Cost spent = cost_;
      double gain = 0;
      std::vector<Change> undo;
      const auto move = [&](Node u, Role role) {
        if (role == role_of(u) || makes_singular(u, role)) return;
        gain += field_.attempt(u, role);
        keep(u, role);
      };
      for (const Node u : patch) undo.push_back({u, role_of(u)}), move(u, Role{donor[u]});
      if (static_cast<double>(cost_ - spent) < price_ * gain) continue;
      for (auto it = undo.rbegin(); it != undo.rend(); ++it) move(it->node, it->role);
    }
    own_work_ += task_.graph.product_work();
  }

 private:
  double work() const { return field_.work() + own_work_; }
  Role role_of(Node u) const { return Role{field_.roles()[u]}; }
  bool resists(Node u, Role role) const { return task_.setting(u, role).resistance > 0; }

  // A price at which the median stooge only just earns its cost.
  void set_first_price() {
    Vector rates;
    for (const Node u : open_) {
      if (!role_of(u)) continue;
      rates.push_back(-field_.attempt(u, kPlain) / static_cast<double>(task_.cost[u]));
      field_.drop();
    }
    const auto middle = rates.begin() + std::ssize(rates) / 2;
    std::nth_element(rates.begin(), middle, rates.end());
    set_price(*middle > 0 ? 1 / *middle : typical_cost_);
  }

  void set_price(double price) {
    price_ = std::clamp(price, 1e-9, parameters_.most_price * typical_cost_);
  }

  // The logarithm of the factor by which the price rises, for the stooges that the goal lacks.
  double pressure() const {
    const double missing = task_.goal.is_flip() ? price_ * field_.tally().missing()
                                                : static_cast<double>(task_.budget - cost_);
    return std::clamp(feedback_ * missing / typical_cost_, -1.0, 1.0);
  }

  void sweep() {
    double price = price_ * std::exp(pressure());
    const double relative = price_ / typical_cost_;
    field_.tally().adjust_prices(feedback_ * relative, parameters_.drift,
                                 parameters_.most_price / relative);
    const std::size_t count = open_.size(), offset = random_.below(count);
    for (std::size_t i = offset; i < count + offset && work() < length_; ++i) {
      const Node u = open_[i < count ? i : i - count];
      const double luck = kExponential[random_.next() % kExponential.size()];
      const Role now = role_of(u);
      const double sign = now ? -1 : 1, cost = static_cast<double>(task_.cost[u]);
      // A move that was hopeless is seldom priced again.
      const double expected = std::min(sign * (cost - price * worth_[u]), typical_cost_);
      const double doubt = parameters_.staleness * typical_cost_;
      if (worth_[u] >= 0 && expected > (temperature_ + doubt) * luck) continue;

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
      price = price_ * std::exp(pressure());
    }
    own_work_ += 12.0 * static_cast<double>(count) + 100;
    set_price(price_ * std::exp(parameters_.drift * pressure()));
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

  const Task& task_;
  const Parameters& parameters_;
  const double length_, coolness_;
  Random random_;
  const ClosedGroups& groups_ = task_.graph.closed_groups();
  Field field_;
  std::vector<Node> open_, resisting_;
  Buffer<float> worth_;  // in smoothed votes when last priced, or −1
  Cost cost_;
  const double typical_cost_, feedback_;
  double price_ = 1, temperature_ = 0, own_work_ = 0, next_epoch_ = 0;
};

}  // namespace

std::array<Solution, 2> anneal(Context& context, const Task& task, const Parameters& parameters,
                               std::span<const Solution> starts, const Vector& before, double work,
                               Random& random) {
  std::array chains{Chain(task, parameters, starts[0], before, work, /*hot=*/false, random.next()),
                    Chain(task, parameters, starts[1 % starts.size()], before, work, /*hot=*/true,
                          random.next())};
  context.parallel(2, [&](std::size_t i, int) { chains[i].cool(context, parameters.grafts_at); });
  const std::array others{chains[1].state().roles, chains[0].state().roles};
  context.parallel(2, [&](std::size_t i, int) {
    chains[i].graft(context, others[i]);
    for (const Solution& start : starts) chains[i].graft(context, start.roles);
    chains[i].cool(context, 1);
  });
  return {chains[0].state(), chains[1].state()};
}

}  // namespace fjsway::search
