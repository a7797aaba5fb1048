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
struct TaskBounds {
  const Task& task;
  Vector before;
  Ceiling ceiling;
};

TaskBounds make_bounds(const Task& task, const Array<double>& before, double most_products,
                       const py::object& run) {
  TaskBounds bounds{task, inward(task.graph, before), {}};
  if (!task.goal.monotone()) return bounds;
  bounds.ceiling = released(run, [&](Context& context) {
    return find_ceiling(context, task, task.changeable, kTight, &bounds.before, most_products);
  });
  return bounds;
}

std::optional<Array<std::uint8_t>> outward_roles(const Graph& graph, const Ceiling& ceiling) {
  return ceiling.exact() ? std::optional(outward(graph, ceiling.roles)) : std::nullopt;
}

// The ceiling when no resistance may move by more than `drift`.
auto within(const TaskBounds& bounds, double drift, double tolerance, const Array<double>& guess,
            const py::object& run) {
  const Task& task = bounds.task;
  const Vector start = inward(task.graph, guess);
  const Ceiling ceiling = released(run, [&](Context& context) {
    Task narrow = task;
    narrow.intervention.low.resize(task.size()), narrow.intervention.high.resize(task.size());
    for (Node u = 0; u < task.size(); ++u) {
      narrow.intervention.low[u] = std::max(task.intervention.least(u), task.resistance[u] - drift);
      narrow.intervention.high[u] = std::min(task.intervention.most(u), task.resistance[u] + drift);
    }
    return find_ceiling(context, narrow, task.changeable, tolerance, &start);
  });
  return std::pair{outward(task.graph, ceiling.opinions), outward_roles(task.graph, ceiling)};
}

double lower_bound(const TaskBounds& bounds, int norm, const py::object& run) {
  return released(run, [&](Context& context) {
    return find_lower_bound(context, bounds.task, bounds.before, bounds.ceiling.opinions, norm, 0)
        .spent;
  });
}

Cost prove_minimum(const TaskBounds& bounds, Cost proved, Cost cost, double effort,
                   const py::object& run) {
  return released(run, [&](Context& context) {
    return search::prove(context, bounds.task, bounds.before, bounds.ceiling.opinions, proved, cost,
                         effort);
  });
}

// The most that each node can hear from others within a budget. Only tests ask.
auto budgeted_means(const TaskBounds& bounds, double budget, const py::object& run) {
  const Task& task = bounds.task;
  return outward(task.graph, released(run, [&](Context& context) {
                   Budgeted found(task, NeighbourBounds(context, task, bounds.before,
                                                        bounds.ceiling.opinions));
                   found.reduce(context, budget);
                   found.tighten(context, [](double) { return true; });
                   return found.heard_range().most;
                 }));
}

auto find(const TaskBounds& bounds, std::uint64_t seed, double effort, bool use_all_time,
          bool exhaustive, bool prove, const std::vector<Changes>& starts,
          const search::Parameters& parameters, const py::object& run) {
  const Graph& graph = bounds.task.graph;
  search::Settings settings{seed, effort, use_all_time, exhaustive, prove, {}};
  for (const auto& start : starts)
    settings.starts.push_back(bounds.task.roles_of(inward_changes(graph, start)));
  const auto [best, bound, optimal, finished] = released(run, [&](Context& context) {
    return search::find(context, bounds.task, bounds.before, bounds.ceiling, settings, parameters);
  });
  return std::tuple{outward_changes(graph, stooges_of(best.roles)), outward(graph, best.opinions),
                    bound, optimal, finished};
}

auto repair(const TaskBounds& bounds,
            const std::vector<std::pair<Changes, std::vector<Node>>>& jobs,
            const search::Parameters& parameters, const py::object& run) {
  const Graph& graph = bounds.task.graph;
  std::vector<search::Damage> damages;
  for (const auto& [flip, barred] : jobs) {
    auto& damage = damages.emplace_back();
    damage.flip = inward_changes(graph, flip);
    for (const Node u : barred) damage.barred.push_back(inward_node(graph, u));
  }
  const auto flips = released(run, [&](Context& context) {
    return search::repair(context, bounds.task, bounds.before, damages, parameters);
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

void bind_parameters(py::module_& module) {
  py::class_<Range>(module, "Range")
      .def_readwrite("low", &Range::low)
      .def_readwrite("high", &Range::high);
  py::class_<search::Parameters> type(module, "SearchParameters");
  type.def(py::init());
#define BIND(name) type.def_readwrite(#name, &search::Parameters::name)
  BIND(work), BIND(small_products), BIND(tiny_work), BIND(exploring), BIND(revising);
  BIND(worthwhile_gain), BIND(most_stretch), BIND(stretch_memory), BIND(few_stooges);
  BIND(greedy_share), BIND(large_product), BIND(proof_share), BIND(provable_gap);
  BIND(aim), BIND(coolness), BIND(members), BIND(promising);
  BIND(softness), BIND(votes_by_stooge), BIND(width), BIND(batch), BIND(overshoot), BIND(noise);
  BIND(repair_overshoot), BIND(patience), BIND(grain), BIND(rough_residual), BIND(averaging_rows);
  BIND(rough_error), BIND(temperature), BIND(vote_width), BIND(epoch_products), BIND(grafts_at);
  BIND(drift), BIND(most_price), BIND(staleness), BIND(push_tolerance), BIND(sweeps);
  BIND(adjoint_widths), BIND(by_districts);
#undef BIND
}

}  // namespace

void bind_search(py::module_& module) {
  using namespace py::literals;
  bind_parameters(module);
  module.def("greedy", &run_greedy);
  py::class_<TaskBounds>(module, "TaskBounds")
      .def(py::init(&make_bounds), py::keep_alive<1, 2>())
      .def("ceiling",
           [](const TaskBounds& bounds) {
             return outward(bounds.task.graph, bounds.ceiling.opinions);
           })
      .def(
          "ceiling_roles",
          [](const TaskBounds& bounds) { return outward_roles(bounds.task.graph, bounds.ceiling); })
      .def_property_readonly("exact",
                             [](const TaskBounds& bounds) { return bounds.ceiling.exact(); })
      .def("within", &within)
      .def("lower_bound", &lower_bound)
      .def("prove", &prove_minimum)
      .def("budgeted_means", &budgeted_means)
      .def("repair", &repair)
      .def("search", &find, py::kw_only(), "seed"_a, "effort"_a, "use_all_time"_a = false,
           "exhaustive"_a, "prove"_a = false, "starts"_a, "parameters"_a, "run"_a);
}

}  // namespace fjsway::bindings
