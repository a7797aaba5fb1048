// Solvers.
#include "bindings/common.hpp"

namespace fjsway::bindings {
namespace {

// Binds a solve that takes one vector and returns another. One that proves its error may be what
// verifies an answer, so no time limit stops it.
template <const Vector& (Solver::*solve)(Context&, const Vector&, double)>
Array<double> call(Solver& solver, const Array<double>& values, double tolerance,
                   const py::object& run) {
  const Vector input = inward(solver.graph(), values);
  return outward(solver.graph(), released(run, [&](Context& context) -> const Vector& {
                   std::optional<Context::Overtime> overtime;
                   if (!solver.rough()) overtime.emplace(context);
                   return (solver.*solve)(context, input, tolerance);
                 }));
}

template <auto take>
void give(Solver& solver, const Array<double>& values) {
  (solver.*take)(inward(solver.graph(), values));
}

// The members of closed groups of two or more that had no resistance at the last equilibrium.
std::vector<Node> singular(const Solver& solver) {
  std::vector<Node> nodes;
  for (const Node group : solver.singular()) {
    const auto members = solver.graph().closed_groups().members(group);
    if (members.size() == 1) continue;
    for (const Node u : members) nodes.push_back(solver.graph().original(u));
  }
  return nodes;
}

}  // namespace

void bind_model(py::module_& module) {
  py::register_exception<ConvergenceError>(module, "ConvergenceError", PyExc_ValueError);

  py::enum_<SolverKind>(module, "SolverKind")
      .value("auto", SolverKind::automatic)
      .value("lu", SolverKind::lu)
      .value("iterative", SolverKind::iterative);

  py::class_<Solver>(module, "Solver")
      .def(py::init([](const Graph& graph, const Array<double>& innate, SolverKind kind) {
             return std::make_unique<Solver>(graph, inward(graph, innate), kind);
           }),
           py::keep_alive<1, 2>())
      .def("equilibrium", &call<&Solver::equilibrium>)
      .def("restart_roughly", &give<&Solver::restart_roughly>)
      .def("guess", &give<&Solver::guess>)
      .def("set_innate", &give<&Solver::set_innate>)
      .def("guess_adjoint", &give<&Solver::guess_adjoint>)
      .def("adjoint", &call<&Solver::adjoint>)
      .def("innate_gradient", &call<&Solver::innate_gradient>)
      .def("singular", &singular)
      .def("gradient", &call<&Solver::gradient>)
      .def_property_readonly("products", &Solver::products);
}

}  // namespace fjsway::bindings
