// The ceiling, the lower bound, and the methods that choose stooges on any graph.
#include "search/search.hpp"

#include "bindings/common.hpp"
#include "bounds/budgeted.hpp"
#include "bounds/lower_bound.hpp"
#include "greedy/greedy.hpp"
#include "search/prove.hpp"
#include "search/repair.hpp"

namespace fjsway::bindings {
namespace {

// What can be proved about a task before any method runs.
struct Limits {
  const Task& task;
  Vector before;
  Ceiling ceiling;
};

Limits make_limits(const Task& task, const Array<double>& before, const py::object& run) {
  Limits limits{task, inward(task.graph, before), {}};
  if (!task.monotone()) return limits;
  limits.ceiling = released(run, [&](Context& context) {
    return find_ceiling(context, task, task.changeable, kTight, &limits.before);
  });
  return limits;
}

std::optional<Array<std::uint8_t>> outward_roles(const Graph& graph, const Ceiling& ceiling) {
  return ceiling.exact() ? std::optional(outward(graph, ceiling.roles)) : std::nullopt;
}

// The ceiling when no resistance may move by more than `drift`.
auto within(const Limits& limits, double drift, double tolerance, const Array<double>& guess,
            const py::object& run) {
  const Task& task = limits.task;
  const Vector start = inward(task.graph, guess);
  const Ceiling ceiling = released(run, [&](Context& context) {
    Task narrow = task;
    narrow.means.low.resize(task.size()), narrow.means.high.resize(task.size());
    for (Node u = 0; u < task.size(); ++u) {
      narrow.means.low[u] = std::max(task.means.least(u), task.resistance[u] - drift);
      narrow.means.high[u] = std::min(task.means.most(u), task.resistance[u] + drift);
    }
    return find_ceiling(context, narrow, task.changeable, tolerance, &start);
  });
  return std::pair{outward(task.graph, ceiling.opinions), outward_roles(task.graph, ceiling)};
}

double lower_bound(const Limits& limits, int norm, const py::object& run) {
  return released(run, [&](Context& context) {
    return find_lower_bound(context, limits.task, limits.before, limits.ceiling.opinions, norm, 0)
        .spent;
  });
}

Cost prove_minimum(const Limits& limits, Cost proved, Cost cost, double effort,
                   const py::object& run) {
  return released(run, [&](Context& context) {
    return search::prove(context, limits.task, limits.before, limits.ceiling.opinions, proved, cost,
                         effort);
  });
}

// The most that each node can hear from others within a budget. Only tests ask.
auto budgeted_hearing(const Limits& limits, double budget, const py::object& run) {
  const Task& task = limits.task;
  return outward(task.graph, released(run, [&](Context& context) {
                   Budgeted found(task,
                                  Hearing(context, task, limits.before, limits.ceiling.opinions));
                   found.reduce(context, budget);
                   found.tighten(context, [](double) { return true; });
                   return found.hearing().most;
                 }));
}

auto find(const Limits& limits, std::uint64_t seed, double effort, bool use_all_time,
          bool exhaustive, bool prove, const std::vector<Changes>& starts, const py::object& run) {
  const Graph& graph = limits.task.graph;
  search::Settings settings{seed, effort, use_all_time, exhaustive, prove, {}};
  for (const auto& start : starts)
    settings.starts.push_back(limits.task.roles_of(inward_changes(graph, start)));
  const auto [best, bound, optimal, finished] = released(run, [&](Context& context) {
    return search::find(context, limits.task, limits.before, limits.ceiling, settings);
  });
  return std::tuple{outward_changes(graph, stooges_of(best.roles)), outward(graph, best.opinions),
                    bound, optimal, finished};
}

auto repair(const Limits& limits, const std::vector<std::pair<Changes, std::vector<Node>>>& jobs,
            const py::object& run) {
  const Graph& graph = limits.task.graph;
  std::vector<search::Damage> damages;
  for (const auto& [flip, barred] : jobs) {
    auto& damage = damages.emplace_back();
    damage.flip = inward_changes(graph, flip);
    for (const Node u : barred) damage.barred.push_back(inward_node(graph, u));
  }
  const auto flips = released(run, [&](Context& context) {
    return search::repair(context, limits.task, limits.before, damages);
  });
  std::vector<std::pair<Changes, bool>> result;
  for (const auto& flip : flips)
    result.emplace_back(outward_changes(graph, flip.changes), flip.verified);
  return result;
}

auto run_greedy(const Task& task, const Array<double>& before, std::optional<double> laziness,
                std::optional<Node> screen, const py::object& run) {
  const Vector start = inward(task.graph, before);
  const auto found = released(
      run, [&](Context& context) { return greedy(context, task, start, laziness, screen); });
  return std::pair{outward_changes(task.graph, found.changes), found.levels};
}

}  // namespace

void bind_search(py::module_& module) {
  module.def("greedy", &run_greedy);
  py::class_<Limits>(module, "Limits")
      .def(py::init(&make_limits), py::keep_alive<1, 2>())
      .def("ceiling",
           [](const Limits& limits) { return outward(limits.task.graph, limits.ceiling.opinions); })
      .def("ceiling_roles",
           [](const Limits& limits) { return outward_roles(limits.task.graph, limits.ceiling); })
      .def_property_readonly("exact", [](const Limits& limits) { return limits.ceiling.exact(); })
      .def("within", &within)
      .def("lower_bound", &lower_bound)
      .def("prove", &prove_minimum)
      .def("budgeted_hearing", &budgeted_hearing)
      .def("repair", &repair)
      .def("search", &find);
}

}  // namespace fjsway::bindings
