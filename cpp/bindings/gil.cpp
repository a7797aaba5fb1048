#include "bindings/gil.hpp"

#include "runtime/types.hpp"

namespace fjsway::bindings {
namespace {

// No C++ exception comes out of Python's C functions, so only the end of the thread finds it armed.
struct SleepIfUnwound {
  bool armed = true;

  ~SleepIfUnwound() {
    while (armed) std::this_thread::sleep_for(std::chrono::hours(1));
  }
};

}  // namespace

// Inlined into a destructor, the guard would be replaced by a call to std::terminate.
FJSWAY_NOINLINE void take_gil(PyThreadState* state) {
  SleepIfUnwound guard;
  PyEval_RestoreThread(state);
  guard.armed = false;
}

FJSWAY_NOINLINE py::object call_method(const py::object& self, const char* name,
                                       const py::tuple& arguments) {
  const py::object method = self.attr(name);
  SleepIfUnwound guard;
  PyObject* result = PyObject_CallObject(method.ptr(), arguments.ptr());
  guard.armed = false;
  if (!result) throw py::error_already_set();
  return py::reinterpret_steal<py::object>(result);
}

}  // namespace fjsway::bindings
