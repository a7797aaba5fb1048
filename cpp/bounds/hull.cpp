#include "bounds/hull.hpp"

#include <bit>

#include "task/knapsack.hpp"

namespace fjsway {
namespace {

// e^x for x ≤ 0, to about 3e-6.
FJSWAY_INLINE float decay(float x) {
  const float scaled = (x < -40.0f ? -40.0f : x) * 1.442695f;
  const auto whole = static_cast<std::int32_t>(scaled - 0.5f);
  const float f = scaled - static_cast<float>(whole);
  const float power =
      1 +
      f * (0.6931472f + f * (0.2402212f + f * (0.0555033f + f * (0.0096755f + f * 0.0013400f))));
  return power * std::bit_cast<float>((whole + 127) << 23);
}

constexpr std::size_t kTogether = 64, kMostRows = Hull::kMostLevels + 1,
                      kMostPoints = 2 * kMostRows + 4;

struct Minima {
  const float *table, *on_heard, *on_opinion, *on_vote;
  float *heard, *opinion, *vote;
  std::size_t size, rows, points;
  float levels[kMostRows];
  float temperature;
};

FJSWAY_INLINE float above(float value, float level) { return value > level ? value - level : 0; }

// Each node's soft minimum over its points. Leaves the mean point, and sums values and votes.
FJSWAY_VECTORISED Totals soft_minima(const Minima& given, std::size_t begin,
                                     std::size_t end) noexcept {
  const float coldness = 1 / given.temperature;
  const std::size_t n = given.size;
  Totals totals;
  for (; begin < end; begin += kTogether) {
    const std::size_t count = std::min(kTogether, end - begin);
    float terms[kMostPoints][kTogether], value[kTogether], mass[kTogether] = {},
                                                           votes[kTogether] = {};
    float heard[kMostRows][kTogether], opinion[kMostRows][kTogether];
    const float *const on_heard = given.on_heard + begin, *const on_opinion =
                                                              given.on_opinion + begin;
    std::fill_n(value, kTogether, 1e30f);
    std::fill_n(heard[0], given.rows * kTogether, 0.0f),
        std::fill_n(opinion[0], given.rows * kTogether, 0.0f);
    for (std::size_t k = 0; k < given.points; ++k) {
      const float* const point = given.table + 4 * k * n + begin;
      float* const term = terms[k];
#pragma omp simd
      for (std::size_t i = 0; i < count; ++i) {
        term[i] = point[3 * n + i] + on_heard[i] * point[i] - on_opinion[i] * point[n + i] -
                  given.on_vote[begin + i] * point[2 * n + i];
      }
      for (std::size_t r = 1; r < given.rows; ++r) {
        const float level = given.levels[r];
#pragma omp simd
        for (std::size_t i = 0; i < count; ++i) {
          term[i] += on_heard[r * n + i] * above(point[i], level) -
                     on_opinion[r * n + i] * above(point[n + i], level);
        }
      }
#pragma omp simd
      for (std::size_t i = 0; i < count; ++i) value[i] = term[i] < value[i] ? term[i] : value[i];
    }
    for (std::size_t k = 0; k < given.points; ++k) {
      const float* const point = given.table + 4 * k * n + begin;
      float* const weight = terms[k];
#pragma omp simd
      for (std::size_t i = 0; i < count; ++i) {
        weight[i] = decay((value[i] - weight[i]) * coldness);
        mass[i] += weight[i];
        heard[0][i] += weight[i] * point[i];
        opinion[0][i] += weight[i] * point[n + i];
        votes[i] += weight[i] * point[2 * n + i];
      }
      for (std::size_t r = 1; r < given.rows; ++r) {
        const float level = given.levels[r];
#pragma omp simd
        for (std::size_t i = 0; i < count; ++i) {
          heard[r][i] += weight[i] * above(point[i], level);
          opinion[r][i] += weight[i] * above(point[n + i], level);
        }
      }
    }
    // No mass is above the number of points, so one logarithm serves them all.
    double product[4] = {1, 1, 1, 1};
    for (std::size_t i = 0; i < count; ++i) product[i % 4] *= mass[i];
#pragma omp simd
    for (std::size_t i = 0; i < count; ++i)
      mass[i] = 1 / mass[i], given.vote[begin + i] = votes[i] *= mass[i];
    for (std::size_t r = 0; r < given.rows; ++r) {
#pragma omp simd
      for (std::size_t i = 0; i < count; ++i) {
        given.heard[r * n + begin + i] = heard[r][i] * mass[i];
        given.opinion[r * n + begin + i] = opinion[r][i] * mass[i];
      }
    }
    const auto last = static_cast<Node>(count);
    totals.first += sum_in_lanes(0, last, [&](Node i) { return value[i]; }) -
                    given.temperature * std::log(product[0] * product[1] * product[2] * product[3]);
    totals.second += sum_in_lanes(0, last, [&](Node i) { return votes[i]; });
  }
  return totals;
}

std::vector<double> with_first_row(std::span<const double> levels) {
  std::vector<double> rows{-kInfinity};
  rows.insert(rows.end(), levels.begin(), levels.end());
  return rows;
}

}  // namespace

// The ends of what the node can hear, where its vote begins, and the levels. Its term has other
// kinks, but no minimum there: where its opinion meets a level, the term bends downward, and where
// a stooge hears its innate opinion, a plain node has the same for less.
template <class Visit>
void Hull::over_points(Node u, Visit visit) const {
  const double least = heard_range_.least[u], most = heard_range_.most[u];
  const double cutoff = electorate_.cutoff(), lowered = cutoff - error_;
  const bool deaf = task_.graph.others_share(u) == 0;
  // No voter needs to count for more than its district requires.
  const double weight = std::min(electorate_.weight(u), required_[electorate_.district(u)]);
  const double vote = weight > 0 && !votes_anyway(u) ? weight : 0;
  for (const bool stooge : {false, true}) {
    const Response response(task_, u, stooge ? kInfinity : 0);
    const bool always = response.stooge(least) > lowered, ever = response.stooge(most) > lowered;
    double begins = always ? least : most;
    for (const Line& each : {response.lower, response.upper}) {
      if (each.slope > 0) begins = std::clamp((lowered - each.own) / each.slope, least, begins);
    }
    const auto at = [&](double heard) {
      visit(Point{deaf ? 0 : (heard - cutoff) / unit_, (response.stooge(heard) - cutoff) / unit_,
                  ever && heard >= begins ? vote : 0, stooge});
    };
    at(least), at(most), at(begins);
    for (const double level : std::span(levels_).subspan(1)) {
      at(std::clamp(cutoff + level * unit_, least, most));
    }
  }
}

Hull::Hull(Context& context, const Task& task, const NeighbourBounds& heard_range,
           std::span<const double> levels)
    : context_(context),
      task_(task),
      heard_range_(heard_range),
      unit_(task.spread()),
      error_(task.error()),
      levels_(with_first_row(levels)),
      points_(2 * (3 + levels.size())),
      required_(electorate_.shortfalls_if([&](Node u) { return votes_anyway(u); })) {}

// Such votes are taken as given, or a district that is not won would still be paid for them.
// With equal votes in one pool it would make no difference.
bool Hull::votes_anyway(Node u) const {
  return !electorate_.uniform() &&
         task_.line(u, kPlain).at(heard_range_.least[u]) > electorate_.cutoff() - error_;
}

LowerBound Hull::prove(const float* prices) const {
  const Graph& graph = task_.graph;
  const std::size_t n = task_.size(), rows = levels_.size();
  const auto on_vote = [&](Node k) -> double { return std::max(prices[rows * n + k], 0.0f); };
  const auto price = [&](std::size_t r, Node u) -> double {
    return graph.others_share(u) == 0 || (r > 0 && prices[r * n + u] < 0) ? 0 : prices[r * n + u];
  };
  Vector sent(rows * n);
  over_rows(context_, graph.out(), [&](Node u) {
    for (std::size_t r = 0; r < rows; ++r) sent[r * n + u] = price(r, u) * graph.to_others(u);
  });
  LowerBound result{0, Vector(n, -1), 0};
  const Totals totals = over_chunks(context_, graph.out(), [&](Node begin, Node end) {
    Totals part;
    for (Node u = begin; u < end; ++u) {
      double on_heard[kMostRows], on_opinion[kMostRows], least[2] = {kInfinity, kInfinity};
      for (std::size_t r = 0; r < rows; ++r) {
        on_heard[r] = price(r, u), on_opinion[r] = graph.in().dot(u, &sent[r * n]);
        part.second += std::abs(on_heard[r]);
      }
      over_points(u, [&](const Point& point) {
        double term = on_heard[0] * point.heard - on_opinion[0] * point.opinion -
                      on_vote(electorate_.district(u)) * point.vote;
        for (std::size_t r = 1; r < rows; ++r) {
          term += on_heard[r] * std::max(point.heard - levels_[r], 0.0) -
                  on_opinion[r] * std::max(point.opinion - levels_[r], 0.0);
        }
        least[point.stooge] = std::min(least[point.stooge], term);
      });
      if (task_.offers_any(u)) result.worth[u] = std::max(0.0, least[0] - least[1]);
      part.first += least[0];
    }
    return part;
  });
  // No term, and no sum of a row, is off by more than its size times the additions in it.
  double largest = 0;
  for (const double level : std::span(levels_).subspan(1))
    largest = std::max(largest, std::abs(level));
  largest += 2 * (task_.scale() + std::abs(electorate_.cutoff())) / unit_;
  const double additions = task_.size() + 100.0;
  // A flip wins districts with enough seats, which costs at least what fractions of them do.
  std::vector<Purchase> districts;
  double dearest = 0;
  for (Node k = 0; k < electorate_.districts(); ++k) {
    const double seats = electorate_.rule().seats[k];
    if (required_[k] > 0 && seats > 0) districts.push_back({seats, on_vote(k) * required_[k]});
    dearest = std::max(dearest, on_vote(k));
  }
  const double on_seats = fill_knapsack(districts, electorate_.seats_lacking(required_));
  const double sizes = 2 * totals.second * largest + dearest * task_.size();
  result.required = on_seats + totals.first - 4 * kEpsilon * additions * sizes;
  if (!std::isfinite(result.required)) return {};

  std::vector<Purchase> stooges;
  for (Node u = 0; u < task_.size(); ++u) {
    if (result.worth[u] > 0)
      stooges.push_back({result.worth[u], static_cast<double>(task_.cost[u])});
  }
  result.spent = fill_knapsack(stooges, result.required);
  return result;
}

void Hull::tabulate() {
  const std::size_t n = task_.size();
  table_.resize(4 * points_ * n), to_others_.resize(n), on_vote_.resize(n), mean_vote_.resize(n);
  for (auto* values : {&sent_, &price_of_opinion_, &mean_opinion_})
    values->resize(levels_.size() * n);
  over_chunks(context_, task_.graph.out(), [&](Node begin, Node end) {
    for (Node u = begin; u < end; ++u) {
      float* entry = &table_[u];
      over_points(u, [&](const Point& point) {
        const bool barred = point.stooge && !task_.offers_any(u);
        entry[0] = static_cast<float>(point.heard);
        entry[n] = static_cast<float>(point.opinion);
        entry[2 * n] = static_cast<float>(point.vote);
        entry[3 * n] = barred ? 1e20f : static_cast<float>(point.stooge * task_.cost[u]);
        entry += 4 * n;
      });
      to_others_[u] = static_cast<float>(task_.graph.to_others(u));
    }
    return Totals{};
  });
}

double Hull::smoothed(const float* prices, float temperature, float* slope) {
  if (table_.empty()) tabulate();
  const Graph& graph = task_.graph;
  const std::size_t n = task_.size(), rows = levels_.size();
  for (std::size_t r = 0; r < rows; ++r) {
    for (std::size_t u = 0; u < n; ++u) sent_[r * n + u] = prices[r * n + u] * to_others_[u];
  }
  for (Node u = 0; u < task_.size(); ++u) on_vote_[u] = prices[rows * n + electorate_.district(u)];
  Minima minima{table_.data(),     prices, price_of_opinion_.data(),
                on_vote_.data(),   slope,  mean_opinion_.data(),
                mean_vote_.data(), n,      rows,
                points_,           {},     temperature};
  std::copy(levels_.begin(), levels_.end(), minima.levels);
  const Totals totals = over_chunks(context_, graph.in(), [&](Node begin, Node end) {
    for (std::size_t r = 0; r < rows; ++r) {
      graph.in().multiply(begin, end, &sent_[r * n], &price_of_opinion_[r * n]);
    }
    return soft_minima(minima, begin, end);
  });
  over_chunks(context_, graph.out(), [&](Node begin, Node end) {
    for (std::size_t r = 0; r < rows; ++r) {
      float *const heard = &sent_[r * n], *const gap = slope + r * n;
      graph.out().multiply(begin, end, &mean_opinion_[r * n], heard);
      for (Node u = begin; u < end; ++u) gap[u] -= to_others_[u] * heard[u];
    }
    return Totals{};
  });
  if (electorate_.districts() > 1)
    return totals.first + smoothed_seats(prices + rows * n, temperature, slope + rows * n);
  const double required = larger(required_[0], 0);
  slope[rows * n] = static_cast<float>(required - totals.second);
  return totals.first + static_cast<double>(prices[rows * n]) * required;
}

// The knapsack of districts, by a price on seats at which enough of them are bought.
double Hull::smoothed_seats(const float* on_vote, float temperature, float* slope) const {
  const std::vector<double>& seats = electorate_.rule().seats;
  const double lacking = electorate_.seats_lacking(required_);
  Range price{0, temperature};
  double value = 0;
  const auto buys_enough = [&](double on_seat) {
    double bought = 0;
    value = on_seat * lacking;
    for (Node k = 0; k < electorate_.districts(); ++k) {
      const double gain = (on_seat * seats[k] - on_vote[k] * required_[k]) / temperature;
      const double odds = std::exp(-std::abs(gain)), lost = required_[k] > 0;
      const double share = lost * (gain > 0 ? 1 : odds) / (1 + odds);
      value -= lost * temperature * (larger(gain, 0) + std::log1p(odds));
      bought += share * seats[k], slope[k] = static_cast<float>(share * required_[k]);
    }
    return bought >= lacking;
  };
  while (!buys_enough(price.high) && price.high < 1e30) price = {price.high, 4 * price.high};
  for (int step = 0; step < 30; ++step) {
    const double middle = (price.low + price.high) / 2;
    (buys_enough(middle) ? price.high : price.low) = middle;
  }
  for (Node u = 0; u < task_.size(); ++u) slope[electorate_.district(u)] -= mean_vote_[u];
  return value;
}

}  // namespace fjsway
