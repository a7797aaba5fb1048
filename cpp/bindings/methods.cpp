// The methods that choose stooges.
#include "bindings/common.hpp"
#include "greedy/gains.hpp"
#include "greedy/greedy.hpp"

namespace fjsway::bindings {
namespace {

auto run_greedy(const Task& task, std::optional<double> laziness, bool screen,
                const py::object& run) {
  const auto found =
      released(run, [&](Context& context) { return greedy(context, task, laziness, screen); });
  return std::pair{outward_changes(task.graph, found.changes), found.quantiles};
}

// Lets tests hold the running state against fresh solves.
auto gains_after(const Task& task, const Changes& changes, std::vector<Node> nodes,
                 const py::object& run) {
  for (Node& u : nodes) u = inward_node(task.graph, u);
  return released(run, [&](Context& context) {
    Gains gains(context, task);
    std::vector<Gains::Gain> found;
    for (const auto& [node, resistance] : changes) {
      gains.accept(context, {inward_node(task.graph, node), resistance});
    }
    gains.evaluate(context, nodes, false, found);
    std::vector<std::pair<double, double>> result;
    for (const auto& [resistance, rise] : found) result.emplace_back(resistance, rise);
    return result;
  });
}

}  // namespace

void bind_methods(py::module_& module) {
  module.def("greedy", &run_greedy);
  module.def("gains_after", &gains_after);
}

}  // namespace fjsway::bindings
