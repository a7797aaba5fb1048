// What all bindings share: the move between Python's node order and the core's.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include "bindings/gil.hpp"
#include "task/task.hpp"

namespace fjsway::bindings {

using Changes = std::vector<std::pair<Node, int>>;  // each node with its role

template <class T>
using Array = py::array_t<T, py::array::c_style | py::array::forcecast>;

template <class T>
Buffer<T> inward(const Graph& graph, const Array<T>& values) {
  if (values.ndim() != 1 || values.size() != graph.size()) {
    throw std::invalid_argument("expected one value for each node");
  }
  Buffer<T> result(graph.size());
  const T* source = values.data();
  for (Node u = 0; u < graph.size(); ++u) result[u] = source[graph.original(u)];
  return result;
}

template <class T>
Array<T> outward(const Graph& graph, const Buffer<T>& values) {
  Array<T> result(graph.size());
  T* target = result.mutable_data();
  for (Node u = 0; u < graph.size(); ++u) target[u] = values[graph.renumbered(u)];
  return result;
}

using Ranges = std::optional<std::pair<Array<double>, Array<double>>>;  // none for 0 to 1

inline Intervention within_ranges(const Graph& graph, const Ranges& ranges) {
  if (!ranges) return {};
  return {.low = inward(graph, ranges->first), .high = inward(graph, ranges->second)};
}

inline Changes outward_changes(const Graph& graph, const std::vector<Change>& changes) {
  Changes result;
  for (const auto& [node, role] : changes) {
    result.emplace_back(graph.original(node), role);
  }
  return result;
}

inline Node inward_node(const Graph& graph, Node original) {
  if (original < 0 || original >= graph.size()) throw std::invalid_argument("no such node");
  return graph.renumbered(original);
}

inline std::vector<Change> inward_changes(const Graph& graph, const Changes& changes) {
  std::vector<Change> result;
  for (const auto& [node, role] : changes) {
    if (role < kPlain || role > kUpper) throw std::invalid_argument("no such role");
    result.push_back({inward_node(graph, node), static_cast<Role>(role)});
  }
  return result;
}

void bind_task(py::module_& module);
void bind_matrices(py::module_& module);
void bind_updates(py::module_& module);
void bind_model(py::module_& module);
void bind_tuning(py::module_& module);
void bind_search(py::module_& module);
void bind_tree(py::module_& module);
void bind_links(py::module_& module);
void bind_read(py::module_& module);

}  // namespace fjsway::bindings
