// While one of these lives, other Python threads run, and Ctrl-C still gets through.
#pragma once

#include <nanobind/nanobind.h>

#include <thread>

#include "../budget.hpp"

namespace canon::python {

class Unlocked {
 public:
  // `check` is None or a Python function, which `poll` calls and which may raise.
  // The default is no `nanobind::none()`, whose reference would be dropped without the lock.
  explicit Unlocked(nanobind::handle check = Py_None) : outer_check_(check_) {
    check_ = check.is_none() ? nullptr : check.ptr();
    state_ = PyEval_SaveThread();
  }
  Unlocked(const Unlocked&) = delete;
  ~Unlocked() { lock(state_), check_ = outer_check_; }

  // Takes the lock for a moment, and throws whatever a signal handler or `check` raises.
  static void poll() {
    lock(PyGILState_GetThisThreadState());
    struct Release {
      ~Release() { PyEval_SaveThread(); }
    } release;
    if (PyErr_CheckSignals() != 0) throw nanobind::python_error();
    if (check_) nanobind::handle{check_}();
  }

 private:
  // Python ends a daemon thread that asks for the lock during shutdown by unwinding its stack,
  // which aborts in a destructor. Such a thread waits for the process to end instead.
  static void lock(PyThreadState* state) {
    try {
      PyEval_RestoreThread(state);
    } catch (...) {
      for (;;) std::this_thread::sleep_for(std::chrono::hours(1));
    }
  }

  static inline thread_local PyObject* check_ = nullptr;
  PyObject* outer_check_;  // a signal handler may call the kernel again
  PyThreadState* state_;
};

// Calls work(budget) while other Python threads run.
template <class Work>
auto unlocked(double seconds, Work work) {
  Budget budget(seconds, Unlocked::poll);
  const Unlocked unlocked;
  return work(budget);
}

}  // namespace canon::python
