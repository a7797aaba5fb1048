// The updater behind fast.System.
#include "bindings/common.hpp"
#include "updates/gains.hpp"

namespace fjsway::bindings {
namespace {

// A node, its resistance, its innate opinion, and perhaps a speaker with the new weight on it.
using Edits = std::vector<std::tuple<Node, double, double, std::optional<std::pair<Node, double>>>>;

std::vector<Edit> inward_edits(const Graph& graph, const Edits& given) {
  if (given.empty()) throw std::invalid_argument("no edits");
  std::vector<Edit> edits;
  for (const auto& [u, resistance, innate, link] : given) {
    Edit& edit = edits.emplace_back(Edit{inward_node(graph, u), resistance, innate, {}});
    if (link) edit.link = Link{edit.node, inward_node(graph, link->first), link->second};
  }
  return edits;
}

Edits edits_for(const Updater& updater, Node u, Node v, double weight, bool both) {
  const Graph& graph = updater.graph();
  const Link asked{inward_node(graph, u), inward_node(graph, v), weight};
  Edits edits;
  for (const auto& [node, resistance, innate, link] : updater.edits_for(asked, both)) {
    edits.emplace_back(graph.original(node), resistance, innate,
                       std::pair{graph.original(link->speaker), weight});
  }
  return edits;
}

auto edited_weights(const Updater& updater) {
  const Graph& graph = updater.graph();
  std::map<std::pair<Node, Node>, double> weights;
  for (const auto& [ends, weight] : updater.state().links.edits())
    weights[{graph.original(ends.first), graph.original(ends.second)}] = weight;
  return weights;
}

std::unique_ptr<Updater> make_updater(const Graph& graph, const Array<double>& innate,
                                      const Array<double>& resistance,
                                      const Array<std::uint8_t>& follows, SolverKind kind,
                                      const std::optional<Array<double>>& guess,
                                      const py::object& run) {
  Vector s = inward(graph, innate), alpha = inward(graph, resistance);
  const Vector start = guess ? inward(graph, *guess) : s;
  const Mask classic = inward(graph, follows);
  return released(run, [&](Context& context) {
    return std::make_unique<Updater>(context, graph, std::move(s), std::move(alpha), kind, &start,
                                     classic);
  });
}

template <const Vector& (Updater::*values)() const>
Array<double> each_node(const Updater& updater) {
  return outward(updater.graph(), (updater.*values)());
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
      .def("opinions", &each_node<&Updater::opinions>)
      .def("innate", &each_node<&Updater::innate>)
      .def("resistance", &each_node<&Updater::resistance>)
      .def("follows", [](Updater& self) { return outward(self.graph(), self.state().follows); })
      .def("setting",
           [](const Updater& updater, Node original) {
             const Node u = inward_node(updater.graph(), original);
             return std::pair{updater.resistance()[u], updater.innate()[u]};
           })
      .def("fix_resistance",
           [](Updater& self, Node u) { self.fix_resistance(inward_node(self.graph(), u)); })
      .def("edits_for", &edits_for)
      .def("edited_weights", &edited_weights)
      .def_property_readonly("changes", &Updater::changes)
      .def("stale", &Updater::stale)
      .def("preview", &preview)
      .def("preview_each", &preview_each)
      .def("keep", &keep)
      .def("singular", &singular_nodes)
      .def("solver", &Updater::solver, py::return_value_policy::reference_internal)
      .def("solve", &solve_in_place)
      .def("columns", &inverse_columns)
      .def("gains", &all_gains);
}

}  // namespace fjsway::bindings
