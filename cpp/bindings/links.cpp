// Changes of edges, on arrays in the caller's order.
#include "bindings/common.hpp"
#include "greedy/edges.hpp"
#include "updates/edge_gains.hpp"

namespace fjsway::bindings {
namespace {

using Nodes = const Array<Node>&;
using Values = const Array<double>&;
// Listeners, speakers, and the weights that they get.
using GivenLinks = const std::tuple<Array<Node>, Array<Node>, Array<double>>&;

void require(bool sound) {
  if (!sound) throw std::invalid_argument("the arrays do not fit each other");
}

std::vector<Link> inward_links(const Graph& graph, GivenLinks given) {
  const auto& [u, v, weight] = given;
  require(u.size() == v.size() && u.size() == weight.size());
  std::vector<Link> links(u.size());
  for (std::size_t i = 0; i < links.size(); ++i)
    links[i] = {inward_node(graph, u.data()[i]), inward_node(graph, v.data()[i]), weight.data()[i]};
  return links;
}

Array<double> array_of(const Vector& values) { return Array<double>(values.size(), values.data()); }

// Of a Network's adjacency, whose rows are sorted. SciPy would scan a hub's row for each pair.
Array<double> entries(Nodes start, Nodes column, Values weight, Nodes rows, Nodes columns) {
  require(rows.size() == columns.size());
  Array<double> found(rows.size());
  for (py::ssize_t i = 0; i < found.size(); ++i) {
    const Node u = rows.data()[i], v = columns.data()[i];
    require(u >= 0 && u < start.size() - 1);
    const Node *first = column.data(), *end = first + start.data()[u + 1];
    const Node* at = std::lower_bound(first + start.data()[u], end, v);
    found.mutable_data()[i] = at != end && *at == v ? weight.data()[at - first] : 0;
  }
  return found;
}

Array<double> slopes(Nodes start, Nodes column, Values gain, Values loss, Values x, double direct,
                     bool both, const py::object& run) {
  require(start.size() == x.size() + 1 && gain.size() == x.size() && loss.size() == x.size());
  const Csr<Node> matrix{static_cast<Node>(x.size()), static_cast<Node>(column.size()),
                         start.data(), column.data(), nullptr};  // a Network's own, and so sound
  Array<double> result(column.size());
  double* const values = result.mutable_data();
  released(run, [&](Context& context) {
    entry_slopes(context, matrix, gain.data(), loss.data(), x.data(), direct, both, values);
  });
  return result;
}

Array<double> exact_gains(Updater& updater, const Goal& goal, int sign, GivenLinks given, bool both,
                          const py::object& run) {
  require(goal.electorate().size() == updater.graph().size());
  const auto links = inward_links(updater.graph(), given);
  return array_of(released(run, [&](Context& context) {
    return edge_gains(context, updater, goal, sign, links, both);
  }));
}

std::unique_ptr<LocalUpdater> make_local(Updater& updater, const Goal& goal, bool both,
                                         bool cutting, double width, double tolerance,
                                         const py::object& run) {
  require(updater.changes() == 0 && goal.electorate().size() == updater.graph().size());
  return released(run, [&](Context& context) {
    return std::make_unique<LocalUpdater>(context, updater, goal, both, cutting, width, tolerance);
  });
}

std::vector<Node> partners(const LocalUpdater& local, Node given, bool listeners, double weight,
                           Node count, const py::object& run) {
  const Graph& graph = local.links().graph();
  const Node u = inward_node(graph, given);
  auto nodes = released(run, [&](Context& context) {
    const auto end = listeners ? &Link::listener : &Link::speaker;
    return best_ends(context, local, {u, u, weight}, end, count);
  });
  for (Node& v : nodes) v = graph.original(v);
  return nodes;
}

Array<double> estimates(const LocalUpdater& local, GivenLinks given, const py::object& run) {
  const auto links = inward_links(local.links().graph(), given);
  return array_of(
      released(run, [&](Context& context) { return link_estimates(context, local, links); }));
}

auto choose(LocalUpdater& local, GivenLinks given, std::size_t count, double floor,
            std::size_t trials, const py::object& run) {
  const auto links = inward_links(local.links().graph(), given);
  return released(run, [&](Context& context) {
    return choose_links(context, local, links, count, floor, trials);
  });
}

}  // namespace

void bind_links(py::module_& module) {
  using namespace py::literals;
  module.def("entries", &entries);
  module.def("entry_slopes", &slopes);
  module.def("edge_gains", &exact_gains);
  py::class_<LocalUpdater>(module, "LocalUpdater")
      .def(py::init(&make_local), py::keep_alive<1, 2>(), py::keep_alive<1, 3>())
      .def("partners", &partners, "node"_a, "listeners"_a, "weight"_a, "count"_a, "run"_a)
      .def("estimates", &estimates)
      .def("choose", &choose);
}

}  // namespace fjsway::bindings
