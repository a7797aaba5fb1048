// The dynamic program for hierarchies.
#include "bindings/common.hpp"
#include "tree/knapsack.hpp"

namespace fjsway::bindings {
namespace {

auto cheapest(const tree::Hierarchy& hierarchy, Node needed, double low, double high, Cost cap,
              Node max_swing, std::size_t bytes, double work, const py::object& run) {
  if (needed < 1 || needed > hierarchy.task().size() || cap < 0 || !(low <= high)) {
    throw std::invalid_argument("the goal does not fit the hierarchy");
  }
  tree::Limits limits{bytes, work};
  const auto found = released(run, [&](Context& context) {
    return tree::cheapest(context, hierarchy, {needed, low, high, cap, max_swing}, limits);
  });
  return std::pair{
      found ? std::optional(outward_changes(hierarchy.task().graph, *found)) : std::nullopt,
      limits.work};
}

}  // namespace

void bind_tree(py::module_& module) {
  py::register_exception<tree::TooLarge>(module, "TooLarge");
  py::register_exception<tree::OutOfTime>(module, "OutOfTime");

  py::class_<tree::Hierarchy>(module, "Hierarchy")
      .def(py::init<const Task&>(), py::keep_alive<1, 2>())
      .def("cheapest", &cheapest)
      .def("ceiling", [](const tree::Hierarchy& hierarchy) {
        return outward(hierarchy.task().graph, hierarchy.opinions(true));
      });
}

}  // namespace fjsway::bindings
