// Running the core without the GIL, on any Python thread.
#pragma once

#include <pybind11/pybind11.h>

#include "runtime/context.hpp"

namespace fjsway::bindings {

namespace py = pybind11;

// Once the interpreter is ending, Python ends any other thread that asks for the GIL, and unwinding
// C++ frames that way aborts the process. So the core reaches for Python only during a Visit. The
// interpreter waits for those under way before it ends, and a later one sleeps for good.
class Visit {
 public:
  explicit Visit(bool holds_gil);
  ~Visit();
  Visit(const Visit&) = delete;
  Visit& operator=(const Visit&) = delete;

  static void watch_for_the_end();
};

// Runs work(context) without the GIL. `run` is a fjsway._base.run.Run.
template <class Work>
decltype(auto) released(const py::object& run, Work work) {
  const auto threads = run.attr("threads").cast<int>();
  const auto seconds = [&] {
    const Visit visit(true);
    return run.attr("seconds_left")().cast<double>();
  }();
  struct Release {
    PyThreadState* state = PyEval_SaveThread();
    ~Release() {
      const Visit visit(false);
      PyEval_RestoreThread(state);
    }
  } const release;
  Context context(threads, seconds, [&run](double done, double total) {
    const Visit visit(false);
    const py::gil_scoped_acquire acquire;
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
    run.attr("report")(done, total);
  });
  return work(context);
}

}  // namespace fjsway::bindings
