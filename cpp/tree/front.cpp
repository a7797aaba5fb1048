#include "tree/front.hpp"

namespace fjsway::tree {

// An entry that trails the best by many votes seldom wins, so groups widen fast with that deficit.
std::size_t FrontBuilder::thin(std::size_t width, Profit vote, bool hopeful) {
  if (size_ <= width) return 0;
  const double range = front_[size_ - 1].opinion - front_[0].opinion;
  const double per_vote = 1 / static_cast<double>(vote);
  reach_.resize(size_);
  for (std::size_t i = 0; i < size_; ++i) {
    const double behind = 1 + static_cast<double>(front_[0].profit - front_[i].profit) * per_vote;
    reach_[i] = range * (behind * behind) * (behind * behind);
  }

  std::size_t visited = 0;
  const auto group = [&](auto visit) {
    std::size_t count = 0;
    for (std::size_t i = 0, end; i < size_; i = end) {
      const double most = front_[i].opinion + tolerance_ * reach_[i];
      for (end = i + 1; end < size_ && front_[end].opinion <= most;) ++end;
      visit(count++, i, end - 1);
    }
    visited += size_;
    return count;
  };
  const auto count = [&] { return group([](std::size_t, std::size_t, std::size_t) {}); };
  std::size_t groups = count();
  for (; 4 * groups < 3 * width && tolerance_ > 1e-100; groups = count()) tolerance_ /= 4;
  for (; groups > width; groups = count()) tolerance_ *= 2;

  size_ = group([&](std::size_t place, std::size_t first, std::size_t last) {
    const double opinion = front_[hopeful ? last : first].opinion;
    front_[place] = front_[first];
    front_[place].opinion = opinion;
  });
  return visited;
}

}  // namespace fjsway::tree
