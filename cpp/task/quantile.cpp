#include "task/quantile.hpp"

#include <bit>
#include <cmath>

namespace fjsway {
namespace {

constexpr Node kNear = 8, kFar = 128;  // order statistics above the quantile

FJSWAY_VECTORISED std::int64_t count_below(Node n, const double* x, double t, const double* g,
                                           double level) noexcept {
  std::int64_t count = 0;
  for (Node u = 0; u < n; ++u) count += x[u] + t * g[u] < level;
  return count;
}

// Copies the entries of x + t·g that lie in [floor, ceiling], and counts those below.
FJSWAY_VECTORISED std::size_t collect(Node n, const double* x, double t, const double* g,
                                      double floor, double ceiling, double* inside,
                                      Node* below) noexcept {
  std::size_t count = 0;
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

}  // namespace

Quantile::Quantile(const Mask& voter, double quantile)
    : voter_(voter),
      voters_(static_cast<Node>(std::count(voter.begin(), voter.end(), 1))),
      opinions_(voter.size()) {
  place(quantile * (voters_ - 1));
}

Quantile::Quantile(const Task& task, bool pivotal) : Quantile(task.voter, task.quantile) {
  if (pivotal) place(voters_ - task.needed);
}

void Quantile::place(double position) {
  rank_ = static_cast<Node>(voter_.size()) - voters_ + static_cast<Node>(position);
  fraction_ = position - std::floor(position);
}

double Quantile::reset(const Vector& opinions) {
  const auto n = static_cast<Node>(opinions.size());
  for (Node u = 0; u < n; ++u) opinions_[u] = voter_[u] ? opinions[u] : -kInfinity;
  // Opinions mostly rise, and slowly, so the last window usually still holds what is needed.
  sorted_.resize(n);
  const Node near = std::min(rank_ + kNear, n - 1);
  Node below = 0;
  const double* x = opinions_.data();
  auto count = collect(n, x, 0, opinions.data(), floor_, far_, sorted_.data(), &below);
  if (below > rank_ || below + static_cast<Node>(count) <= near) {
    sorted_ = opinions_;
    below = 0;
    count = std::min(rank_ + kFar + 1, n);
    std::nth_element(sorted_.begin(), sorted_.begin() + count - 1, sorted_.end());
    far_ = sorted_[count - 1];
  }
  std::nth_element(sorted_.begin(), sorted_.begin() + (near - below), sorted_.begin() + count);
  near_ = sorted_[near - below];
  value_ = select(sorted_, near - below + 1, below);
  floor_ = sorted_[rank_ - below];
  return value_;
}

bool Quantile::may_reach(double t, const double* g, double level) const {
  const auto n = static_cast<Node>(opinions_.size());
  return count_below(n, opinions_.data(), t, g, level) <= rank_ + (fraction_ > 0);
}

double Quantile::after(double t, const double* g, Vector& scratch) const {
  const auto n = static_cast<Node>(opinions_.size());
  const Node upper_rank = rank_ + (fraction_ > 0);
  scratch.resize(n);
  Node below = 0;
  for (const double ceiling : {near_, far_, kInfinity}) {
    const auto count = collect(n, opinions_.data(), t, g, floor_, ceiling, scratch.data(), &below);
    if (below <= rank_ && upper_rank < below + static_cast<Node>(count)) {
      return select(scratch, count, below);
    }
  }
  for (Node u = 0; u < n; ++u) scratch[u] = opinions_[u] + t * g[u];
  return select(scratch, n, 0);
}

// `values` starts with `count` consecutive order statistics, in any order, from rank `below` on.
double Quantile::select(Vector& values, std::size_t count, Node below) const {
  const auto lower = values.begin() + (rank_ - below), end = values.begin() + count;
  std::nth_element(values.begin(), lower, end);
  if (fraction_ == 0) return *lower;
  return *lower + fraction_ * (*std::min_element(lower + 1, end) - *lower);
}

}  // namespace fjsway
