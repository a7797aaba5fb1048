// Running the core without the GIL, on any Python thread.
#pragma once

#include <pybind11/pybind11.h>

#include "runtime/context.hpp"

namespace fjsway::bindings {

namespace py = pybind11;

// Once the interpreter is ending, an older Python ends any other thread that asks for the GIL
// by unwinding its stack, which aborts the process at the first C++ destructor. These two call
// Python in such a way that the thread sleeps instead, as it does in a newer one.
void take_gil(PyThreadState* state);
py::object call_method(const py::object& self, const char* name, const py::tuple& arguments);

// Holds or releases the GIL for as long as it lives.
class GilScope {
 public:
  GilScope(PyThreadState* state, bool hold) : state_(state), hold_(hold) { set(hold_); }
  ~GilScope() { set(!hold_); }
  GilScope(const GilScope&) = delete;
  GilScope& operator=(const GilScope&) = delete;

 private:
  void set(bool hold) const { hold ? take_gil(state_) : void(PyEval_SaveThread()); }

  PyThreadState* const state_;
  const bool hold_;
};

// Runs work(context) without the GIL. `run` is a fjsway._base.run.Run.
template <class Work>
decltype(auto) released(const py::object& run, Work work) {
  const auto threads = run.attr("threads").cast<int>();
  const auto seconds = call_method(run, "seconds_left", py::tuple()).cast<double>();
  PyThreadState* const state = PyThreadState_Get();
  const GilScope without(state, false);
  Context context(threads, seconds, [&run, state](double done, double total) {
    const GilScope with(state, true);
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
    call_method(run, "report", py::make_tuple(done, total));
  });
  return work(context);
}

}  // namespace fjsway::bindings
