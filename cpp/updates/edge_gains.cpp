#include "updates/edge_gains.hpp"

#include "task/level.hpp"

namespace fjsway {
namespace {

FJSWAY_VECTORISED double product(Node n, const double* a, const double* b,
                                 const double* c = nullptr) noexcept {
  if (!c) return sum_in_lanes(0, n, [=](Node u) { return a[u] * b[u]; });
  return sum_in_lanes(0, n, [=](Node u) { return a[u] * b[u] * c[u]; });
}

class EdgeGains {
 public:
  EdgeGains(Context& context, Updater& updater, const Goal& goal, int sign, bool both)
      : context_(context),
        updater_(updater),
        sign_(sign),
        both_(both),
        measure_(goal.measure()),
        level_(goal) {
    if (!measure_) {
      for (const double x : state_.opinions) upward_.push_back(sign * x);
      level_.reset(upward_);
      return;
    }
    measure_->slope(state_.links, state_.opinions, slope_);
    for (Node u = 0; u < size_; ++u)
      weights_.push_back(measure_->column_weight(state_.links, u, state_.coupling(u)));
    if (std::count(weights_.begin(), weights_.end(), 0.0) == size_) weights_.clear();
  }

  Vector of(std::span<const Link> links) {
    Vector gains(links.size());
    const std::vector<Place> order = arranged(links);
    const auto length =
        static_cast<std::size_t>(8 * tuning.task_work / (long_sums() ? size_ : 512));
    for (auto first = order.begin(), end = first; first != order.end(); first = end) {
      end = std::find_if(first, order.end(), [&](auto& p) { return p.batch != first->batch; });
      const std::span<const Place> batch(first, end);
      fetch(links, batch);
      context_.parallel(batch.size() / (length + 1) + 1, [&](std::size_t task, int worker) {
        context_.keep_time();
        const auto rest = batch.subspan(task * (length + 1));
        for (const Place& place : rest.first(std::min(length + 1, rest.size())))
          gains[place.index] = gain(links[place.index], scratch_[worker]);
      });
    }
    return gains;
  }

 private:
  struct Place {
    std::pair<Node, Node> batch, tile;
    std::size_t index;

    auto operator<=>(const Place&) const = default;
  };
  struct Column {
    const double* values = nullptr;
    double first = 0, second = 0, pooled = 0;  // its sums for a measure
  };

  // Without them a gain takes no pass over the nodes.
  bool long_sums() const { return !measure_ || !weights_.empty(); }
  Node second_node(Link link) const { return both_ ? link.speaker : link.listener; }

  // In batches whose columns fit in memory, and in those by tiles whose columns stay in the cache.
  std::vector<Place> arranged(std::span<const Link> links) const {
    const auto room = static_cast<Node>(std::max(1.0, tuning.pair_bytes / 16 / size_));
    const auto cached = static_cast<Node>(std::max(1.0, tuning.cached_rows / size_));
    std::vector<Node> group(size_, -1);
    Node seen = 0;
    const auto group_of = [&](Node u) {
      return group[u] < 0 ? group[u] = seen++ / room : group[u];
    };
    std::vector<Place> order(links.size());
    for (std::size_t i = 0; i < links.size(); ++i) {
      const Node u = links[i].listener, v = second_node(links[i]), one = group_of(u);
      order[i] = {std::minmax({one, group_of(v)}), {u / cached, v}, i};
    }
    if (seen > room || long_sums()) std::sort(order.begin(), order.end());
    return order;
  }

  void fetch(std::span<const Link> links, std::span<const Place> batch) {
    std::vector<Node> nodes;
    slot_.assign(size_, -1);
    for (const Place& place : batch) {
      for (const Node u : {links[place.index].listener, second_node(links[place.index])}) {
        if (slot_[u] < 0) slot_[u] = static_cast<Node>(nodes.size()), nodes.push_back(u);
      }
    }
    Columns& columns = updater_.columns(context_);
    found_.assign(nodes.size(), {});
    if (!columns.keeps_all()) copies_.resize(nodes.size() * size_);
    columns.for_each(context_, nodes, [&](std::size_t i, const double* g) {
      context_.keep_time();
      if (!copies_.empty()) g = std::copy_n(g, size_, &copies_[i * size_]) - size_;
      found_[i].values = g;
      if (!measure_) return;
      found_[i].first = product(size_, g, slope_.data());
      if (long_sums()) found_[i].second = product(size_, g, g, weights_.data());
      if (measure_->pooled_factor() != 0) found_[i].pooled = product(size_, g, measure_->shares());
    });
  }

  double gain(Link link, std::array<Vector, 2>& scratch) const {
    const Node u = link.listener, v = link.speaker;
    const Column &g = found_[slot_[u]], &h = found_[slot_[second_node(link)]];
    EdgeUpdate update(state_, link, both_);
    if (updater_.in_singular_group(u) || updater_.in_singular_group(second_node(link)) ||
        !update.solve({g.values[u], g.values[v]}, {h.values[u], h.values[v]})) {
      return std::numeric_limits<double>::quiet_NaN();
    }
    const double t = update.steps[0], r = update.steps[1];
    if (!measure_) {
      Vector& move = scratch[0];
      move.resize(size_);
      for (Node w = 0; w < size_; ++w) move[w] = t * g.values[w] + r * h.values[w];
      return level_.rise(upward_, sign_, move.data(), scratch[1]);
    }
    const bool crossed = r != 0 && long_sums();
    const double cross = crossed ? product(size_, g.values, h.values, weights_.data()) : 0;
    const double pooled = t * g.pooled + r * h.pooled;
    return t * (g.first + t * g.second) + r * (h.first + r * h.second + 2 * t * cross) +
           measure_->pooled_factor() * pooled * pooled +
           update.gain_at_ends(*measure_, {state_.coupling(u), state_.coupling(v)});
  }

  Context& context_;
  Updater& updater_;
  const int sign_;
  const bool both_;
  const State state_ = updater_.state();
  const Node size_ = updater_.graph().size();
  const Quadratic* const measure_;
  Level level_;
  Vector upward_, slope_, weights_;
  std::vector<Node> slot_;  // of each node's column among those of the batch
  std::vector<Column> found_;
  RawBuffer<double> copies_;
  std::vector<std::array<Vector, 2>> scratch_{static_cast<std::size_t>(context_.threads())};
};

}  // namespace

Vector edge_gains(Context& context, Updater& updater, const Goal& goal, int sign,
                  std::span<const Link> links, bool both) {
  return EdgeGains(context, updater, goal, sign, both).of(links);
}

void entry_slopes(Context& context, const Csr<Node>& matrix, const double* gain, const double* loss,
                  const double* x, double direct, bool both, double* slopes) {
  matrix.over_ranges(context, [&](Node begin, Node end) {
    for (Node u = begin; u < end; ++u) {
      for (Node e = matrix.start[u]; e < matrix.start[u + 1]; ++e) {
        const Node v = matrix.column[e];
        const double apart = direct * (x[u] - x[v]) * (x[u] - x[v]);
        slopes[e] = (gain[u] * x[v] - loss[u] + apart) +
                    (both && v != u ? gain[v] * x[u] - loss[v] + apart : 0);
      }
    }
  });
}

}  // namespace fjsway
