#include "bindings/gil.hpp"

namespace fjsway::bindings {
namespace {

using namespace std::chrono_literals;

std::atomic<int> visits{0};
std::atomic<bool> ending{false};
thread_local bool ends_the_interpreter = false;

void end_visits(void*) {
  if (!ends_the_interpreter) return;  // the exit functions were dropped, not run
  ending = true;
  const py::gil_scoped_release release;
  // Not for ever: after a fork, the count includes threads that are gone.
  for (int tries = 0; visits > 0 && tries < 2000; ++tries) std::this_thread::sleep_for(1ms);
}

}  // namespace

Visit::Visit(bool holds_gil) {
  ++visits;
  if (!ending || ends_the_interpreter) return;
  if (holds_gil) PyEval_SaveThread();
  --visits;
  for (;;) std::this_thread::sleep_for(1h);
}

Visit::~Visit() { --visits; }

// An exit function's argument is dropped after all of them have run. Any that waits for a thread in
// the core therefore still sees it finish.
void Visit::watch_for_the_end() {
  const py::cpp_function note([](const py::capsule&) { ends_the_interpreter = true; });
  py::module_::import("atexit").attr("register")(note, py::capsule(&visits, &end_visits));
}

}  // namespace fjsway::bindings
