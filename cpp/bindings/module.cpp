#include "bindings/common.hpp"

PYBIND11_MODULE(_core, module) {
  module.doc() = "The compiled core of fjsway. Private: its interface may change at any time.";
  fjsway::bindings::Visit::watch_for_the_end();
  fjsway::bindings::bind_matrices(module);
  fjsway::bindings::bind_model(module);
  fjsway::bindings::bind_task(module);
  fjsway::bindings::bind_updates(module);
  fjsway::bindings::bind_tuning(module);
  fjsway::bindings::bind_search(module);
  fjsway::bindings::bind_tree(module);
  fjsway::bindings::bind_links(module);
  fjsway::bindings::bind_read(module);
}
