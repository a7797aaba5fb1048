#include "direct/sweep.hpp"

#include <cmath>
#include <cstring>

#include "graph/rows.hpp"

namespace fjsway::direct {
namespace {

constexpr std::int64_t kSharedFrom = 3 << 20, kLeastPiece = 1 << 14;  // work
constexpr std::int64_t kStages = 12;
// Shorter rows lean so much on each neighbour that they must hear each other's new values.
constexpr Node kLeastStagedRow = 3;
constexpr Node kAhead = 12;  // rows between a prefetch and its use

// Some rows of a sweep.
struct Pass {
  const Schedule& schedule;
  Node begin, end;
  const double* f;
  double* x;
  double* pending;  // where the row at `begin` goes; without it, rows go straight to x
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

// Those of the pass's rows that lie between `begin` and `end`. listen(i, heard) sums row i.
template <int kLanes, class Listen>
FJSWAY_INLINE double relax_rows(const Pass& pass, Node begin, Node end, Listen listen) {
  const Schedule::Row* rows = pass.schedule.rows.data();
  const double *coupling = pass.schedule.coupling.data(), *echoes = pass.schedule.echo.data();
  const double* f = pass.f;
  double *x = pass.x, *pending = pass.pending, largest[kLanes] = {};
  const std::int64_t first = pass.begin, last = std::min(end, pass.end);
  for (std::int64_t i = std::max(begin, pass.begin); i < last; ++i) {
    double heard[kLanes] = {};
    listen(i, heard);
    double* own = x + std::int64_t{rows[i].node} * kLanes;
    double* target = pending ? pending + (i - first) * kLanes : own;
    const double factor = coupling[i], echo = echoes[i];
#pragma omp simd
    for (int k = 0; k < kLanes; ++k) {
      const double value = (f[i * kLanes + k] - echo * own[k]) + factor * heard[k];
      largest[k] = larger(largest[k], std::abs(value - own[k]));
      target[k] = value;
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
    const std::int64_t last = pass.end - 1;
    return relax_rows<kLanes>(pass, first[kLength], pass.end, [=](std::int64_t i, double* heard) {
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
  const double* x = pass.x;
  return relax_rows<kLanes>(pass, 0, matrix.size, [=](std::int64_t u, double* heard) {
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
  if (!dense) return relax_any_sparse<kBlock>(matrix, pass);
  return lanes == 1 ? relax_dense<1>(*dense, pass) : relax_dense<kBlock>(*dense, pass);
}

double relax(const Matrix& matrix, int lanes, const Pass& pass) {
  if (lanes == 1 && !std::holds_alternative<Dense>(matrix))
    return relax_any_sparse<1>(matrix, pass);
  return relax_on_vectors(matrix, lanes, pass);
}

}  // namespace

Sweep::Sweep(const Matrix& matrix, const Schedule& schedule, int lanes, bool may_share)
    : matrix_(matrix), schedule_(schedule), lanes_(lanes) {
  if (!may_share || schedule.work < kSharedFrom) return;
  pieces_ = std::min<std::int64_t>(schedule.work / (kStages * kLeastPiece), 128) & ~1;
  const std::int64_t total = kStages * pieces_;
  const Node staged = schedule.first_of_length[kLeastStagedRow];
  std::int64_t work = 0, all = schedule.work;
  for (Node i = 0; i < staged; ++i) all -= schedule.rows[i].length + 4;
  for (Node i = staged; i < schedule.size(); ++i) {
    while (std::ssize(cuts_) < total && work * total >= std::ssize(cuts_) * all) {
      cuts_.push_back(i);
    }
    work += schedule.rows[i].length + 4;
  }
  cuts_.resize(total + 1, schedule.size());
  Node widest = 0;
  for (std::size_t first = 0; first + 1 < cuts_.size(); first += pieces_) {
    widest = std::max(widest, cuts_[first + pieces_] - cuts_[first]);
  }
  pending_.resize(std::int64_t{widest} * lanes);
}

double Sweep::run(Context& context, const double* f, double* x) {
  context.poll();
  const Node alone = shared() ? cuts_[0] : schedule_.size();
  const double first = relax(matrix_, lanes_, {schedule_, 0, alone, f, x, nullptr});
  if (!shared()) return first;
  std::vector<double> largest(pieces_, first);
  for (const Node* cut = cuts_.data(); cut != &cuts_.back(); cut += pieces_) {
    const auto pending = [&](Node i) { return pending_.data() + std::int64_t{i - *cut} * lanes_; };
    context.parallel(pieces_, [&](std::size_t piece, int) {
      const Pass pass{schedule_, cut[piece], cut[piece + 1], f, x, pending(cut[piece])};
      largest[piece] = std::max(largest[piece], relax(matrix_, lanes_, pass));
    });
    context.parallel(pieces_, [&](std::size_t piece, int) {
      const Schedule::Row* rows = schedule_.rows.data();
      const double* value = pending(cut[piece]);
      if (lanes_ == 1) {
        for (Node i = cut[piece]; i < cut[piece + 1]; ++i) x[rows[i].node] = *value++;
        return;
      }
      for (Node i = cut[piece]; i < cut[piece + 1]; ++i, value += kBlock) {
        std::memcpy(x + std::int64_t{rows[i].node} * kBlock, value, kBlock * sizeof(double));
      }
    });
  }
  return *std::max_element(largest.begin(), largest.end());
}

}  // namespace fjsway::direct
