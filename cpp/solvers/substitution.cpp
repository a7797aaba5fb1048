#include "solvers/substitution.hpp"

namespace fjsway {
namespace {

constexpr std::ptrdiff_t kRow = kSides;
constexpr Node kPanel = Corner::kPanel;

FJSWAY_INLINE void add_row(double factor, const double* from, double* to) {
#pragma omp simd
  for (int side = 0; side < kSides; ++side) to[side] += factor * from[side];
}

FJSWAY_INLINE void set_row(double factor, const double* from, double* to) {
#pragma omp simd
  for (int side = 0; side < kSides; ++side) to[side] = factor * from[side];
}

// Where the panel that starts with this row does.
std::size_t panel_start(std::size_t row) { return row * (row + kPanel) / 2; }

// The corner's row j is at x + j·stride, and its scale at scale − j, if it has one. The rows before
// `from` are 0.
FJSWAY_VECTORISED void solve_corner(const double* panels, Node from, Node size, const double* scale,
                                    std::ptrdiff_t stride, double* x) noexcept {
  for (Node first = from - from % kPanel; first < size; first += kPanel) {
    const double* panel = panels + panel_start(first);
    double a[kSides] = {}, b[kSides] = {}, c[kSides] = {}, d[kSides] = {};
    for (Node j = from; j < first; ++j) {
      const double *weight = panel + j * kPanel, *known = x + j * stride;
      add_row(weight[0], known, a), add_row(weight[1], known, b);
      add_row(weight[2], known, c), add_row(weight[3], known, d);
    }
    double* own = x + first * stride;
    add_row(-1, a, own), add_row(-1, b, own + stride);
    add_row(-1, c, own + 2 * stride), add_row(-1, d, own + 3 * stride);
    for (Node i = 0; i < kPanel; ++i) {
      own = x + (first + i) * stride;
      if (scale) set_row(*(scale - (first + i)), own, own);
      for (Node later = i + 1; later < kPanel; ++later) {
        add_row(-panel[(first + i) * kPanel + later], own, own + (later - i) * stride);
      }
    }
  }
}

// By columns, to skip the many that unit vectors leave at zero.
FJSWAY_VECTORISED void forward(Node n, const Node* start, const Node* row, const double* weight,
                               std::uint8_t* reached, double* x) noexcept {
  for (Node k = 0; k < n; ++k) {
    if (!reached[k]) continue;
    double own[kSides];
    set_row(-1, x + k * kRow, own);
    for (Node e = start[k], end = start[k + 1]; e < end; ++e) {
      const Node below = row[e];
      add_row(weight[e], own, x + below * kRow);
      reached[below] = true;
    }
  }
}

// By rows. A long one has four running sums, so that additions do not wait for each other.
FJSWAY_VECTORISED void backward(Node n, const Node* start, const Node* column, const double* weight,
                                const double* scale, double* x) noexcept {
  for (Node k = n - 1; k >= 0; --k) {
    const auto other = [&](Node e) { return x + column[e] * kRow; };
    double* own = x + k * kRow;
    Node e = start[k];
    const Node end = start[k + 1];
    if (end - e >= 12) {
      double a[kSides] = {}, b[kSides] = {}, c[kSides] = {}, d[kSides] = {};
      for (; end - e >= 4; e += 4) {
        add_row(weight[e], other(e), a), add_row(weight[e + 1], other(e + 1), b);
        add_row(weight[e + 2], other(e + 2), c), add_row(weight[e + 3], other(e + 3), d);
      }
#pragma omp simd
      for (int side = 0; side < kSides; ++side) {
        own[side] -= (a[side] + b[side]) + (c[side] + d[side]);
      }
    }
    for (; e < end; ++e) add_row(-weight[e], other(e), own);
    set_row(scale[k], own, own);
  }
}

}  // namespace

Corner::Corner(const Rows& factor, bool upper) {
  const Node n = factor.size();
  double most_saved = 0;
  for (Node rows = 4 * kPanel; rows <= std::min<double>(n, tuning.corner_rows); rows += kPanel) {
    const double saved =
        factor.start[n] - factor.start[n - rows] - tuning.dense_entry * panel_start(rows);
    if (saved > most_saved) most_saved = saved, size = rows;
  }
  panels.resize(panel_start(size));
  for (Node k = n - size; k < n; ++k) {
    for (Node e = factor.start[k]; e < factor.start[k + 1]; ++e) {
      const Node row = upper ? n - 1 - k : factor.column[e] - (n - size);
      const Node column = upper ? n - 1 - factor.column[e] : k - (n - size);
      panels[panel_start(row - row % kPanel) + column * kPanel + row % kPanel] = factor.weight[e];
    }
  }
}

void substitute_forward(const Rows& lower, const Corner& corner, Mask& reached, double* x) {
  const Node sparse = lower.size() - corner.size;
  forward(sparse, lower.start.data(), lower.column.data(), lower.weight.data(), reached.data(), x);
  const auto begin = reached.begin() + sparse;
  const auto from = static_cast<Node>(std::find(begin, reached.end(), 1) - begin);
  solve_corner(corner.panels.data(), from, corner.size, nullptr, kRow, x + sparse * kRow);
}

void substitute_backward(const Rows& upper, const Corner& corner, const Vector& inverse_diagonal,
                         double* x) {
  const Node last = upper.size() - 1;
  solve_corner(corner.panels.data(), 0, corner.size, &inverse_diagonal[last], -kRow,
               x + last * kRow);
  backward(upper.size() - corner.size, upper.start.data(), upper.column.data(), upper.weight.data(),
           inverse_diagonal.data(), x);
}

}  // namespace fjsway
