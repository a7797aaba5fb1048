// Looks for the prices that make the hull bound highest.
#include "bounds/hull.hpp"
#include "bounds/quasi_newton.hpp"
#include "search/tune.hpp"
#include <cstdio>

namespace fjsway {
namespace {

// At default effort. A graph that affords fewer than the least steps is left to the linear bound.
constexpr double kSteps = 600, kLeastSteps = 60, kMostWork = 1e9;

class HullAscent {
 public:
  HullAscent(Context& context, const Task& task, double until)
      : context_(context), task_(task), until_(until), stretch_(task.size() + 1), prices_(task.size() + 1) {
    // A node that others hear much needs a high price. That of a vote moves every term.
    const Graph& graph = task.graph;
    Vector to_others(task.size());
    for (Node u = 0; u < task.size(); ++u) to_others[u] = graph.to_others(u);
    for (Node u = 0; u < task.size(); ++u) {
      stretch_[u] = static_cast<float>(std::sqrt(1 + graph.in().dot(u, to_others.data())));
    }
    stretch_.back() = static_cast<float>(tune("NU", 1) / std::sqrt(task.size()));
    point_.assign(task.size() + 1, 0);
  }

  // Cools from one temperature to another, and proves the bound at each on the way.
  LowerBound climb(const Hearing& hearing, double hot, double cold, int stages, double steps) {
    Hull hull(context_, task_, hearing);
    double temperature = hot, done = 0;
    const auto function = [&](const QuasiNewton::Floats& point, QuasiNewton::Floats& gradient) {
      context_.poll();
      ++done;
      for (std::size_t i = 0; i < point.size(); ++i) prices_[i] = point[i] * stretch_[i];
      const double value = hull.smoothed(prices_.data(), static_cast<float>(temperature), gradient.data());
      for (std::size_t i = 0; i < point.size(); ++i) gradient[i] *= stretch_[i];
      return value;
    };
    QuasiNewton ascent(function, point_, hot);
    const double cooling = std::pow(hot / cold, 1.0 / std::max(stages - 1, 1));
    const double begun = context_.time_used();
    LowerBound best;
    for (int stage = 1; stage <= stages; ++stage) {
      const double share = static_cast<double>(stage) / stages;
      double mark = ascent.value();
      for (int step = 1; done < share * steps && context_.time_used() < begun + share * (until_ - begun) && ascent.step(); ++step) {
        if (step % 20) continue;
        if (ascent.value() - mark < 1e-4 * std::max(best.spent, hot)) break;
        mark = ascent.value();
      }
      point_ = ascent.point();
      Hull::Prices prices{Vector(task_.size()), static_cast<double>(point_.back() * stretch_.back())};
      for (Node u = 0; u < task_.size(); ++u) prices.heard[u] = point_[u] * stretch_[u];
      LowerBound found = hull.prove(prices);
      if (tune("TRACE", 0)) std::printf("T %g steps %.0f smooth %g proved %g nu %g\n", temperature, done, ascent.value(), found.spent, prices.vote);
      if (found.spent > best.spent && found.spent < kInfinity) best = std::move(found);
      if (stage == stages || context_.time_used() >= until_) break;
      temperature /= cooling;
      ascent.restart(cooling);
    }
    return best;
  }

 private:
  Context& context_;
  const Task& task_;
  const double until_;
  QuasiNewton::Floats stretch_, prices_, point_;
};

}  // namespace

void raise_by_hull(Context& context, const Task& task, const Vector& before, const Vector& ceiling,
                   double effort, double time_share, LowerBound& best) {
  const double steps = effort * std::min(kSteps, kMostWork / (2 * task.graph.product_work() + 20.0 * task.size()));
  if (steps < kLeastSteps) return;
  double cheapest = kInfinity;
  for (Node u = 0; u < task.size(); ++u) {
    if (task.offers_any(u)) cheapest = std::min(cheapest, static_cast<double>(task.cost[u]));
  }
  if (cheapest == kInfinity) return;
  Hearing hearing(context, task, before, ceiling);
  HullAscent ascent(context, task, time_share);
  LowerBound found = ascent.climb(hearing, tune("HOT", 0.05) * cheapest, tune("COLD", 0.001) * cheapest, int(tune("STAGES", 4)), steps);
  if (found.spent > best.spent) best = std::move(found);
  if (const double factor = tune("LIMIT", 0)) {
    hearing.limit(context, task, std::ceil(factor * best.spent));
    ascent.climb(hearing, 0.01 * cheapest, 0.001 * cheapest, 3, steps);
  }
}

}  // namespace fjsway
