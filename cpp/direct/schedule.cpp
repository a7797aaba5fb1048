#include "direct/schedule.hpp"

#include <atomic>
#include <bit>
#include <numeric>

#include "graph/rows.hpp"

namespace fjsway::direct {
namespace {

constexpr Node kLongRow = 64;  // longer rows are sorted by their power of two only
constexpr double kLeastSum = 1e-100, kMostSum = 1e100;

enum Finding : unsigned { kFaulty = 1, kUneven = 2 };

// What a pass over the matrix writes, in the order of the sweep.
struct Sums {
  const Node* place;
  Schedule::Row* rows;
  double *others, *self, *unit;  // of the weights; the unit is a row's first

  FJSWAY_INLINE void note(Schedule::Row row, double on_others, double on_self, double first) const {
    const Node i = place[row.node];
    rows[i] = row, others[i] = on_others, self[i] = on_self, unit[i] = first;
  }
};

FJSWAY_INLINE std::uint64_t bits_of(double weight) { return std::bit_cast<std::uint64_t>(weight); }

// Its long loops run across the rows, since a short row is no work for vector instructions.
template <class Index>
FJSWAY_INLINE unsigned sum_sparse(const Csr<Index>& matrix, const Sums sums, Node begin, Node end) {
  using Unsigned = std::make_unsigned_t<Index>;
  const Index *start = matrix.start, *column = matrix.column;
  const double* weight = matrix.weight;
  const std::int64_t low = start[begin], high = start[end];
  Unsigned highest = 0;
  for (auto e = low; e < high; ++e) highest = std::max(highest, static_cast<Unsigned>(column[e]));
  // In level rows the weights change only where a row begins.
  std::int64_t changes = 0, negative = low < high && weight[low] < 0;
  for (auto e = low + 1; e < high; ++e) {
    changes += bits_of(weight[e]) != bits_of(weight[e - 1]);
    negative += weight[e] < 0;
  }
  for (Node u = begin; u < end; ++u) {
    const std::int64_t e = start[u];
    if (e > low && e < start[u + 1]) changes -= bits_of(weight[e]) != bits_of(weight[e - 1]);
  }
  if (negative || highest >= static_cast<Unsigned>(matrix.size)) return kFaulty;

  for (Node u = begin; u < end; ++u) {
    const auto first = static_cast<Node>(start[u]), last = static_cast<Node>(start[u + 1]);
    const double unit = first < last ? weight[first] : 0;
    double others = 0, self = 0;
    if (changes) {
      others = sum_terms<double>(first, last, [&](Node e) {
        if (column[e] != u) return weight[e];
        self += weight[e];
        return 0.0;
      });
    } else {
      // A window of fixed width takes most rows without a branch that depends on their length.
      constexpr Node kWindow = 16;
      Node loops = 0, e = first;
      if (matrix.entries - first >= kWindow) {
        const Node inside = std::min(last - first, kWindow);
#pragma omp simd reduction(+ : loops)
        for (Node k = 0; k < kWindow; ++k) loops += (column[first + k] == u) & (k < inside);
        e += inside;
      }
      for (; e < last; ++e) loops += column[e] == u;
      others = unit * (last - first - loops), self = unit * loops;
    }
    sums.note({u, first, last - first}, others, self, unit);
  }
  return changes ? kUneven : 0U;
}

FJSWAY_VECTORISED unsigned sum_narrow(const Csr<std::int32_t>& matrix, Sums sums, Node begin,
                                      Node end) noexcept {
  return sum_sparse(matrix, sums, begin, end);
}

FJSWAY_VECTORISED unsigned sum_wide(const Csr<std::int64_t>& matrix, Sums sums, Node begin,
                                    Node end) noexcept {
  return sum_sparse(matrix, sums, begin, end);
}

FJSWAY_VECTORISED unsigned sum_dense(const Dense& matrix, Sums sums, Node begin,
                                     Node end) noexcept {
  std::int64_t negative = 0;
  for (Node u = begin; u < end; ++u) {
    const double* row = matrix.row(u);
    for (Node v = 0; v < matrix.size; ++v) negative += row[v] < 0;
    const auto term = [row](Node v) { return row[v]; };
    const double others = sum_in_lanes(0, u, term) + sum_in_lanes(u + 1, matrix.size, term);
    sums.note({u, 0, matrix.size}, others, row[u], 1);
  }
  return negative ? kFaulty : kUneven;
}

template <class Index>
void sort_by_length(const Csr<Index>& matrix, Schedule& schedule) {
  std::array<Node, kLongRow + 34> next{};
  for (Node u = 0; u < matrix.size; ++u) {
    const auto length = static_cast<std::uint32_t>(matrix.start[u + 1] - matrix.start[u]);
    const auto key = length < kLongRow ? length : kLongRow + std::bit_width(length);
    ++next[(schedule.place[u] = static_cast<Node>(key)) + 1];
  }
  std::partial_sum(next.begin(), next.end(), next.begin());
  std::copy_n(next.begin(), schedule.first_of_length.size(), schedule.first_of_length.begin());
  for (Node& key : schedule.place) key = next[key]++;
}

// Turns the sums into coefficients, where `slack` holds the resistances until then. Numbers that
// are not negative are compared by their bits, which vectorises.
FJSWAY_VECTORISED bool divide_rows(Schedule& schedule, double self_weight,
                                   const double* unit) noexcept {
  const std::int64_t n = schedule.size();
  const Schedule::Row* rows = schedule.rows.data();
  double *coupling = schedule.coupling.data(), *echo = schedule.echo.data();
  double* slack = schedule.slack.data();
  std::int64_t faults = 0, total_slack = 0;
  std::uint64_t least = bits_of(1), most = 0;
#pragma omp simd reduction(+ : faults, total_slack) reduction(min : least) reduction(max : most)
  for (std::int64_t i = 0; i < n; ++i) {
    const double alpha = slack[i] + 0.0, others = coupling[i], self = echo[i];
    const double total = others + self + self_weight;
    const bool sound =
        (alpha >= 0) & (alpha <= 1) & (total <= kMostSum) & ((others == 0) | (others >= kLeastSum));
    faults += !sound;
    // A node that listens to no one else keeps its innate opinion.
    const double scale = 1 / (alpha * total + (1 - alpha) * others);
    const double factor = others > 0 ? (1 - alpha) * scale : 0;
    const double own = (sound & (others > 0)) ? alpha * total * scale : 1;
    coupling[i] = factor, echo[i] = factor * self, slack[i] = own;
    total_slack += static_cast<Node>(1024 * own);
    least = least < bits_of(own) ? least : bits_of(own);
    // Both the weights and the opinions are summed four at a time.
    const double roundings = 12 + (8 + 0.25 * rows[i].length) * factor * (others + self);
    most = most > bits_of(roundings) ? most : bits_of(roundings);
  }
  if (faults) return false;
  schedule.least_slack = std::bit_cast<double>(least);
  schedule.rounding = kEpsilon * std::bit_cast<double>(most);

  // ω must not be so high that a chain would amplify.
  const double typical = 1 - static_cast<double>(total_slack) / static_cast<double>(1024 * n);
  const double overshoot = schedule.overshoot =
      schedule.has_long_rows() ? 0 : std::min(tuning.over_relaxation * typical, 1 - typical);
  const bool level = schedule.level_rows;
#pragma omp simd
  for (std::int64_t i = 0; i < n; ++i) {
    const double excess = overshoot * (1 - slack[i]);
    coupling[i] *= (1 + excess) * (level ? unit[i] : 1);
    echo[i] = (1 + excess) * echo[i] + excess;
  }
  return true;
}

}  // namespace

bool Schedule::assign(Context& context, const Matrix& matrix, double self_weight,
                      const double* resistance) {
  const Node n = std::visit([](const auto& m) { return m.size; }, matrix);
  rows.resize(n);
  place.resize(n);
  RawBuffer<double> unit;
  for (auto* values : {&coupling, &echo, &slack, &unit}) values->resize(n);
  const Sums sums{place.data(), rows.data(), coupling.data(), echo.data(), unit.data()};
  const auto place_resistances = [&](Node begin, Node end) {
    for (Node u = begin; u < end; ++u) slack[place[u]] = resistance[u];
  };

  std::atomic<unsigned> findings{0};
  const auto sparse = [&](const auto& csr, auto sum) {
    if (!csr.has_sound_starts()) return void(findings = kFaulty);
    work = csr.entries + std::int64_t{tuning.row_work} * n;
    sort_by_length(csr, *this);
    csr.over_ranges(context, [&](Node begin, Node end) {
      findings |= sum(csr, sums, begin, end);
      place_resistances(begin, end);
    });
  };
  if (const auto* dense = std::get_if<Dense>(&matrix)) {
    work = std::int64_t{n} * n;
    std::iota(place.begin(), place.end(), 0);
    dense->over_ranges(
        context, [&](Node begin, Node end) { findings |= sum_dense(*dense, sums, begin, end); });
    place_resistances(0, n);
  } else if (matrix.index() == 0) {
    sparse(std::get<0>(matrix), sum_narrow);
  } else {
    sparse(std::get<1>(matrix), sum_wide);
  }
  level_rows = !(findings & kUneven);
  return !(findings & kFaulty) && divide_rows(*this, self_weight, unit.data());
}

}  // namespace fjsway::direct
