#include "solvers/lu.hpp"

#include <Eigen/SparseLU>
#include <string>

// Where memory runs out, Eigen's own way to grow the factors frees them twice, or returns with its
// status unset. This one throws std::bad_alloc, and leaves them whole.
template <>
template <class Values>
Eigen::Index Eigen::internal::SparseLUImpl<double, int>::expand(Values& values, Index& length,
                                                                Index, Index keep_length,
                                                                Index& expansions) {
  if (expansions > 0 && !keep_length) length += length / 2 + 1;
  values.conservativeResize(length);
  expansions += expansions > 0;
  return 0;
}

namespace fjsway {
namespace {

using Matrix = Eigen::SparseMatrix<double>;
// SparseLU applies an AMDOrdering backwards, so the matrix is permuted beforehand.
using Factors = Eigen::SparseLU<Matrix, Eigen::NaturalOrdering<Node>>;

Matrix permuted_matrix(const Graph& graph, const Ordering& ordering, const Vector& coupling) {
  const Rows& out = graph.out();
  std::vector<Eigen::Triplet<double>> entries;
  entries.reserve(out.column.size() + out.size());
  for (Node u = 0; u < out.size(); ++u) {
    const Node row = ordering.position[u];
    entries.emplace_back(row, row, 1.0);
    if (coupling[u] == 0) continue;
    for (Node e = out.start[u]; e < out.start[u + 1]; ++e) {
      entries.emplace_back(row, ordering.position[out.column[e]], -coupling[u] * out.weight_at(e));
    }
  }
  Matrix matrix(out.size(), out.size());
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

void subtract_row(const Rows& rows, Node k, Vector& y) {
  for (Node e = rows.start[k]; e < rows.start[k + 1]; ++e) {
    y[rows.column[e]] -= rows.weight[e] * y[k];
  }
}

}  // namespace

Lu::Lu(Context& context, const Graph& graph, const Ordering& ordering, const Vector& coupling) {
  if (!ordering.fits()) {
    throw std::invalid_argument("the LU factors of this graph would hold more than " +
                                std::to_string(static_cast<long>(kMaxFactorEntries)) +
                                " entries; use solver='iterative' or 'auto'");
  }
  note(Path::lu);
  struct Work {
    Matrix matrix;
    Factors factors;
  };
  const auto work = std::make_shared<Work>();
  work->matrix = permuted_matrix(graph, ordering, coupling);
  work->factors.setPivotThreshold(0);  // a nonsingular M-matrix needs no pivoting
  context.run_abandonable([work] { work->factors.compute(work->matrix); });
  const Factors& factors = work->factors;
  if (factors.info() != Eigen::Success) {
    throw ConvergenceError(
        "the equilibrium is too ill-conditioned to factorise: some group has almost no resistance "
        "and almost no weight on outsiders; set such values to exactly 0");
  }

  // Eigen keeps the part of U that falls inside a supernode together with L.
  const Node n = graph.size();
  const auto& supernodes = factors.matrixL().m_mapL;
  const auto& rest = factors.matrixU().m_mapU;
  Rows lower_columns, upper_columns;
  inverse_diagonal_.resize(n);
  for (Node k = 0; k < n; ++k) {
    if (k % 256 == 0) context.keep_time();
    const auto keep = [&](Eigen::Index row, double value) {
      if (row == k) {
        inverse_diagonal_[k] = 1 / value;
      } else if (value != 0) {
        Rows& part = row > k ? lower_columns : upper_columns;
        part.column.push_back(static_cast<Node>(row));
        part.weight.push_back(value);
      }
    };
    for (Factors::SCMatrix::InnerIterator it(supernodes, k); it; ++it) keep(it.row(), it.value());
    for (std::decay_t<decltype(rest)>::InnerIterator it(rest, k); it; ++it) {
      keep(it.row(), it.value());
    }
    for (Rows* part : {&lower_columns, &upper_columns}) {
      part->start.push_back(static_cast<Node>(part->column.size()));
    }
  }
  lower_ = std::move(lower_columns);
  upper_columns.split_into_chunks();
  upper_ = upper_columns.transposed(context, /*symmetric_pattern=*/false, /*tiled=*/false);
  for (const Node position : ordering.position) {
    row_position_.push_back(factors.rowsPermutation().indices()[position]);
    column_position_.push_back(factors.colsPermutation().indices()[position]);
  }
}

void Lu::solve(Vector& x) const {
  const Node n = lower_.size();
  Vector y(n);
  for (Node u = 0; u < n; ++u) y[row_position_[u]] = x[u];
  for (Node k = 0; k < n; ++k) subtract_row(lower_, k, y);
  for (Node k = n - 1; k >= 0; --k) y[k] = (y[k] - upper_.dot(k, y.data())) * inverse_diagonal_[k];
  for (Node u = 0; u < n; ++u) x[u] = y[column_position_[u]];
}

void Lu::solve_transposed(Vector& x) const {
  const Node n = lower_.size();
  Vector y(n);
  for (Node u = 0; u < n; ++u) y[column_position_[u]] = x[u];
  for (Node k = 0; k < n; ++k) {
    y[k] *= inverse_diagonal_[k];
    subtract_row(upper_, k, y);
  }
  for (Node k = n - 1; k >= 0; --k) y[k] -= lower_.dot(k, y.data());
  for (Node u = 0; u < n; ++u) x[u] = y[row_position_[u]];
}

void Lu::expect_blocks() {
  lower_corner_ = Corner(lower_, /*upper=*/false);
  upper_corner_ = Corner(upper_, /*upper=*/true);
}

void Lu::solve_units(std::span<const Node> nodes, double* const* columns, Vector& scratch) const {
  const Node n = lower_.size();
  double* const x = zero_block(scratch, n);
  Mask reached(n, false);
  for (std::size_t lane = 0; lane < nodes.size(); ++lane) {
    x[row_position_[nodes[lane]] * std::size_t{kSides} + lane] = 1;
    reached[row_position_[nodes[lane]]] = true;
  }
  substitute_forward(lower_, lower_corner_, reached, x);
  substitute_backward(upper_, upper_corner_, inverse_diagonal_, x);
  // In stretches, so that one column at a time is written while the rows stay in the cache.
  const Node* position = column_position_.data();
  for (Node first = 0, end; first < n; first = end) {
    end = first + std::min(n - first, 64);
    for (std::size_t lane = 0; lane < nodes.size(); ++lane) {
      double* column = columns[lane];
#pragma GCC unroll 4
      for (Node u = first; u < end; ++u) column[u] = x[position[u] * std::size_t{kSides} + lane];
    }
  }
}

}  // namespace fjsway
