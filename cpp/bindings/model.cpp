// Solvers, and the dynamics round by round.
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

// The opinions after 0, 1, … rounds of x ← α·s + (1 − α)·Wx, one round to a row.
Array<double> trajectory(const Graph& graph, const Array<double>& resistance,
                         const Array<double>& innate, const Array<double>& start, py::ssize_t steps,
                         const py::object& run) {
  const Vector alpha = inward(graph, resistance), s = inward(graph, innate);
  Vector x = inward(graph, start), next(x.size());
  Array<double> rounds({steps + 1, py::ssize_t{graph.size()}});
  double* row = std::copy_n(start.data(), x.size(), rounds.mutable_data());
  released(run, [&](Context& context) {
    for (py::ssize_t step = 0; step < steps; ++step, row += x.size(), x.swap(next)) {
      context.report(static_cast<double>(step), static_cast<double>(steps));
      over_chunks(context, graph.out(), [&](Node begin, Node end) {
        graph.out().multiply(begin, end, x.data(), next.data());
        for (Node u = begin; u < end; ++u) {
          const double heard = graph.scale(u) * next[u] + graph.self_share(u) * x[u];
          next[u] = alpha[u] * s[u] + (1 - alpha[u]) * heard;
        }
        return Totals{};
      });
      over_rows(context, graph.out(), [&](Node u) { row[u] = next[graph.renumbered(u)]; });
    }
  });
  return rounds;
}

}  // namespace

void bind_model(py::module_& module) {
  py::register_exception<ConvergenceError>(module, "ConvergenceError", PyExc_ValueError);

  module.def("trajectory", &trajectory);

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
