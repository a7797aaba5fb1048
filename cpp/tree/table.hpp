// The knapsack table of a subtree, and how one is put together.
#pragma once

#include <span>
#include <unordered_map>
#include <vector>

#include "runtime/types.hpp"
#include "tree/work.hpp"

namespace fjsway::tree {

// Twice the votes, plus 1 if some voter is above the lower of two cutoffs only. A shift of an
// interpolated quantile needs that half vote; a second one is worth nothing more.
using Score = std::int32_t;
inline Score combine(Score a, Score b) { return a + b - (a & b & 1); }

struct Cell {
  Score score;
  double opinion;  // weighted by what the parent gives it
};

// Undominated cells: rows by rising cost, and cells within a row by falling score.
struct Table {
  std::vector<Cost> cost;
  std::vector<std::uint32_t> start{0};
  std::vector<Cell> cells;

  std::size_t rows() const { return cost.size(); }
  Score top(std::size_t row) const { return cells[start[row]].score; }
  Score bottom(std::size_t row) const { return cells[start[row + 1] - 1].score; }
  // The score without stooges, which no useful cell falls below, or 0 if that cell is gone.
  Score idle() const { return cost[0] == 0 ? top(0) : 0; }
  std::span<const Cell> row(std::size_t i) const {
    return {cells.data() + start[i], cells.data() + start[i + 1]};
  }
  std::size_t bytes() const { return 128 + 12 * rows() + sizeof(Cell) * cells.size(); }
};

// Fills a table in two passes: `announce` the scores at each cost, `lay_out`, `offer` every
// cell, `finish`. It keeps its work space from one table to the next.
class TableBuilder {
 public:
  struct Row {
    Cost cost;
    Score low, high;  // the scores worth keeping
    std::ptrdiff_t origin;
  };

  // The table's costs are at most `dearest`. Past `max_bytes` it throws TooLarge.
  void begin(Cost dearest, std::size_t max_bytes);

  // The work of finding a row, in cells. Costs that are far apart must be hashed and sorted.
  std::size_t row_work() const { return dense_ ? 1 : 16; }

  void announce(Cost cost, Score low, Score high) {
    std::int32_t& slot = slot_of(cost);
    if (slot == 0) slot = add_row(cost);
    rows_[slot - 1].low = std::min(rows_[slot - 1].low, low);
    rows_[slot - 1].high = std::max(rows_[slot - 1].high, high);
  }

  // A higher opinion can win at most `swing` points among the ancestors, so a cell that is that
  // far behind the best of its cost is dropped. So is one with a score below `lowest`.
  // Returns the number of cells laid out.
  std::size_t lay_out(Score swing, Score lowest);

  const Row& row(Cost cost) { return rows_[slot_of(cost) - 1]; }
  void offer(const Row& row, Score score, double opinion) {
    double& best = opinions_[row.origin + score];
    best = std::max(best, opinion);
  }

  Table finish();

 private:
  std::int32_t& slot_of(Cost cost) { return dense_ ? dense_slots_[cost] : sparse_slots_[cost]; }
  std::int32_t add_row(Cost cost);
  void reserve(std::size_t cells) const;

  std::size_t max_bytes_ = 0;
  bool dense_ = true;
  std::vector<std::int32_t> dense_slots_;  // 1 + the row of each cost, or 0
  std::unordered_map<Cost, std::int32_t> sparse_slots_;
  std::vector<Row> rows_;
  Vector opinions_, staircase_;
  Table draft_;
};

}  // namespace fjsway::tree
