// Tasks, with what their stooges change and what they raise.
#include "bindings/common.hpp"

namespace fjsway::bindings {
namespace {

// A function of the opinions, in Python's node order, that returns a value and its slope.
// The run must have one thread. The task keeps the function alive.
class PythonObjective : public Objective {
 public:
  PythonObjective(const Graph& graph, py::handle function) : graph_(graph), function_(function) {}

  double value(const Vector& x) const override { return ask(x, nullptr); }
  void slope(const Vector& x, Vector& q) const override { ask(x, &q); }

 private:
  double ask(const Vector& x, Vector* q) const {
    const Visit visit(false);
    const py::gil_scoped_acquire acquire;
    const py::tuple answer = function_(outward(graph_, x));
    if (q) *q = inward(graph_, answer[1].cast<Array<double>>());
    return answer[0].cast<double>();
  }

  const Graph& graph_;
  const py::handle function_;
};

Task make_task(const Graph& graph, const Array<double>& innate, const Array<double>& resistance,
               const Array<std::uint8_t>& voter, const Array<std::uint8_t>& changeable,
               const Array<Cost>& cost, double quantile, double bar, Node needed, bool is_flip,
               Cost budget, SolverKind solver) {
  Task task{graph,
            inward(graph, innate),
            inward(graph, resistance),
            inward(graph, voter),
            inward(graph, changeable),
            inward(graph, cost),
            quantile,
            bar,
            needed,
            is_flip,
            budget,
            solver,
            {},
            {}};
  const auto voters = std::count(task.voter.begin(), task.voter.end(), 1);
  if (!(quantile >= 0 && quantile <= 1) || needed < 1 || needed > voters) {
    throw std::invalid_argument("the quantile and the votes needed do not fit the voters");
  }
  return task;
}

void set_range(Task& task, const Array<double>& low, const Array<double>& high) {
  task.intervention.low = inward(task.graph, low);
  task.intervention.high = inward(task.graph, high);
}

void set_stooge(Task& task, StoogeKind kind, double bottom, double top) {
  task.intervention.kind = kind, task.intervention.bottom = bottom, task.intervention.top = top;
}

void set_quadratic(Task& task, const std::array<Array<double>, 5>& arrays, double pooled,
                   double scale) {
  const auto take = [&](int i) { return inward(task.graph, arrays[i]); };
  Quadratic::Terms terms{take(0), take(1), take(2), take(3), take(4), pooled};
  task.objective = std::make_shared<Quadratic>(task.graph, std::move(terms));
  task.objective_scale = scale;
}

void set_function(Task& task, py::handle function, double scale) {
  task.objective = std::make_shared<PythonObjective>(task.graph, function);
  task.objective_scale = scale;
}

}  // namespace

void bind_task(py::module_& module) {
  py::enum_<StoogeKind>(module, "StoogeKind")
      .value("resistance", StoogeKind::resistance)
      .value("opinion", StoogeKind::opinion)
      .value("both", StoogeKind::both);

  py::class_<Task>(module, "Task")
      .def(py::init(&make_task), py::keep_alive<1, 2>())
      .def_property_readonly("error", &Task::error)
      .def("set_range", &set_range)
      .def("set_stooge", &set_stooge)
      .def("set_quadratic", &set_quadratic)
      .def("set_function", &set_function, py::keep_alive<1, 2>());
}

}  // namespace fjsway::bindings
