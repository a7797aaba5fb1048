#include "bounds/hull.hpp"

#include <bit>

#include "bounds/knapsack.hpp"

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

struct Minima {
  const float *table, *cost, *on_heard, *on_opinion;
  float *heard, *opinion;
  std::size_t size;
  float on_vote, temperature;
};

// Each node's soft minimum over its points. Leaves the mean point, and sums values and votes.
FJSWAY_VECTORISED Totals soft_minima(const Minima given, std::size_t begin,
                                     std::size_t end) noexcept {
  constexpr std::size_t kRun = 256;
  const float coldness = 1 / given.temperature;
  Totals totals;
  for (; begin < end; begin += kRun) {
    const std::size_t count = std::min(kRun, end - begin);
    float terms[6][kRun], value[kRun], mass[kRun] = {}, votes[kRun] = {};
    float *const heard = given.heard + begin, *const opinion = given.opinion + begin;
    const float *on_heard = given.on_heard + begin, *on_opinion = given.on_opinion + begin;
    const float *cost = given.cost + begin, on_vote = given.on_vote;
    const std::size_t n = given.size;
    for (std::size_t i = 0; i < count; ++i) value[i] = 1e30f, heard[i] = opinion[i] = 0;
    for (std::size_t k = 0; k < 6; ++k) {
      const float *point = given.table + 3 * k * n + begin, stooge = k >= 3;
#pragma omp simd
      for (std::size_t i = 0; i < count; ++i) {
        const float term = stooge * cost[i] + on_heard[i] * point[i] -
                           on_opinion[i] * point[n + i] - on_vote * point[2 * n + i];
        terms[k][i] = term;
        value[i] = term < value[i] ? term : value[i];
      }
    }
    for (std::size_t k = 0; k < 6; ++k) {
      const float* point = given.table + 3 * k * n + begin;
#pragma omp simd
      for (std::size_t i = 0; i < count; ++i) {
        const float weight = decay((value[i] - terms[k][i]) * coldness);
        mass[i] += weight;
        heard[i] += weight * point[i];
        opinion[i] += weight * point[n + i];
        votes[i] += weight * point[2 * n + i];
      }
    }
#pragma omp simd
    for (std::size_t i = 0; i < count; ++i) {
      const float share = 1 / mass[i];
      heard[i] *= share, opinion[i] *= share, votes[i] *= share;
    }
    // No mass is above 6, so one logarithm serves them all.
    const auto last = static_cast<Node>(count);
    double product[4] = {1, 1, 1, 1};
    for (std::size_t i = 0; i < count; ++i) product[i % 4] *= mass[i];
    totals.first += sum_in_lanes(0, last, [&](Node i) { return value[i]; }) -
                    given.temperature * std::log(product[0] * product[1] * product[2] * product[3]);
    totals.second += sum_in_lanes(0, last, [&](Node i) { return votes[i]; });
  }
  return totals;
}

}  // namespace

Hull::Hull(Context& context, const Task& task, const Hearing& hearing)
    : context_(context),
      task_(task),
      hearing_(hearing),
      unit_(task.spread()),
      error_(task.error()),
      table_(std::size_t{3 * kPoints} * task.size()),
      cost_(task.size()),
      to_others_(task.size()),
      sent_(task.size()),
      price_of_opinion_(task.size()),
      mean_opinion_(task.size()) {
  const std::size_t n = task.size();
  over_rows(context, task.graph.out(), [&](Node u) {
    float* entry = &table_[u];
    for (const Point& point : points(u)) {
      entry[0] = static_cast<float>(point.heard);
      entry[n] = static_cast<float>(point.opinion);
      entry[2 * n] = point.vote;
      entry += 3 * n;
    }
    cost_[u] = task.offers_any(u) ? static_cast<float>(task.cost[u]) : 1e20f;
    to_others_[u] = static_cast<float>(task.graph.to_others(u));
  });
}

