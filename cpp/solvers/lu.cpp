#include "solvers/lu.hpp"

#include <Eigen/SparseLU>
#include <cstring>
#include <string>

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

// One row of each triangular solve is a sum of scaled rows of `x`, each kLanes wide.
FJSWAY_VECTORISED void substitute(Node first, Node last, Node step, const Node* start,
                                  const Node* column, const double* weight, const double* scale,
                                  double* x) noexcept {
  constexpr std::size_t kLanes = Lu::kLanes;
  for (Node k = first; k != last; k += step) {
    double sum[kLanes];
    std::memcpy(sum, x + k * kLanes, sizeof sum);
    for (Node e = start[k]; e < start[k + 1]; ++e) {
      const double* other = x + column[e] * kLanes;
#pragma omp simd
      for (std::size_t lane = 0; lane < kLanes; ++lane) sum[lane] -= weight[e] * other[lane];
    }
    const double factor = scale ? scale[k] : 1.0;
#pragma omp simd
    for (std::size_t lane = 0; lane < kLanes; ++lane) x[k * kLanes + lane] = factor * sum[lane];
  }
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
    if (k % 256 == 0) context.poll();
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
  lower_ = lower_columns.transposed();
  upper_ = upper_columns.transposed();
  for (const Node position : ordering.position) {
    row_position_.push_back(factors.rowsPermutation().indices()[position]);
    column_position_.push_back(factors.colsPermutation().indices()[position]);
  }
}

void Lu::solve(Vector& x) const {
  const Node n = lower_.size();
  Vector y(n);
  for (Node u = 0; u < n; ++u) y[row_position_[u]] = x[u];
  for (Node k = 0; k < n; ++k) y[k] -= lower_.dot(k, y.data());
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
  for (Node k = n - 1; k >= 0; --k) subtract_row(lower_, k, y);
  for (Node u = 0; u < n; ++u) x[u] = y[row_position_[u]];
}

void Lu::solve_units(std::span<const Node> nodes, const double* value, double* const* columns,
                     Vector& scratch) const {
  const Node n = lower_.size();
  scratch.assign(static_cast<std::size_t>(n) * kLanes, 0);
  const auto row = [&](Node position) { return &scratch[std::size_t{kLanes} * position]; };
  Node first = n;  // the forward pass leaves everything before the first 1 at zero
  for (std::size_t lane = 0; lane < nodes.size(); ++lane) {
    row(row_position_[nodes[lane]])[lane] = value[lane];
    first = std::min(first, row_position_[nodes[lane]]);
  }
  substitute(first, n, 1, lower_.start.data(), lower_.column.data(), lower_.weight.data(), nullptr,
             scratch.data());
  substitute(n - 1, -1, -1, upper_.start.data(), upper_.column.data(), upper_.weight.data(),
             inverse_diagonal_.data(), scratch.data());
  for (Node u = 0; u < n; ++u) {
    const double* lanes = row(column_position_[u]);
    for (std::size_t lane = 0; lane < nodes.size(); ++lane) columns[lane][u] = lanes[lane];
  }
}

}  // namespace fjsway
