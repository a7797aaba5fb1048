#include "direct/sweep.hpp"

#include <cmath>

#include "graph/rows.hpp"

namespace fjsway::direct {
namespace {

constexpr Node kAhead = 12;  // rows between a prefetch and its use

struct Pass {
  const Schedule& schedule;
  const double* f;
  double* x;
  const double* heard = x;  // the opinions that dense rows read
  Node begin = 0, end = 0;  // of those rows
};

// The sum over a row of weight(e) · x[column(e)], in every lane.
template <int kLanes, class Column, class Weight>
FJSWAY_INLINE void hear(Node e, Node end, Column column, Weight weight, const double* x,
                        double* heard) {
  if constexpr (kLanes == 1) {
    *heard = sum_terms<double>(e, end, [=](Node i) { return weight(i) * x[column(i)]; });
  } else {
    const auto at = [=](Node i) { return x + std::int64_t{column(i)} * kLanes; };
    for (; end - e >= 4; e += 4) {
      const double *a = at(e), *b = at(e + 1), *c = at(e + 2), *d = at(e + 3);
      const double p = weight(e), q = weight(e + 1), r = weight(e + 2), s = weight(e + 3);
#pragma omp simd
      for (int k = 0; k < kLanes; ++k) heard[k] += (p * a[k] + q * b[k]) + (r * c[k] + s * d[k]);
    }
    for (; e < end; ++e) {
      const double *a = at(e), p = weight(e);
#pragma omp simd
      for (int k = 0; k < kLanes; ++k) heard[k] += p * a[k];
    }
  }
}

// The rows from `begin` to `end`. listen(i, heard) sums row i.
template <int kLanes, class Listen>
FJSWAY_INLINE double relax_rows(const Pass& pass, Node begin, Node end, Listen listen) {
  const Schedule::Row* rows = pass.schedule.rows.data();
  const double *coupling = pass.schedule.coupling.data(), *echoes = pass.schedule.echo.data();
  const double* f = pass.f;
  double *x = pass.x, largest[kLanes] = {};
  for (std::int64_t i = begin; i < end; ++i) {
    double heard[kLanes] = {};
    listen(i, heard);
    double* own = x + std::int64_t{rows[i].node} * kLanes;
    const double factor = coupling[i], echo = echoes[i];
#pragma omp simd
    for (int k = 0; k < kLanes; ++k) {
      const double value = (f[i * kLanes + k] - echo * own[k]) + factor * heard[k];
      largest[k] = larger(largest[k], std::abs(value - own[k]));
      own[k] = value;
    }
  }
  return *std::max_element(largest, largest + kLanes);
}

// The rows of kLength entries and more. Each short length has a loop of its own, without branches.
template <int kLanes, bool kWeighted, Node kLength = 0, class Index>
FJSWAY_INLINE double relax_sparse(const Csr<Index>& matrix, const Pass& pass) {
  const Schedule::Row* rows = pass.schedule.rows.data();
  const Index* column = matrix.column;
  const double *weight = matrix.weight, *x = pass.x;
  const auto& first = pass.schedule.first_of_length;
  if constexpr (kLanes == 1 && kLength < Schedule::kShortRows) {
    const auto listen = [=](std::int64_t i, double* heard) {
      const std::int64_t e = rows[i].begin;
      for (Node k = 0; k < kLength; ++k) {
        const double term = (kWeighted ? weight[e + k] : 1.0) * x[column[e + k]];
        *heard = k == 0 ? term : *heard + term;
      }
    };
    const double largest = relax_rows<1>(pass, first[kLength], first[kLength + 1], listen);
    return larger(largest, relax_sparse<1, kWeighted, kLength + 1>(matrix, pass));
  } else {
    const std::int64_t last = matrix.size - 1;
    return relax_rows<kLanes>(
        pass, first[kLength], matrix.size, [=](std::int64_t i, double* heard) {
          const Schedule::Row row = rows[i], coming = rows[std::min(i + kAhead, last)];
          FJSWAY_PREFETCH(column + coming.begin);
          FJSWAY_PREFETCH(column + coming.begin + coming.length);
          if (kWeighted) FJSWAY_PREFETCH(weight + coming.begin);
          if (kWeighted) FJSWAY_PREFETCH(weight + coming.begin + coming.length);
          hear<kLanes>(
              row.begin, row.begin + row.length, [=](Node e) { return column[e]; },
              [=](Node e) { return kWeighted ? weight[e] : 1.0; }, x, heard);
        });
  }
}

template <int kLanes>
FJSWAY_INLINE double relax_dense(const Dense& matrix, const Pass& pass) {
  const double* x = pass.heard;
  return relax_rows<kLanes>(pass, pass.begin, pass.end, [=](std::int64_t u, double* heard) {
    const double* weight = matrix.row(static_cast<Node>(u));
    if (kLanes == 1) {
      *heard = sum_in_lanes(0, matrix.size, [=](Node v) { return weight[v] * x[v]; });
    } else {
      hear<kLanes>(
          0, matrix.size, [](Node v) { return v; }, [=](Node v) { return weight[v]; }, x, heard);
    }
  });
}

template <int kLanes>
FJSWAY_INLINE double relax_any_sparse(const Matrix& matrix, const Pass& pass) {
  const bool level = pass.schedule.level_rows;
  if (const auto* narrow = std::get_if<0>(&matrix)) {
    return level ? relax_sparse<kLanes, false>(*narrow, pass)
                 : relax_sparse<kLanes, true>(*narrow, pass);
  }
  const auto* wide = std::get_if<1>(&matrix);
  return level ? relax_sparse<kLanes, false>(*wide, pass) : relax_sparse<kLanes, true>(*wide, pass);
}

// One sparse column gains nothing from vectors, and everything else does.
FJSWAY_VECTORISED double relax_on_vectors(const Matrix& matrix, int lanes,
                                          const Pass& pass) noexcept {
  const auto* dense = std::get_if<Dense>(&matrix);
  if (!dense) return relax_any_sparse<kSides>(matrix, pass);
  return lanes == 1 ? relax_dense<1>(*dense, pass) : relax_dense<kSides>(*dense, pass);
}

}  // namespace

// Dense rows all read the opinions from before the sweep, so that threads can share them.
double sweep(Context& context, const Matrix& matrix, const Schedule& schedule, int lanes,
             const double* f, double* x) {
  const auto* dense = std::get_if<Dense>(&matrix);
  const Pass pass{schedule, f, x};
  if (!dense)
    return lanes == 1 ? relax_any_sparse<1>(matrix, pass) : relax_on_vectors(matrix, lanes, pass);
  const Vector before(x, x + std::int64_t{dense->size} * lanes);
  Vector largest(dense->size);
  dense->over_ranges(context, [&](Node begin, Node end) {
    largest[begin] = relax_on_vectors(matrix, lanes, {schedule, f, x, before.data(), begin, end});
  });
  return *std::max_element(largest.begin(), largest.end());
}

}  // namespace fjsway::direct
