#include "task/quantile.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace fjsway {
namespace {

constexpr Node kNear = 32, kFar = 128;  // voters above the quantile: the fewest and most listed

FJSWAY_VECTORISED std::int64_t count_below(Node n, const double* x, double t, const double* g,
                                           double level) noexcept {
  std::int64_t count = 0;
  for (Node u = 0; u < n; ++u) count += x[u] + t * g[u] < level;
  return count;
}

// Copies the entries of x + t·g that lie in [floor, ceiling], and counts those below.
FJSWAY_VECTORISED Node collect(Node n, const double* x, double t, const double* g, double floor,
                               double ceiling, double* inside, Node* below) noexcept {
  Node count = 0;
  std::uint64_t lower = 0;
  for (Node begin = 0; begin < n; begin += 64, x += 64, g += 64) {
    const auto width = static_cast<std::uint64_t>(std::min(64, n - begin));
    std::uint64_t hits = 0;
    for (std::uint64_t i = 0; i < width; ++i) {
      const double y = x[i] + t * g[i];
      lower += y < floor;
      hits |= static_cast<std::uint64_t>((y >= floor) & (y <= ceiling)) << i;
    }
    for (; hits; hits &= hits - 1) {
      const int i = std::countr_zero(hits);
      inside[count++] = x[i] + t * g[i];
    }
  }
  *below = static_cast<Node>(lower);
  return count;
}

// Copies the entries of x + t·g that reach the floor, where few do.
FJSWAY_VECTORISED Node risen(Node n, const double* x, double t, const double* g, double floor,
                             double* found) noexcept {
  constexpr Node kRun = 32;
  Node count = 0;
  for (Node begin = 0; begin < n; begin += kRun, x += kRun, g += kRun) {
    std::int64_t hits = n - begin < kRun;
    if (!hits) {
#pragma omp simd reduction(+ : hits)
      for (Node i = 0; i < kRun; ++i) hits += x[i] + t * g[i] >= floor;
    }
    for (Node i = 0, end = hits ? std::min(kRun, n - begin) : 0; i < end; ++i) {
      found[count] = x[i] + t * g[i];
      count += found[count] >= floor;
    }
  }
  return count;
}

}  // namespace

Quantile::Quantile(const Electorate& electorate, double place)
    : electorate_(electorate),
      rank_(electorate.size() - electorate.voters() + static_cast<Node>(place)),
      fraction_(place - std::floor(place)),
      opinions_(electorate.size()) {}

double Quantile::reset(const Vector& opinions) {
  const auto n = static_cast<Node>(opinions.size());
  for (Node u = 0; u < n; ++u) opinions_[u] = electorate_.weight(u) > 0 ? opinions[u] : -kInfinity;
  // Under greedy, opinions rise slowly, so the last window usually still holds what is needed.
  window_ = gather(0, opinions.data(), std::min(rank_ + kNear, n - 1), window_, values_);
  statistics_ = select(values_, window_.inside, window_.below);
  window_.floor = statistics_.first;
  return value();
}

// One of the order statistics must rise as much. Voters just below its cutoff are taken to pass it.
Range Quantile::weigh(double rise, Vector& weights) const {
  weights.assign(opinions_.size(), 0);
  Range worth{rise, 0};
  Vector near;
  for (Node rank = rank_; rank <= rank_ + (fraction_ > 0); ++rank) {
    const double from = rank == rank_ ? statistics_.first : statistics_.second,
                 cutoff = from + rise;
    Node needed = -rank;
    near.clear();
    for (const double x : opinions_) {
      needed += x < cutoff;
      if ((x >= from) & (x < cutoff)) near.push_back(x);
    }
    std::nth_element(near.begin(), near.begin() + needed / 2, near.end(), std::greater());
    const double last = std::min(near[needed / 2], cutoff - rise / 1000);
    for (const double x : near) needed -= x > last;
    const double share = rise / needed;
    for (std::size_t u = 0; u < weights.size(); ++u) {
      weights[u] = larger(weights[u], opinions_[u] <= last ? share / (cutoff - opinions_[u]) : 0);
    }
    worth = {std::min(worth.low, share), std::max(worth.high, share)};
  }
  return worth;
}

