// How kernels share the process with Python: its lock, its signals and its exit.
#pragma once

#include <pybind11/pybind11.h>

#include "support/failure.hpp"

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

// A ValueError from a user's function. A kernel may catch it as one of its own refusals. Otherwise
// Python gets the `original` back.
struct UserRefusal : std::invalid_argument {
    explicit UserRefusal(const pybind11::error_already_set& error)
        : std::invalid_argument("a function raised ValueError"), original(error) {}
    pybind11::error_already_set original;
};

// A Python function that a kernel may copy, call and destroy without the GIL.
class Callback {
  public:
    explicit Callback(const pybind11::function& function);

    // `use` gets the function while the GIL is held, and must return no Python object.
    template <class Use> auto with(Use use) const {
        const Locked locked;
        try {
            return use(*function_);
        } catch (const pybind11::error_already_set& error) {
            if (error.matches(PyExc_ValueError)) throw UserRefusal(error);
            throw;
        }
    }

  private:
    std::shared_ptr<pybind11::function> function_;
};

// As Python's Caveat: each is a text that knows its kind.
pybind11::tuple caveats_of(const std::vector<Warning>& warnings);

void bind_interpreter(pybind11::module_& module);

} // namespace jellium
