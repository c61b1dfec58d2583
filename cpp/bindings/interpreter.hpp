// How kernels share the process with Python: its lock, its signals and its exit.
#pragma once

#include <pybind11/pybind11.h>

namespace jellium {

// Releases the GIL for its lifetime. On the main thread, Ctrl-C then stops the kernels.
class Unlocked {
  public:
    Unlocked();
    ~Unlocked();
    Unlocked(const Unlocked&) = delete;
    Unlocked& operator=(const Unlocked&) = delete;

  private:
    PyThreadState* state_;
};

// Holds the GIL for its lifetime, on a thread that has it or has released it through Unlocked.
class Locked {
  public:
    Locked();
    ~Locked();
    Locked(const Locked&) = delete;
    Locked& operator=(const Locked&) = delete;

  private:
    bool taken_;
};

void bind_interpreter(pybind11::module_& module);

} // namespace jellium
