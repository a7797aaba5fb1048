// Changes of edges, on arrays in the caller's order.
#include "updates/pairs.hpp"

#include "bindings/common.hpp"

namespace fjsway::bindings {
namespace {

void require(bool sound) {
  if (!sound) throw std::invalid_argument("the arrays do not fit each other");
}

std::span<const Node> indices_below(const Array<Node>& indices, py::ssize_t limit) {
  const std::span<const Node> all(indices.data(), indices.size());
  require(std::all_of(all.begin(), all.end(), [=](Node i) { return i >= 0 && i < limit; }));
  return all;
}

ColumnPairs pairs_of(const Array<double>& columns, const Array<Node>& first,
                     const Array<Node>& second, const Array<double>& by_node) {
  require(columns.ndim() == 2 && columns.shape(1) == by_node.size() && by_node.size() > 0);
  require(first.size() == second.size());
  return {static_cast<Node>(by_node.size()), columns.data(), indices_below(first, columns.shape(0)),
          indices_below(second, columns.shape(0))};
}

// An array of so many values, which fill(context, values) writes without the GIL.
template <class Fill>
Array<double> filled(py::ssize_t size, const py::object& run, Fill fill) {
  Array<double> result(size);
  double* const values = result.mutable_data();
  released(run, [&](Context& context) { fill(context, values); });
  return result;
}

// Of a Network's adjacency, whose rows are sorted. SciPy would scan a hub's row for each pair.
Array<double> entries(const Array<Node>& start, const Array<Node>& column,
                      const Array<double>& weight, const Array<Node>& rows,
                      const Array<Node>& columns) {
  require(rows.size() == columns.size());
  const auto u = indices_below(rows, start.size() - 1);
  Array<double> found(rows.size());
  for (std::size_t i = 0; i < u.size(); ++i) {
    const Node *first = column.data(), *end = first + start.data()[u[i] + 1], v = columns.data()[i];
    const Node* at = std::lower_bound(first + start.data()[u[i]], end, v);
    found.mutable_data()[i] = at != end && *at == v ? weight.data()[at - first] : 0;
  }
  return found;
}

}  // namespace

void bind_pairs(py::module_& module) {
  using Nodes = const Array<Node>&;
  using Values = const Array<double>&;
  module.def("pair_products",
             [](Values columns, Nodes first, Nodes second, Values weights, const py::object& run) {
               const ColumnPairs pairs = pairs_of(columns, first, second, weights);
               return filled(first.size(), run, [&](Context& context, double* products) {
                 pair_products(context, pairs, weights.data(), products);
               });
             });
  module.def("pair_medians", [](Values columns, Nodes first, Nodes second, Values x, Nodes voters,
                                Values steps, const py::object& run) {
    const ColumnPairs pairs = pairs_of(columns, first, second, x);
    const auto counted = indices_below(voters, x.size());
    require(!counted.empty() && steps.size() == 2 * first.size());
    return filled(first.size(), run, [&](Context& context, double* medians) {
      pair_medians(context, pairs, x.data(), counted, steps.data(), medians);
    });
  });
  module.def("entries", &entries);
  module.def("entry_slopes", [](Nodes start, Nodes column, Values gain, Values loss, Values x,
                                double direct, bool both, const py::object& run) {
    require(start.size() == x.size() + 1 && gain.size() == x.size() && loss.size() == x.size());
    const Csr<Node> matrix{static_cast<Node>(x.size()), static_cast<Node>(column.size()),
                           start.data(), column.data(), nullptr};  // a Network's own, and so sound
    return filled(column.size(), run, [&](Context& context, double* slopes) {
      entry_slopes(context, matrix, gain.data(), loss.data(), x.data(), direct, both, slopes);
    });
  });
}

}  // namespace fjsway::bindings