void Quantile::prepare() {
  const auto n = static_cast<Node>(opinions_.size());
  lower_.resize(n);
  near_.clear();
  const double floor = window_.floor;
  Node below = 0;
  for (Node u = 0; u < n; ++u) {
    below += opinions_[u] < floor;
    lower_[u] = opinions_[u] < floor ? opinions_[u] : -kInfinity;
  }
  for (Node u = 0; u < n; ++u) {
    const double x = opinions_[u];
    if ((x >= floor) & (x <= window_.ceiling)) near_.emplace_back(x, u);
  }
  window_.below = below;
  beyond_ = window_.ceiling;
  if (std::ssize(near_) > kFar) {
    std::nth_element(near_.begin(), near_.begin() + kFar, near_.end());
    beyond_ = window_.ceiling = near_[kFar].first;
    near_.resize(kFar);
  }
  std::sort(near_.begin(), near_.end());
}

bool Quantile::may_reach(double t, const double* g, double level) const {
  const auto n = static_cast<Node>(opinions_.size());
  return count_below(n, opinions_.data(), t, g, level) <= rank_ + (fraction_ > 0);
}

// No opinion falls, so the answer is among those who rise into the window and its lowest members.
double Quantile::after(double t, const double* g, Vector& scratch) const {
  const auto n = static_cast<Node>(opinions_.size()), listed = static_cast<Node>(near_.size());
  const Node last = rank_ + (fraction_ > 0);
  scratch.resize(n);
  Node count = risen(n, lower_.data(), t, g, window_.floor, scratch.data());
  const Node below = window_.below - count;
  for (Node taken = 0, wanted = last - below + 1; wanted <= listed && taken < listed;) {
    for (; taken < wanted; ++taken)
      scratch[count++] = near_[taken].first + t * g[near_[taken].second];
    const auto statistics = select(scratch, count, below);
    if (statistics.second <= (taken < listed ? near_[taken].first : beyond_))
      return blend(statistics);
    wanted = std::min(2 * wanted + 2, listed);
  }
  return moved(t, g, scratch);
}

double Quantile::moved(double t, const double* g, Vector& scratch) const {
  const Window window = gather(t, g, rank_ + (fraction_ > 0), {1, 0}, scratch);
  return blend(select(scratch, window.inside, window.below));
}

// Copies out a window of x + t·g that holds the order statistics from the lower one to the `last`:
// the one given, or else one that a sample suggests, or else everything.
Quantile::Window Quantile::gather(double t, const double* g, Node last, Window window,
                                  Vector& values) const {
  const auto n = static_cast<Node>(opinions_.size());
  const double* x = opinions_.data();
  values.resize(n);
  const auto holds = [&] {
    window.inside = collect(n, x, t, g, window.floor, window.ceiling, values.data(), &window.below);
    return window.below <= rank_ && last < window.below + window.inside;
  };
  if (window.floor <= window.ceiling && holds()) return window;
  if (n > 8 * kNear) {
    const auto stride = static_cast<Node>(std::cbrt(n)), size = n / stride;
    for (Node i = 0; i < size; ++i) values[i] = x[i * stride] + t * g[i * stride];
    const auto margin = static_cast<Node>(1.2 * std::sqrt(size));
    const auto statistic = [&](Node i) {
      if (i < 0 || i >= size) return i < 0 ? -kInfinity : kInfinity;
      std::nth_element(values.begin(), values.begin() + i, values.begin() + size);
      return values[i];
    };
    window = {statistic(rank_ / stride - margin), statistic(last / stride + margin)};
    if (holds()) return window;
  }
  for (Node u = 0; u < n; ++u) values[u] = x[u] + t * g[u];
  return {-kInfinity, kInfinity, 0, n};
}

// `values` starts with `count` consecutive order statistics, in any order, from rank `below` on.
std::pair<double, double> Quantile::select(Vector& values, Node count, Node below) const {
  const auto lower = values.begin() + (rank_ - below), end = values.begin() + count;
  std::nth_element(values.begin(), lower, end);
  return {*lower, fraction_ == 0 ? *lower : *std::min_element(lower + 1, end)};
}

double Quantile::blend(std::pair<double, double> statistics) const {
  return statistics.first + fraction_ * (statistics.second - statistics.first);
}

}  // namespace fjsway
