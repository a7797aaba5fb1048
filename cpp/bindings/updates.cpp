// The updater behind fast.System.
#include "bindings/common.hpp"
#include "updates/gains.hpp"

namespace fjsway::bindings {
namespace {

// A node, its resistance, its innate opinion, and perhaps its new row of W.
using Edits = std::vector<std::tuple<Node, double, double, std::optional<Listening>>>;

std::vector<Edit> inward_edits(const Graph& graph, const Edits& given) {
  if (given.empty()) throw std::invalid_argument("no edits");
  std::vector<Edit> edits;
  for (const auto& [u, resistance, innate, listening] : given) {
    Edit& edit = edits.emplace_back(Edit{inward_node(graph, u), resistance, innate, listening});
    if (!listening) continue;
    for (auto& entry : *edit.listening) entry.first = inward_node(graph, entry.first);
  }
  return edits;
}

std::unique_ptr<Updater> make_updater(const Graph& graph, const Array<double>& innate,
                                      const Array<double>& resistance, SolverKind kind,
                                      const std::optional<Array<double>>& guess,
                                      double column_tolerance, const py::object& run) {
  Vector s = inward(graph, innate), alpha = inward(graph, resistance);
  const Vector start = guess ? inward(graph, *guess) : s;
  return released(run, [&](Context& context) {
    return std::make_unique<Updater>(context, graph, std::move(s), std::move(alpha), kind, &start,
                                     column_tolerance);
  });
}

py::object preview(Updater& updater, const Edits& given, const py::object& run) {
  const auto edits = inward_edits(updater.graph(), given);
  Vector opinions;
  if (!released(run, [&](Context& context) { return updater.preview(context, edits, opinions); })) {
    return py::none();
  }
  return outward(updater.graph(), opinions);
}

// The opinions after each change alone, one to a row, and which rows it has declined to fill.
auto preview_each(Updater& updater, const Array<Node>& nodes, const Array<double>& resistance,
                  const Array<double>& innate, const py::object& run) {
  const Graph& graph = updater.graph();
  const py::ssize_t count = nodes.size(), n = graph.size();
  if (resistance.size() != count || innate.size() != count)
    throw std::invalid_argument("expected two values for each node");
  std::vector<Node> distinct;
  std::unordered_map<Node, std::vector<std::pair<py::ssize_t, Setting>>> asked;
  for (py::ssize_t k = 0; k < count; ++k) {
    const Node u = inward_node(graph, nodes.data()[k]);
    if (!asked.contains(u)) distinct.push_back(u);
    asked[u].push_back({k, {resistance.data()[k], innate.data()[k]}});
  }
  const Array<double> now = outward(graph, updater.opinions());
  Array<double> result({count, n});
  Array<bool> declined(count);
  const double* x = now.data();
  double* rows = result.mutable_data();
  bool* left = declined.mutable_data();
  released(run, [&](Context& context) {
    updater.columns(context).for_each(context, distinct, [&](std::size_t i, const double* g) {
      for (const auto& [k, setting] : asked.at(distinct[i])) {
        const auto t = updater.lone_step(distinct[i], setting, g);
        left[k] = !t;
        for (Node v = 0; t && v < n; ++v) rows[k * n + v] = x[v] + *t * g[graph.renumbered(v)];
      }
    });
  });
  return std::pair{result, declined};
}

bool keep(Updater& updater, const Edits& given, const py::object& run) {
  const auto edits = inward_edits(updater.graph(), given);
  return released(run, [&](Context& context) { return updater.keep(context, edits); });
}

Array<std::uint8_t> singular_nodes(const Updater& updater) {
  Mask mask(updater.graph().size());
  for (Node u = 0; u < updater.graph().size(); ++u)
    mask[u] = updater.resistance()[u] == 0 && updater.singular(u);
  return outward(updater.graph(), mask);
}

void hold(Updater& updater, std::vector<Node> nodes, const py::object& run) {
  for (Node& u : nodes) u = inward_node(updater.graph(), u);
  released(run, [&](Context& context) { updater.columns(context).hold(context, nodes); });
}

// Each row of `values` is a right-hand side, and is replaced by its solution.
void solve_in_place(Updater& updater, py::array_t<double, py::array::c_style> values,
                    bool transposed, const py::object& run) {
  const Graph& graph = updater.graph();
  const Node n = graph.size();
  if (values.ndim() != 2 || values.shape(1) != n) throw std::invalid_argument("expected k × n");
  const py::ssize_t count = values.shape(0);
  double* data = values.mutable_data();
  released(run, [&](Context& context) {
    Columns& columns = updater.columns(context);
    columns.expect(context, static_cast<double>(count), /*in_blocks=*/false);
    Vector pivot(n);
    for (Node u = 0; u < n; ++u) pivot[u] = updater.pivot(u);
    context.parallel(count, [&](std::size_t k, int worker) {
      context.poll();
      double* own = data + k * n;
      Vector y(n);
      for (Node u = 0; u < n; ++u) y[u] = own[graph.original(u)] / (transposed ? 1 : pivot[u]);
      columns.solve(context, worker, transposed, y);
      for (Node u = 0; u < n; ++u) own[graph.original(u)] = y[u] / (transposed ? pivot[u] : 1);
    });
  });
}

// The distinct nodes' columns of X⁻¹, one to a row, or only each node's own entry of its column.
Array<double> inverse_columns(Updater& updater, std::vector<Node> nodes, bool own_entry,
                              const py::object& run) {
  const Graph& graph = updater.graph();
  for (Node& u : nodes) u = inward_node(graph, u);
  const Node width = own_entry ? 1 : graph.size();
  Array<double> result({std::ssize(nodes), std::ptrdiff_t{width}});
  double* target = result.mutable_data();
  released(run, [&](Context& context) {
    updater.columns(context).for_each(context, nodes, [&](std::size_t i, const double* g) {
      const double factor = 1 / updater.pivot(nodes[i]);
      for (Node v = 0; v < width; ++v)
        target[i * width + v] = factor * g[own_entry ? nodes[i] : graph.renumbered(v)];
    });
  });
  return result;
}

// Where nothing gains, the resistance is the present one.
auto all_gains(Updater& updater, const Goal& goal, int sign, const Array<std::uint8_t>& changeable,
               const Ranges& ranges, SolverKind solver, const py::object& run) {
  const Graph& graph = updater.graph();
  if (updater.rewired() || goal.electorate().size() != graph.size()) {
    throw std::invalid_argument("gains need a goal on the graph as it stands");
  }
  Task task{graph, updater.innate(), updater.resistance(), inward(graph, changeable), goal, solver};
  task.intervention = within_ranges(graph, ranges);
  Vector rises(graph.size(), 0), resistance = updater.resistance();
  released(run, [&](Context& context) {
    std::vector<Node> nodes;
    for (Node u = 0; u < graph.size(); ++u) {
      if (task.changeable[u]) nodes.push_back(u);
    }
    std::vector<Gains::Gain> found;
    Gains(updater, task, sign).evaluate(context, nodes, nullptr, found);
    const double negligible = kTight * task.level_scale();
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      if (!(found[i].rise > negligible)) continue;
      rises[nodes[i]] = found[i].rise;
      resistance[nodes[i]] = task.setting(nodes[i], found[i].role).resistance;
    }
  });
  return std::pair{outward(graph, rises), outward(graph, resistance)};
}

}  // namespace

void bind_updates(py::module_& module) {
  py::class_<Updater>(module, "Updater")
      .def(py::init(&make_updater), py::keep_alive<1, 2>())
      .def("opinions",
           [](const Updater& updater) { return outward(updater.graph(), updater.opinions()); })
      .def_property_readonly("changes", &Updater::changes)
      .def("stale", &Updater::stale)
      .def("preview", &preview)
      .def("preview_each", &preview_each)
      .def("keep", &keep)
      .def("singular", &singular_nodes)
      .def("hold", &hold)
      .def("solver", &Updater::solver, py::return_value_policy::reference_internal)
      .def("solve", &solve_in_place)
      .def("columns", &inverse_columns)
      .def("gains", &all_gains);
}

}  // namespace fjsway::bindings
