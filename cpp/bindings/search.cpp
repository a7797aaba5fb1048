// The ceiling, the lower bound and the search.
#include "search/search.hpp"

#include "bindings/common.hpp"
#include "search/repair.hpp"

namespace fjsway::bindings {
namespace {

// What can be proved about a task before any method runs.
struct Limits {
  const Task& task;
  Vector before;
  Ceiling ceiling;
  LowerBound bound;
};

Limits make_limits(const Task& task, const Array<double>& before, const py::object& run) {
  Limits limits{task, inward(task.graph, before), {}, {}};
  limits.ceiling =
      released(run, [&](Context& context) { return find_ceiling(context, task, task.changeable); });
  return limits;
}

double lower_bound(Limits& limits, int norm, int rounds, const py::object& run) {
  limits.bound = released(run, [&](Context& context) {
    return find_lower_bound(context, limits.task, limits.before, limits.ceiling.opinions, norm,
                            rounds);
  });
  return limits.bound.spent;
}

auto find(const Limits& limits, std::uint64_t seed, double effort, bool use_all_time,
          bool exhaustive, const std::vector<Array<double>>& starts, const py::object& run) {
  const Graph& graph = limits.task.graph;
  if (limits.task.is_flip && limits.bound.worth.empty()) {
    throw std::logic_error("a flip's search needs the lower bound first");
  }
  search::Settings settings{seed, effort, use_all_time, exhaustive, {}};
  for (const auto& start : starts) settings.starts.push_back(inward(graph, start));
  const search::Answer answer = released(run, [&](Context& context) {
    return search::find(context, limits.task, limits.before, limits.ceiling, limits.bound,
                        settings);
  });
  return std::tuple{outward(graph, answer.resistance), answer.lower_bound, answer.optimal};
}

auto repair(const Limits& limits, const std::vector<std::pair<Changes, std::vector<Node>>>& jobs,
            const py::object& run) {
  const Graph& graph = limits.task.graph;
  std::vector<search::Damage> damages;
  for (const auto& [flip, barred] : jobs) {
    auto& damage = damages.emplace_back();
    for (const auto& [u, value] : flip) damage.flip.push_back({inward_node(graph, u), value});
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

}  // namespace

void bind_search(py::module_& module) {
  py::class_<Limits>(module, "Limits")
      .def(py::init(&make_limits), py::keep_alive<1, 2>())
      .def("ceiling",
           [](const Limits& limits) { return outward(limits.task.graph, limits.ceiling.opinions); })
      .def("ceiling_resistance",
           [](const Limits& limits) -> std::optional<Array<double>> {
             if (!limits.ceiling.exact()) return std::nullopt;
             return outward(limits.task.graph, limits.ceiling.resistance);
           })
      .def_property_readonly("exact", [](const Limits& limits) { return limits.ceiling.exact(); })
      .def("lower_bound", &lower_bound)
      .def("repair", &repair)
      .def("search", &find);
}

}  // namespace fjsway::bindings
