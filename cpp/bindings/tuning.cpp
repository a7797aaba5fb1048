// The thresholds that choose a path, and the record of the paths taken.
#include "bindings/common.hpp"

namespace fjsway::bindings {

void bind_tuning(py::module_& module) {
  py::class_<Tuning> type(module, "Tuning");
#define BIND(name) type.def_readwrite(#name, &Tuning::name)
  BIND(task_work), BIND(shared_rows), BIND(tiled_rows), BIND(single_rows);
  BIND(sliced_rows), BIND(sliced_entries), BIND(plain_wait), BIND(crawl), BIND(patience);
  BIND(ordering_products), BIND(solve_products), BIND(outlook), BIND(direct_sweeps);
  BIND(long_row_work), BIND(dense_share), BIND(block_columns), BIND(column_bytes);
  BIND(update_bytes), BIND(await_threads), BIND(callback_seconds);
  BIND(batched_rows), BIND(bounded_products), BIND(hull_work), BIND(least_hull_steps);
  BIND(exhaustive_work), BIND(piece_bytes), BIND(bucket_entries), BIND(pair_bytes);
#undef BIND
  module.attr("tuning") = py::cast(&tuning, py::return_value_policy::reference);

  // Those since the last call.
  module.def("paths_taken", [] {
    py::set names;
    unsigned bits = paths_taken.exchange(0);
    for (const py::handle name : py::str(kPathNames).attr("split")(", ")) {
      if (std::exchange(bits, bits / 2) % 2) names.add(name);
    }
    return names;
  });
}

}  // namespace fjsway::bindings
