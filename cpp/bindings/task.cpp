// Goals, and the tasks that pursue them.
#include "bindings/common.hpp"

namespace fjsway::bindings {
namespace {

// A function of the opinions, in Python's node order, that returns a value and its slope.
// The run must have one thread. The binding keeps the function alive.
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

std::shared_ptr<Quadratic> make_quadratic(const Graph& graph, const Array<double>& centre,
                                          const Array<double>& linear, const Array<double>& square,
                                          const Array<double>& share, double pooled, double edges) {
  const auto each = [&](const Array<double>& term) {
    return term.ndim() ? inward(graph, term) : Vector(graph.size(), *term.data());
  };
  return std::make_shared<Quadratic>(
      graph,
      Quadratic::Terms{each(centre), each(linear), each(square), each(share), pooled, edges});
}

Array<double> slope_of(const Quadratic& quadratic, const Array<double>& x) {
  Vector slope;
  quadratic.slope(inward(quadratic.graph(), x), slope);
  return outward(quadratic.graph(), slope);
}

Electorate make_electorate(const Graph& graph, const Array<double>& votes,
                           const std::optional<Array<Node>>& district, std::vector<double> quotas,
                           std::vector<double> seats, double seats_needed, double cutoff,
                           double quantile, bool interpolates) {
  return {inward(graph, votes),
          district ? inward(graph, *district) : Buffer<Node>(),
          {std::move(quotas), std::move(seats), seats_needed, cutoff, quantile, interpolates}};
}

Array<double> vote_slope(const Electorate& electorate, const Graph& graph,
                         const Array<double>& opinions, double level, double width) {
  Vector x = inward(graph, opinions);
  const SmoothedVote vote(electorate, x, level, width, {});
  for (Node u = 0; u < graph.size(); ++u) x[u] = vote.slope(u, x[u]);
  return outward(graph, x);
}

Task make_task(const Graph& graph, const Array<double>& innate, const Array<double>& resistance,
               const Array<std::uint8_t>& changeable, const Goal& goal, SolverKind solver,
               const Ranges& ranges, const Array<Cost>& cost, Cost budget) {
  return {graph,
          inward(graph, innate),
          inward(graph, resistance),
          inward(graph, changeable),
          goal,
          solver,
          within_ranges(graph, ranges),
          inward(graph, cost),
          budget};
}

void set_stooge(Task& task, StoogeKind kind, double bottom, double top) {
  task.intervention.kind = kind, task.intervention.bottom = bottom, task.intervention.top = top;
}

}  // namespace

void bind_task(py::module_& module) {
  py::enum_<StoogeKind>(module, "StoogeKind")
      .value("resistance", StoogeKind::resistance)
      .value("opinion", StoogeKind::opinion)
      .value("both", StoogeKind::both);

  py::class_<Objective, std::shared_ptr<Objective>>(module, "Objective")
      .def(py::init([](const Graph& graph, py::handle function) -> std::shared_ptr<Objective> {
             return std::make_shared<PythonObjective>(graph, function);
           }),
           py::keep_alive<1, 2>(), py::keep_alive<1, 3>())
      .def_property_readonly("monotone", &Objective::monotone);
  py::class_<Quadratic, Objective, std::shared_ptr<Quadratic>>(module, "Quadratic")
      .def(py::init(&make_quadratic), py::keep_alive<1, 2>())
      .def("value",
           [](const Quadratic& quadratic, const Array<double>& x) {
             return quadratic.value(inward(quadratic.graph(), x));
           })
      .def("slope", &slope_of);

  py::class_<Electorate>(module, "Electorate")
      .def(py::init(&make_electorate))
      .def("deciding",
           [](const Electorate& electorate, const Graph& graph, const Array<double>& x) {
             return electorate.deciding(electorate.deciding_opinions(inward(graph, x)));
           })
      .def("slope", &vote_slope);
  py::class_<Goal>(module, "Goal")
      .def_static("flip", &Goal::flip)
      .def_static("shift", &Goal::shift, py::keep_alive<0, 2>());

  py::class_<Task>(module, "Task")
      .def(py::init(&make_task), py::keep_alive<1, 2>(), py::keep_alive<1, 6>())
      .def_property_readonly("error", &Task::error)
      .def("set_stooge", &set_stooge);
}

}  // namespace fjsway::bindings
