#include "tree/table.hpp"

#include <algorithm>

namespace fjsway::tree {

void TableBuilder::begin(Cost dearest, std::size_t max_bytes) {
  if (dense_) {
    for (const Row& row : rows_) dense_slots_[row.cost] = 0;
  } else {
    sparse_slots_ = {};
  }
  rows_.clear();
  max_bytes_ = max_bytes;
  dense_ = dearest < tuning.listed_costs;
  if (dense_ && std::ssize(dense_slots_) <= dearest) dense_slots_.resize(dearest + 1, 0);
}

std::int32_t TableBuilder::add_row(Cost cost) {
  reserve(0);
  rows_.push_back({cost, std::numeric_limits<Score>::max(), 0, 0});
  return static_cast<std::int32_t>(rows_.size());
}

// Counts the work space, the draft and the finished table.
void TableBuilder::reserve(std::size_t cells) const {
  const std::size_t bytes = 128 * (rows_.size() + 1) + (sizeof(double) + 2 * sizeof(Cell)) * cells;
  if (bytes > max_bytes_ || std::max(cells, rows_.size()) >> 30) throw TooLarge("memory");
}

std::size_t TableBuilder::lay_out(Score swing, Score lowest) {
  const auto cheaper = [](const Row& a, const Row& b) { return a.cost < b.cost; };
  if (!std::is_sorted(rows_.begin(), rows_.end(), cheaper)) {
    std::sort(rows_.begin(), rows_.end(), cheaper);
    for (std::int32_t i = 0; i < std::ssize(rows_); ++i) slot_of(rows_[i].cost) = i + 1;
  }
  for (std::size_t i = rows_.size() - 1; i > 0; --i) {
    rows_[i - 1].low = std::min(rows_[i - 1].low, rows_[i].low);
  }
  std::ptrdiff_t cells = 0;
  Score best = -1;
  for (Row& row : rows_) {
    const Score useful =
        row.high > best ? std::min(row.high, row.high - swing + 1) : best - swing + 1;
    row.low = std::max({row.low, lowest, useful});
    best = std::max(best, row.high);
    row.origin = cells - row.low;
    cells += std::max(0, row.high - row.low + 1);
  }
  reserve(cells);
  opinions_.assign(cells, -kInfinity);
  staircase_.assign(best - rows_[0].low + 1, -kInfinity);
  return cells;
}

// staircase[s] is the highest opinion among the cheaper cells with a score of at least s. The
// rows' lower ends only rise, so entries below them need no upkeep.
Table TableBuilder::finish() {
  const Score base = rows_[0].low;
  draft_.cost.clear();
  draft_.start.resize(1);
  draft_.cells.clear();
  for (const Row& row : rows_) {
    double above = -kInfinity;
    for (Score score = row.high; score >= row.low; --score) {
      double& step = staircase_[score - base];
      above = std::max(above, step);
      if (const double opinion = opinions_[row.origin + score]; opinion > above) {
        draft_.cells.push_back({score, opinion});
        above = opinion;
      }
      step = above;
    }
    if (draft_.cells.size() > draft_.start.back()) {
      draft_.cost.push_back(row.cost);
      draft_.start.push_back(static_cast<std::uint32_t>(draft_.cells.size()));
    }
  }
  return draft_;
}

}  // namespace fjsway::tree
