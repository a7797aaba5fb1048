#include "tree/sieve.hpp"

#include <algorithm>

namespace fjsway::tree {
namespace {

// Keeps the cells for which keep(row, cell) holds.
template <class Keep>
void filter_cells(Table& table, Keep keep) {
  std::size_t rows = 0;
  std::uint32_t cells = 0;
  for (std::size_t i = 0, k = 0; i < table.rows(); ++i) {
    for (; k < table.start[i + 1]; ++k) {
      if (keep(i, table.cells[k])) table.cells[cells++] = table.cells[k];
    }
    if (cells == table.start[rows]) continue;
    table.cost[rows] = table.cost[i];
    table.start[++rows] = cells;
  }
  table.cost.resize(rows);
  table.start.resize(rows + 1);
  table.cells.resize(cells);
}

}  // namespace

void Sieve::apply(Table& table, std::size_t step, Node swing) {
  if (table.cells.size() == 1) return;
  const auto profit = [&](std::size_t row, const Cell& cell) {
    return price_.profit(cell.score / 2, table.cost[row]);
  };
  const auto at_least = [&](double opinion) {
    return std::partition_point(stairs_.begin(), stairs_.end(),
                                [&](const Stair& stair) { return stair.opinion < opinion; });
  };

  stairs_.clear();
  for (std::size_t i = 0; i < table.rows(); ++i) {
    for (const Cell& cell : table.row(i)) {
      const Stair stair{cell.opinion, profit(i, cell)};
      auto last = at_least(stair.opinion), first = last;
      if (last != stairs_.end() && last->profit >= stair.profit) continue;
      if (last != stairs_.end() && last->opinion == stair.opinion) ++last;
      while (first != stairs_.begin() && first[-1].profit <= stair.profit) --first;
      stairs_.insert(stairs_.erase(first, last), stair);
    }
  }

  const Profit floor = stairs_[0].profit - price_.vote * swing;
  filter_cells(table, [&](std::size_t row, const Cell& cell) {
    return profit(row, cell) + slack_ >= std::max(floor, at_least(cell.opinion)->profit);
  });
  if (!guide_.empty() && table.rows() > rows_) narrow(table, guide_[step]);
  table.cost.shrink_to_fit();
  table.start.shrink_to_fit();
  table.cells.shrink_to_fit();
}

void Sieve::narrow(Table& table, Cost centre) const {
  std::size_t first = 0, last = table.rows() - 1;
  while (last - first >= rows_) {
    if (centre - table.cost[first] > table.cost[last] - centre) {
      ++first;
    } else {
      --last;
    }
  }
  filter_cells(table, [&](std::size_t row, const Cell&) { return first <= row && row <= last; });
}

}  // namespace fjsway::tree
