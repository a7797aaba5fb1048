// What works on the caller's own arrays.
#include "bindings/common.hpp"
#include "direct/equilibria.hpp"

namespace fjsway::bindings {
namespace {

template <class T>
bool holds(const py::array& array, int dimensions) {
  return py::isinstance<py::array_t<T, py::array::c_style>>(array) && array.ndim() == dimensions &&
         reinterpret_cast<std::uintptr_t>(array.data()) % alignof(T) == 0;
}

// The arrays as they lie in memory, if they have the types and lengths of a CSR matrix.
template <class Index>
std::optional<Csr<Index>> as_csr(const py::array& start, const py::array& column,
                                 const py::array& weight) {
  constexpr py::ssize_t kMost = std::numeric_limits<Node>::max();
  if (!holds<Index>(start, 1) || !holds<Index>(column, 1) || !holds<double>(weight, 1) ||
      start.size() < 2 || start.size() > kMost || column.size() != weight.size() ||
      column.size() > kMost) {
    return std::nullopt;
  }
  return Csr<Index>{static_cast<Node>(start.size() - 1), static_cast<Node>(column.size()),
                    static_cast<const Index*>(start.data()),
                    static_cast<const Index*>(column.data()),
                    static_cast<const double*>(weight.data())};
}

// `arrays` is a dense matrix alone, or the starts, columns and weights of a sparse one.
std::optional<direct::Matrix> as_matrix(const std::vector<py::array>& arrays) {
  const py::array& first = arrays.at(0);
  if (arrays.size() == 1) {
    if (!holds<double>(first, 2) || first.shape(0) != first.shape(1) || first.size() == 0)
      return {};
    return Dense{static_cast<Node>(first.shape(0)), static_cast<const double*>(first.data())};
  }
  if (const auto csr = as_csr<std::int32_t>(first, arrays.at(1), arrays.at(2))) return *csr;
  if (const auto csr = as_csr<std::int64_t>(first, arrays.at(1), arrays.at(2))) return *csr;
  return {};
}

Node size_of(const direct::Matrix& matrix) {
  return std::visit([](const auto& m) { return m.size; }, matrix);
}

py::object equilibria(const std::vector<py::array>& arrays, double self_weight,
                      const py::array& resistance, const py::array& innate,
                      const Array<double>& start, double tolerance, const py::object& run) {
  const auto matrix = as_matrix(arrays);
  if (!matrix || !holds<double>(resistance, 1) || resistance.size() != size_of(*matrix) ||
      !(holds<double>(innate, 1) || holds<double>(innate, 2)) ||
      innate.shape(0) != resistance.size() || start.size() != innate.size()) {
    return py::none();
  }
  const direct::Request request{*matrix,
                                self_weight,
                                static_cast<const double*>(resistance.data()),
                                static_cast<const double*>(innate.data()),
                                start.data(),
                                static_cast<std::size_t>(innate.size() / resistance.size()),
                                tolerance};
  Array<double> opinions(std::vector(innate.shape(), innate.shape() + innate.ndim()));
  double* target = opinions.mutable_data();
  const bool solved =
      released(run, [&](Context& context) { return direct::equilibria(context, request, target); });
  return solved ? py::object(opinions) : py::none();
}

// The weights, columns and starts of a tidy CSR copy, or None if the matrix needs more than that.
py::object tidy_copy(const std::vector<py::array>& arrays, const py::object& run) {
  const auto matrix = as_matrix(arrays);
  if (!matrix) return py::none();
  const auto* dense = std::get_if<Dense>(&*matrix);
  Array<Node> starts(size_of(*matrix) + 1);
  Node* const start = starts.mutable_data();
  const auto count = [&](Context& context) { return count_nonzero(context, *dense, start); };
  const py::ssize_t entries = dense ? released(run, count) : arrays[2].size();
  if (entries > std::numeric_limits<Node>::max()) return py::none();
  Array<Node> columns(entries);
  Array<double> weights(entries);
  Node* column = columns.mutable_data();
  double* weight = weights.mutable_data();
  const bool tidy = released(run, [&](Context& context) {
    if (const auto* csr = std::get_if<0>(&*matrix)) {
      return copy_if_tidy(context, *csr, start, column, weight);
    }
    if (!dense) return copy_if_tidy(context, std::get<1>(*matrix), start, column, weight);
    return compress(context, *dense, start, column, weight) &&
           std::all_of(weight, weight + entries, [](double w) { return w > 0 && w < kInfinity; });
  });
  return tidy ? py::object(py::make_tuple(weights, columns, starts)) : py::none();
}

std::unique_ptr<Graph> make_graph(const Array<Node>& start, const Array<Node>& column,
                                  const Array<double>& weight, double self_weight, bool mirrored,
                                  const py::object& run) {
  const auto matrix = as_csr<Node>(start, column, weight);
  if (!matrix) throw std::invalid_argument("the adjacency is not a sound CSR matrix");
  return released(run, [&](Context& context) {
    return std::make_unique<Graph>(context, *matrix, self_weight, mirrored);
  });
}

}  // namespace

void bind_matrices(py::module_& module) {
  module.def("equilibria", &equilibria);
  module.def("tidy_copy", &tidy_copy);
  py::class_<Graph>(module, "Graph")
      .def(py::init(&make_graph))
      .def_property_readonly("undirected", &Graph::undirected)
      .def_property_readonly("product_work", &Graph::product_work)
      .def("listeners",
           [](const Graph& graph) {
             Buffer<Node> counts(graph.size());
             for (Node u = 0; u < graph.size(); ++u) counts[u] = graph.in().degree(u);
             return outward(graph, counts);
           })
      .def_property_readonly("balanced", [](const Graph& graph) { return graph.balance().exists; });
}

}  // namespace fjsway::bindings
