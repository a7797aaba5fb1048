// The methods that choose stooges.
#include "bindings/common.hpp"
#include "greedy/greedy.hpp"

namespace fjsway::bindings {
namespace {

auto run_greedy(const Task& task, std::optional<double> laziness, bool screen,
                const py::object& run) {
  const auto found =
      released(run, [&](Context& context) { return greedy(context, task, laziness, screen); });
  return std::pair{outward_changes(task.graph, found.changes), found.levels};
}

}  // namespace

void bind_methods(py::module_& module) { module.def("greedy", &run_greedy); }

}  // namespace fjsway::bindings