// The ends of what the node can hear, and where its vote begins. A stooge's opinion has a kink at
// its innate one, but there a plain node has the same for less.
std::array<Hull::Point, Hull::kPoints> Hull::points(Node u) const {
  const double least = hearing_.least[u], most = hearing_.most[u], bar = task_.bar - error_;
  const bool deaf = task_.graph.others_share(u) == 0;
  std::array<Point, kPoints> found;
  for (const bool stooge : {false, true}) {
    const auto line = [&](Role role) {
      return task_.line(u, stooge ? task_.or_plain(u, role) : kPlain);
    };
    const Line lower = line(kLower), upper = line(kUpper);
    const auto opinion = [&](double heard) { return std::max(lower.at(heard), upper.at(heard)); };
    const auto point = [&](double heard, bool vote) {
      return Point{deaf ? 0 : (heard - task_.bar) / unit_, (opinion(heard) - task_.bar) / unit_,
                   vote && task_.voter[u]};
    };
    const bool always = opinion(least) > bar, ever = opinion(most) > bar;
    double begins = always ? least : most;
    for (const Line& each : {lower, upper}) {
      if (each.slope > 0) begins = std::clamp((bar - each.own) / each.slope, least, begins);
    }
    found[3 * stooge] = point(least, always);
    found[3 * stooge + 1] = point(most, ever);
    found[3 * stooge + 2] = point(begins, ever);
  }
  return found;
}

LowerBound Hull::prove(const Prices& prices) const {
  struct Stooge {
    double worth, cost;
  };
  const Graph& graph = task_.graph;
  const double on_vote = std::max(prices.vote, 0.0);
  Vector sent(task_.size());
  for (Node u = 0; u < task_.size(); ++u) sent[u] = prices.heard[u] * graph.to_others(u);
  LowerBound result{0, Vector(task_.size(), -1), 0};
  const Totals totals = over_chunks(context_, graph.out(), [&](Node begin, Node end) {
    Totals part;
    for (Node u = begin; u < end; ++u) {
      const double on_opinion = graph.in().dot(u, sent.data());
      double least[2] = {kInfinity, kInfinity};
      int k = 0;
      for (const Point& point : points(u)) {
        double& lowest = least[k++ / 3];
        lowest = std::min(lowest, prices.heard[u] * point.heard - on_opinion * point.opinion -
                                      on_vote * point.vote);
      }
      if (task_.offers_any(u)) result.worth[u] = std::max(0.0, least[0] - least[1]);
      part.first += least[0];
      part.second += std::abs(prices.heard[u]);
    }
    return part;
  });
  // No term, and no sum of a row, is off by more than its size times the additions in it.
  const double largest = 2 * (task_.scale() + std::abs(task_.bar)) / unit_;
  const double additions = task_.size() + 100.0;
  const double sizes = 2 * totals.second * largest + on_vote * task_.size();
  result.required = on_vote * task_.needed + totals.first - 4 * kEpsilon * additions * sizes;

  std::vector<Stooge> stooges;
  for (Node u = 0; u < task_.size(); ++u) {
    if (result.worth[u] > 0)
      stooges.push_back({result.worth[u], static_cast<double>(task_.cost[u])});
  }
  result.spent = fill_knapsack(stooges, result.required, [](const Stooge&, double) {});
  return result;
}

double Hull::smoothed(const float* prices, float temperature, float* slope) {
  const Graph& graph = task_.graph;
  const Node n = task_.size();
  for (Node u = 0; u < n; ++u) sent_[u] = prices[u] * to_others_[u];
  const Minima minima{table_.data(),
                      cost_.data(),
                      prices,
                      price_of_opinion_.data(),
                      slope,
                      mean_opinion_.data(),
                      table_.size() / (3 * kPoints),
                      prices[n],
                      temperature};
  const Totals totals = over_chunks(context_, graph.in(), [&](Node begin, Node end) {
    graph.in().multiply(begin, end, sent_.data(), price_of_opinion_.data());
    return soft_minima(minima, begin, end);
  });
  over_chunks(context_, graph.out(), [&](Node begin, Node end) {
    graph.out().multiply(begin, end, mean_opinion_.data(), sent_.data());
    for (Node u = begin; u < end; ++u) slope[u] -= to_others_[u] * sent_[u];
    return Totals{};
  });
  slope[n] = static_cast<float>(task_.needed - totals.second);
  return totals.first + static_cast<double>(prices[n]) * task_.needed;
}

}  // namespace fjsway
